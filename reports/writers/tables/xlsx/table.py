"""The plan's table, under headings that the reader of tables knows."""

from collections import defaultdict
from datetime import date

from .....engine.model.plan import Outline, Plan, PlanLink, Task
from .....engine.model.plan.working_time import MINUTE, finish_day, moment_of
from .....engine.plans.schedule import PlanSchedule
from ....spreadsheet import Value

PER_CENT_HEADING = "% complete"
_SHORT_UNITS = {"minute": "min", "hour": "h", "day": "d", "week": "w", "month": "mo"}
_ALWAYS_SHOWN = ("ID", "Name", "Predecessors")


def days_of(schedule: PlanSchedule | None, row: int) -> tuple[date, date] | None:
    """A row's first and last day."""
    if schedule is None or (span := schedule.early[row]) is None:
        return None
    start, finish = moment_of(span.start), moment_of(span.finish)
    return start.date(), finish_day(start, finish)


def columns_of(plan: Plan, outline: Outline, schedule: PlanSchedule | None) -> list[tuple[str, list[Value]]]:
    """Each heading with its cells. A column that would be empty is left out."""
    tasks, rows = plan.tasks, range(len(plan.tasks))
    days = [days_of(schedule, row) for row in rows]
    constraints = [next(iter(task.constraints), None) for task in tasks]
    columns: list[tuple[str, list[Value]]] = [
        ("ID", [task.id for task in tasks]),
        ("Name", [task.name for task in tasks]),
        (f"Duration ({plan.unit}s)", [_duration(plan, task) for task in tasks]),
        ("Start", [span[0] if span else None for span in days]),
        ("Finish", [span[1] if span else None for span in days]),
        (f"Total float ({plan.unit}s)", [_total_float(schedule, row) for row in rows]),
        (PER_CENT_HEADING, [task.progress.per_cent / 100 or None for task in tasks]),
        ("Predecessors", _predecessors(plan)),
        ("Resource names", _resource_names(plan)),
        ("Constraint type", [constraint.kind.capitalize() if constraint else None for constraint in constraints]),
        (
            "Constraint date",
            [constraint.moment.date() if constraint and constraint.moment else None for constraint in constraints],
        ),
        ("Deadline", [task.deadline.date() if task.deadline else None for task in tasks]),
        ("Outline level", [depth + 1 for depth in outline.depths] if any(outline.depths) else []),
        ("WBS", [task.wbs for task in tasks]),
        ("Notes", [task.notes for task in tasks]),
    ]
    values = [{entry.field: entry.value for entry in task.fields} for task in tasks]
    fields = (field for field in plan.custom_fields if field.owner == "task")
    columns += [(field.name or field.id, [by_field.get(field.id) for by_field in values]) for field in fields]
    return [
        (heading, cells)
        for heading, cells in columns
        if heading in _ALWAYS_SHOWN or any(cell not in (None, "") for cell in cells)
    ]


def _duration(plan: Plan, task: Task) -> Value:
    if task.summary:
        return None
    if task.elapsed:
        return f"{task.duration / plan.minutes_in('day', elapsed=True):.10g} edays"
    return task.duration / plan.minutes_in(plan.unit)


def _total_float(schedule: PlanSchedule | None, row: int) -> Value:
    if schedule is None or schedule.early[row] is None or schedule.plan.tasks[row].summary:
        return None
    return round(schedule.total_float(row) / MINUTE / schedule.plan.minutes_in(schedule.plan.unit), 2)


def _predecessors(plan: Plan) -> list[Value]:
    entries = defaultdict(list)
    for link in plan.links:
        entries[link.target].append(_link(plan, link))
    return ["; ".join(entries[task.id]) for task in plan.tasks]


def _link(plan: Plan, link: PlanLink) -> str:
    if not link.lag:
        return link.source if link.type == "FS" else f"{link.source} {link.type}"
    if link.unit == "per cent":
        return f"{link.source} {link.type}{link.lag:+g}%"
    amount = link.lag / plan.minutes_in(link.unit, elapsed=link.elapsed)
    return f"{link.source} {link.type}{amount:+g}{'e' if link.elapsed else ''}{_SHORT_UNITS[link.unit]}"


def _resource_names(plan: Plan) -> list[Value]:
    working = {resource.id: resource.name or resource.id for resource in plan.resources if resource.kind == "work"}
    entries = defaultdict(list)
    for assignment in plan.assignments:
        if assignment.resource in working:
            share = "" if assignment.units == 1 else f"[{100 * assignment.units:g}%]"
            entries[assignment.task].append(working[assignment.resource] + share)
    return ["; ".join(entries[task.id]) for task in plan.tasks]
