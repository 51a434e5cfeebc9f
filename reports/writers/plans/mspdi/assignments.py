"""Assignments, and the timephased data that shows their pauses."""

from collections.abc import Iterator
from itertools import chain, repeat

from .....engine.model.plan import Assignment, Plan
from .....engine.model.plan.tasks import NOTHING_STORED
from .....engine.model.plan.user_data import computed_part
from .....engine.model.plan.working_time import MINUTE, moment_of
from .....engine.plans.period_view.resources import quantity_of
from .....engine.plans.schedule import PlanSchedule
from .....engine.plans.workload import placed_work
from .....parsers.plans.mspdi import codes
from . import user_data
from .elements import Children, children, code_of, details, duration, notes, record, tenths

_IN_HOURS = 1


def expected_work(plan: Plan) -> list[float]:
    """For each assignment its work, or what its units come to if it gives none."""
    tasks, kinds = {task.id: task for task in plan.tasks}, {resource.id: resource.kind for resource in plan.resources}
    tasks_with_work = {assignment.task for assignment in plan.assignments if assignment.work.total}
    amounts = []
    for assignment in plan.assignments:
        task, kind = tasks[assignment.task], kinds.get(assignment.resource or "")
        if assignment.work.total is not None:
            amounts.append(assignment.work.total)
        elif kind == "material":
            amounts.append(60 * quantity_of(plan, assignment, task))
        else:
            amounts.append(assignment.units * task.duration if kind == "work" and task.id not in tasks_with_work else 0)
    return amounts


def assignment_elements(plan: Plan, schedule: PlanSchedule | None, work: list[float]) -> Iterator[Children]:
    assignments = [*plan.assignments, *plan.project_assignments]
    uids = [str(assignment.kept.get("UID")) for assignment in assignments]
    if len(set(uids)) < len(uids) or not all(map(str.isdecimal, uids)):
        uids = [str(number) for number in range(1, len(uids) + 1)]
    stored = {task.id: task.stored for task in plan.tasks}
    for uid, assignment, expected in zip(uids, assignments, chain(work, repeat(0))):
        named_fields = [entry for entry in assignment.fields if entry.field not in codes.ROLLED_DOWN_FIELDS]
        rolled_down = {
            codes.ROLLED_DOWN_FIELDS[entry.field]: entry.value
            for entry in assignment.fields
            if entry.field in codes.ROLLED_DOWN_FIELDS
        }
        values = {
            "UID": uid,
            "TaskUID": assignment.task,
            "ResourceUID": assignment.resource or codes.NO_RESOURCE,
            "ActualStart": assignment.actual_start,
            "ActualFinish": assignment.actual_finish,
            "Delay": tenths(assignment.delay) or None,
            "LevelingDelay": tenths(assignment.levelling_delay) or None,
            "HasFixedRateUnits": _has_fixed_rate_units(assignment),
            "RateScale": code_of(codes.RATE_SCALES, assignment.per) if assignment.per else None,
            "Notes": notes(assignment.notes),
            "Units": assignment.units,
            **user_data.costs(assignment.cost),
            **user_data.work(assignment.work, expected),
            **user_data.fields_and_baselines(named_fields, assignment.baselines),
            **rolled_down,
            **details(assignment.details, codes.LINK_DETAILS),
        }
        dates = stored.get(assignment.task, NOTHING_STORED)
        defaults: dict[str, object] = {"Start": dates.start, "Finish": dates.finish}
        if assignment.contoured:
            defaults["WorkContour"] = codes.OWN_CONTOUR
        if schedule and assignment.pauses and not computed_part(assignment.kept):
            defaults["TimephasedData"] = tuple(_timephased(schedule, assignment, uid))
        yield record("Assignment", assignment.kept, values, defaults)


def _has_fixed_rate_units(assignment: Assignment) -> bool | None:
    if assignment.per:
        return False
    return True if assignment.kept else None


def _timephased(schedule: PlanSchedule, assignment: Assignment, uid: str) -> Iterator[Children]:
    """The assignment's work as stretches of actual and remaining work. A pause is a stretch with no work."""
    if (span := schedule.early[schedule.outline.row_of[assignment.task]]) is None:
        return
    time, parts = placed_work(schedule.network, assignment, span)

    def entry(kind: int, begin: int, end: int, units: float) -> Children:
        start, finish = moment_of(time.start_of(begin)), moment_of(time.finish_of(end))
        work = duration(units * (end - begin) / MINUTE)
        return children(Type=kind, UID=uid, Start=start, Finish=finish, Unit=_IN_HOURS, Value=work)

    actual_seconds = (assignment.work.actual or 0) * MINUTE
    reached = parts[0].begin if parts else 0
    for begin, end, units in parts:
        if begin > reached:
            yield entry(codes.ACTUAL_WORK if actual_seconds >= 1 else codes.REMAINING_WORK, reached, begin, 0)
        done_until = min(end, begin + round(actual_seconds / units)) if units else begin
        actual_seconds = max(0, actual_seconds - (done_until - begin) * units)
        if done_until > begin:
            yield entry(codes.ACTUAL_WORK, begin, done_until, units)
        if end > done_until:
            yield entry(codes.REMAINING_WORK, done_until, end, units)
        reached = end
