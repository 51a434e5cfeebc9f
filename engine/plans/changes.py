"""The changes that a user can ask for as a plan is read: another start, other capacities, a deadline."""

from collections.abc import Callable, Mapping
from datetime import date, datetime

from ..model import OptionError
from ..model.instance import resource_called
from ..model.plan import Assignment, Outline, Plan, PlanResource, Subproject, Task
from ..model.plan.plan import amend_plan
from ..model.plan.task_calendars import TaskCalendars
from ..model.plan.tasks import NOTHING_STORED
from ..model.plan.user_data import COMPUTED, Kept, kept_of
from ..model.plan.working_time import DAY, WEEK, DateRangeError, WorkingTime, instant_of, midnight_of, moment_of
from .period_view.conventions import limit_note
from .period_view.losses import Losses
from .period_view.resources import ResourceView
from .periods import Periods

Move = Callable[[datetime | None], datetime | None]
"""Shifts a date that may be absent."""


def moved_to(plan: Plan, first_day: date) -> Plan:
    """The plan, started on another day.

    Every date keeps its distance from the start in working days, and its time of day. Calendars and baselines do not
    move.
    """
    if first_day == plan.start.date():
        return plan
    days = TaskCalendars(plan).project.whole_days()
    shift = days.between(midnight_of(plan.start.date()), midnight_of(first_day))

    def move(moment: datetime | None) -> datetime | None:
        return moment and _moved(moment, days, shift)

    try:
        return without_stored_dates(
            amend_plan(
                plan,
                start=datetime.combine(first_day, plan.start.time()),
                finish_by=move(plan.finish_by),
                status_date=move(plan.status_date),
                subprojects=tuple(_moved_subproject(project, move) for project in plan.subprojects),
                tasks=tuple(_moved_task(task, move) for task in plan.tasks),
                resources=tuple(_moved_resource(resource, move) for resource in plan.resources),
                assignments=tuple(_moved_assignment(assignment, move) for assignment in plan.assignments),
            )
        )
    except DateRangeError:
        raise OptionError(f"a start on {first_day} moves some date out of the years 1 to 9999") from None


def _moved(moment: datetime, days: WorkingTime, shift: int) -> datetime:
    """Move a moment by `shift` seconds on the calendar `days`, whose working days last 24 hours.

    A moment on a day off counts as the midnight before the next working day.
    """
    return moment_of(days.start_of(days.worked_by(instant_of(moment)) + shift))


def _moved_subproject(project: Subproject, move: Move) -> Subproject:
    start = move(project.start) or project.start
    return project._replace(start=start, finish_by=move(project.finish_by), status_date=move(project.status_date))


def _moved_task(task: Task, move: Move) -> Task:
    progress = task.progress
    return task._replace(
        manual_start=move(task.manual_start),
        manual_finish=move(task.manual_finish),
        constraints=tuple(own._replace(moment=move(own.moment)) for own in task.constraints),
        deadline=move(task.deadline),
        expected_finish=move(task.expected_finish),
        progress=progress._replace(
            actual_start=move(progress.actual_start),
            actual_finish=move(progress.actual_finish),
            stop=move(progress.stop),
            resume=move(progress.resume),
        ),
    )


def _moved_resource(resource: PlanResource, move: Move) -> PlanResource:
    spans = tuple(span._replace(since=move(span.since), until=move(span.until)) for span in resource.availability)
    return resource._replace(availability=spans)


def _moved_assignment(assignment: Assignment, move: Move) -> Assignment:
    return assignment._replace(actual_start=move(assignment.actual_start), actual_finish=move(assignment.actual_finish))


def without_stored_dates(plan: Plan) -> Plan:
    """Drop the dates that the planner's tool computed, since they do not hold once the plan is changed."""
    summary = plan.project_summary
    return amend_plan(
        plan,
        tasks=tuple(task._replace(stored=NOTHING_STORED, kept=undated(task.kept)) for task in plan.tasks),
        project_summary=summary and summary._replace(stored=NOTHING_STORED, kept=undated(summary.kept)),
        assignments=tuple(own._replace(kept=undated(own.kept)) for own in plan.assignments),
    )


def undated(kept: Kept) -> Kept:
    """The data kept from a file, without the values that its tool computed."""
    return kept_of({name: value for name, value in kept.items() if name != COMPUTED}) if COMPUTED in kept else kept


def with_capacities(plan: Plan, capacities: Mapping[str, int]) -> Plan:
    """The plan with other capacities, by resource id.

    The capacities are in the period view's units, which are per cent for a resource that has parts of a unit.
    """
    view = ResourceView(plan, Outline(plan.tasks), Periods(plan, TaskCalendars(plan)), Losses())
    warnings = list(plan.warnings)
    for name in capacities:
        if not resource_called(name, view.resources, " to give a capacity").key:
            warnings.append(f"resource {name} is secondary, so its capacity is reported against but limits nothing")
        if view.scales[name] > 1:
            given = f"{capacities[name]} is {capacities[name] / view.scales[name]:g} units"
            warnings.append(f"resource {name} has parts of a unit, so its capacity is taken in per cent: {given}")

    def changed(resource: PlanResource) -> PlanResource:
        if resource.id not in capacities:
            return resource
        units, scale = capacities[resource.id], view.scales[resource.id]
        amount = units / scale if units % scale else units // scale
        if resource.kind == "work":
            return resource._replace(units=amount, availability=())
        return resource._replace(notes=limit_note(amount))

    return amend_plan(plan, resources=tuple(map(changed, plan.resources)), warnings=tuple(warnings))


def with_deadline(plan: Plan, deadline: int) -> Plan:
    """The plan, required to finish by the end of period number `deadline`. So is each of its subprojects."""
    calendars = TaskCalendars(plan)
    periods, first = Periods(plan, calendars), midnight_of(plan.start.date())
    try:
        if periods.unit == "week":
            end = first + WEEK * deadline
        else:
            end = calendars.project.whole_days().add(first, DAY * deadline)
        finish_by = moment_of(calendars.project.last_finish(end))
    except DateRangeError:
        raise OptionError(f"a deadline of {deadline} lies beyond the year 9999") from None
    subprojects = tuple(project._replace(finish_by=finish_by) for project in plan.subprojects)
    return amend_plan(plan, finish_by=finish_by, subprojects=subprojects)
