"""The report of the resource analysis (P2) on a plan."""

from collections.abc import Iterator, Mapping, Sequence

from ....engine.model.instance import resource_called
from ....engine.model.plan import Plan, PlanResource
from ....engine.plans.period_view.resources import quantity_of
from ....engine.plans.usage import DatedPiece, Load, PlanUsageResult
from ...document import Block, Column, Document, Table, document_for
from ...plan_blocks import LoadChart
from ...text import Cell, iso_moment
from ..presentation import Contents, Presentation, notes
from ..usage import usage_fields, usage_rows
from .chart import critical_causes, plan_chart
from .network import with_iso_moments
from .rows import Rows, brief_number, span_facts

Workloads = Mapping[str, Sequence[Load]]


def present(plan: Plan, result: PlanUsageResult, contents: Contents) -> Presentation:
    viewed = [usage.resource for usage in result.resources]
    chosen = [resource_called(name, viewed).id for name in contents.resources or ()] or [own.id for own in viewed]
    usage_of = {usage.resource.id: usage for usage in result.resources}
    workloads = dict(result.workloads)

    def resource_fields(resource: str) -> dict[str, object]:
        fields = usage_fields(usage_of[resource], result.duration, len(chosen))
        if resource in workloads:
            fields["loads"] = [_load_fields(load) for load in workloads[resource]]
        return fields

    def fields() -> dict[str, object]:
        return {
            "timing": result.timing,
            "duration": result.duration,
            "exact_duration": result.exact_duration,
            "exact_unit": result.exact_unit,
            "start_at": iso_moment(result.start_at),
            "finish_at": iso_moment(result.finish_at),
            "by": result.by,
            "resources": [resource_fields(resource) for resource in chosen],
            "schedule": dated_schedule_fields(result.schedule),
        }

    def rows() -> Iterator[Sequence[Cell]]:
        if contents.by is None:
            yield from usage_rows([usage_of[resource] for resource in chosen], result)
            return
        names = {resource.id: resource.name for resource in plan.resources}
        yield ["resource", *Load._fields, "name", "source"]
        for resource in chosen:
            for load in workloads.get(resource, ()):
                yield [resource, *_load_fields(load).values(), names[resource], plan.source]

    return Presentation(fields, rows, lambda: _document(plan, result, contents))


def dated_schedule_fields(schedule: Sequence[DatedPiece]) -> list[dict[str, object]]:
    return [piece._asdict() | with_iso_moments(vars(piece)) for piece in schedule]


def _load_fields(load: Load) -> dict[str, Cell]:
    return load._asdict() | {"first_day": load.first_day.isoformat(), "last_day": load.last_day.isoformat()}


def _document(plan: Plan, result: PlanUsageResult, contents: Contents) -> Document:
    schedule = result.passes
    workloads = dict(result.workloads)
    blocks = [_summary(plan, workloads), *_materials(plan), *load_blocks(plan, workloads, result.by, contents)]
    if contents.bars:
        rows = Rows(schedule, result.spans, contents.order)
        critical = set() if result.timing == "scheduled" else set(filter(schedule.is_critical, schedule.activities))
        title, causes = f"BAR CHART AT {result.timing.upper()} START", critical_causes(schedule, critical)
        chart = plan_chart(title, rows, critical, causes, floats=result.timing == "early")
        blocks.insert(len(blocks) if contents.drawn else 1, chart)
    if not workloads:
        blocks += notes("RESOURCE SUMMARY", ["the plan has no people or plant among its resources"])
    span = span_facts(result.start_at, result.finish_at, result.exact_duration, result.exact_unit)
    facts = [[*span, ("TIMING:", f"{result.timing.upper()} START")]]
    return document_for(plan, "P2  RESOURCE ANALYSIS", facts, blocks + notes("WARNINGS", result.warnings))


