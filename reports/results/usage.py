"""The report of the resource analysis (P2): each resource's usage against its production."""

from collections.abc import Iterator, Sequence

from ...engine.model import Instance
from ...engine.model.instance import resource_called
from ...engine.network.usage import ResourceUsage, UsageResult
from ..document import Block, Column, Document, Facts, Histogram, Table, document_for
from ..periods import day_cell, duration_facts, unit_of
from ..text import Cell
from .activities import schedule_bars, schedule_fields, schedule_table
from .presentation import Contents, Presentation, notes

# Beyond these, JSON and CSV give stretches only, and not each period.
_MOST_PERIODS = 50_000
_MOST_ROWS = 1_000_000  # periods times resources, in CSV
_MOST_LISTED = 10_000_000  # periods times resources, in JSON


def present(instance: Instance, result: UsageResult, contents: Contents) -> Presentation:
    shown = (
        [usage for usage, _ in _reports(instance, result.resources, contents)]
        if contents.resources
        else result.resources
    )

    def fields() -> dict[str, object]:
        return {
            "timing": result.timing,
            "duration": result.duration,
            "resources": [usage_fields(usage, result.duration, len(shown)) for usage in shown],
            "schedule": schedule_fields(result.schedule),
        }

    return Presentation(fields, lambda: usage_rows(shown, result), lambda: _document(instance, result, contents))


def usage_rows(usages: Sequence[ResourceUsage], result: UsageResult) -> Iterator[Sequence[Cell]]:
    by_period = result.duration <= _MOST_PERIODS and result.duration * len(usages) <= _MOST_ROWS
    yield ["resource", "first_period", "last_period", "usage", "production", "name", "source"]
    for usage in usages:
        resource = usage.resource
        if not resource.per_period:
            yield [resource.id, None, None, usage.total_usage, usage.total_production, resource.name, result.source]
            continue
        for start, finish, used, produced in usage.stretches:
            spans = [(p, p) for p in range(start + 1, finish + 1)] if by_period else [(start + 1, finish)]
            for first, last in spans:
                yield [resource.id, first, last, used, produced, resource.name, result.source]


def usage_fields(usage: ResourceUsage, duration: int, resources: int) -> dict[str, object]:
    """`resources` is how many are reported in all."""
    resource = usage.resource
    fields: dict[str, object] = {
        "resource": resource.id,
        "name": resource.name,
        "kind": resource.kind,
        "key": resource.key,
        "total_usage": usage.total_usage,
        "total_production": usage.total_production,
        "utilisation": usage.utilisation,
        "peak": usage.peak,
        "overloaded_periods": usage.overloaded_periods,
        "stretches": [stretch._asdict() for stretch in usage.stretches],
    }
    if duration <= _MOST_PERIODS and duration * resources <= _MOST_LISTED:
        for name in ("usage", "production"):
            fields[name] = [getattr(s, name) for s in usage.stretches for _ in range(s.start, s.finish)]
    return fields


def _document(instance: Instance, result: UsageResult, contents: Contents) -> Document:
    blocks = usage_blocks(instance, result.resources, contents)
    if result.timing == "scheduled":
        blocks.insert(len(blocks) if contents.drawn else 1, schedule_table(instance, result.schedule, contents.order))
    if contents.bars:
        blocks.insert(len(blocks) if contents.drawn else 1, schedule_bars(instance, result.schedule, contents.order))
    if not result.resources:
        blocks += notes("RESOURCE SUMMARY", ["the project has no resources"])
    facts = [[*duration_facts(instance, result.duration), ("TIMING:", f"{result.timing.upper()} START")]]
    return document_for(instance, "P2  RESOURCE ANALYSIS", facts, blocks + notes("WARNINGS", result.warnings))


