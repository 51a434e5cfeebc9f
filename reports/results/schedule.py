"""The report of `solve`."""

from collections.abc import Sequence

from ...engine.model import Instance, Piece
from ...engine.model.known_bounds import KnownBound
from ...engine.network.usage import resource_usage
from ...engine.scheduling.result import SolveResult
from ..document import Block, Column, Document, Facts, Table, amount, document_for
from ..periods import duration_facts
from .activities import imposed_dates, schedule_bars, schedule_fields, schedule_rows, schedule_table
from .presentation import STATUS_WORDS, Contents, Presentation, if_set, notes
from .usage import usage_blocks, usage_summary


def present(instance: Instance, result: SolveResult, contents: Contents) -> Presentation:
    return Presentation(
        lambda: {**search_fields(result), "schedule": schedule_fields(result.schedule)},
        lambda: schedule_rows(instance, result.schedule),
        lambda: _document(instance, result, contents),
    )


def search_fields(result: SolveResult) -> dict[str, object]:
    best_effort = {"lateness": result.lateness, "missed": [miss._asdict() for miss in result.missed]}
    return {
        "status": result.status,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "seconds": round(result.seconds, 3),
        "method": result.method,
        "nodes": result.nodes,
        "schedules": result.schedules,
        **if_set(
            reason=result.reason,
            resource_checks=result.resource_checks,
            interrupted=result.interrupted,
            freedoms=[freedom._asdict() for freedom in result.freedoms],
        ),
        **({} if result.lateness is None else best_effort),
    }


def status_facts(result: SolveResult) -> list[tuple[str, str]]:
    facts = [("STATUS:", STATUS_WORDS[result.status])]
    if result.lower_bound is not None:
        facts.append(("LOWER BOUND =", str(result.lower_bound)))
    if result.lateness:
        facts.append(("LATENESS =", str(result.lateness)))
    return facts


def missed_notes(result: SolveResult) -> list[Block]:
    return notes("MISSED", [miss.message for miss in result.missed])


def known_facts(known: KnownBound, makespan: int | None) -> Facts:
    if known.infeasible:
        return [("PUBLISHED:", "INFEASIBLE")]
    gap = known.gap(makespan)
    facts = {
        "PUBLISHED LOWER BOUND =": known.lower,
        "BEST KNOWN =": known.upper,
        "GAP =": None if gap is None else f"{gap:.2f}%",
    }
    return [(label, str(value)) for label, value in facts.items() if value is not None]


def schedule_blocks(instance: Instance, schedule: Sequence[Piece], contents: Contents) -> list[Block]:
    """An HTML page opens with the chart, and a listing with the table."""
    blocks: list[Block] = [schedule_table(instance, schedule, contents.order), *imposed_dates(instance)]
    if contents.bars:
        blocks.insert(0 if contents.drawn else 1, schedule_bars(instance, schedule, contents.order))
    if usages := resource_usage(instance, schedule):
        if contents.drawn and not contents.form:
            contents = contents._replace(
                form="histogram", resources=contents.resources or tuple(u.resource.id for u in usages)
            )
        detailed = contents.form or contents.resources
        blocks += usage_blocks(instance, usages, contents) if detailed else [usage_summary(instance, usages)]
    return blocks


def _freedoms(result: SolveResult) -> list[Block]:
    columns = [Column("ALLOWED", kind="label"), Column("MAKESPAN"), Column("SAVED"), Column("BREAKS"), Column("BOUND")]
    rows = []
    for before, freedom in zip((None, *result.freedoms), result.freedoms):
        saved = before.makespan - freedom.makespan if before and before.makespan and freedom.makespan else ""
        found = (freedom.makespan, saved, freedom.interruptions) if freedom.makespan is not None else ("-", "", "")
        rows.append([freedom.allowed.upper(), *found, amount(freedom.lower_bound), STATUS_WORDS[freedom.status]])
    return [Table("WHAT EACH FREEDOM BUYS", [*columns, Column("STATUS", kind="text")], rows, keys=1)] if rows else []


def _document(instance: Instance, result: SolveResult, contents: Contents) -> Document:
    """The same input must give the same bytes, so run times and counts that vary from run to run are left out."""
    status = status_facts(result)
    if result.method == "enumeration":
        status.append(("NODES =", str(result.nodes)))
    if result.resource_checks is not None:
        status.append(("RESOURCE CHECKS =", str(result.resource_checks)))
    facts: list[Facts]
    if result.makespan is None:
        facts, blocks = [status], notes("REASON", [result.reason or ""])
    else:
        facts = [duration_facts(instance, result.makespan), status]
        blocks = missed_notes(result) + schedule_blocks(instance, result.schedule, contents)
    return document_for(
        instance, "P2  RESOURCE SCHEDULE", facts, _freedoms(result) + blocks + notes("WARNINGS", result.warnings)
    )
