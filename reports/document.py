"""What a report says, apart from how it is laid out."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from ..engine.decision.comparison import Summary
from ..engine.model import Calendar, Instance
from ..engine.model.plan import Plan
from ..engine.network.usage import Stretch
from .plan_blocks import LoadChart, PlanChart

Facts = Sequence[tuple[str, str | date]]
"""Labelled values for a heading, such as ("STATUS:", "OPTIMAL")."""

_AFTER_ALL_NUMBERS = 1 << 30


class Column(NamedTuple):
    """Neighbours with the same `group` share it as an upper heading. A `text` column may wrap."""

    heading: str
    group: str = ""
    kind: Literal["number", "label", "text"] = "number"


class Table(NamedTuple):
    """If it is too wide it is cut into panels, each of which repeats the first `keys` columns."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[object]]
    facts: Facts = ()
    keys: int = 2
    legend: str = ""


class Histogram(NamedTuple):
    title: str
    stretches: Sequence[Stretch]
    facts: Facts = ()
    has_production: bool = True


class Bar(NamedTuple):
    """An activity in a bar chart.

    `pieces` are (start, finish, mode), with mode 0 if the activity has only one mode. `closes` says that a milestone
    is drawn in the period that ends at its time, and not in the one that begins then.
    """

    id: str
    name: str
    pieces: Sequence[tuple[int, int, int]]
    critical: bool = False
    float_until: int | None = None
    not_before: int = 0
    finish_by: int | None = None
    closes: bool = False

    @property
    def start(self) -> int:
        start, _, _ = self.pieces[0]
        return start

    @property
    def finish(self) -> int:
        _, finish, _ = self.pieces[-1]
        return finish

    @property
    def shows_mode(self) -> bool:
        _, _, mode = self.pieces[0]
        return mode != 0


class BarChart(NamedTuple):
    title: str
    bars: Sequence[Bar]
    duration: int


class Notes(NamedTuple):
    title: str
    lines: Sequence[str]


class Mark(NamedTuple):
    """A point in a plot. `shade`, from 0 (dark) to 1 (light), shows a third value. A `chosen` point gets a ring."""

    x: float
    y: float
    label: str = ""
    shade: float = 0
    chosen: bool = False


class Plot(NamedTuple):
    """Drawn in HTML only. A listing leaves it out, since a table beside it has the same numbers."""

    title: str
    x_name: str
    y_name: str
    marks: Sequence[Mark]
    joined: bool = False
    legend: str = ""


class BoxPlot(NamedTuple):
    title: str
    boxes: Sequence[Summary]


Block = Table | Histogram | BarChart | Plot | BoxPlot | Notes | PlanChart | LoadChart


class Document(NamedTuple):
    """A report. A listing repeats the first group of `facts` on every page."""

    program: str
    title: str
    facts: Sequence[Facts]
    blocks: Sequence[Block]
    calendar: Calendar | None = None


def amount(value: float | None) -> str:
    """Money, or any other number that need not be whole."""
    if value is None:
        return ""
    if value == int(value):
        return f"{value:.0f}"
    return f"{value:.2f}" if abs(value) >= 1 else f"{value:.3g}"


def file_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2]


def document_for(instance: Instance | Plan, program: str, facts: Sequence[Facts], blocks: Sequence[Block]) -> Document:
    """A document titled with the name of the instance, or with the name of its file if it has none."""
    calendar = instance.calendar if isinstance(instance, Instance) else None
    return Document(program, instance.name or file_name(instance.source), facts, blocks, calendar)


def numbered_order(identifier: str) -> tuple[tuple[int, str], ...]:
    """A sort key that puts 9 before 10, and 2:9 before 2:10."""
    return tuple((len(part) if part.isdigit() else _AFTER_ALL_NUMBERS, part) for part in identifier.split(":"))