def load_blocks(
    plan: Plan, workloads: Workloads, by: str, contents: Contents, before: Workloads | None = None
) -> list[Block]:
    """A resource with no work gets a chart only if it is asked for by name."""
    blocks: list[Block] = []
    resources = {resource.id: resource for resource in plan.resources}
    busy = [resource for resource, loads in workloads.items() if any(load.hours for load in loads)]
    for name in contents.resources or busy:
        if name not in workloads:
            continue
        resource, loads = resources[name], workloads[name]
        title = f"RESOURCE {resource.id}  {resource.name}".rstrip() + f"  (BY {by.upper()})"
        facts = [(label, brief_number(total)) for label, total in _totals(loads).items()]
        if contents.form != "table":
            blocks.append(LoadChart(title, loads, facts, before[resource.id] if before else ()))
        if contents.form in ("table", "both") or not (contents.form or contents.drawn):
            blocks.append(_table(title, loads, facts))
    return blocks


def _totals(loads: Sequence[Load]) -> dict[str, float]:
    return {
        "HOURS =": sum(load.hours for load in loads),
        "AVAILABLE =": sum(load.available_hours for load in loads),
        "OVER CAPACITY =": sum(load.over_hours for load in loads),
    }


def _units(resource: PlanResource) -> str:
    """The units available, as "2", or as a range such as "1-3" if they change over time."""
    levels = sorted({span.units for span in resource.availability} or {resource.units})
    return "-".join(dict.fromkeys(map(brief_number, (levels[0], levels[-1]))))


def _summary(plan: Plan, workloads: Workloads) -> Table:
    columns = [Column("NO"), Column("RESOURCE", kind="text"), Column("HAS", "UNITS"), Column("PEAK", "UNITS")]
    columns += [Column(name, "HOURS") for name in ("WORK", "AVAILABLE", "OVER")]
    rows = []
    for resource in plan.resources:
        if resource.id not in workloads:
            continue
        loads = workloads[resource.id]
        hours, available, over = _totals(loads).values()
        peak = max((load.peak_units for load in loads), default=0)
        amounts = [*map(brief_number, (peak, hours, available)), brief_number(over) if over else ""]
        rows.append(
            [resource.id, resource.name, _units(resource), *amounts, f"{hours / available:.1%}" if available else "-"]
        )
    return Table("RESOURCE SUMMARY", [*columns, Column("USED")], rows)


def _materials(plan: Plan) -> list[Block]:
    quantities = {resource.id: 0.0 for resource in plan.resources if resource.kind == "material"}
    tasks = {task.id: task for task in plan.tasks if task.active}
    for assignment in plan.assignments:
        if assignment.resource in quantities and assignment.task in tasks:
            quantities[assignment.resource] += quantity_of(plan, assignment, tasks[assignment.task])
    rows = [
        [resource.id, resource.name, brief_number(quantities[resource.id]), resource.details.get("unit", "")]
        for resource in plan.resources
        if resource.id in quantities
    ]
    columns = [Column("NO"), Column("MATERIAL", kind="text"), Column("QUANTITY"), Column("", kind="label")]
    return [Table("MATERIALS", columns, rows)] if rows else []


def _table(title: str, loads: Sequence[Load], facts: Sequence[tuple[str, str]]) -> Table:
    columns = [Column("FROM", "DATES"), Column("TO", "DATES")]
    columns += [Column(name, "HOURS") for name in ("WORK", "CUMULATIVE", "AVAILABLE", "OVER")]
    rows, cumulative = [], 0.0
    for load in loads:
        if not load.hours and not load.available_hours:
            continue
        cumulative += load.hours
        amounts = map(brief_number, (load.hours, cumulative, load.available_hours))
        over = brief_number(load.over_hours) if load.over_hours else ""
        rows.append([load.first_day, load.last_day, *amounts, over, brief_number(load.peak_units)])
    return Table(title, [*columns, Column("PEAK UNITS")], rows, facts)
