"""What `solve` returns."""

from dataclasses import dataclass
from typing import NamedTuple

from ..checking import Miss
from ..model import Piece
from ..search_tools.method import Status


class Freedom(NamedTuple):
    """What `solve` reaches when the activities are allowed so much."""

    allowed: str
    status: Status
    makespan: int | None
    lower_bound: int | None
    interruptions: int


@dataclass(frozen=True, slots=True)
class SolveResult:
    """`optimal` and `infeasible` are proven. `reason` is set when there is no schedule.

    With `best_effort`, `missed` has the dates and overloads that the schedule does not keep to, and `lateness` the sum
    of the periods by which it misses dates. If anything is missed, the status is `relaxed`.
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
