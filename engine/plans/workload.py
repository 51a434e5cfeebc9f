"""Program P2 in working time: when each resource works, and how many of its units."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from ..model.plan import Amounts, Assignment, PlanResource
from ..model.plan.working_time import END_OF_TIME, MINUTE, WorkingTime, instant_of, seconds_in
from .network import PlanNetwork, Span, Spans
from .work import working_offsets

TOLERANCE = 1e-6
"""Sums of units are floats, so a load counts as an overload only beyond this."""


class Level(NamedTuple):
    """A constant number of `units` from `begin` to `end`, which are instants or counts of working seconds."""

    begin: int
    end: int
    units: float


def levels_of(parts: Iterable[Level]) -> Iterator[Level]:
    """Add up parts that may overlap. The result is in order of time, and has only the stretches with a positive sum."""
    changes: dict[int, float] = defaultdict(float)
    for begin, end, units in parts:
        changes[begin] += units
        changes[end] -= units
    units = 0.0
    for begin, end in pairwise(sorted(changes)):
        units = round(units + changes[begin], 9)
        if units > TOLERANCE:
            yield Level(begin, end, units)


class Use(NamedTuple):
    """How an assignment uses its resource: the `stretches` are in working seconds on `time`, from the work's start."""

    time: WorkingTime
    stretches: list[tuple[int, int]]
    units: float


def use_of(network: PlanNetwork, assignment: Assignment, duration: int | None = None) -> Use:
    """How an assignment uses its resource, over `duration` seconds or else over the task's own duration.

    After a data date, the task's own duration is that of the remaining work.
    """
    row = network.outline.row_of[assignment.task]
    task, time = network.tasks[row], network.calendars.of_assignment(network.tasks[row], assignment.resource)
    if duration is None and network.data_date(row) is not None:
        duration = max(part.seconds for part in network.work[row].parts)
        if task.fixed != "duration":
            time = network.calendars.of_assignment(task._replace(calendar=None), assignment.resource)
        if task.is_begun and assignment.work.remaining == 0:
            return Use(time, [], assignment.units)
        remaining = Amounts(assignment.work.remaining or assignment.work.total)
        assignment = assignment._replace(work=remaining, delay=0 if task.is_begun else assignment.delay)
    duration = seconds_in(task.duration) if duration is None else duration
    units = assignment.units
    if assignment.contoured and assignment.work.total and duration:
        units = seconds_in(assignment.work.total) / duration
    return Use(time, list(working_offsets(assignment, duration)) if duration else [], units)


def placed_work(network: PlanNetwork, assignment: Assignment, span: Span) -> tuple[WorkingTime, list[Level]]:
    """An assignment's calendar, and its stretches of work in that calendar's count of working seconds."""
    row = network.outline.row_of[assignment.task]
    task, data_date = network.tasks[row], network.data_date(row)
    time = network.calendars.of_assignment(task, assignment.resource)
    start, done = span.start, []
    if task.summary or task.level_of_effort or task.is_finished:
        use = use_of(network, assignment, time.between(*span))
    elif task.is_begun and data_date is not None:
        use, start = use_of(network, assignment), max(data_date, network.work[row].start_for(span.finish))
        done = [Level(use.time.worked_by(span.start), use.time.worked_by(min(data_date, span.finish)), use.units)]
    elif task.is_begun and not assignment.pauses and (idle := time.between(*span) - seconds_in(task.duration)) > 0:
        # Work that stopped and resumes later.
        use = use_of(network, assignment._replace(pauses=((task.progress.actual_duration or 0, idle / MINUTE),)))
    else:
        use = use_of(network, assignment)
    begin, end = use.time.worked_by(start), use.time.worked_by(span.finish)
    parts = [*done, *(Level(begin + first, min(end, begin + last), use.units) for first, last in use.stretches)]
    return use.time, [part for part in parts if part.begin < part.end]


def loads(network: PlanNetwork, spans: Spans) -> dict[str, list[Level]]:
    """For each resource that works, the units in use in each stretch of a shift. A row with no span uses none."""
    parts: dict[str, dict[WorkingTime, list[Level]]] = defaultdict(lambda: defaultdict(list))
    for assignment in network.plan.assignments:
        span = spans[network.outline.row_of[assignment.task]]
        if span and assignment.resource and network.calendars.is_work_resource(assignment.resource):
            time, placed = placed_work(network, assignment, span)
            parts[assignment.resource][time] += placed
    return {resource: list(levels_of(_on_the_clock(by_time))) for resource, by_time in parts.items()}


def _on_the_clock(by_time: dict[WorkingTime, list[Level]]) -> Iterator[Level]:
    """Convert levels in each calendar's working seconds to levels in instants, one for each shift."""
    for time, parts in by_time.items():
        for begin, end, units in levels_of(parts):
            for shift in time.spans(time.start_of(begin), time.finish_of(end)):
                yield Level(*shift, units)


def available_units(resource: PlanResource) -> Sequence[Level]:
    """The units that a resource has, in order of time and without overlaps. An end at 23:59 means midnight."""
    if not resource.availability:
        return [Level(0, END_OF_TIME, resource.units)]
    levels: list[Level] = []
    for span in sorted(resource.availability, key=lambda span: span.since or datetime.min):
        begin = instant_of(span.since) if span.since else 0
        end = instant_of(span.until) if span.until else END_OF_TIME
        if span.until and (span.until.hour, span.until.minute) == (23, 59):
            end += MINUTE - span.until.second
        if levels and levels[-1].end > begin:
            levels[-1] = levels[-1]._replace(end=begin)
        levels.append(Level(begin, end, span.units))
    return [level for level in levels if level.begin < level.end]


def overloads(load: Sequence[Level], resource: PlanResource) -> list[Level]:
    """The units that are asked for beyond those that exist."""
    shortfalls = (Level(begin, end, -units) for begin, end, units in available_units(resource))
    return list(levels_of([*load, *shortfalls]))
