"""How long a task takes from a given start, and on whose calendars."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.plan import Assignment, Plan, Task
from ..model.plan.task_calendars import TaskCalendars
from ..model.plan.working_time import MINUTE, WorkingTime, instant_of, seconds_in


class WorkPart(NamedTuple):
    """One part of a task's work: a number of working seconds on one calendar.

    A task has several if its resources work on different calendars, for example.
    """

    time: WorkingTime
    seconds: int


class Work(NamedTuple):
    """A task's work. Its parts all start together, each on its own calendar, and the last to end decides.

    `time` is the calendar on which its floats are measured.
    """

    time: WorkingTime
    parts: tuple[WorkPart, ...]

    @property
    def takes_time(self) -> bool:
        return self.parts[0].seconds > 0

    def first_start(self, instant: int) -> int:
        """The first instant from this one on at which work can begin. A milestone stays where it is."""
        return min([time.next_start(instant) if seconds else instant for time, seconds in self.parts])

    def last_finish(self, instant: int) -> int:
        """The last instant up to this one at which work can end."""
        return max([time.last_finish(instant) for time, seconds in self.parts if seconds], default=instant)

    def finish_from(self, start: int) -> int:
        return max([time.add(start, seconds) for time, seconds in self.parts])

    def start_for(self, finish: int) -> int:
        """The latest start that ends by that finish."""
        return min([time.add(finish, -seconds) for time, seconds in self.parts])


def assignments_by_task(plan: Plan) -> dict[str, list[Assignment]]:
    grouped = defaultdict(list)
    for assignment in plan.assignments:
        grouped[assignment.task].append(assignment)
    return grouped


def work_of(task: Task, assignments: Sequence[Assignment], calendars: TaskCalendars) -> Work:
    """The whole work of a task. Unless its duration is fixed, it follows the calendars of its resources."""
    own_time, duration = calendars.of_task(task), seconds_in(task.duration)
    if task.manual and task.manual_start and task.manual_finish:
        # Typed dates may fall on days off, which a manual task's duration counts and its calendar does not.
        typed = own_time.between(instant_of(task.manual_start), instant_of(task.manual_finish))
        duration = max(0, min(duration, typed))
        return Work(own_time, (WorkPart(own_time, duration),))
    if not duration or not assignments or task.fixed == "duration":
        return Work(own_time, (WorkPart(own_time, duration),))
    people = [own for own in assignments if calendars.is_work_resource(own.resource)]
    working = [own for own in people if own.units > 0 and own.work.total]
    if not working:
        # Many programs write no work at all when they have not worked it out.
        working = people
    times = [calendars.of_assignment(task, own.resource) for own in working]
    if len(set(times)) > 1:
        main_time = own_time
        parts = [WorkPart(time, _finish_offset(own, duration)) for time, own in zip(times, working)]
    else:
        main_time = times[0] if times else own_time
        parts = [WorkPart(main_time, duration + _common_idle_time(working or assignments, duration))]
    for assignment in assignments:
        if assignment.delay and not calendars.is_work_resource(assignment.resource):
            parts.append(WorkPart(own_time, seconds_in(assignment.delay) + duration))
    if len(working) < len(people):
        # A resource with no work to do is done at once, at any hour, and the task starts with it.
        parts.append(WorkPart(own_time, 0))
    return Work(main_time, tuple(dict.fromkeys(parts)))


def remaining_work_of(task: Task, assignments: Sequence[Assignment], calendars: TaskCalendars) -> Work:
    """The work that is left after the data date.

    Unless the duration is fixed, each resource needs its remaining work divided by its units.
    """
    own_time, remaining = calendars.of_task(task), task.progress.remaining_duration
    if task.is_finished:
        remaining = 0
    elif remaining is None:
        remaining = max(0, task.duration - (task.progress.actual_duration or 0))
    parts = []
    if remaining and task.fixed != "duration":
        for own in assignments:
            if calendars.is_work_resource(own.resource) and own.units > 0 and own.work.remaining:
                minutes = own.work.remaining / own.units + (0 if own.actual_start else own.delay)
                time = calendars.of_assignment(task._replace(calendar=None), own.resource)
                parts.append(WorkPart(time, max(MINUTE, MINUTE * round(minutes))))
    return Work(own_time, tuple(dict.fromkeys(parts)) or (WorkPart(own_time, seconds_in(remaining)),))


def working_offsets(assignment: Assignment, duration: int) -> Iterator[tuple[int, int]]:
    """When the resource works, in working seconds from its task's start. It is never for longer than the task."""
    length = duration
    if assignment.work.total and assignment.units > 0 and not assignment.contoured:
        length = max(1, min(duration, seconds_in(assignment.work.total / assignment.units)))
    waited, done = seconds_in(assignment.delay + assignment.levelling_delay), 0
    for before, pause in assignment.pauses:
        if done < seconds_in(before) < length:
            yield waited + done, waited + seconds_in(before)
            waited, done = waited + seconds_in(pause), seconds_in(before)
    yield waited + done, waited + length


def _finish_offset(assignment: Assignment, duration: int) -> int:
    """When the resource ends its last stretch of work, in working seconds from its task's start."""
    _, end = max(working_offsets(assignment, duration))
    return end


def _common_idle_time(assignments: Sequence[Assignment], duration: int) -> int:
    """The seconds within a task in which none of its resources works. The task's duration does not count them."""
    if not any(own.pauses or own.delay or own.levelling_delay for own in assignments):
        return 0
    spans = sorted(span for own in assignments for span in working_offsets(own, duration))
    idle, reached = 0, spans[0][0]
    for begin, end in spans:
        idle += max(0, begin - reached)
        reached = max(reached, end)
    return idle
