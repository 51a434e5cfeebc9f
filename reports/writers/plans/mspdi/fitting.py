"""A plan made fit for MS Project. What is changed to the same effect is a note, and anything else a loss."""

from collections import defaultdict

from .....engine.model.plan import (
    Amounts,
    Assignment,
    CalendarException,
    Outline,
    Rules,
    StoredDates,
    Task,
    WorkCalendar,
)
from .....engine.model.plan.calendar_set import CalendarSet
from .....engine.model.plan.tasks import NOT_STARTED
from .....engine.model.plan.user_data import Owner
from .....engine.model.plan.working_time import MINUTE, moment_of
from .....engine.plans.period_view.conventions import ORIGINAL_ID_FIELD_NAME
from .....parsers.plans.mspdi import codes
from ..fitting.calendars import flatten_calendars
from ..fitting.draft import PlanDraft
from ..fitting.numbering import is_number, numbers_for, rename_calendars, rename_resources, rename_tasks
from ..fitting.user_data import add_field, details_as_fields, fields_in_use, leave_origin, only, renumber_fields
from .calendars import can_be_written
from .from_primavera import one_link_a_pair, restate_for_ms_project
from .resources import FORBIDDEN_IN_NAMES

# The schema demands a currency. This is MS Project's own default.
_CURRENCY_IF_NONE = "USD"
_DETAILS: dict[Owner, dict[str, str]] = {
    "task": codes.TASK_DETAILS,
    "resource": codes.RESOURCE_DETAILS,
    "assignment": codes.LINK_DETAILS,
}


def fit(draft: PlanDraft) -> None:
    if draft.plan.origin != codes.ORIGIN:
        _fit_foreign(draft)
    _fit_finish(draft)
    _fit_rules(draft)
    draft.change(currency=draft.plan.currency or _CURRENCY_IF_NONE)
    _fit_calendars(draft)
    row_of = {task.id: row for row, task in enumerate(draft.plan.tasks)}
    draft.change(links=tuple(sorted(draft.plan.links, key=lambda link: row_of[link.target])))
    activities = {task.id for task in draft.original.tasks if not task.summary}
    rename_tasks(draft, numbers_for(draft.plan.tasks, {task.id for task in draft.plan.tasks} - activities))
    rename_resources(draft, numbers_for(draft.plan.resources))
    rename_calendars(draft, numbers_for(draft.plan.calendars))


def _fit_foreign(draft: PlanDraft) -> None:
    """The changes that only a plan from another format needs."""
    leave_origin(draft)
    if draft.plan.rules.has_data_date:
        restate_for_ms_project(draft)
        add_field(draft, "Activity ID", "task", lambda task: None if task.summary else task.id)
    elif not all(is_number(task.id) for task in draft.plan.tasks if not task.summary):
        add_field(draft, ORIGINAL_ID_FIELD_NAME, "task", lambda task: task.id)
        draft.notes.append(f"the tasks' own ids are in the text field '{ORIGINAL_ID_FIELD_NAME}'")
    one_link_a_pair(draft)
    _join_assignments(draft)
    _fit_empty_summaries(draft)
    _fit_user_data(draft)
    plan = draft.plan
    # Only a calendar with no base can be a task's or the project's.
    used = {plan.calendar, *(task.calendar for task in plan.tasks)}
    flatten_calendars(draft, {calendar.id for calendar in plan.calendars if calendar.base and calendar.id in used})
    draft.change(
        **{name: round(getattr(plan, name)) or 1 for name in ("minutes_per_day", "minutes_per_week", "days_per_month")}
    )
    draft.change_each(
        "tasks", lambda task: task._replace(progress=task.progress._replace(per_cent=round(task.progress.per_cent)))
    )
    odd = [resource.id for resource in plan.resources if any(mark in resource.name for mark in FORBIDDEN_IN_NAMES)]
    draft.note("resource", odd, "MS Project allows no comma or bracket in the names of {}, so they are escaped")


def _join_assignments(draft: PlanDraft) -> None:
    """A resource can be on a task only once."""

    def total(first: Amounts, second: Amounts) -> Amounts:
        return Amounts(*(None if one is None else one + (other or 0) for one, other in zip(first, second)))

    joined: dict[tuple[str, str | None], Assignment] = {}
    for assignment in draft.plan.assignments:
        if first := joined.get((assignment.task, assignment.resource)):
            assignment = first._replace(
                units=first.units + assignment.units,
                work=total(first.work, assignment.work),
                cost=total(first.cost, assignment.cost),
            )
        joined[assignment.task, assignment.resource] = assignment
    if len(joined) < len(draft.plan.assignments):
        draft.notes.append("where a resource was on a task twice, its assignments were added up")
        draft.change(assignments=tuple(joined.values()))


