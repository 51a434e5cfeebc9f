"""A plan made fit for MS Project. What is changed to the same effect is a note, and anything else a loss."""

from ....engine.model.plan import CalendarException, Rules, StoredDates, Task, WorkCalendar
from ....engine.model.plan.calendar_set import CalendarSet
from ....engine.model.plan.working_time import MINUTE, moment_of
from ....engine.model.wording import some
from ....parsers.mspdi import codes
from ..plan_draft import PlanDraft
from ..plan_numbering import numbers_for, rename_calendars, rename_resources, rename_tasks
from .calendars import can_be_written
from .resources import FORBIDDEN_IN_NAMES

# The schema demands a currency. This is MS Project's own default.
_CURRENCY_IF_NONE = "USD"


def fit(draft: PlanDraft) -> None:
    plan = draft.plan
    if plan.finish_by and not plan.rules.from_finish:
        draft.losses.append(f"the date by which the plan must finish, {plan.finish_by:%Y-%m-%d}")
        draft.change(finish_by=None)
    _fit_rules(draft)
    if not plan.currency:
        draft.change(currency=_CURRENCY_IF_NONE)
    odd = [resource.id for resource in plan.resources if any(mark in resource.name for mark in FORBIDDEN_IN_NAMES)]
    if odd and plan.origin != codes.ORIGIN:
        draft.notes.append(
            f"MS Project allows no comma or bracket in the names of {some('resource', odd)}, so they are escaped"
        )
    _fit_calendars(draft)
    row_of = {task.id: row for row, task in enumerate(draft.plan.tasks)}
    draft.change(links=tuple(sorted(draft.plan.links, key=lambda link: row_of[link.target])))
    rename_tasks(draft, numbers_for(draft.plan.tasks))
    rename_resources(draft, numbers_for(draft.plan.resources))
    rename_calendars(draft, numbers_for(draft.plan.calendars))
    _fill_in_dates(draft)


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
        for own in calendar.exceptions:
            if own.recurrence and not can_be_written(own.recurrence):
                days = own.recurrence.days(own.first, own.last)
                exceptions += [own._replace(first=day, last=day, recurrence=None) for day in days]
            else:
                exceptions.append(own)
        week = calendars.usual_week(calendar.id) if calendar.base is None else calendar.week
        return calendar._replace(week=week, exceptions=tuple(exceptions))

    draft.change_each("calendars", fitted)


def _fill_in_dates(draft: PlanDraft) -> None:
    """Dates that MS Project stored go back as they came. A row that has none gets ours."""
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
