"""Holding activities at given dates, where the target's rules would move them."""

from collections.abc import Callable, Mapping

from .....engine.model.plan import Constraint, Task
from .....engine.model.plan.working_time import MINUTE, WorkingTime, moment_of
from .....engine.plans.agreement import days_of
from .....engine.plans.network import Span
from .....engine.plans.schedule import PlanSchedule
from .draft import PlanDraft

Pin = Callable[[Task, Span, WorkingTime], Task]
"""Given a task, a span and the task's working time, returns the task changed so that it keeps to the span."""

# Each round pins only the activities at which a difference begins. After this many rounds, all that differ are pinned.
_SPARING_ROUNDS = 12


def pin_activities(draft: PlanDraft, wanted: Mapping[str, Span], pins: tuple[Pin, ...]) -> list[str]:
    """Try the `pins` in turn, the gentlest first, on as few activities as will do. Return their ids."""
    tried: dict[str, int] = {}  # how many of the pins each task has had
    for round_number in range(_SPARING_ROUNDS + len(pins)):
        schedule = draft.needed_schedule()
        moved = _moved_rows(schedule, wanted)
        if not any(_days(schedule.early_span(row)) != _days(wanted[schedule.plan.tasks[row].id]) for row in moved):
            break
        tasks = list(schedule.plan.tasks)
        can_try = {row for row in moved if tried.get(tasks[row].id, 0) < len(pins)}
        to_pin = can_try if round_number >= _SPARING_ROUNDS else _first_causes(schedule, can_try)
        for row in to_pin:
            task = tasks[row]
            tasks[row] = pins[tried.get(task.id, 0)](task, wanted[task.id], schedule.network.work[row].time)
            tried[task.id] = tried.get(task.id, 0) + 1
        draft.change(tasks=tuple(tasks))
    return [task.id for task in draft.plan.tasks if task.id in tried]


def _days(span: Span) -> object:
    return days_of(moment_of(span.start), moment_of(span.finish))


def _moved_rows(schedule: PlanSchedule, wanted: Mapping[str, Span]) -> set[int]:
    """The activities that differ from their wanted spans in working time or in days."""
    moved = set()
    for row in schedule.activities:
        task, span, time = schedule.plan.tasks[row], schedule.early_span(row), schedule.network.work[row].time
        goal = span if task.level_of_effort else wanted.get(task.id, span)
        if span != goal and (any(map(time.between, span, goal)) or _days(span) != _days(goal)):
            moved.add(row)
    return moved


def _first_causes(schedule: PlanSchedule, moved: set[int]) -> list[int]:
    """The moved rows that have no moved predecessor."""
    return [row for row in moved if not any(schedule.deciding_row(arc) in moved for arc in schedule.arcs_into(row))]


def not_earlier(task: Task, span: Span, _: WorkingTime) -> Task:
    """The gentlest pin. It takes the place of a constraint of its own kind, and of no other."""
    if (
        task.is_begun
        or task.manual
        or any(constraint.kind != "start no earlier than" for constraint in task.constraints)
    ):
        return task
    return task._replace(constraints=(Constraint("start no earlier than", moment_of(span.start)),))


def as_manual(task: Task, span: Span, time: WorkingTime) -> Task:
    """MS Project's firm pin."""
    start, finish = map(moment_of, span)
    duration = task.duration if task.is_begun else time.between(*span) / MINUTE
    return task._replace(manual=True, manual_start=start, manual_finish=finish, duration=duration)


def as_mandatory(task: Task, span: Span, time: WorkingTime) -> Task:
    """Primavera's firm pin. Work that has begun can only be held by its finish."""
    if task.is_begun:
        pin = Constraint("must finish on", moment_of(span.finish))
    else:
        pin, minutes = Constraint("must start on", moment_of(span.start)), time.between(*span) / MINUTE
        task = task._replace(
            duration=minutes, fixed="duration", progress=task.progress._replace(remaining_duration=minutes)
        )
    limits = [constraint for constraint in task.constraints if constraint.kind == "finish no later than"]
    return task._replace(constraints=(pin, *limits[:1]))
