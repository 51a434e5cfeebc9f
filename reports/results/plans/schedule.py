"""The report of `solve` on a plan: what moved, why, and what sets the finish."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ....engine.levelling.result import Delay, PlanSolveResult
from ....engine.model import Piece
from ....engine.model.plan import Plan
from ....engine.model.plan.working_time import finish_day
from ....engine.plans.usage import DatedPiece, Load, workloads_of
from ....engine.scheduling.result import SolveResult
from ...document import Block, Column, Document, Facts, Table, document_for
from ...text import Cell, iso_moment
from ..presentation import Contents, Presentation, notes
from ..schedule import missed_notes, search_fields, status_facts
from .chart import plan_chart
from .rows import NAME_COLUMNS, Rows, brief_number, iso_days, span_facts
from .usage import dated_schedule_fields, load_blocks

_PROGRAM = "P2  RESOURCE SCHEDULE"
_DELAY_FIELDS = [name for name in Delay._fields if name != "activity"]
_HEADINGS = [*Piece._fields, "name", "start_date", "finish_date", "source", "start_at", "finish_at", *_DELAY_FIELDS]


def present(plan: Plan, result: SolveResult, contents: Contents) -> Presentation:
    if not isinstance(result, PlanSolveResult):
        blocks = notes("REASON", [result.reason or ""]) + notes("WARNINGS", result.warnings)
        document = document_for(plan, _PROGRAM, [status_facts(result)], blocks)
        return Presentation(lambda: {**search_fields(result), "schedule": []}, lambda: [_HEADINGS], lambda: document)
    return Presentation(lambda: _fields(result), lambda: _rows(plan, result), lambda: _document(plan, result, contents))


def _pieces(result: PlanSolveResult) -> list[DatedPiece]:
    return [piece for piece in result.schedule if isinstance(piece, DatedPiece)]


def _fields(result: PlanSolveResult) -> dict[str, object]:
    moments = ("start_at", "finish_at", "unlevelled_finish_at", "rule_finish_at")
    return {
        **search_fields(result),
        "exact_duration": result.exact_duration,
        "exact_unit": result.exact_unit,
        **{name: iso_moment(getattr(result, name)) for name in moments},
        "critical_chain": [link._asdict() for link in result.critical_chain],
        "delays": [delay._asdict() for delay in result.delays],
        "schedule": dated_schedule_fields(_pieces(result)),
    }


def _rows(plan: Plan, result: PlanSolveResult) -> Iterator[Sequence[Cell]]:
    names = {task.id: task.name for task in plan.tasks}
    delays = {delay.activity: [getattr(delay, name) for name in _DELAY_FIELDS] for delay in result.delays}
    yield _HEADINGS
    for piece in _pieces(result):
        moments = piece.start_at, piece.finish_at
        delay = delays.get(piece.activity, [0, None, None])
        yield [*piece, names[piece.activity], *iso_days(*moments), plan.source, *map(iso_moment, moments), *delay]


def _document(plan: Plan, result: PlanSolveResult, contents: Contents) -> Document:
    schedule = result.levelled.terms.unlevelled
    rows, row_of = Rows(schedule, result.levelled.spans, contents.order), schedule.outline.row_of
    chain = [(row_of[link.activity], link.resource is not None) for link in result.critical_chain]
    critical = {row for row, _ in chain}
    blocks: list[Block] = [_schedule_table(rows, result, critical), *_delays(plan, result), _chain(rows, result)]
    if contents.bars:
        causes = [(before, row, by_resource) for (before, _), (row, by_resource) in pairwise(chain)]
        blocks.insert(
            0 if contents.drawn else 1, plan_chart("LEVELLED BAR CHART", rows, critical, causes, floats=False)
        )
    facts = [
        span_facts(result.start_at, result.finish_at, result.exact_duration, result.exact_unit),
        status_facts(result),
        _comparison(result),
    ]
    return document_for(
        plan,
        _PROGRAM,
        facts,
        [*missed_notes(result), *blocks, *_usage(plan, result, contents), *notes("WARNINGS", result.warnings)],
    )


def _comparison(result: PlanSolveResult) -> Facts:
    return [
        ("BEFORE LEVELLING:", finish_day(result.start_at, result.unlevelled_finish_at)),
        ("BY A LATE-START RULE:", finish_day(result.start_at, result.rule_finish_at)),
        ("DELAYED:", str(len(result.delays))),
    ]


def _schedule_table(rows: Rows, result: PlanSolveResult, critical: set[int]) -> Table:
    columns = rows.leading_columns()
    delays = {delay.activity: brief_number(delay.delay) for delay in result.delays}
    cells = [
        [
            *rows.leading_cells(row, len(columns)),
            *rows.dates(rows.span(row)),
            delays.get(rows.plan.tasks[row].id, ""),
            "*" if row in critical else "",
        ]
        for row in rows.shown
    ]
    columns += [Column("START", "LEVELLED"), Column("FINISH", "LEVELLED"), Column("DELAY"), Column("")]
    return Table(
        "SCHEDULE", columns, cells, legend=f"DELAY IN {result.exact_unit.upper()}S; * ON THE CHAIN THAT SETS THE FINISH"
    )


def _resource_names(plan: Plan) -> dict[str, str]:
    return {resource.id: resource.name or resource.id for resource in plan.resources}


def _delays(plan: Plan, result: PlanSolveResult) -> list[Block]:
    tasks = {task.id: task for task in plan.tasks}
    resources = _resource_names(plan)

    def cause(delay: Delay) -> str:
        other = tasks[delay.waited_for].label if delay.waited_for else None
        if delay.resource:
            return f"{resources[delay.resource]}, " + (f"held by {other}" if other else "not available before")
        return f"its predecessor {other}" if other else "the status date"

    rows = [
        [delay.activity, tasks[delay.activity].name, brief_number(delay.delay), cause(delay)] for delay in result.delays
    ]
    return [Table("DELAYS", [*NAME_COLUMNS, Column("DELAY"), Column("WAITED FOR", kind="text")], rows)] if rows else []


def _chain(rows: Rows, result: PlanSolveResult) -> Table:
    resources = _resource_names(rows.plan)
    cells = []
    for place, (activity, resource) in enumerate(result.critical_chain):
        row = rows.schedule.outline.row_of[activity]
        without_resource = "a link" if place > 0 else ""
        follows = resources[resource] if resource else without_resource
        cells.append([activity, rows.plan.tasks[row].name, *rows.dates(rows.span(row)), follows])
    return Table(
        "THE CHAIN THAT SETS THE FINISH",
        [*NAME_COLUMNS, Column("START"), Column("FINISH"), Column("HELD BY", kind="text")],
        cells,
    )


def _usage(plan: Plan, result: PlanSolveResult, contents: Contents) -> list[Block]:
    """The usage before and after levelling. Both use the same intervals, so that one chart can show them."""
    schedule, spans = result.levelled.terms.unlevelled, result.levelled.spans
    by, after = workloads_of(schedule, spans, None)
    _, before = workloads_of(schedule, schedule.early, by, reaching_to=spans)

    def peak_and_over(loads: Sequence[Load]) -> list[str]:
        return [
            brief_number(max(load.peak_units for load in loads)),
            brief_number(sum(load.over_hours for load in loads)),
        ]

    busy = [resource for resource in plan.resources if any(load.hours for load in after.get(resource.id, ()))]
    rows = [
        [resource.id, resource.name, *peak_and_over(before[resource.id]), *peak_and_over(after[resource.id])]
        for resource in busy
    ]
    columns = [Column("NO"), Column("RESOURCE", kind="text")]
    columns += [Column(name, group) for group in ("BEFORE", "AFTER") for name in ("PEAK UNITS", "HOURS OVER")]
    detailed = contents.drawn or contents.form or contents.resources
    charts = load_blocks(plan, after, by, contents, before) if detailed else []
    return [Table("USAGE BEFORE AND AFTER", columns, rows), *charts] if rows else []
