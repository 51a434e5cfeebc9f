"""The report of `tradeoff`."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...engine.model import Instance, OptionError
from ...engine.portfolios.tradeoff.result import OBJECTIVES, Choice, TradeoffResult
from ..document import Block, Column, Document, Mark, Plot, Table, amount, document_for
from ..text import Cell
from .activities import schedule_fields
from .presentation import STATUS_WORDS, Contents, Presentation, if_set, notes
from .schedule import schedule_blocks

_COLUMNS = [Column("MAKESPAN"), Column("NPV"), Column("VARIATION")]
_PROJECTS = Column("PROJECTS", kind="text")


def _fields(choice: Choice) -> dict[str, object]:
    return {**dict(zip(OBJECTIVES, choice)), "selected": list(choice.selected)}


def _cells(choice: Choice) -> list[object]:
    return [choice.makespan, f"{choice.npv:.2f}", choice.variation]


def present(instance: Instance, result: TradeoffResult, contents: Contents) -> Presentation:
    def fields() -> dict[str, object]:
        variants = [
            {**variant._asdict(), "choice": variant.choice and _fields(variant.choice)}
            for variant in result.sensitivity
        ]
        return {
            "status": result.status,
            "seconds": round(result.seconds, 3),
            "approach": result.approach,
            "method": result.method,
            "levelled": list(result.levelled),
            **if_set(reason=result.reason, interrupted=result.interrupted, sensitivity=variants),
            "payoff": [{"objective": name, **_fields(choice)} for name, choice in result.payoff.items()],
            "compromise": list(result.compromise),
            "clear_advantage": result.clear_advantage,
            "stable": result.stable,
            "solutions": [
                {**_fields(c), "vikor": c.vikor, "schedule": schedule_fields(c.schedule)} for c in result.solutions
            ],
        }

    def rows() -> Iterator[Sequence[Cell]]:
        yield ["point", *OBJECTIVES, "selected", "vikor", "compromise", "source"]
        for index, choice in enumerate(result.solutions):
            yield [
                index + 1,
                choice.makespan,
                choice.npv,
                choice.variation,
                " ".join(choice.selected),
                choice.vikor,
                int(index in result.compromise),
                result.source,
            ]

    return Presentation(fields, rows, lambda: _document(instance, result, contents))


def _document(instance: Instance, result: TradeoffResult, contents: Contents) -> Document:
    facts = [[("APPROACH:", result.approach.upper()), ("STATUS:", STATUS_WORDS[result.status])]]
    blocks: list[Block] = notes("REASON", [result.reason] if result.reason else [])
    if result.solutions:
        facts.append(
            [("POINTS:", str(len(result.solutions))), ("VARIATION OF:", " ".join(result.levelled) or "NOTHING")]
        )
        rows = [[name.upper(), *_cells(choice), " ".join(choice.selected)] for name, choice in result.payoff.items()]
        blocks += [
            *_plots(result),
            Table("PAYOFF TABLE", [Column("BEST IN", kind="label"), *_COLUMNS, _PROJECTS], rows, keys=1),
        ]
        blocks += [_front(result), *notes("RECOMMENDATION", [_recommendation(result)])]
    blocks += _sensitivity(result)
    if result.solutions:
        point = contents.point or result.compromise[0] + 1
        if point > len(result.solutions):
            raise OptionError(f"there is no point {point}; the points run from 1 to {len(result.solutions)}")
        choice = result.solutions[point - 1]
        shown = (
            f"MAKESPAN {choice.makespan}, NPV {choice.npv:.2f}, VARIATION {choice.variation}. --point SHOWS ANOTHER."
        )
        if not (contents.drawn or contents.form or contents.resources):
            contents = contents._replace(form="histogram", resources=result.levelled or None)
        blocks += [*notes(f"POINT {point}", [shown]), *schedule_blocks(instance, choice.schedule, contents)]
    return document_for(instance, "TRADE-OFFS", facts, blocks + notes("WARNINGS", result.warnings))


def _front(result: TradeoffResult) -> Table:
    rows = [
        [
            index + 1,
            *_cells(choice),
            f"{choice.vikor:.4f}",
            "*" if index in result.compromise else "",
            " ".join(choice.selected),
        ]
        for index, choice in enumerate(result.solutions)
    ]
    columns = [Column("POINT"), *_COLUMNS, Column("VIKOR Q"), Column(""), _PROJECTS]
    title = "PARETO FRONT" if result.approach == "front" else "SOLUTIONS"
    return Table(title, columns, rows, keys=1, legend="* COMPROMISE UNDER THE WEIGHTS; THE LESS Q, THE BETTER")


def _recommendation(result: TradeoffResult) -> str:
    best = result.compromise[0] + 1
    others = " ".join(str(index + 1) for index in result.compromise[1:])
    if not result.clear_advantage:
        return f"POINT {best} IS THE BEST COMPROMISE, BUT WITHOUT A CLEAR ADVANTAGE OVER: {others}."
    if not result.stable:
        return f"POINT {best} IS THE BEST COMPROMISE, BUT NOT A STABLE ONE: CONSIDER {others} TOO."
    return f"POINT {best} IS THE BEST COMPROMISE, WITH A CLEAR ADVANTAGE, AND STABLE."


def _plots(result: TradeoffResult) -> Iterator[Block]:
    """NPV against makespan and against variation; or, where NPV never differs, variation against makespan."""
    choices = result.solutions
    values = [(choice.makespan, choice.npv, choice.variation) for choice in choices]
    makespan, npv, variation = range(3)  # places in a row of `values`, and in `_COLUMNS`
    if len({choice.npv for choice in choices}) > 1:
        views = [(makespan, npv, variation), (variation, npv, makespan)]
    else:
        views = [(makespan, variation, npv)]
    for x, y, shaded in views:
        least, most = min(row[shaded] for row in values), max(row[shaded] for row in values)
        marks = [
            Mark(
                row[x],
                row[y],
                label=str(index + 1),
                shade=(row[shaded] - least) / (most - least or 1),
                chosen=index == result.compromise[0],
            )
            for index, row in enumerate(values)
        ]
        names = [column.heading for column in _COLUMNS]
        shades = f"{names[shaded]}: DARK {amount(least)}, LIGHT {amount(most)}. " if most > least else ""
        yield Plot(
            f"{names[y]} AGAINST {names[x]}", names[x], names[y], marks, legend=f"{shades}RINGED: THE COMPROMISE."
        )


def _sensitivity(result: TradeoffResult) -> Iterator[Block]:
    for parameter, group in groupby(result.sensitivity, lambda variant: variant.parameter):
        variants = list(group)
        axis = "HORIZON" if parameter == "horizon" else "PER CENT"
        rows = [
            [
                variant.value,
                *(_cells(variant.choice) if variant.choice else ["-"] * 3),
                variant.status.upper(),
                " ".join(variant.choice.selected if variant.choice else ()),
            ]
            for variant in variants
        ]
        columns = [Column(axis), *_COLUMNS, Column("STATUS", kind="label"), _PROJECTS]
        yield Table(
            f"SENSITIVITY TO {parameter.upper()}", columns, rows, keys=1, legend="EACH ROW IS THAT STUDY'S COMPROMISE"
        )
        for name, column in zip(OBJECTIVES, _COLUMNS):
            if marks := [Mark(variant.value, getattr(variant.choice, name)) for variant in variants if variant.choice]:
                yield Plot(
                    f"{column.heading} AS {parameter.upper()} VARIES", axis, column.heading, sorted(marks), joined=True
                )
