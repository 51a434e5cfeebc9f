"""A plan made fit for XER. What is changed to the same effect is a note, and anything else a loss."""

from collections import defaultdict
from itertools import count

from .....engine.model.plan import Amounts, Assignment, Availability, PlanResource, Rate, Task
from .....engine.model.plan.user_data import Owner, kept_of
from .....engine.model.plan.working_time import END_OF_TIME, moment_of
from .....engine.plans.period_view.resources import quantity_of
from .....engine.plans.workload import available_units
from .....parsers.plans.xer import codes
from ..fitting.calendars import flatten_calendars, without_empty_calendars
from ..fitting.draft import PlanDraft
from ..fitting.numbering import numbers_for, rename_calendars, rename_resources, rename_tasks
from ..fitting.to_primavera import restate_for_primavera
from ..fitting.user_data import PARTS, details_as_fields, fields_in_use, leave_origin, renumber_fields

RECOMPUTED = frozenset(
    """unit work cost wbs per_cent actual_duration details project_summary days_per_month estimated rate rates
    contoured""".split()
)
"""The members that XER derives from others, so that they need not read back as they were."""
_TABLES: dict[Owner, str] = {"task": "TASK", "resource": "RSRC", "assignment": "TASKRSRC"}
_CURRENCY_IF_NONE = "USD"


def fit(draft: PlanDraft) -> None:
    if draft.plan.origin == codes.ORIGIN:
        _drop_project_from_ids(draft)
        return
    leave_origin(draft)
    restate_for_primavera(draft)
    without_empty_calendars(draft)
    flatten_calendars(draft, {calendar.id for calendar in draft.plan.calendars})
    _fit_assignments(draft)
    draft.change_each("resources", _fitted_resource)
    _fit_user_data(draft)
    draft.change_each("tasks", _fitted_task)
    _fit_outline(draft)
    rename_resources(draft, numbers_for(draft.plan.resources))
    rename_calendars(draft, numbers_for(draft.plan.calendars))
    plan = draft.plan
    summary = plan.project_summary and plan.project_summary._replace(fields=())
    draft.change(project_summary=summary, name=plan.name or "Project", currency=plan.currency or _CURRENCY_IF_NONE)


def _drop_project_from_ids(draft: PlanDraft) -> None:
    """A project that was picked from several is alone in the new file."""
    summary = draft.plan.project_summary
    if summary and all(task.summary or task.id.startswith(f"{summary.id}:") for task in draft.plan.tasks):
        rename_tasks(draft, {task.id: task.id.removeprefix(f"{summary.id}:") for task in draft.plan.tasks}, noun="")


def _fit_assignments(draft: PlanDraft) -> None:
    """Work and quantities are spelled out. What a task costs beyond its assignments is an expense."""
    plan = draft.plan
    tasks, kinds = {task.id: task for task in plan.tasks}, {resource.id: resource.kind for resource in plan.resources}

    def spelled_out(assignment: Assignment) -> Assignment:
        task, is_work = tasks[assignment.task], kinds[assignment.resource or ""] == "work"
        units = assignment.units if is_work else quantity_of(plan, assignment, task)
        total = (assignment.work.total or units * task.duration) if is_work else 60 * units
        actual = total if task.is_finished else min(total, assignment.work.actual or 0)
        return assignment._replace(
            units=units, per=None, work=Amounts(total, actual, total - actual), levelling_delay=0
        )

    draft.lose("the splits", "task", {assignment.task: None for assignment in plan.assignments if assignment.pauses})
    draft.lose(
        "the work contours",
        "task",
        {assignment.task: None for assignment in plan.assignments if assignment.contoured and not assignment.pauses},
    )
    assignments = tuple(
        spelled_out(assignment)._replace(pauses=()) for assignment in plan.assignments if assignment.resource
    )
    if any(assignment.resource for assignment in plan.project_assignments):
        draft.losses.append("the assignments to the project as a whole")
    draft.change(assignments=assignments, project_assignments=())
    assigned: dict[str, float] = defaultdict(float)
    for assignment in assignments:
        assigned[assignment.task] += assignment.cost.total or 0

    def with_expense(task: Task) -> Task:
        if task.summary:
            return task._replace(fixed_cost=None)
        rest = round((task.cost.total or 0) - assigned[task.id], 4)
        return task._replace(fixed_cost=task.fixed_cost or max(0, rest) or None)

    draft.lose(
        "the fixed costs of summaries", "task", [task.id for task in plan.tasks if task.summary and task.fixed_cost]
    )
    draft.change_each("tasks", with_expense)
    priced = [
        resource.id
        for resource in plan.resources
        if any(
            rate.overtime or rate.per_use or (rate.table and rate.standard) for rate in (resource.rate, *resource.rates)
        )
    ]
    draft.lose("the overtime rates, costs per use and other rate tables", "resource", priced)


