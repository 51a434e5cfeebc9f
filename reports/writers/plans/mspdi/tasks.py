"""Tasks and their links."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from .....engine.model.plan import Kept, Outline, Plan, PlanLink, Task
from .....engine.model.plan.tasks import NORMAL_PRIORITY, TimeUnit
from .....engine.model.plan.user_data import kept_rows
from .....parsers.plans.mspdi import codes
from .....parsers.plans.mspdi.schema import BLANK_ROWS_AT_END, BLANK_ROWS_BEFORE
from . import user_data
from .elements import Children, children, code_of, details, duration, notes, record, tenths

_AS_SOON_AS_POSSIBLE = 0
_ELAPSED_DAYS = 8


def format_of(unit: TimeUnit, *, elapsed: bool = False) -> int:
    """MS Project's code for a unit of time. The code of an elapsed unit is one more than the working unit's."""
    return code_of(codes.WORKING_FORMATS, unit) + int(elapsed)


def task_elements(plan: Plan, assigned_work: dict[str, float]) -> Iterator[Children]:
    """`assigned_work` is the work of each task's assignments, for a task that gives none of its own."""
    links: dict[str, list[PlanLink]] = defaultdict(list)
    for link in plan.links:
        links[link.target].append(link)
    taken = {task.id for task in plan.tasks}
    row_numbers = count(1)

    def blank_rows(kept: Kept, key: str) -> Iterator[Children]:
        for row in kept_rows(kept, key):
            uid = row.get("UID", "")
            if isinstance(uid, str) and uid.isdecimal() and uid not in taken:
                taken.add(uid)
                yield children(UID=uid, ID=next(row_numbers), IsNull=True)

    if plan.project_summary:
        yield _task(plan.project_summary._replace(id=codes.PROJECT_SUMMARY), 0, (), (), 0)
    for task, numbers in zip(plan.tasks, _outline_numbers(Outline(plan.tasks))):
        yield from blank_rows(task.kept, BLANK_ROWS_BEFORE)
        yield _task(task, next(row_numbers), numbers, links[task.id], assigned_work.get(task.id, 0))
    yield from blank_rows(plan.kept, BLANK_ROWS_AT_END)


def _outline_numbers(outline: Outline) -> Iterator[Sequence[int]]:
    """Each row's outline number, as [2, 1] for the first row under the second summary."""
    numbers: list[int] = []
    for depth in outline.depths:
        numbers = [*numbers[:depth], numbers[depth] + 1 if depth < len(numbers) else 1]
        yield numbers


def _task(task: Task, row_number: int, numbers: Sequence[int], links: Sequence[PlanLink], work: float) -> Children:
    progress, stored = task.progress, task.stored
    constraint = task.constraints[0] if task.constraints else None
    actual = progress.actual_duration or 0
    remaining = max(0, task.duration - actual) if progress.remaining_duration is None else progress.remaining_duration
    values = {
        "UID": task.id,
        "ID": row_number,
        "Name": task.name or None,
        "Active": task.active,
        "Manual": task.manual,
        "Type": code_of(codes.TASK_TYPES, task.fixed),
        "IsNull": False,
        "WBS": task.wbs or None,
        "OutlineNumber": ".".join(map(str, numbers)) or "0",
        "OutlineLevel": len(numbers),
        "Priority": task.priority if task.priority != NORMAL_PRIORITY or task.kept else None,
        "Start": task.manual_start or stored.start,
        "Finish": task.manual_finish or stored.finish,
        "Duration": duration(task.duration),
        "DurationFormat": format_of(task.unit, elapsed=task.elapsed) + (codes.ESTIMATED if task.estimated else 0),
        "Stop": progress.stop,
        "Resume": progress.resume,
        "Estimated": task.estimated,
        "Milestone": task.milestone,
        "Summary": task.summary,
        "LateStart": stored.late_start,
        "LateFinish": stored.late_finish,
        "TotalSlack": None if stored.total_float is None else tenths(stored.total_float),
        "FixedCost": user_data.cents(task.fixed_cost),
        "PercentComplete": round(progress.per_cent) or None,
        "ActualStart": progress.actual_start,
        "ActualFinish": progress.actual_finish,
        "ActualDuration": duration(actual),
        "RemainingDuration": duration(remaining),
        "ConstraintType": code_of(codes.CONSTRAINTS, constraint.kind) if constraint else _AS_SOON_AS_POSSIBLE,
        "CalendarUID": task.calendar or codes.NO_CALENDAR,
        "ConstraintDate": constraint.moment if constraint else None,
        "Deadline": task.deadline,
        "LevelingDelay": tenths(task.levelling_delay) or None,
        "IgnoreResourceCalendar": task.ignores_resource_calendars or None,
        "Notes": notes(task.notes),
        "PredecessorLink": tuple(map(_link, links)),
        "ManualStart": task.manual_start,
        "ManualFinish": task.manual_finish,
        "ManualDuration": duration(task.duration) if task.manual else None,
        **user_data.costs(task.cost),
        **user_data.work(task.work, work),
        **user_data.fields_and_baselines(task.fields, task.baselines),
        **details(task.details, codes.TASK_DETAILS),
    }
    defaults = {"EffortDriven": False, "LevelingDelayFormat": _ELAPSED_DAYS if task.levelling_delay else None}
    return record("Task", task.kept, values, defaults)


def _link(link: PlanLink) -> Children:
    if link.unit == "per cent":
        lag, lag_format = round(link.lag), codes.PER_CENT_FORMAT + int(link.elapsed)
    else:
        lag, lag_format = tenths(link.lag), format_of(link.unit, elapsed=link.elapsed)
    kind = code_of(codes.LINK_TYPES, link.type)
    values = {"PredecessorUID": link.source, "Type": kind, "LinkLag": lag, "LagFormat": lag_format}
    return record("Link", link.kept, values, {"CrossProject": False})
