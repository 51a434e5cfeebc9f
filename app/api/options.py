"""Checking the options that several calls share."""

import math
from collections.abc import Iterable, Sequence

from ..engine import cpsat
from ..engine.model import OptionError
from ..engine.search_tools.effort import Effort

DEFAULT_SECONDS = 10.0
METHODS = {
    "solve": ("auto", "enumeration", "annealing", "cpsat"),
    "select": ("auto", "enumeration", "cpsat"),
    "tradeoff": ("auto", "cpsat"),
}


def one_of(name: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise OptionError(f"the {name} must be one of {', '.join(choices)}, not {value!r}")


def check_method(command: str, method: str, *left_at_defaults: bool) -> None:
    """`left_at_defaults` says, for each of the enumeration's own options, whether the caller has left it alone."""
    one_of("method", method, METHODS[command])
    if method != "enumeration" and not all(left_at_defaults):
        raise OptionError("the enumeration's own options go only with --method enumeration")
    if method == "cpsat":
        cpsat.require()


def check_weights(weights: Sequence[float], names: Sequence[str]) -> None:
    if len(weights) != len(names) or not all(0 <= weight < math.inf for weight in weights) or not any(weights):
        raise OptionError(f"expected {len(names)} weights of 0 or more, not all 0, for {', '.join(names)}")


def effort_of(time_limit: float | None, schedules: int | None, jobs: int) -> Effort:
    """With a number of schedules and no time limit, the clock plays no part, so that the run repeats."""
    if time_limit is not None and not time_limit >= 0:
        raise OptionError(f"the time limit must be 0 seconds or more, not {time_limit}")
    if (schedules is not None and schedules < 1) or jobs < 1:
        raise OptionError("schedules and jobs must be 1 or more")
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if schedules is None else math.inf
    return Effort(time_limit, schedules, jobs)
