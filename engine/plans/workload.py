"""Program P2 in working time: when each resource works, and how many of its units."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from ..model.plan import Assignment, PlanResource
from ..model.plan.working_time import END_OF_TIME, MINUTE, WorkingTime, instant_of, seconds_in
from .network import PlanNetwork, Span, Spans
from .work import working_offsets

TOLERANCE = 1e-6
"""Sums of units are floats, so a load counts as an overload only beyond this."""


class Level(NamedTuple):
    """So many units from one time to another."""

    begin: int
    end: int
    units: float


def levels_of(parts: Iterable[Level]) -> Iterator[Level]:
    """The sum of parts that may overlap, wherever it is not 0."""
    changes: dict[int, float] = defaultdict(float)
    for begin, end, units in parts:
        changes[begin] += units
        changes[end] -= units
    units = 0.0
    for begin, end in pairwise(sorted(changes)):
        units = round(units + changes[begin], 9)
        if units > TOLERANCE:
            yield Level(begin, end, units)


def placed_work(network: PlanNetwork, assignment: Assignment, span: Span) -> tuple[WorkingTime, list[Level]]:
    """An assignment's calendar, and its stretches of work in that calendar's count of working seconds."""
    row = network.outline.row_of[assignment.task]
    task, progress = network.tasks[row], network.tasks[row].progress
    time = network.calendars.of_assignment(task, assignment.resource)
    begin, end = time.worked_by(span.start), time.worked_by(span.finish)
    duration = seconds_in(task.duration)
    if task.summary or task.level_of_effort or progress.actual_finish:
        duration = end - begin
    elif progress.actual_start and not assignment.pauses and end - begin > duration:
        # Work that stopped and resumes later.
        assignment = assignment._replace(pauses=((progress.actual_duration or 0, (end - begin - duration) / MINUTE),))
    units = assignment.units
    if assignment.contoured and assignment.work.total and duration:
        units = seconds_in(assignment.work.total) / duration
    offsets = working_offsets(assignment, duration)
    parts = (Level(begin + first, min(end, begin + last), units) for first, last in offsets)
    return time, [part for part in parts if part.begin < part.end]


def loads(network: PlanNetwork, spans: Spans) -> dict[str, list[Level]]:
    """For each resource that works, the units in use in each stretch of a shift, between instants."""
    parts: dict[str, dict[WorkingTime, list[Level]]] = defaultdict(lambda: defaultdict(list))
    for assignment in network.plan.assignments:
        span = spans[network.outline.row_of[assignment.task]]
        if span and assignment.resource and network.calendars.works(assignment.resource):
            time, placed = placed_work(network, assignment, span)
            parts[assignment.resource][time] += placed
    return {resource: list(levels_of(_on_the_clock(by_time))) for resource, by_time in parts.items()}


def _on_the_clock(by_time: dict[WorkingTime, list[Level]]) -> Iterator[Level]:
    for time, parts in by_time.items():
        for begin, end, units in levels_of(parts):
            for shift in time.spans(time.start_of(begin), time.finish_of(end)):
                yield Level(*shift, units)


def available_units(resource: PlanResource) -> Sequence[Level]:
    """In order of time, without overlaps. An end at 23:59 is the end of that day."""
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
