"""Activities and their links."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ....engine.model.plan import Amounts, Assignment, Constraint, FieldValue, PlanLink, Progress, StoredDates, Task
from ....engine.model.plan.tasks import NORMAL_PRIORITY, NOTHING_STORED, TimeUnit
from . import codes
from .settings import Settings
from .tables import Row
from .user_data import notes_in

_MODELLED = frozenset(
    """proj_id wbs_id clndr_id task_type task_code task_name status_code target_drtn_hr_cnt remain_drtn_hr_cnt
    act_start_date act_end_date cstr_type cstr_date cstr_type2 cstr_date2 priority_type suspend_date
    resume_date""".split()
)
_LINK_COLUMNS = frozenset("task_id pred_task_id proj_id pred_proj_id pred_type lag_hr_cnt".split())


class Attached(NamedTuple):
    """What other tables say of one activity."""

    assignments: Sequence[Assignment]
    expenses: Sequence[Row]
    memos: Sequence[Row]
    fields: tuple[FieldValue, ...]
    topics: Mapping[str, str]


def read_activity(row: Row, task_id: str, settings: Settings, attached: Attached, unit: TimeUnit) -> Task:
    """The activity, as yet outside the outline."""
    kind = row.coded("task_type", codes.TASK_TYPES) or "TT_Task"
    marks = codes.MILESTONES.get(kind)
    planned, remaining = row.minutes("target_drtn_hr_cnt"), row.minutes("remain_drtn_hr_cnt")
    if planned is None and remaining is None and not marks:
        row.file.warn_once("no duration", f"line {row.line + 1}: an activity with no duration is given no time")
    if marks:
        planned = remaining = 0
    duration = (remaining or 0) if planned is None else planned
    progress = _progress(row, duration, remaining, is_milestone=bool(marks))
    task = Task(
        id=task_id,
        name=row.text("task_name"),
        duration=duration,
        unit=unit,
        milestone=bool(marks),
        marks=marks,
        level_of_effort=kind in ("TT_LOE", "TT_WBS"),
        spans_summary=kind == "TT_WBS",
        calendar=row["clndr_id"] or None,
        fixed="units" if kind == "TT_Rsrc" else "duration",
        ignores_resource_calendars=kind != "TT_Rsrc",
        constraints=tuple(_constraints(row, settings)),
        expected_finish=row.moment("expect_end_date") if settings.uses_expected_finish else None,
        priority=row.coded("priority_type", codes.PRIORITIES) or NORMAL_PRIORITY,
        progress=progress,
        cost=_cost(attached),
        fixed_cost=sum(_expense(own).total or 0 for own in attached.expenses) if attached.expenses else None,
        notes=notes_in([memo.cells for memo in attached.memos], attached.topics),
        fields=attached.fields,
        stored=_stored(row, progress, is_milestone=bool(marks)),
        kept=row.kept(
            _MODELLED,
            dated=True,
            PROJCOST=tuple(own.kept() for own in attached.expenses),
            TASKMEMO=tuple(own.kept() for own in attached.memos),
        ),
    )
    return _held_at_its_dates(task, row) if settings.is_external else task


def _progress(row: Row, duration: float, remaining: float | None, *, is_milestone: bool) -> Progress:
    began, ended = row.moment("act_start_date"), row.moment("act_end_date")
    if is_milestone and (began or ended):
        began, ended = began or ended, ended or began
    if ended:
        per_cent = 100.0
    elif not began:
        per_cent = 0
    elif row["complete_pct_type"] == "CP_Phys" or not duration or remaining is None:
        per_cent = row.number("phys_complete_pct") or 0
    else:
        per_cent = max(0, round(100 * (1 - remaining / duration), 2))
    return Progress(began, ended, None, remaining, per_cent, row.moment("suspend_date"), row.moment("resume_date"))


def _constraints(row: Row, settings: Settings) -> Iterator[Constraint]:
    for kind_column, date_column in codes.CONSTRAINT_COLUMNS:
        kind = row.coded(kind_column, codes.CONSTRAINTS)
        if kind == "as late as possible":
            yield Constraint(kind)
        elif kind and (moment := row.moment(date_column)):
            yield Constraint(kind, moment)
        elif kind:
            row.file.unread.append(f"'{kind}' of activity {row.text('task_code')}, which has no date")
    if settings.uses_external_dates:
        for column, kind in codes.EXTERNAL_DATES.items():
            if moment := row.moment(column):
                yield Constraint(kind, moment, external=True)


def _stored(row: Row, progress: Progress, *, is_milestone: bool) -> StoredDates:
    start = progress.actual_start or row.moment("early_start_date") or row.moment("restart_date")
    finish = progress.actual_finish or row.moment("early_end_date") or row.moment("reend_date")
    if is_milestone:
        start, finish = start or finish, finish or start
    late = row.moment("late_start_date"), row.moment("late_end_date")
    return StoredDates(start, finish, *late, row.minutes("total_float_hr_cnt"))


def _expense(row: Row) -> Amounts:
    spent, left = row.number("act_cost") or 0, row.number("remain_cost")
    left = max(0, (row.number("target_cost") or 0) - spent) if left is None else left
    return Amounts(spent + left, spent, left)


def _cost(attached: Attached) -> Amounts:
    parts = [*(own.cost for own in attached.assignments), *map(_expense, attached.expenses)]
    return Amounts(*(round(sum(amounts), 4) for amounts in zip(*parts)))


def _held_at_its_dates(task: Task, row: Row) -> Task:
    """Fix an activity at its stored dates. One of a project that was not exported is in the file only for its links."""
    start = task.stored.start or row.moment("target_start_date")
    finish = task.stored.finish or row.moment("target_end_date")
    if not (start and finish):
        return task
    return task._replace(manual=True, manual_start=start, manual_finish=finish, stored=NOTHING_STORED)


def read_link(row: Row, ids: Mapping[str, str], unit: TimeUnit) -> PlanLink:
    # Some programs add a digit to the type, as in PR_FS1.
    row.cells["pred_type"] = row["pred_type"].rstrip("0123456789") or "PR_FS"
    kind, lag = row.coded("pred_type", codes.LINK_TYPES) or "FS", row.minutes("lag_hr_cnt") or 0
    return PlanLink(
        ids[row["pred_task_id"]], ids[row["task_id"]], kind, lag, unit, kept=row.kept(_LINK_COLUMNS, dated=True)
    )
