"""Activities."""

from .....engine.model.plan import Task
from .....engine.model.plan.working_time import MINUTE, moment_of
from .....engine.plans.schedule import PlanSchedule
from .....parsers.plans.xer import codes
from .tables import cell, code_of, hours


def activity_cells(task: Task, code: str) -> dict[str, object]:
    progress = task.progress
    cells: dict[str, object] = {
        "task_type": _task_type(task),
        "status_code": _status_code(task),
        "task_code": cell(code),
        "task_name": cell(task.name),
        "target_drtn_hr_cnt": hours(task.duration),
        "remain_drtn_hr_cnt": hours(progress.remaining_duration),
        "act_start_date": progress.actual_start,
        "act_end_date": progress.actual_finish,
        "suspend_date": progress.stop,
        "resume_date": progress.resume,
        "priority_type": code_of(codes.PRIORITIES, task.priority),
    }
    if progress.remaining_duration is None and not task.kept:
        cells["remain_drtn_hr_cnt"] = 0 if task.is_finished else hours(task.duration)
    if task.expected_finish:
        cells["expect_end_date"] = task.expected_finish
    internal = [constraint for constraint in task.constraints if not constraint.external]
    for (kind_column, date_column), constraint in zip(codes.CONSTRAINT_COLUMNS, [*internal, None, None]):
        cells[kind_column] = code_of(codes.CONSTRAINTS, constraint.kind) if constraint else None
        cells[date_column] = constraint.moment if constraint else None
    for given in task.constraints:
        if given.external:
            cells[code_of(codes.EXTERNAL_DATES, given.kind)] = given.moment
    return cells


def _status_code(task: Task) -> str:
    if task.is_finished:
        return "TK_Complete"
    return "TK_Active" if task.is_begun else "TK_NotStart"


def _task_type(task: Task) -> str:
    if task.level_of_effort:
        return "TT_WBS" if task.spans_summary else "TT_LOE"
    if task.marks:
        return code_of(codes.MILESTONES, task.marks)
    return "TT_Task" if task.fixed == "duration" else "TT_Rsrc"


def computed_dates(schedule: PlanSchedule, row: int, free_float: int) -> dict[str, object]:
    """The columns that P6 fills when it schedules."""
    task, shown = schedule.plan.tasks[row], schedule.early_span(row)
    early = list(map(moment_of, schedule.linked[row] or shown))
    late = list(map(moment_of, schedule.linked_late[row] or schedule.late_span(row)))
    dates: dict[str, object] = {}
    dates["early_start_date"], dates["early_end_date"] = early
    dates["late_start_date"], dates["late_end_date"] = late
    dates["target_start_date"], dates["target_end_date"] = map(moment_of, shown)
    if not task.is_finished:
        dates["restart_date"], dates["reend_date"] = early
        dates["rem_late_start_date"], dates["rem_late_end_date"] = late
        dates["total_float_hr_cnt"] = hours(schedule.total_float(row) / MINUTE)
        dates["free_float_hr_cnt"] = hours(free_float / MINUTE)
    dates["driving_path_flag"] = row in schedule.longest_path
    return dates
