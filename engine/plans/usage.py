"""The result of P2 for a plan: stretches of whole periods as for any instance, and hours by day, week or month."""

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
    """As a tuple it is the whole periods alone."""

    start_at: datetime
    finish_at: datetime


class Load(NamedTuple):
    """A resource in one day, week or month. `over_hours` is the work beyond the units that exist at the time."""

    first_day: date
    last_day: date
    hours: float
    available_hours: float
    over_hours: float
    peak_units: float


class Workload(NamedTuple):
    resource: str
    loads: tuple[Load, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanUsageResult(UsageResult):
    """A period's usage is the most units that work at once in it. `workloads` give the hours in each interval `by`."""

    schedule: tuple[DatedPiece, ...] = field(kw_only=False)
    by: Interval
    workloads: tuple[Workload, ...]
    exact_duration: float
    exact_unit: TimeUnit
    start_at: datetime
    finish_at: datetime
    passes: PlanSchedule = field(compare=False, repr=False)
    spans: Spans = field(compare=False, repr=False)
    """These two are for our own reports. They are no part of the public API."""


def dated_pieces(schedule: PlanSchedule, spans: Spans, periods: Periods) -> tuple[DatedPiece, ...]:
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
    """The interval, and each working resource's hours in it. The intervals also cover the spans `reaching_to`."""
    start, finish = map(moment_of, _extent(schedule, [*spans, *(reaching_to or ())]))
    first_day, last_day = start.date(), finish_day(start, finish)
    by = by or _fitting_interval((last_day - first_day).days)
    boundaries = list(interval_starts(first_day, last_day, by))
    load_of = loads(schedule.network, spans) if load_of is None else load_of
    working = (
        (own, schedule.network.calendars.named(own.calendar)) for own in schedule.plan.resources if own.kind == "work"
    )
    return by, {own.id: tuple(_by_interval(own, time, load_of.get(own.id, []), boundaries)) for own, time in working}


def _totals(view: ResourceView) -> dict[str, int]:
    totals: dict[str, int] = defaultdict(int)
    for demands in view.demands.values():
        for resource, amount in demands.items():
            totals[resource] += amount
    return totals


def _in_periods(viewed: Resource, scale: int, load: Sequence[Level], periods: Periods, duration: int) -> ResourceUsage:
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
    return "day" if days <= _MOST_ROWS else "week" if days <= 7 * _MOST_ROWS else "month"


def interval_starts(first_day: date, last_day: date, by: Interval) -> Iterator[date]:
    """The first day of each interval, and of the one after the last. Weeks begin on Monday."""
    day = {"day": first_day, "week": first_day - timedelta(first_day.weekday()), "month": first_day.replace(day=1)}[by]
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
