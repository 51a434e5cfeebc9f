"""What the methods of `solve`, `select` and `tradeoff` have in common."""

from collections.abc import Callable, Iterable
from typing import Literal, Protocol

from ..model import UnsupportedError
from ..model.wording import enumerate_some
from .effort import OutOfTimeError

Status = Literal["optimal", "feasible", "infeasible", "unknown", "relaxed"]
BEST_EFFORT_HINT = "; --best-effort gives the schedule that misses least"


Progress = Callable[[float | None, float], object]
"""Called with the best value (None while there is no schedule) and the bound on it, whenever either improves."""


class Method(Protocol):
    """A search. It reports what it finds as it goes, so it can be stopped at any moment."""

    @property
    def nodes(self) -> int: ...

    def run(self) -> None: ...


def run_to_the_end(search: Callable[[], object]) -> bool:
    """Run a search until it ends, runs out of time or gets Ctrl-C. Return True if Ctrl-C stopped it."""
    try:
        search()
    except OutOfTimeError:
        pass
    except KeyboardInterrupt:
        return True
    return False


def refuse(method: str, features: Iterable[str], hint: str = "") -> None:
    """Raise UnsupportedError if there are any `features`, which are those that the method cannot honour."""
    if found := enumerate_some(features, conjunction="or"):
        raise UnsupportedError(f"the {method} cannot honour {found}; use --method auto{hint}")
