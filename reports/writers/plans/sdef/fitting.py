"""A plan made fit for SDEF, which counts whole days and has no outline and no resources."""

import math
import string
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, time

from .....engine.model import WriteError
from .....engine.model.frozen import FrozenDict
from .....engine.model.plan import (
    Assignment,
    Constraint,
    FieldValue,
    PlanLink,
    PlanResource,
    Progress,
    Shifts,
    Task,
    WorkCalendar,
)
from .....engine.model.plan.calendar_set import CalendarSet
from .....engine.model.plan.calendars import STANDARD_DAY, joined_days, minutes_in
from .....engine.model.plan.resources import SECONDARY_GROUP
from .....engine.model.plan.rules import PRIMAVERA_RULES
from .....engine.model.plan.working_time import WorkingTime, finish_day, instant_of, moment_of
from .....engine.plans.network import Span
from .....engine.plans.period_view.conventions import original_id_fields
from .....parsers.plans.sdef import layout
from .....parsers.plans.sdef.project import CLOSE, DAY, OPENING, followers_of_a_finish
from ..fitting.calendars import flatten_calendars, without_empty_calendars
from ..fitting.draft import PlanDraft
from ..fitting.lags import count_lags_on
from ..fitting.numbering import rename_calendars, rename_tasks
from ..fitting.pinning import not_earlier
from ..fitting.to_primavera import restate_for_primavera
from ..fitting.user_data import leave_origin

RECOMPUTED = frozenset("unit work cost per_cent custom_fields actual_start actual_finish remaining_duration".split())
"""The members that SDEF derives from others, so that they need not read back as they were."""
CARRIES = ("title", "names", "calendar", "days off", "imposed dates", "lags and link types")
"""Those features of an instance that SDEF can hold."""
_CALENDAR_CODES = string.digits[1:] + string.ascii_uppercase
_EVENING_HOUR = 15  # From this hour on, a moment counts as the end of its day.
_MOST_WORKERS = 999
_SECONDS_PER_DAY = 86_400


def fit(draft: PlanDraft) -> None:
    leave_origin(draft)
    restate_for_primavera(draft)
    count_lags_on(draft, "predecessor")
    if draft.plan.finish_by or any(subproject.finish_by for subproject in draft.plan.subprojects):
        draft.losses.append("the date by which the plan must finish")
    draft.change(finish_by=None, subprojects=(), project_summary=None, project_assignments=())
    _drop_outline(draft)
    draft.change_each("tasks", _without_typed_dates)
    _fit_resources(draft)
    without_empty_calendars(draft)
    _drop_unused_calendars(draft)
    _fit_times(draft)
    _fit_calendars(draft)
    _fit_texts(draft)
    plan = draft.plan
    data_date = plan.status_date and datetime.combine(_next_day_if_late(plan.status_date), time())
    draft.change(
        start=datetime.combine(_next_day_if_late(plan.start), OPENING),
        status_date=data_date,
        rules=PRIMAVERA_RULES,
        minutes_per_day=DAY,
        minutes_per_week=5 * DAY,
        days_per_month=20,
        currency="",
    )


def not_before_that_day(task: Task, span: Span, calendar: WorkingTime) -> Task:
    """The only pin that SDEF has."""
    morning = instant_of(datetime.combine(moment_of(span.start), OPENING))
    return not_earlier(task, span._replace(start=morning), calendar)


def _next_day_if_late(moment: datetime) -> date:
    """SDEF's dates mean the morning of their day, so a moment in the evening belongs to the next day."""
    day = moment.toordinal()
    return date.fromordinal(day + 1 if moment.hour >= _EVENING_HOUR else day)


def _drop_outline(draft: PlanDraft) -> None:
    tasks = draft.plan.tasks
    draft.lose("the outline and the summaries", "task", [task.id for task in tasks if task.summary])
    draft.change(tasks=tuple(task._replace(parent=None) for task in tasks if not task.summary))
    draft.drop("tasks", "the notes", notes="")
    draft.drop("tasks", "the baselines", baselines=())
    draft.drop("tasks", "the details", details=FrozenDict())
    draft.drop("tasks", "the expected finishes", expected_finish=None)
    draft.drop(
        "tasks",
        "",
        wbs="",
        estimated=False,
        ignores_resource_calendars=False,
        priority=Task._field_defaults["priority"],
        spans_summary=False,
    )


def _without_typed_dates(task: Task) -> Task:
    """Give a manual task an earliest start in place of its dates. It is an activity of another project."""
    if not task.manual:
        return task
    held = () if task.is_begun else (Constraint("start no earlier than", task.manual_start),)
    return task._replace(manual=False, manual_start=None, manual_finish=None, constraints=held)


