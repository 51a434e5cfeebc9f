"""What `select` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model import Piece
from ...search_tools.method import Status

PRIORITIES = ("profit", "duration", "profit-per-resource", "none")
RULES = ("FR1", "FR2", "FR3", "FR4", "BOUND")
"""The paper's four, and ours. These are on by default."""
SIBLINGS = "SIBLINGS"
"""The paper's further step: when FR3 or FR4 drops a node, its parent's other branches go too. It can lose profit."""


class ProjectOutcome(NamedTuple):
    """`mode` is set if all its activities with a choice run in one. `lost` is against its best possible finish."""

    project: str
    selected: bool
    mode: int | None = None
    start: int | None = None
    finish: int | None = None
    profit: float | None = None
    lost: float | None = None
    reason: str | None = None


class TraceRow(NamedTuple):
    """One try of a project in a mode. It has no `node` if FR1 or FR2 kept it from becoming one."""

    node: int | None
    parent: int
    project: str
    mode: int
    finish: int | None
    profit: float
    cumulative: float
    fathomed_by: str | None


@dataclass(frozen=True, slots=True)
class SelectResult:
    source: str
    status: Status
    profit: float
    upper_bound: float
    selected: tuple[str, ...]
    nodes: int
    seconds: float
    schedule: tuple[Piece, ...]
    projects: tuple[ProjectOutcome, ...]
    method: str = "auto"
    fathomed: Mapping[str, int] = field(default_factory=dict)
    trace: tuple[TraceRow, ...] = ()
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