def _fit_empty_summaries(draft: PlanDraft) -> None:
    """A summary with no row under it would become a task."""
    parents = {task.parent for task in draft.plan.tasks}
    emptied = draft.change_each(
        "tasks",
        lambda task: task._replace(summary=False, active=False) if task.summary and task.id not in parents else task,
    )
    draft.note("task", [task.id for task in emptied], "an inactive row stands for each empty summary: {}")


def _fit_user_data(draft: PlanDraft) -> None:
    """Custom fields of any kind become text fields."""
    definitions = []
    for owner, numbers in codes.TEXT_FIELDS.items():
        details_as_fields(draft, owner, _DETAILS[owner].values())
        fields = list(zip(fields_in_use(draft, owner), numbers))
        renumber_fields(draft, owner, {field.id: number for field, number in fields})
        definitions += [field._replace(id=number) for field, number in fields]
    plan, carried = draft.plan, codes.PROJECT_DETAILS.values()
    summary = plan.project_summary
    if lines := [f"{name.capitalize()}: {text}" for name, text in plan.details.items() if name not in carried]:
        summary = summary or Task(codes.PROJECT_SUMMARY, plan.name, summary=True)
        summary = summary._replace(notes="\n".join(filter(None, [summary.notes, *lines])))
    draft.change(
        custom_fields=tuple(definitions),
        details=only(plan.details, carried),
        project_summary=summary and summary._replace(id=codes.PROJECT_SUMMARY, fields=(), progress=NOT_STARTED),
    )


def _fit_finish(draft: PlanDraft) -> None:
    """MS Project has no date by which all must finish, so the activities that nothing follows get it as a deadline."""
    plan = draft.plan
    projects = [(project.summary, project.finish_by) for project in draft.original.subprojects if project.finish_by]
    if plan.finish_by and not plan.rules.from_finish:
        projects.append(("", plan.finish_by))
        draft.change(finish_by=None)
    if not projects:
        return
    outline = Outline(plan.tasks)
    followed = {link.source for link in plan.links if link.type[0] == "F"}
    deadlines = defaultdict(list)
    for summary, finish_by in projects:
        draft.notes.append(f"deadlines on the last activities stand for the required finish, {finish_by:%Y-%m-%d}")
        for row in outline.activities(outline.row_of.get(summary)):
            if plan.tasks[row].id not in followed:
                deadlines[plan.tasks[row].id].append(finish_by)
    draft.change_each(
        "tasks",
        lambda task: task._replace(deadline=min(filter(None, [task.deadline, *deadlines[task.id]]), default=None)),
    )


def _fit_rules(draft: PlanDraft) -> None:
    """Only a few rules are options in MS Project. Any date that the others move is found when it is read back."""
    rules, day = draft.plan.rules, draft.plan.minutes_per_day
    honoured = rules.must_dates_beat_links and rules.limits_beat_links
    draft.change(
        rules=Rules(
            from_finish=rules.from_finish,
            must_dates_beat_links=honoured,
            limits_beat_links=honoured,
            critical_float=round(rules.critical_float / day) * day,
            open_ends_are_critical=rules.open_ends_are_critical,
        )
    )


def _fit_calendars(draft: PlanDraft) -> None:
    calendars = CalendarSet(draft.plan.calendars)

    def fitted(calendar: WorkCalendar) -> WorkCalendar:
        exceptions: list[CalendarException] = []
        for exception in calendar.exceptions:
            if exception.recurrence and not can_be_written(exception.recurrence):
                days = exception.recurrence.days(exception.first, exception.last)
                exceptions += [exception._replace(first=day, last=day, recurrence=None) for day in days]
            else:
                exceptions.append(exception)
        week = calendars.usual_week(calendar.id) if calendar.base is None else calendar.week
        return calendar._replace(week=week, exceptions=tuple(exceptions))

    draft.change_each("calendars", fitted)


def fill_in_dates(draft: PlanDraft) -> None:
    """Stored dates go out as they came. A row that has none gets ours."""
    if all(task.stored.start for task in draft.plan.tasks) or (schedule := draft.schedule()) is None:
        return

    def dated(row: int, task: Task) -> Task:
        span = schedule.early[row]
        if task.stored.start or span is None:
            return task
        if task.summary and not task.manual:
            task = task._replace(duration=schedule.network.calendars.of_task(task).between(*span) / MINUTE)
        return task._replace(stored=StoredDates(moment_of(span.start), moment_of(span.finish)))

    draft.change(tasks=tuple(dated(row, task) for row, task in enumerate(draft.plan.tasks)))