def _fit_resources(draft: PlanDraft) -> None:
    """Replace all work resources with one, the workers. An activity's units are added up and rounded up."""
    plan = draft.plan
    people = {resource.id for resource in plan.resources if resource.kind == "work"}
    workers: dict[str, float] = defaultdict(float)
    for assignment in plan.assignments:
        workers[assignment.task] += assignment.units if assignment.resource in people else 0
    counts = {
        task.id: min(_MOST_WORKERS, math.ceil(workers[task.id] - 1e-9)) for task in plan.tasks if workers[task.id]
    }
    total = PlanResource(layout.WORKERS, "Workers", units=sum(counts.values()), group=SECONDARY_GROUP)
    if plan.resources != (total,):
        draft.lose("all but the workers a day", "resource", [resource.id for resource in plan.resources])
    assignments = tuple(Assignment(task, layout.WORKERS, count) for task, count in counts.items())
    draft.change(resources=(total,) if counts else (), assignments=assignments)


def _drop_unused_calendars(draft: PlanDraft) -> None:
    """The first calendar in the file is taken as the project's."""
    plan = draft.plan
    used = {plan.calendar, *(task.calendar for task in plan.tasks)}
    flatten_calendars(draft, {calendar.id for calendar in plan.calendars if calendar.id in used})
    calendars = sorted(
        (calendar for calendar in draft.plan.calendars if calendar.id in used),
        key=lambda calendar: calendar.id != plan.calendar,
    )
    if len(calendars) > len(_CALENDAR_CODES):
        raise WriteError(f"SDEF takes {len(_CALENDAR_CODES)} calendars, and the activities use {len(calendars)}")
    draft.change(calendars=tuple(calendars))


def _fit_times(draft: PlanDraft) -> None:
    """Round durations and lags up to whole days of the activity's own calendar, and fit links and constraints."""
    plan, calendars = draft.plan, CalendarSet(draft.plan.calendars)
    day_lengths = {}
    for calendar in plan.calendars:
        lengths = [minutes_in(shifts) for shifts in calendars.usual_week(calendar.id) if shifts] or [DAY]
        day_lengths[calendar.id] = max(lengths, key=lengths.count)
    days_of = {task.id: day_lengths[task.calendar or plan.calendar] for task in plan.tasks}
    rounded: dict[str, None] = {}
    closing = followers_of_a_finish(plan.links)

    def whole_days(minutes: float, task_id: str) -> int:
        days = round(minutes / days_of[task_id], 3)
        if days % 1:
            rounded[task_id] = None
        return DAY * math.ceil(days)

    def fitted(task: Task) -> Task:
        duration, left = whole_days(task.duration, task.id), task.progress.remaining_duration
        is_milestone = not duration and not task.level_of_effort
        progress = Progress(*_actual_days(task), None, None if left is None else whole_days(left, task.id))
        task = task._replace(duration=duration, milestone=is_milestone, marks=None, fixed="duration", progress=progress)
        return task._replace(marks="finish" if task.id in closing else "start") if is_milestone else task

    draft.change_each("links", lambda link: link._replace(lag=whole_days(link.lag, link.source)))
    draft.change_each("tasks", fitted)
    draft.lose("parts of a day, rounded up, in the durations or lags", "task", rounded)
    durations = {task.id: task.duration for task in draft.plan.tasks}

    def without_start_to_finish(link: PlanLink) -> PlanLink:
        return link._replace(type="SS", lag=link.lag - durations[link.target]) if link.type == "SF" else link

    changed = [f"{link.source} -> {link.target}" for link in draft.change_each("links", without_start_to_finish)]
    draft.note("link", changed, "a start-to-start link with a shorter lag stands for the start-to-finish {}")
    _fit_constraints(draft, calendars)


def _actual_days(task: Task) -> tuple[datetime | None, datetime | None]:
    began, ended = task.progress.actual_start, task.progress.actual_finish
    return (
        began and datetime.combine(began, OPENING),
        ended and datetime.combine(finish_day(began or datetime.min, ended), CLOSE),
    )


