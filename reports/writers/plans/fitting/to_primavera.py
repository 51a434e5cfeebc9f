"""A plan by MS Project's rules, restated by Primavera's. XER and SDEF share this."""

from typing import Literal

from .....engine.model.plan import Constraint, Plan, Task, WorkCalendar
from .....engine.model.plan.calendars import WHOLE_DAY
from .....engine.model.plan.rules import PRIMAVERA_RULES
from .....engine.model.plan.working_time import MINUTE, instant_of, moment_of, seconds_in
from .....engine.plans.schedule import PlanSchedule
from .draft import PlanDraft
from .lags import count_lags_on
from .summaries import drop_inactive, hand_down

_ROUND_THE_CLOCK = WorkCalendar("round the clock", "24 hours", week=(WHOLE_DAY,) * 7)


def restate_for_primavera(draft: PlanDraft) -> None:
    drop_inactive(draft)
    if not draft.plan.rules.has_data_date:
        count_lags_on(draft, draft.plan.rules.lag_calendar)
    hand_down(draft)
    if draft.plan.rules.has_data_date:
        return
    plan, schedule = draft.plan, draft.needed_schedule()
    rows = schedule.outline.row_of
    draft.note("task", [task.id for task in plan.tasks if task.manual], "a mandatory start holds each manual one of {}")
    draft.note(
        "task",
        [task.id for task in plan.tasks if task.levelling_delay],
        "a constraint stands for the levelling delay of {}",
    )
    draft.change_each("tasks", lambda task: task if task.summary else _restated(schedule, rows[task.id]))
    if any(task.calendar == _ROUND_THE_CLOCK.id for task in draft.plan.tasks):
        draft.change(calendars=(*plan.calendars, _ROUND_THE_CLOCK))
    draft.change(
        start=moment_of(min(schedule.start, schedule.project_start)),
        rules=PRIMAVERA_RULES._replace(
            lag_calendar=plan.rules.lag_calendar,
            total_float=plan.rules.total_float,
            critical_float=plan.rules.critical_float,
            open_ends_are_critical=plan.rules.open_ends_are_critical,
            progress=_nearest_rule(plan),
        ),
    )


def _nearest_rule(plan: Plan) -> Literal["retained logic", "progress override", "actual dates"]:
    """In MS Project begun work ignores its links, and an actual date counts even if it is after the status date."""
    actuals = [
        moment for task in plan.tasks for moment in (task.progress.actual_start, task.progress.actual_finish) if moment
    ]
    if not actuals:
        return "retained logic"
    return "actual dates" if max(actuals) > (plan.status_date or plan.start) else "progress override"


def _restated(schedule: PlanSchedule, row: int) -> Task:
    task, span, work = schedule.plan.tasks[row], schedule.early_span(row), schedule.network.work[row]
    own_time = schedule.network.calendars.of_task(task)
    duration = own_time.between(*span) / MINUTE if task.manual else task.duration
    follows_resources = any(part.time is not own_time for part in work.parts)
    opens_a_shift = own_time.next_start(span.start) == span.start
    milestone_marks: Literal["start", "finish"] = "start" if opens_a_shift else "finish"
    remaining = (
        duration if task.progress.remaining_duration is None or not task.is_begun else task.progress.remaining_duration
    )
    progress = task.progress._replace(remaining_duration=0 if task.is_finished else remaining, stop=None, resume=None)
    if task.is_begun and not task.is_finished and remaining:
        # MS Project goes on with begun work where that left off, and Primavera at the data date.
        resume = work.time.add(span.finish, -seconds_in(remaining))
        if work.time.between(instant_of(schedule.plan.status_date or schedule.plan.start), resume) > 0:
            progress = progress._replace(
                stop=task.progress.stop or task.progress.actual_start, resume=moment_of(resume)
            )
    return task._replace(
        duration=duration,
        elapsed=False,
        calendar=_ROUND_THE_CLOCK.id if task.elapsed else task.calendar,
        milestone=not duration,
        marks=None if duration else milestone_marks,
        manual=False,
        manual_start=None,
        manual_finish=None,
        fixed="units" if follows_resources else "duration",
        ignores_resource_calendars=not follows_resources,
        constraints=_constraints(schedule, row),
        deadline=None,
        levelling_delay=0,
        progress=progress,
    )


def _constraints(schedule: PlanSchedule, row: int) -> tuple[Constraint, ...]:
    """The task's constraints in Primavera's terms. A deadline becomes a "finish on or before"."""
    task, start = schedule.plan.tasks[row], moment_of(schedule.early_span(row).start)
    constraints = list(task.constraints)
    if task.manual and not task.is_begun:
        constraints = [Constraint("must start on", start)]
    elif task.levelling_delay and not task.is_begun:
        constraints = [
            Constraint("start no earlier than", start),
            *(constraint for constraint in constraints if constraint.sets_limit),
        ]
    elif not schedule.plan.rules.must_dates_beat_links:
        plain = {"must start on": Constraint("start on"), "must finish on": Constraint("finish on")}
        constraints = [
            plain.get(constraint.kind, constraint)._replace(moment=constraint.moment) for constraint in constraints
        ]
    if task.deadline:
        constraints.append(Constraint("finish no later than", task.deadline))
    return tuple(constraints)
