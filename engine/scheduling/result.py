"""What `solve` returns."""

from dataclasses import dataclass
from typing import NamedTuple

from ..checking import Miss
from ..model import Piece
from ..search_tools.method import Status


class Freedom(NamedTuple):
    """One row of `compare_freedoms`: the result with what `allowed` names, such as "preemption"."""

    allowed: str
    status: Status
    makespan: int | None
    lower_bound: int | None
    interruptions: int


@dataclass(frozen=True, slots=True)
class SolveResult:
    """The outcome of a search for the shortest schedule.

    Attributes:
        source: Where the instance was read from.
        status: How the search ended. `optimal` and `infeasible` are proven. `relaxed` means that `missed` is not empty.
        makespan: The length of the schedule, or None if there is none.
        lower_bound: No schedule is shorter than this. None if no bound is known.
        seconds: The wall-clock time taken.
        schedule: The pieces of work: one for each activity, or several if it is interrupted.
        reason: Why there is no schedule, if there is none.
        method: The name of the search method.
        nodes: The nodes of the search tree, in an exact search.
        schedules: The schedules generated, as the `schedules` limit counts them.
        resource_checks: How often the enumeration tested one resource for one start.
        freedoms: With `compare_freedoms`, the result without preemption, with it, and with mode change too.
        interrupted: Whether the search was stopped by an interrupt before its limit.
        warnings: Warnings about the instance and the search.
        lateness: With `best_effort`, the sum of the periods by which the schedule misses dates.
        missed: With `best_effort`, the dates and overloads that the schedule does not keep to.
    """

    source: str
    status: Status
    makespan: int | None
    lower_bound: int | None
    seconds: float
    schedule: tuple[Piece, ...] = ()
    reason: str | None = None
    method: str = "auto"
    nodes: int = 0
    schedules: int = 0
    resource_checks: int | None = None
    freedoms: tuple[Freedom, ...] = ()
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
    lateness: int | None = None
    missed: tuple[Miss, ...] = ()
