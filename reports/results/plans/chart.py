"""A plan's bar chart."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from typing import Literal

from ....engine.model.plan import Task
from ....engine.model.plan.calendars import STANDARD_DAY
from ....engine.model.plan.working_time import DAY, MINUTE, WorkingTime, instant_of, moment_of
from ....engine.plans.network import Span
from ....engine.plans.schedule import PlanSchedule
from ...plan_blocks import Arrow, PlanBar, PlanChart
from .rows import Rows

# In a chart of more days than this, no day off is wide enough to see.
_MOST_DAYS_SHADED = 4000
# The chart grows to show a deadline that is within this many days of its end, or within a tenth of its length.
_NEAR_DAYS = 7

Cause = tuple[int, int, bool]
"""A driving relation: the driving row, the driven row, and whether it drives through a resource and not a link."""


def critical_causes(schedule: PlanSchedule, critical: Collection[int]) -> Iterator[Cause]:
    for row in critical:
        for source in set(schedule.driving_rows(row)):
            if source in critical:
                yield source, row, False


def plan_chart(
    title: str, rows: Rows, critical: Collection[int], causes: Iterable[Cause], *, floats: bool
) -> PlanChart:
    hours = rows.schedule.network.calendars.project
    bars = [_bar(rows, row, hours, critical=row in critical, floats=floats) for row in rows.shown]
    status = rows.plan.status_date and _day_number(hours, rows.plan.status_date)
    times = [time for bar in bars for time in (bar.start, bar.finish, bar.float_until, *(bar.baseline or ())) if time]
    first, last = int(min(times, default=rows.plan.start.toordinal())), int(max(times, default=0))
    near = last + max(_NEAR_DAYS, (last - first) // 10)
    bars = [bar if bar.deadline and first <= bar.deadline <= near else bar._replace(deadline=None) for bar in bars]
    last = min(max([first, last, *(int(bar.deadline) for bar in bars if bar.deadline)]), date.max.toordinal())
    place = {row: index for index, row in enumerate(rows.shown)}
    arrows = [
        _arrow(bars, place[source], place[target], by_resource=by_resource)
        for source, target, by_resource in sorted(causes)
    ]
    days_off = list(_days_off(hours, first, last)) if last - first < _MOST_DAYS_SHADED else []
    shown_status = status if status and first <= status <= last + 1 else None
    return PlanChart(title, bars, date.fromordinal(first), date.fromordinal(last), days_off, shown_status, arrows)


def _arrow(bars: list[PlanBar], source: int, target: int, *, by_resource: bool) -> Arrow:
    """It leaves the source at its finish, or earlier if the two overlap."""
    leaves = max(bars[source].start, min(bars[source].finish, bars[target].start))
    return Arrow(source, leaves, target, max(leaves, bars[target].start), by_resource)


def _day_number(hours: WorkingTime, moment: datetime) -> float:
    """A day's work fills its whole width, so that a task of one day is one day wide."""
    shifts = hours.shifts_on(moment.date()) or STANDARD_DAY
    opening, close = shifts[0][0], shifts[-1][1]
    share = (instant_of(moment) % DAY / MINUTE - opening) / (close - opening)
    return moment.toordinal() + min(1, max(0, share))


def _bar(rows: Rows, row: int, hours: WorkingTime, *, critical: bool, floats: bool) -> PlanBar:
    task, span = rows.plan.tasks[row], rows.span(row)

    def at(instant: int) -> float:
        return _day_number(hours, moment_of(instant))

    dates = " to ".join(dict.fromkeys(moment_of(instant).isoformat(" ", "minutes") for instant in span))
    hint = f"{dates}, {rows.duration(row)}"
    if per_cent := rows.per_cents[row]:
        hint += f", {per_cent:.0f}% done"
    has_float = floats and not task.summary and not critical and rows.schedule.total_float(row) > 0
    return PlanBar(
        id=task.id,
        name=rows.name(row),
        kind=_kind(task, span),
        start=at(span.start),
        finish=at(span.finish),
        hint=hint,
        critical=critical,
        done_until=at(_done_until(rows, row, span)) if per_cent and not task.summary else None,
        float_until=at(rows.schedule.late_span(row).finish) if has_float else None,
        baseline=_baseline(task, hours),
        deadline=_day_number(hours, task.deadline) if task.deadline else None,
        closes=at(span.start) > moment_of(span.start).toordinal(),
    )


def _kind(task: Task, span: Span) -> Literal["task", "milestone", "summary"]:
    if task.summary:
        return "summary"
    return "milestone" if span.start == span.finish else "task"


def _baseline(task: Task, hours: WorkingTime) -> tuple[float, float] | None:
    """The start and finish of the baseline with the lowest number, if it has both."""
    baseline = min(task.baselines, key=lambda baseline: baseline.number, default=None)
    if baseline and baseline.start and baseline.finish:
        return _day_number(hours, baseline.start), _day_number(hours, baseline.finish)
    return None


def _done_until(rows: Rows, row: int, span: Span) -> int:
    time, share = rows.schedule.network.work[row].time, rows.per_cents[row] / 100
    if share >= 1:
        return span.finish
    return min(span.finish, time.add(span.start, round(max(0, share) * rows.plan.tasks[row].duration * MINUTE)))


def _days_off(hours: WorkingTime, first: int, last: int) -> Iterator[tuple[int, int]]:
    """Each run of days off, as its first day and the day after its last."""
    since = None
    for day in range(first, last + 2):
        is_off = day <= last and not hours.shifts_on(date.fromordinal(day))
        if is_off and since is None:
            since = day
        elif not is_off and since is not None:
            yield since, day
            since = None
