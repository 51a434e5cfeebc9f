"""What the methods of `solve`, `select` and `tradeoff` have in common."""

from collections.abc import Callable, Iterable
from typing import Literal, Protocol

from ..model import UnsupportedError
from ..model.wording import enumerate_some
from .effort import OutOfTimeError

Status = Literal["optimal", "feasible", "infeasible", "unknown", "relaxed"]
BEST_EFFORT_HINT = "; --best-effort gives the schedule that misses least"


Progress = Callable[[float | None, float], object]
"""Told the best value, or None while there is no schedule, and the bound on it, whenever either improves."""


class Method(Protocol):
    """It reports what it finds as it goes, so it can be stopped at any moment."""

    @property
    def nodes(self) -> int: ...

    def run(self) -> None: ...


def run_to_the_end(search: Callable[[], object]) -> bool:
    """Run a search that reports as it goes, so that the time limit or Ctrl-C may stop it anywhere. True for Ctrl-C."""
    try:
        search()
    except OutOfTimeError:
        pass
    except KeyboardInterrupt:
        return True
    return False


def refuse(method: str, features: Iterable[str], hint: str = "") -> None:
    """A method never ignores a feature that it cannot honour. With no such features, nothing happens."""
    if found := enumerate_some(features, conjunction="or"):
        raise UnsupportedError(f"the {method} cannot honour {found}; use --method auto{hint}")
