"""What is asked of a report, and the three forms in which each result answers."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from ..document import Block, Document, Notes
from ..text import Cell

Order = Literal["number", "input", "start", "late-start", "float"]


class Contents(NamedTuple):
    """What the user asked to see. None leaves the choice to the instance's control cards.

    `drawn` is for a page, which always has the charts.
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
    return {name: value for name, value in fields.items() if value not in (None, (), [], {}) and value is not False}
