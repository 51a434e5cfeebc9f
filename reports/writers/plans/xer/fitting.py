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
    tasks, kinds = {task.id: task for task in plan.tasks}, {own.id: own.kind for own in plan.resources}

    def spelled_out(own: Assignment) -> Assignment:
        task, works = tasks[own.task], kinds[own.resource or ""] == "work"
        units = own.units if works else quantity_of(plan, own, task)
        total = own.work.total or units * task.duration if works else 60 * units
        actual = total if task.is_finished else min(total, own.work.actual or 0)
        return own._replace(units=units, per=None, work=Amounts(total, actual, total - actual), levelling_delay=0)

    draft.lose("the splits", "task", {own.task: None for own in plan.assignments if own.pauses})
    draft.lose(
        "the work contours", "task", {own.task: None for own in plan.assignments if own.contoured and not own.pauses}
    )
    assignments = tuple(spelled_out(own)._replace(pauses=()) for own in plan.assignments if own.resource)
    if any(own.resource for own in plan.project_assignments):
        draft.losses.append("the assignments to the project as a whole")
    draft.change(assignments=assignments, project_assignments=())
    assigned: dict[str, float] = defaultdict(float)
    for own in assignments:
        assigned[own.task] += own.cost.total or 0

    def with_expense(task: Task) -> Task:
        rest = 0 if task.summary else round((task.cost.total or 0) - assigned[task.id], 4)
        return task._replace(fixed_cost=None if task.summary else task.fixed_cost or max(0, rest) or None)

    draft.lose(
        "the fixed costs of summaries", "task", [task.id for task in plan.tasks if task.summary and task.fixed_cost]
    )
    draft.change_each("tasks", with_expense)
    priced = [
        own.id
        for own in plan.resources
        if any(rate.overtime or rate.per_use or (rate.table and rate.standard) for rate in (own.rate, *own.rates))
    ]
    draft.lose("the overtime rates, costs per use and other rate tables", "resource", priced)


def _fitted_resource(resource: PlanResource) -> PlanResource:
    """Availability is a row of steps with no gap. A cost resource becomes a material."""
    steps: list[tuple[int, float]] = [(0, 0)]
    for begin, end, units in available_units(resource):
        steps = [*(steps[:-1] if steps[-1][0] == begin else steps), (begin, units), (end, 0)]
    steps = [
        step
        for step, before in zip(steps, [None, *steps])
        if step[0] < END_OF_TIME and not (before and before[1] == step[1])
    ]
    moments = [None, *(moment_of(begin) for begin, _ in steps[1:]), None]
    spans = tuple(map(Availability, (units for _, units in steps), moments, moments[1:]))
    return resource._replace(
        kind="work" if resource.kind == "work" else "material",
        units=steps[0][1],
        availability=spans if spans[1:] else (),
        rates=tuple(Rate(own.standard, since=own.since, until=own.until) for own in resource.rates if not own.table),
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
    twins = {
        field.id: field._replace(id=f"{codes.FIELD_PREFIX}{next(numbers)}", kept=kept_of({"table_name": "PROJWBS"}))
        for field in definitions
        if field.id in of_nodes
    }

    def with_twins(task: Task) -> Task:
        return (
            task._replace(fields=tuple(own._replace(field=twins[own.field].id) for own in task.fields))
            if task.summary
            else task
        )

    draft.change_each("tasks", with_twins)
    draft.change(custom_fields=(*definitions, *twins.values()))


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