def _reports(
    instance: Instance, usages: Sequence[ResourceUsage], contents: Contents
) -> list[tuple[ResourceUsage, str]]:
    """The resources to show, each with its form: as the user asks, or else as the control cards do, or else all."""
    by_id = {usage.resource.id: usage for usage in usages}
    from_cards = instance.listing.reports if instance.listing else None
    if contents.resources is None and from_cards is not None:
        return [(by_id[report.resource], contents.form or report.form) for report in from_cards]
    for name in contents.resources or ():
        resource_called(name, instance.resources)  # raises an error for an unknown name
    return [(by_id[name], contents.form or "both") for name in contents.resources or by_id]


def usage_blocks(instance: Instance, usages: Sequence[ResourceUsage], contents: Contents) -> list[Block]:
    blocks: list[Block] = [usage_summary(instance, usages)]
    for usage, form in _reports(instance, usages, contents):
        resource = usage.resource
        if usage.stretches:
            title = f"RESOURCE {resource.id}  {resource.name}".rstrip() + f"  ({_kind(usage)})"
            facts: Facts = [
                ("TOTAL USAGE =", str(usage.total_usage)),
                ("TOTAL PRODUCTION =", str(usage.total_production)),
                ("UTILISATION =", _per_cent(usage)),
            ]
            if form != "table":
                blocks.append(Histogram(title, usage.stretches, facts, resource.per_period))
            if form != "histogram":
                blocks.append(_table(instance, usage, title, facts))
    return blocks


def _kind(usage: ResourceUsage) -> str:
    resource = usage.resource
    role = "KEY" if resource.key else "SECONDARY"
    return role if resource.kind == "renewable" else f"{role}, {resource.kind.upper()}"


def _overload(usage: ResourceUsage) -> int | str:
    """The number of overloaded periods, or "ALL" if a resource that is limited only in total is overspent."""
    if usage.resource.per_period:
        return usage.overloaded_periods or ""
    return "ALL" if usage.total_usage > usage.total_production else ""


def _per_cent(usage: ResourceUsage) -> str:
    return "-" if usage.utilisation is None else f"{usage.utilisation:.1%}"


def usage_summary(instance: Instance, usages: Sequence[ResourceUsage]) -> Table:
    unit = unit_of(instance.calendar)
    named = any(usage.resource.name for usage in usages)
    columns = [Column("NO"), Column("RESOURCE", kind="text")] if named else [Column("NO")]
    keys = len(columns)
    columns.append(Column("TYPE", kind="label"))
    columns += [Column("USAGE", "TOTAL"), Column("PRODUCTION", "TOTAL"), Column("USED"), Column("PEAK")]
    columns += [Column("FIRST", unit), Column("LAST", unit), Column("OVERLOADED", f"{unit}S")]
    rows = []
    for usage in usages:
        resource, span = usage.resource, usage.span
        row: list[object] = [resource.id, resource.name] if named else [resource.id]
        row += [_kind(usage), usage.total_usage, usage.total_production, _per_cent(usage)]
        row += [usage.peak, span[0] + 1, span[1]] if span else ["", "", ""]
        rows.append([*row, _overload(usage)])
    return Table("RESOURCE SUMMARY", columns, rows, keys=keys)


def _table(instance: Instance, usage: ResourceUsage, title: str, facts: Facts) -> Table:
    calendar, group = instance.calendar, f"{unit_of(instance.calendar)}S"
    columns = [Column("FROM", group), Column("TO", group)]
    if calendar:
        columns += [Column("FROM", "DATES"), Column("TO", "DATES")]
    columns += [Column("USAGE"), Column("CUMULATIVE")]
    if per_period := usage.resource.per_period:
        columns += [Column("PRODUCTION"), Column("SPARE"), Column("", kind="label")]
    rows = []
    cumulative = 0
    for start, finish, used, production in usage.stretches:
        cumulative += used * (finish - start)
        row: list[object] = [start + 1, finish]
        if calendar:
            row += [day_cell(calendar.first_day(start + 1)), day_cell(calendar.last_day(finish))]
        row += [used, cumulative]
        if per_period:
            row += [production, production - used, "OVERLOAD" if used > production else ""]
        rows.append(row)
    return Table(title, columns, rows, facts)
