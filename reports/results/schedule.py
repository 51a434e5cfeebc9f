"""The report of `solve`."""

from ...engine.model import Instance
from ...engine.model.known_bounds import Known
from ...engine.network.usage import resource_usage
from ...engine.scheduling.result import SolveResult
from ..document import Block, Document, Facts, document_for, duration_facts
from .common import (
    Contents,
    Presentation,
    imposed_dates,
    notes,
    schedule_bars,
    schedule_fields,
    schedule_rows,
    schedule_table,
)
from .usage import usage_blocks, usage_summary

STATUS_WORDS = {
    "optimal": "OPTIMAL (PROVEN)",
    "feasible": "FEASIBLE (NOT PROVEN OPTIMAL)",
    "infeasible": "INFEASIBLE (PROVEN)",
    "unknown": "NO SCHEDULE FOUND",
}


def present(instance: Instance, result: SolveResult, contents: Contents) -> Presentation:
    def fields() -> dict[str, object]:
        optional = {
            "reason": result.reason,
            "resource_checks": result.resource_checks,
            "interrupted": result.interrupted or None,
        }
        return {
            "status": result.status,
            "makespan": result.makespan,
            "lower_bound": result.lower_bound,
            "seconds": round(result.seconds, 3),
            "method": result.method,
            "nodes": result.nodes,
            "schedules": result.schedules,
            **{name: value for name, value in optional.items() if value is not None},
            "schedule": schedule_fields(result.schedule),
        }

    return Presentation(
        fields,
        lambda: schedule_rows(instance, result.schedule),
        lambda: _document(instance, result, contents),
    )


def known_facts(known: Known, makespan: int | None) -> Facts:
    if known.infeasible:
        return [("PUBLISHED:", "INFEASIBLE")]
    gap = known.gap(makespan)
    facts = {
        "PUBLISHED LOWER BOUND =": known.lower,
        "BEST KNOWN =": known.upper,
        "GAP =": None if gap is None else f"{gap:.2f}%",
    }
    return [(label, str(value)) for label, value in facts.items() if value is not None]


def schedule_blocks(instance: Instance, result: SolveResult, contents: Contents) -> list[Block]:
    blocks: list[Block] = [schedule_table(instance, result.schedule, contents.order)]
    if contents.bars:
        blocks.append(schedule_bars(instance, result.schedule, contents.order))
    blocks += imposed_dates(instance)
    if usages := resource_usage(instance, result.schedule):
        detailed = contents.form or contents.resources
        blocks += usage_blocks(instance, usages, contents) if detailed else [usage_summary(instance, usages)]
    return blocks


def _document(instance: Instance, result: SolveResult, contents: Contents) -> Document:
    """It shows no seconds, and counts only where they repeat, so that the same input gives the same bytes."""
    status = [("STATUS:", STATUS_WORDS[result.status])]
    if result.lower_bound is not None:
        status.append(("LOWER BOUND =", str(result.lower_bound)))
    if result.method == "enumeration":
        status.append(("NODES =", str(result.nodes)))
    if result.resource_checks is not None:
        status.append(("RESOURCE CHECKS =", str(result.resource_checks)))
    if result.makespan is None:
        facts, blocks = [status], notes("REASON", [result.reason or ""])
    else:
        facts = [list(duration_facts(instance.calendar, result.makespan)), status]
        blocks = schedule_blocks(instance, result, contents)
    return document_for(instance, "P2  RESOURCE SCHEDULE", facts, blocks + notes("WARNINGS", result.warnings))
