"""The blocks that only a plan's report has.

A time in a chart is a day number, as `date.toordinal` gives it, plus the fraction of that working day that has passed.
"""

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
    """A task in a bar chart.

    `hint` gives its dates in words. The work is done up to `done_until`. `closes` says that it starts after the
    beginning of its day, so that a milestone at the day's end is drawn in that day and not in the next.
    """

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
    """A plan's bar chart. Each of the `days_off` is a pair: the first day off, and the day after the last."""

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
