"""The project's settings, and the file around all its parts."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, time

from .....engine.model.plan import Plan
from .....engine.model.plan.calendar_set import CalendarSet
from .....engine.model.plan.calendars import STANDARD_DAY
from .....parsers.plans.mspdi import codes
from ..fitting.draft import PlanDraft
from .assignments import assignment_elements, expected_work
from .calendars import calendar_element, clock
from .elements import Children, add_lines, code_of, details, record
from .fitting import fill_in_dates
from .resources import resource_elements
from .tasks import format_of, task_elements
from .tool_limits import warn_of_limits
from .user_data import field_definitions

FIRST_YEAR, LAST_YEAR = 1984, 2049
_LAST_YEAR_SINCE_2013 = 2149
_PROJECT_2010 = 14


def write(draft: PlanDraft) -> str:
    fill_in_dates(draft)
    warn_of_limits(draft)
    plan = draft.plan
    finish = max((task.stored.finish for task in plan.tasks if task.stored.finish), default=plan.start)
    if plan.start.year < FIRST_YEAR or finish.year > LAST_YEAR:
        draft.notes.append(
            f"MS Project takes dates from {FIRST_YEAR} to {LAST_YEAR}, but this project runs from "
            f"{plan.start.year} to {finish.year}; --start YYYY-MM-DD moves it"
        )
    work = expected_work(plan)
    has_pauses = any(assignment.pauses for assignment in plan.assignments)
    lists: dict[str, Iterable[Children]] = {
        "Calendar": map(calendar_element, plan.calendars),
        "Task": task_elements(plan, _work_by_task(plan, work)),
        "Resource": resource_elements(plan, *_ends_of_time(plan)),
        "Assignment": assignment_elements(plan, draft.schedule() if has_pauses else None, work),
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
        '<Project xmlns="http://schemas.microsoft.com/project">',
    ]
    add_lines(lines, _settings(plan, finish), 1)
    for name, records in lists.items():
        # Each record is joined at once, since a list of single lines would take several times the file's memory.
        if texts := [_as_text(name, members) for members in records]:
            lines += [f" <{name}s>", *texts, f" </{name}s>"]
    return "\n".join([*lines, "</Project>", ""])


def _as_text(name: str, members: Children) -> str:
    lines: list[str] = []
    add_lines(lines, [(name, members)], 2)
    return "\n".join(lines)


def _work_by_task(plan: Plan, work: list[float]) -> dict[str, float]:
    people = {resource.id for resource in plan.resources if resource.kind == "work"}
    totals: dict[str, float] = defaultdict(float)
    for assignment, amount in zip(plan.assignments, work):
        if assignment.resource in people:
            totals[assignment.task] += amount
    return totals


def _ends_of_time(plan: Plan) -> tuple[datetime, datetime]:
    """The moments that stand for no beginning and no end."""
    beginnings = [span.since for resource in plan.resources for span in resource.availability]
    beginnings += [rate.since for resource in plan.resources for rate in resource.rates]
    runs_late = any(since and since >= datetime(LAST_YEAR, 12, 1) for since in beginnings)
    first = min(datetime(FIRST_YEAR, 1, 1), datetime.combine(plan.start, time()))
    return first, datetime(_LAST_YEAR_SINCE_2013 if runs_late else LAST_YEAR, 12, 31, 23, 59)


def _settings(plan: Plan, finish: datetime) -> Children:
    rules = plan.rules
    values = {
        "Title": plan.name or None,
        "ScheduleFromStart": not rules.from_finish,
        "StartDate": plan.start,
        "FinishDate": plan.finish_by or finish,
        "CriticalSlackLimit": round(rules.critical_float / plan.minutes_per_day) or None,
        "CurrencyCode": plan.currency,
        "CalendarUID": plan.calendar,
        "MinutesPerDay": round(plan.minutes_per_day),
        "MinutesPerWeek": round(plan.minutes_per_week),
        "DaysPerMonth": round(plan.days_per_month),
        "DurationFormat": format_of(plan.unit),
        "HonorConstraints": rules.must_dates_beat_links,
        "MultipleCriticalPaths": rules.open_ends_are_critical or None,
        "StatusDate": plan.status_date,
        "ExtendedAttributes": field_definitions(plan.custom_fields) or None,
        **details(plan.details, codes.PROJECT_DETAILS),
    }
    shifts = next(filter(None, CalendarSet(plan.calendars).usual_week(plan.calendar)), STANDARD_DAY)
    defaults = {
        "SaveVersion": _PROJECT_2010,
        "DefaultStartTime": clock(shifts[0][0]),
        "DefaultFinishTime": clock(shifts[-1][1]),
        "DefaultTaskType": code_of(codes.TASK_TYPES, "duration"),
        "NewTasksAreManual": False,
    }
    return record("Project", plan.kept, values, defaults)
