"""What `select` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model import Piece
from ...search_tools.method import Status

PRIORITIES = ("profit", "duration", "profit-per-resource", "none")
RULES = ("FR1", "FR2", "FR3", "FR4", "BOUND")
"""The paper's four fathoming rules, and our bound. These are on by default."""
SIBLINGS = "SIBLINGS"
"""The paper's further step: when FR3 or FR4 drops a node, its parent's other branches go too. It can lose profit."""


class ProjectOutcome(NamedTuple):
    """What became of one candidate. The fields from `mode` to `lost` are None if it is not selected.

    Attributes:
        project: The project's id.
        selected: Whether it runs.
        mode: Its mode, counted from 1, if all its activities that have a choice run in the same one. Otherwise None.
        start: The time at which its first work starts, counted from 0.
        finish: The time at which its last activity finishes.
        profit: Its return at that finish.
        lost: How much more it could earn at its best finish that is not before the end of its critical path.
        reason: Why it could never run or pay, if it was excluded before the search. Otherwise None.
    """

    project: str
    selected: bool
    mode: int | None = None
    start: int | None = None
    finish: int | None = None
    profit: float | None = None
    lost: float | None = None
    reason: str | None = None


class TraceRow(NamedTuple):
    """One try of a project in a mode, in the enumeration's tree.

    Attributes:
        node: The number of the new node, or None if FR1 or FR2 kept the try from becoming one.
        parent: The number of the node that it extends. The root is 0.
        project: The project's id.
        mode: The mode, counted from 1.
        finish: The time at which the project finishes, or None if it does not fit or does not pay.
        profit: What the project adds.
        cumulative: The profit of the whole sequence so far.
        fathomed_by: The rule that cut the branch here, or None.
    """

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
    """The most profitable portfolio that `select` found.

    Attributes:
        source: The name of the file that the instance came from.
        status: "optimal" if `profit` reaches `upper_bound`, and otherwise "feasible". The empty portfolio is allowed.
        profit: The sum of the selected projects' returns.
        upper_bound: A profit that no portfolio can exceed.
        selected: The ids of the projects that run, in the order of the instance.
        nodes: The number of nodes that the exact search or the enumeration visited.
        seconds: The time taken.
        schedule: A piece for each activity of the selected projects.
        projects: The outcome of every candidate, selected or not.
        method: The method that was asked for: "auto", "enumeration" or "cpsat".
        fathomed: How often each fathoming rule cut a branch. Empty unless the method is "enumeration".
        trace: The enumeration's tries in order, if `trace` was asked for. A warning says if it is cut short.
        interrupted: Whether the user stopped the search.
        warnings: Remarks on the instance and the search, such as projects that were left out.
    """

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
