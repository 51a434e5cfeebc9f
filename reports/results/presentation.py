"""What is asked of a report, and the three forms in which each result answers."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from ..document import Block, Document, Notes
from ..text import Cell

Order = Literal["number", "input", "start", "late-start", "float"]


class Contents(NamedTuple):
    """What the user asked to see. None leaves the choice to the instance's control cards.

    Attributes:
        order: How to sort the activities.
        prints: The optional parts of a network report: "dates", "successors", "steps" and "calendar".
        resources: The ids of the resources to show in detail.
        form: How to show a resource's usage: "table", "histogram" or "both".
        bars: Whether to add a bar chart.
        point: The point of a trade-off whose schedule is shown, counted from 1.
        drawn: Whether the report is an HTML page, which always has the charts.
        by: The interval in which a plan's resource hours are summed.
    """

    order: Order = "number"
    prints: tuple[str, ...] | None = None
    resources: tuple[str, ...] | None = None
    form: str | None = None
    bars: bool = False
    point: int | None = None
    drawn: bool = False
    by: str | None = None


class Presentation(NamedTuple):
    """The three forms of a result, each made only if it is asked for."""

    fields: Callable[[], dict[str, object]]
    rows: Callable[[], Iterable[Sequence[Cell]]]
    document: Callable[[], Document]


def notes(title: str, lines: Sequence[str]) -> list[Block]:
    return [Notes(title, lines)] if lines else []


STATUS_WORDS = {
    "optimal": "OPTIMAL (PROVEN)",
    "feasible": "FEASIBLE (NOT PROVEN OPTIMAL)",
    "infeasible": "INFEASIBLE (PROVEN)",
    "relaxed": "RELAXED (SOMETHING IS MISSED)",
    "unknown": "NO SCHEDULE FOUND",
}


def if_set(**fields: object) -> dict[str, object]:
    """The fields that are not None, False or an empty collection. A 0 is kept."""
    return {name: value for name, value in fields.items() if value not in (None, (), [], {}) and value is not False}
