"""The report of `select`."""

from collections.abc import Iterator, Sequence

from ...engine.model import Instance
from ...engine.model.parts import makespan_of
from ...engine.portfolios.selection.result import ProjectOutcome, SelectResult
from ..document import Block, Column, Document, Facts, Table, amount, document_for
from ..periods import duration_facts, periods_of, unit_of
from ..text import Cell
from .activities import schedule_fields, schedule_rows
from .presentation import STATUS_WORDS, Contents, Presentation, if_set, notes
from .schedule import schedule_blocks


def present(instance: Instance, result: SelectResult, contents: Contents) -> Presentation:
    def fields() -> dict[str, object]:
        return {
            "status": result.status,
            "profit": result.profit,
            "upper_bound": result.upper_bound,
            "selected": list(result.selected),
            "nodes": result.nodes,
            "seconds": round(result.seconds, 3),
            "method": result.method,
            **if_set(
                fathomed=dict(result.fathomed),
                interrupted=result.interrupted,
                trace=[row._asdict() for row in result.trace],
            ),
            "projects": [outcome._asdict() for outcome in result.projects],
            "schedule": schedule_fields(result.schedule),
        }

    def rows() -> Iterator[Sequence[Cell]]:
        owners = {activity.id: activity.project for activity in instance.activities}
        profits = {outcome.project: outcome.profit for outcome in result.projects}
        heading, *pieces = schedule_rows(instance, result.schedule)
        yield [*heading, "project", "project_profit"]
        for row, piece in zip(pieces, result.schedule):
            yield [*row, owners[piece.activity], profits.get(owners[piece.activity] or "")]

    return Presentation(fields, rows, lambda: _document(instance, result, contents))


def _document(instance: Instance, result: SelectResult, contents: Contents) -> Document:
    status = [("STATUS:", STATUS_WORDS[result.status]), ("UPPER BOUND =", amount(result.upper_bound))]
    totals = [("PROFIT =", amount(result.profit)), ("SELECTED:", f"{len(result.selected)} OF {len(result.projects)}")]
    facts: list[Facts] = [totals, status]
    if result.method == "enumeration":
        facts.append(
            [("NODES =", str(result.nodes)), *((f"{rule} =", str(uses)) for rule, uses in result.fathomed.items())]
        )
    blocks: list[Block] = notes("NO PROJECT IS SELECTED", [] if result.selected else ["NONE WAS FOUND THAT PAYS."])
    blocks += _projects(instance, result.projects, proven=result.status == "optimal")
    if result.schedule:
        facts.append(duration_facts(instance, makespan_of(result.schedule), result.schedule))
        blocks += schedule_blocks(instance, result.schedule, contents)
    return document_for(
        instance, "PROJECT SELECTION", facts, blocks + _trace(result) + notes("WARNINGS", result.warnings)
    )


def _projects(instance: Instance, outcomes: Sequence[ProjectOutcome], *, proven: bool) -> Iterator[Block]:
    names = {project.id: project.name for project in instance.projects}
    named = any(names.values())
    group = f"{unit_of(instance.calendar)}S"
    lead = [Column("PROJECT", kind="label")]
    if named:
        lead.append(Column("NAME", kind="text"))

    def lead_cells(outcome: ProjectOutcome) -> list[str]:
        return [outcome.project, names.get(outcome.project, "")] if named else [outcome.project]

    chosen = [
        [
            *lead_cells(outcome),
            outcome.mode or "MIXED",
            *periods_of(outcome.start or 0, outcome.finish or 0, closes=bool(outcome.start)),
            amount(outcome.profit),
            amount(outcome.lost),
        ]
        for outcome in sorted(outcomes, key=lambda outcome: outcome.finish or 0)
        if outcome.selected
    ]
    if chosen:
        columns = [
            Column("MODE"),
            Column("START", group),
            Column("FINISH", group),
            Column("PROFIT"),
            Column("LOST TO DELAY"),
        ]
        legend = "LOST TO DELAY: AGAINST THE BEST RETURN THAT THE PROJECT'S CRITICAL PATH ALLOWS"
        yield Table("PROJECTS CHOSEN", lead + columns, chosen, keys=len(lead), legend=legend)
    usual = "no portfolio with it earns more" if proven else "no portfolio with it was found that earns more"
    rejected = [[*lead_cells(outcome), outcome.reason or usual] for outcome in outcomes if not outcome.selected]
    if rejected:
        yield Table("PROJECTS REJECTED", [*lead, Column("WHY", kind="text")], rejected, keys=len(lead))


def _trace(result: SelectResult) -> list[Block]:
    columns = [Column("NODE"), Column("PARENT"), Column("PROJECT", kind="label"), Column("MODE"), Column("FINISH")]
    columns += [Column("PROFIT"), Column("CUMULATIVE"), Column("FATHOMED BY", kind="label")]
    rows = [
        [
            row.node or "-",
            row.parent,
            row.project,
            row.mode,
            amount(row.finish) or "-",
            amount(row.profit),
            amount(row.cumulative),
            row.fathomed_by or "",
        ]
        for row in result.trace
    ]
    legend = "A PROJECT WITH NO FINISH DOES NOT FIT, OR WOULD END TOO LATE TO PAY"
    return [Table("THE TREE, IN THE ORDER SEARCHED", columns, rows, legend=legend)] if rows else []
