"""The checks on a plan. Each fault has the keys that lead to it in the plan's JSON."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from .. import limits
from ..errors import ModelFault
from ..wording import suggestion
from .calendars import LAST_POSITION, MINUTES_A_DAY, Recurrence, Shifts, WeekShifts, WorkCalendar
from .resources import Assignment, PlanResource
from .rules import Rules, Subproject
from .tasks import PlanLink, Task
from .user_data import CustomField

Path = tuple[str | int, ...]
Faults = Iterator[ModelFault]


class PlanParts(NamedTuple):
    """The fields of a plan that are checked. `Plan` passes them in this form, so this module need not import it."""

    finish_by: datetime | None
    rules: Rules
    minutes_per_day: float
    minutes_per_week: float
    days_per_month: float
    calendar: str
    calendars: Sequence[WorkCalendar]
    tasks: Sequence[Task]
    links: Sequence[PlanLink]
    resources: Sequence[PlanResource]
    assignments: Sequence[Assignment]
    subprojects: Sequence[Subproject]
    custom_fields: Sequence[CustomField]
    project_summary: Task | None
    project_assignments: Sequence[Assignment]


def find_faults(plan: PlanParts) -> list[ModelFault]:
    """The first faults: at most one more than are shown, so that a caller can tell that there are more."""
    return list(islice(_all_faults(plan), limits.FAULTS_SHOWN + 1))


def _all_faults(plan: PlanParts) -> Faults:
    for name in ("minutes_per_day", "minutes_per_week", "days_per_month"):
        if not 0 < getattr(plan, name) <= limits.NUMBER:
            yield ModelFault((name,), f"{name} must be more than 0")
    for part, most in (("tasks", limits.TASKS), ("resources", limits.RESOURCES)):
        if len(getattr(plan, part)) > most:
            yield ModelFault((part,), f"the plan has more than the limit of {most:,} {part}")
    for part in ("calendars", "tasks", "resources", "custom_fields"):
        yield from _repeated_ids(part, getattr(plan, part))
    if plan.rules.from_finish and plan.finish_by is None:
        yield ModelFault(("rules",), "a plan that is scheduled from its finish needs a finish_by")
    calendars = {calendar.id: calendar for calendar in plan.calendars}
    yield from _unknown(("calendar",), "calendar", plan.calendar, calendars)
    for index, calendar in enumerate(plan.calendars):
        yield from _calendar_faults(("calendars", index), calendar, calendars)
    yield from _task_faults(plan.tasks, calendars)
    tasks = {task.id for task in plan.tasks}
    for index, project in enumerate(plan.subprojects):
        yield from _unknown(("subprojects", index, "summary"), "task", project.summary, tasks)
        yield from _unknown(("subprojects", index, "calendar"), "calendar", project.calendar, calendars)
    for index, link in enumerate(plan.links):
        if link.source not in tasks or link.target not in tasks:
            yield from _unknown(("links", index, "source"), "task", link.source, tasks)
            yield from _unknown(("links", index, "target"), "task", link.target, tasks)
    yield from _resource_faults(plan, tasks, calendars)


def _repeated_ids(part: str, records: Sequence[Any]) -> Faults:
    seen = set()
    for index, record in enumerate(records):
        if not record.id or record.id in seen:
            yield ModelFault((part, index, "id"), f"expected an id that none of the other {part} has: {record.id!r}")
        seen.add(record.id)


def _unknown(path: Path, noun: str, name: str | None, known: Collection[str]) -> Faults:
    if name is not None and name not in known:
        yield ModelFault(path, f"there is no {noun} {name!r}{suggestion(name, known)}")


def _calendar_faults(path: Path, calendar: WorkCalendar, calendars: dict[str, WorkCalendar]) -> Faults:
    yield from _unknown((*path, "base"), "calendar", calendar.base, calendars)
    ancestor: WorkCalendar | None = calendar
    for _ in range(limits.NESTING):
        ancestor = calendars.get(ancestor.base or "") if ancestor else None
    if ancestor:
        message = f"calendar {calendar.id} is based on itself, or on more than {limits.NESTING} others in a row"
        yield ModelFault((*path, "base"), message)
    yield from _week_faults((*path, "week"), calendar.week)
    for index, work_week in enumerate(calendar.work_weeks):
        yield from _week_faults((*path, "work_weeks", index, "week"), work_week.week)
        if work_week.last < work_week.first:
            yield ModelFault((*path, "work_weeks", index), "this work week ends before it begins")
    for index, exception in enumerate(calendar.exceptions):
        place = (*path, "exceptions", index)
        yield from _shift_faults((*place, "shifts"), exception.shifts)
        if exception.last < exception.first:
            yield ModelFault(place, "this exception ends before it begins")
        if exception.recurrence and not is_valid_recurrence(exception.recurrence):
            yield ModelFault((*place, "recurrence"), "this recurrence names no day on which it could fall")


def is_valid_recurrence(recurrence: Recurrence) -> bool:
    """Whether the recurrence is valid, and so names days on which it can fall."""
    if recurrence.every < 1 or not 1 <= recurrence.month <= 12:
        return False
    if recurrence.unit == "day":
        return True
    if recurrence.unit != "week" and recurrence.month_day is not None:
        return 1 <= recurrence.month_day <= 31
    names_weekdays = bool(recurrence.weekdays) and all(1 <= weekday <= 7 for weekday in recurrence.weekdays)
    return names_weekdays and recurrence.position in (1, 2, 3, 4, LAST_POSITION)


def _week_faults(path: Path, week: WeekShifts) -> Faults:
    if len(week) != 7:
        yield ModelFault(path, "a week has seven days, from Monday")
    for index, shifts in enumerate(week):
        yield from _shift_faults((*path, index), shifts or ())


def _shift_faults(path: Path, shifts: Shifts) -> Faults:
    previous_end = 0
    for since, until in shifts:
        if not previous_end <= since < until <= MINUTES_A_DAY:
            yield ModelFault(path, "a day's shifts must be in order, within the day, and must not overlap")
            return
        previous_end = until


def _task_faults(tasks: Sequence[Task], calendars: Collection[str]) -> Faults:
    open_summaries: list[str] = []
    for index, task in enumerate(tasks):
        path = ("tasks", index)
        while open_summaries and open_summaries[-1] != task.parent:
            open_summaries.pop()
        if task.parent is not None and not open_summaries:
            message = f"task {task.label} must follow its parent, a summary, with only that summary's rows between"
            yield ModelFault((*path, "parent"), message)
        if task.summary:
            open_summaries.append(task.id)
        if task.calendar is not None:
            yield from _unknown((*path, "calendar"), "calendar", task.calendar, calendars)
        if min(task.duration, task.levelling_delay, task.progress.remaining_duration or 0) < 0:
            yield ModelFault(path, f"task {task.label} has a duration or a delay below 0")
        for constraint in task.constraints:
            if constraint.moment is None and constraint.kind != "as late as possible":
                yield ModelFault((*path, "constraints"), f"'{constraint.kind}' of task {task.label} has no moment")


def _resource_faults(plan: PlanParts, tasks: Collection[str], calendars: Collection[str]) -> Faults:
    for index, resource in enumerate(plan.resources):
        yield from _unknown(("resources", index, "calendar"), "calendar", resource.calendar, calendars)
        if resource.units < 0 or any(span.units < 0 for span in resource.availability):
            yield ModelFault(("resources", index), f"resource {resource.label} has units below 0")
    resources = {None, *(resource.id for resource in plan.resources)}
    for index, assignment in enumerate(plan.project_assignments):
        if plan.project_summary is None or assignment.resource not in resources:
            yield ModelFault(("project_assignments", index), "this needs a project_summary, and a resource that exists")
    for index, assignment in enumerate(plan.assignments):
        path = ("assignments", index)
        if assignment.task not in tasks:
            yield from _unknown((*path, "task"), "task", assignment.task, tasks)
        if assignment.resource not in resources:
            yield ModelFault((*path, "resource"), f"there is no resource {assignment.resource!r}")
        if assignment.units < 0:
            yield ModelFault((*path, "units"), f"an assignment to task {assignment.task} has units below 0")