def _fit_constraints(draft: PlanDraft, calendars: CalendarSet) -> None:
    """Keep one constraint for each activity: an earliest start, or else a latest finish."""
    weakened = []

    def fitted(task: Task) -> Task:
        if not task.constraints:
            return task
        days = calendars[task.calendar or draft.plan.calendar].whole_days()
        length = max(0, round(task.duration / DAY) - 1) * _SECONDS_PER_DAY
        starts, finishes = [], []
        for given in task.constraints:
            if given.moment is None:
                continue
            day = finish_day(datetime.min, given.moment) if given.on_finish else _next_day_if_late(given.moment)
            noon = instant_of(datetime.combine(day, time(12)))
            if given.holds_back:
                starts.append(days.add(noon, -length) if given.on_finish else noon)
            if given.sets_limit:
                finishes.append(noon if given.on_finish else days.add(noon, length))
        if len(starts) + len(finishes) != 1 or task.as_late_as_possible:
            weakened.append(task.id)
        if starts:
            constraint = Constraint("start no earlier than", datetime.combine(moment_of(max(starts)), OPENING))
        elif finishes:
            constraint = Constraint("finish no later than", datetime.combine(moment_of(min(finishes)), CLOSE))
        return task._replace(constraints=(constraint,) if starts or finishes else ())

    draft.change_each("tasks", fitted)
    draft.lose("all but one earliest start or latest finish", "task", weakened)


def _fit_calendars(draft: PlanDraft) -> None:
    def fitted(calendar: WorkCalendar) -> WorkCalendar:
        week = tuple(STANDARD_DAY if shifts else () for shifts in calendar.week)
        days: dict[date, Shifts] = {
            day: ()
            for exception in calendar.exceptions
            for day in map(date.fromordinal, range(exception.first.toordinal(), exception.last.toordinal() + 1))
            if not exception.shifts and 0 <= day.year - layout.FIRST_YEAR < 100
        }
        return calendar._replace(week=week, exceptions=tuple(joined_days(days)))

    changed = [old.name or old.id for old in draft.change_each("calendars", fitted)]
    draft.lose("the hours and the extra working days", "calendar", changed)
    ids = [calendar.id for calendar in draft.plan.calendars]
    if not all(len(name) == 1 and name in _CALENDAR_CODES for name in ids):
        rename_calendars(draft, dict(zip(ids, _CALENDAR_CODES)))


def _plain(text: str, width: int) -> str:
    """Cards hold ASCII alone. Accents are dropped, and any other character becomes a question mark."""
    letters = (
        letter for letter in unicodedata.normalize("NFKD", " ".join(text.split())) if not unicodedata.combining(letter)
    )
    return "".join(letter if " " <= letter <= "~" else "?" for letter in letters)[:width].strip()


def _fit_texts(draft: PlanDraft) -> None:
    plan, widths = draft.plan, layout.WIDTHS
    ids = {task.id: task.id for task in plan.tasks}
    if any(_plain(name, widths["ACTV"]["activity"]) != name for name in ids):
        rename_tasks(draft, {name: str(number) for number, name in enumerate(ids, 1)})
    cut = draft.change_each("tasks", lambda task: task._replace(name=_plain(task.name, widths["ACTV"]["name"])))
    draft.lose("what is beyond 30 plain characters in the names", "task", [task.id for task in cut])
    draft.change_each(
        "calendars", lambda calendar: calendar._replace(name=_plain(calendar.name, widths["CLDR"]["name"]))
    )
    _leave_out_original_ids(draft)
    names = {field.id: field.name.casefold() for field in plan.custom_fields}
    cut = draft.change_each("tasks", lambda task: task._replace(fields=_fields(task, names)))
    lost = [
        old.id
        for old in cut
        if len(_fields(old, names)) < len(old.fields)
        or any(len(entry.value) > layout.CUSTOM_FIELDS[names[entry.field]] for entry in old.fields)
    ]
    draft.lose("the custom fields", "task", lost)
    draft.change_each(
        "tasks", lambda task: task._replace(fixed_cost=round(task.cost.total or task.fixed_cost or 0, 2) or None)
    )
    name = _plain(plan.name, widths["PROJ"]["name"])
    details = {key: _plain(plan.details[key], width) for key, width in layout.DETAILS.items() if key in plan.details}
    if name != plan.name or details != plan.details:
        draft.notes.append("of the project's title and details, only what fits the PROJ card is kept")
    draft.change(name=name, details=FrozenDict(details))


def _leave_out_original_ids(draft: PlanDraft) -> None:
    if id_fields := original_id_fields(draft.plan):
        draft.change_each(
            "tasks", lambda task: task._replace(fields=tuple(own for own in task.fields if own.field not in id_fields))
        )
        draft.notes.append("the ids from before renumbering are left out")


def _fields(task: Task, names: Mapping[str, str]) -> tuple[FieldValue, ...]:
    """A custom field is kept if it has the name of one of SDEF's."""
    values = {names.get(entry.field): entry.value for entry in task.fields}
    fitted = (FieldValue(name, _plain(values.get(name, ""), width)) for name, width in layout.CUSTOM_FIELDS.items())
    return tuple(entry for entry in fitted if entry.value)
