"""The blocks that only a plan's report has. Times in a chart are day numbers, with the share of the day's work."""

from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from ..engine.plans.usage import Load


class Outlined(NamedTuple):
    """A table cell with a name, indented under its summaries."""

    text: str
    depth: int
    summary: bool = False


class PlanBar(NamedTuple):
    """`hint` gives its dates in words. The work is done up to `done_until`. A milestone may close its day."""

    id: str
    name: Outlined
    kind: Literal["task", "milestone", "summary"]
    start: float
    finish: float
    hint: str = ""
    critical: bool = False
    done_until: float | None = None
    float_until: float | None = None
    baseline: tuple[float, float] | None = None
    deadline: float | None = None
    closes: bool = False


class Arrow(NamedTuple):
    """From a time on one bar to a time on another. Bars are named by their place in the chart."""

    source: int
    source_time: float
    target: int
    target_time: float
    by_resource: bool = False


class PlanChart(NamedTuple):
    """`days_off` are stretches of day numbers, each up to the day after its last."""

    title: str
    bars: Sequence[PlanBar]
    first_day: date
    last_day: date
    days_off: Sequence[tuple[int, int]] = ()
    status_date: float | None = None
    arrows: Sequence[Arrow] = ()


class LoadChart(NamedTuple):
    """A resource's hours in each day, week or month. `before` are those of the same intervals before levelling."""

    title: str
    loads: Sequence[Load]
    facts: Sequence[tuple[str, str]] = ()
    before: Sequence[Load] = ()