def _availability_steps(resource: PlanResource) -> list[tuple[int, float]]:
    """The (instant, units) at which the resource's availability changes, from the beginning of time."""
    steps: list[tuple[int, float]] = [(0, 0)]
    for begin, end, units in available_units(resource):
        last_instant, _ = steps[-1]
        if last_instant == begin:
            steps.pop()
        steps += [(begin, units), (end, 0)]
    changes = []
    units_before = None
    for instant, units in steps:
        if instant < END_OF_TIME and units != units_before:
            changes.append((instant, units))
        units_before = units
    return changes


def _fitted_resource(resource: PlanResource) -> PlanResource:
    """Availability is a row of steps with no gap. A cost resource becomes a material."""
    steps = _availability_steps(resource)
    levels = [units for _, units in steps]
    moments = [None, *(moment_of(begin) for begin, _ in steps[1:]), None]
    spans = tuple(map(Availability, levels, moments, moments[1:]))
    return resource._replace(
        kind="work" if resource.kind == "work" else "material",
        units=levels[0],
        availability=spans if len(spans) > 1 else (),
        rates=tuple(
            Rate(rate.standard, since=rate.since, until=rate.until) for rate in resource.rates if not rate.table
        ),
        notes=_tidy(resource.notes),
    )


def _tidy(notes: str) -> str:
    return notes.replace("\r\n", "\n").strip()


def _fitted_task(task: Task) -> Task:
    priority = min(codes.PRIORITIES.values(), key=lambda level: abs(level - task.priority))
    if task.summary:
        return Task(
            task.id, task.name, task.parent, summary=True, wbs=task.wbs, notes=_tidy(task.notes), fields=task.fields
        )
    progress = task.progress
    if task.milestone and task.is_begun:
        moment = progress.actual_start or progress.actual_finish
        progress = progress._replace(actual_start=moment, actual_finish=progress.actual_finish or moment)
    return task._replace(
        priority=priority, notes=_tidy(task.notes), constraints=task.constraints[:2], progress=progress
    )


def _fit_user_data(draft: PlanDraft) -> None:
    """Custom fields of any kind become user fields of text. WBS nodes have fields of their own."""
    for owner, part in PARTS.items():
        draft.drop(part, "the baselines", baselines=())
        details_as_fields(draft, owner, codes.RESOURCE_DETAILS.values() if owner == "resource" else ())
    draft.drop("assignments", "the notes", notes="")
    numbers, definitions = count(1), []
    for owner, table in _TABLES.items():
        fields = fields_in_use(draft, owner)
        ids = {field.id: f"{codes.FIELD_PREFIX}{next(numbers)}" for field in fields}
        renumber_fields(draft, owner, ids)
        definitions += [field._replace(id=ids[field.id], kept=kept_of({"table_name": table})) for field in fields]
    of_nodes = {value.field for task in draft.plan.tasks if task.summary for value in task.fields}
    node_fields = {
        field.id: field._replace(id=f"{codes.FIELD_PREFIX}{next(numbers)}", kept=kept_of({"table_name": "PROJWBS"}))
        for field in definitions
        if field.id in of_nodes
    }

    def with_node_fields(task: Task) -> Task:
        if not task.summary:
            return task
        return task._replace(fields=tuple(entry._replace(field=node_fields[entry.field].id) for entry in task.fields))

    draft.change_each("tasks", with_node_fields)
    draft.change(custom_fields=(*definitions, *node_fields.values()))


def _fit_outline(draft: PlanDraft) -> None:
    """Under each node the activities come before the lower nodes."""
    tasks = draft.plan.tasks
    children: dict[str | None, list[Task]] = defaultdict(list)
    for task in sorted(tasks, key=lambda task: task.summary):
        children[task.parent].append(task)
    ordered, waiting = [], children[None][::-1]
    while waiting:
        ordered.append(waiting.pop())
        waiting += reversed(children.get(ordered[-1].id, ()))
    draft.change(tasks=tuple(ordered))
    numbers = count(2)  # The project's own node is 1.
    ids = {task.id: f"{codes.WBS_PREFIX}{next(numbers)}" if task.summary else task.id for task in ordered}
    rename_tasks(draft, ids, noun="")
