"""The result of `resources` (program P2) for a plan: usage in whole periods, and hours by day, week or month."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from ..model import Piece, Resource
from ..model.bulk import in_bulk
from ..model.parts import Timing
from ..model.plan import PlanResource
from ..model.plan.tasks import TimeUnit
from ..model.plan.working_time import HOUR, WorkingTime, finish_day, midnight_of, moment_of
from ..network.usage import ResourceUsage, UsageResult, stretches_of
from .analysis import Scale
from .network import Spans
from .period_view.losses import Losses
from .period_view.resources import ResourceView
from .periods import Periods
from .schedule import PlanSchedule
from .workload import TOLERANCE, Level, available_units, loads, overloads

Interval = Literal["day", "week", "month"]
INTERVALS: tuple[Interval, ...] = ("day", "week", "month")
# Unless the user chooses, a table has about this many rows at most.
_MOST_ROWS = 70


class DatedPiece(Piece):
    """When one activity of a plan runs.

    The tuple holds only the fields of `Piece`, in whole periods rounded outwards. The attributes `start_at` and
    `finish_at` add the exact dates, with their times of day.
    """

    start_at: datetime
    finish_at: datetime


class Load(NamedTuple):
    """The work of one resource in one day, week or month.

    - `first_day`, `last_day`: the interval, with both days included.
    - `hours`: the work that is assigned. Two units that work for one hour count as two hours.
    - `available_hours`: the work that the resource's units could do on its calendar.
    - `over_hours`: the work beyond the units that exist at the time. It can be above 0 even if `hours` is less than
      `available_hours`.
    - `peak_units`: the most units that work at once.
    """

    first_day: date
    last_day: date
    hours: float
    available_hours: float
    over_hours: float
    peak_units: float


class Workload(NamedTuple):
    """The work of one resource over time.

    - `resource`: its id.
    - `loads`: a `Load` for each interval, in order of time.
    """

    resource: str
    loads: tuple[Load, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanUsageResult(UsageResult):
    """What `resources` returns for a plan. It has the fields of `UsageResult`, and those below.

    In `resources`, a period's usage is the most units that work at once in it. A resource that has parts of a unit is
    counted there in per cent.

    - `schedule`: a `DatedPiece` for each activity, in the plan's order.
    - `by`: "day", "week" or "month", the interval of the `workloads`.
    - `workloads`: a `Workload` for each resource that works. Materials and costs have none.
    - `exact_duration`: the working time from start to finish on the project calendar, in `exact_unit`.
    - `exact_unit`: "week" if periods are weeks, and otherwise the plan's own unit.
    - `start_at`, `finish_at`: when this schedule starts and finishes.
    - `passes`, `spans`: the unlevelled schedule and each row's dates, for punchplan's own reports. They are not part of
      the public API.
    """

    schedule: tuple[DatedPiece, ...] = field(kw_only=False)
    by: Interval
    workloads: tuple[Workload, ...]
    exact_duration: float
    exact_unit: TimeUnit
    start_at: datetime
    finish_at: datetime
    passes: PlanSchedule = field(compare=False, repr=False)
    spans: Spans = field(compare=False, repr=False)


def dated_pieces(schedule: PlanSchedule, spans: Spans, periods: Periods) -> tuple[DatedPiece, ...]:
    """A piece for each activity at its span, or at its early dates if it has no span."""
    pieces = []
    for row in schedule.activities:
        span = spans[row] or schedule.early_span(row)
        piece = DatedPiece(schedule.plan.tasks[row].id, 1, *periods.of_span(span, schedule.network.work[row]))
        piece.start_at, piece.finish_at = moment_of(span.start), moment_of(span.finish)
        pieces.append(piece)
    return tuple(pieces)


@in_bulk
def plan_usage(
    schedule: PlanSchedule, spans: Spans, timing: Timing, by: Interval | None, warnings: Sequence[str]
) -> PlanUsageResult:
    """The usage when the rows lie at `spans`. If `by` is None, the interval is chosen to suit the plan's length."""
    plan, scale = schedule.plan, Scale(schedule)
    pieces = dated_pieces(schedule, spans, scale.periods)
    duration = max((piece.finish for piece in pieces), default=0)
    start, finish = _extent(schedule, spans)
    load_of = loads(schedule.network, spans)
    by, workloads = workloads_of(schedule, spans, by, load_of=load_of)
    view = ResourceView(plan, schedule.outline, scale.periods, Losses())
    used, usages = _totals(view), []
    for resource, viewed in zip(plan.resources, view.resources):
        if resource.kind == "work":
            load = load_of.get(resource.id, [])
            usages.append(_in_periods(viewed, view.scales[resource.id], load, scale.periods, duration))
        else:
            usages.append(ResourceUsage(viewed, (), used[resource.id], viewed.budget or 0))
    return PlanUsageResult(
        plan.source,
        timing,
        duration,
        tuple(usages),
        pieces,
        tuple(warnings),
        by=by,
        workloads=tuple(map(Workload._make, workloads.items())),
        exact_duration=scale.exact_until(finish),
        exact_unit=scale.exact_unit,
        start_at=moment_of(start),
        finish_at=moment_of(finish),
        passes=schedule,
        spans=spans,
    )


