"""The pauses in an assignment's work. MS Project XML shows them only as stretches of timephased data with no work."""

from collections.abc import Iterator

from ....engine.model.plan import Assignment, Kept, Plan
from ....engine.model.plan.plan import amend_plan
from ....engine.model.plan.task_calendars import TaskCalendars
from ....engine.model.plan.user_data import computed_part, kept_rows
from ....engine.model.plan.working_time import MINUTE, WorkingTime, instant_of
from . import codes
from .values import minutes_in, moment_in

_WORK_TYPES = str(codes.REMAINING_WORK), str(codes.ACTUAL_WORK)


def with_pauses(plan: Plan) -> Plan:
    if not any(_timephased(assignment) for assignment in plan.assignments):
        return plan
    calendars = TaskCalendars(plan)
    tasks = {task.id: task for task in plan.tasks}
    assignments = []
    for assignment in plan.assignments:
        if _timephased(assignment):
            time = calendars.of_assignment(tasks[assignment.task], assignment.resource)
            assignment = assignment._replace(pauses=tuple(_pauses(assignment, time)))
        assignments.append(assignment)
    return amend_plan(plan, assignments=tuple(assignments))


def _timephased(assignment: Assignment) -> tuple[Kept, ...]:
    return kept_rows(computed_part(assignment.kept), "TimephasedData")


def _stretches_of_work(assignment: Assignment) -> Iterator[tuple[int, int]]:
    for entry in _timephased(assignment):
        if entry.get("Type") in _WORK_TYPES and minutes_in(entry.get("Value", "")):
            start, finish = moment_in(entry.get("Start", "")), moment_in(entry.get("Finish", ""))
            if start and finish and start < finish:
                yield instant_of(start), instant_of(finish)


def _pauses(assignment: Assignment, time: WorkingTime) -> Iterator[tuple[float, float]]:
    """For each pause, the minutes of working time done before it, and its length in minutes."""
    done, reached = 0, None
    for start, finish in sorted(_stretches_of_work(assignment)):
        begin, end = time.worked_by(start), time.worked_by(finish)
        if reached is not None and begin > reached:
            yield done / MINUTE, (begin - reached) / MINUTE
        begin = begin if reached is None else max(begin, reached)
        done += max(0, end - begin)
        reached = max(begin, end)