def _extent(schedule: PlanSchedule, spans: Spans) -> tuple[int, int]:
    start = min([schedule.start, *(span.start for span in spans if span)])
    return start, max([start, *(span.finish for span in spans if span)])


def workloads_of(
    schedule: PlanSchedule,
    spans: Spans,
    by: Interval | None,
    *,
    reaching_to: Spans | None = None,
    load_of: Mapping[str, Sequence[Level]] | None = None,
) -> tuple[Interval, dict[str, tuple[Load, ...]]]:
    """The interval that is used, and each working resource's loads by its id.

    The intervals also cover the spans `reaching_to`. A caller that already has the `loads` of these spans can pass them
    as `load_of`.
    """
    start, finish = map(moment_of, _extent(schedule, [*spans, *(reaching_to or ())]))
    first_day, last_day = start.date(), finish_day(start, finish)
    by = by or _fitting_interval((last_day - first_day).days)
    boundaries = list(interval_starts(first_day, last_day, by))
    load_of = loads(schedule.network, spans) if load_of is None else load_of
    workloads = {}
    for resource in schedule.plan.resources:
        if resource.kind == "work":
            time = schedule.network.calendars.named(resource.calendar)
            workloads[resource.id] = tuple(_by_interval(resource, time, load_of.get(resource.id, []), boundaries))
    return by, workloads


def _totals(view: ResourceView) -> dict[str, int]:
    """Each resource's demands, summed over all activities."""
    totals: dict[str, int] = defaultdict(int)
    for demands in view.demands.values():
        for resource, amount in demands.items():
            totals[resource] += amount
    return totals


def _in_periods(viewed: Resource, scale: int, load: Sequence[Level], periods: Periods, duration: int) -> ResourceUsage:
    """A load as each period's peak, rounded up. `scale` units of the `viewed` resource make one of the plan's."""
    peaks: dict[int, int] = defaultdict(int)
    for begin, end, units in load:
        for period in range(*periods.around(begin, end)):
            peaks[period] = max(peaks[period], math.ceil(units * scale - TOLERANCE))
    changes: dict[int, int] = defaultdict(int)
    for period, peak in peaks.items():
        if 0 <= period < duration:
            changes[period] += peak
            changes[period + 1] -= peak
    return stretches_of(viewed, changes, duration)


def _fitting_interval(days: int) -> Interval:
    if days <= _MOST_ROWS:
        return "day"
    return "week" if days <= 7 * _MOST_ROWS else "month"


def interval_starts(first_day: date, last_day: date, by: Interval) -> Iterator[date]:
    """The first day of each interval, and of the one after the last. Weeks begin on Monday."""
    day = {"day": first_day, "week": first_day - timedelta(first_day.weekday()), "month": first_day.replace(day=1)}[by]
    # From the first of any month, 31 days lead into the next month.
    step = timedelta({"day": 1, "week": 7, "month": 31}[by])
    while day <= last_day:
        yield day
        day = date.max if date.max - day < step else day + step
        if day == date.max:
            break
        if by == "month":
            day = day.replace(day=1)
    yield day


def _by_interval(
    resource: PlanResource, time: WorkingTime, load: Sequence[Level], boundaries: Sequence[date]
) -> Iterator[Load]:
    instants = [midnight_of(day) for day in boundaries]
    hours, over, peaks = [0.0] * len(instants), [0.0] * len(instants), [0.0] * len(instants)
    # A stretch of load lies within one shift, and so within one day.
    for begin, end, units in load:
        interval = bisect_right(instants, begin) - 1
        hours[interval] += units * (end - begin) / HOUR
        peaks[interval] = max(peaks[interval], units)
    for begin, end, units in overloads(load, resource):
        over[bisect_right(instants, begin) - 1] += units * (end - begin) / HOUR
    levels = available_units(resource)
    for interval, (begin, end) in enumerate(pairwise(instants)):
        within = (level for level in levels if level.begin < end and level.end > begin)
        available = sum(level.units * time.between(max(begin, level.begin), min(end, level.end)) for level in within)
        amounts = (round(amount, 4) for amount in (hours[interval], available / HOUR, over[interval], peaks[interval]))
        yield Load(boundaries[interval], boundaries[interval + 1] - timedelta(1), *amounts)
