"""The report of `compare`."""

from collections.abc import Iterator, Sequence

from ...engine.decision.comparison import Comparison, Summary
from ..document import Block, BoxPlot, Column, Document, Table, amount, file_name
from ..text import Cell
from .presentation import Presentation, notes


def present(result: Comparison) -> Presentation:
    ranking = result.ranking

    def fields() -> dict[str, object]:
        measures = [
            {
                "measure": measure.name,
                "maximised": measure.maximised,
                "anova": {"f": measure.f, "p": measure.p},
                "tukey": [contrast._asdict() for contrast in measure.tukey],
                "groups": [group._asdict() for group in measure.groups],
            }
            for measure in result.measures
        ]
        return {
            "measures": measures,
            "weights": list(result.weights),
            "vikor": [dict(zip(("group", "s", "r", "q"), row)) for row in zip(result.groups, *ranking[:3])],
            "compromise": [result.groups[index] for index in ranking.compromise],
            "clear_advantage": ranking.clear_advantage,
            "stable": ranking.stable,
        }

    def rows() -> Iterator[Sequence[Cell]]:
        yield ["measure", *Summary._fields[:-1], "anova_p", "vikor_q"]
        for measure in result.measures:
            for group, q in zip(measure.groups, ranking.q):
                yield [measure.name, *group[:-1], measure.p, q]

    def document() -> Document:
        facts = [("GROUPS:", str(len(result.groups))), ("MEASURES:", str(len(result.measures)))]
        title = ", ".join(map(file_name, result.source.split(", ")))
        return Document("COMPARISON", title, [facts], [*_blocks(result), *notes("WARNINGS", result.warnings)])

    return Presentation(fields, rows, document)


def _p(value: float | None) -> str:
    return "-" if value is None else "<0.0001" if value < 0.00005 else f"{value:.4f}"


def _blocks(result: Comparison) -> Iterator[Block]:
    measures, ranking, group = result.measures, result.ranking, Column("GROUP", kind="text")
    means = [[name, *(amount(m.groups[index].mean) for m in measures)] for index, name in enumerate(result.groups)]
    yield Table("MEANS", [group, *(Column(measure.name) for measure in measures)], means, keys=1)
    if tested := [measure for measure in measures if measure.f is not None]:
        name = Column("MEASURE", kind="label")
        rows = [[m.name, sum(own.size for own in m.groups), f"{m.f:.4f}", _p(m.p)] for m in tested]
        yield Table("ONE-WAY ANOVA", [name, Column("VALUES"), Column("F"), Column("P")], rows, keys=1)
        rows = [[m.name, *own[:2], amount(own.difference), _p(own.p)] for m in tested for own in m.tukey]
        columns = [name, group, Column("AGAINST", kind="text"), Column("DIFFERENCE"), Column("P")]
        yield Table("TUKEY'S TEST", columns, rows, legend="A P BELOW 0.05 SAYS THAT THE MEANS DIFFER")
    rows = [
        [result.groups[index], *(f"{values[index]:.4f}" for values in ranking[:3]), "*" * (index in ranking.compromise)]
        for index in sorted(range(len(result.groups)), key=ranking.q.__getitem__)
    ]
    weights = [
        (f"{m.name} ({'MORE' if m.maximised else 'LESS'} IS BETTER):", amount(w))
        for m, w in zip(measures, result.weights)
    ]
    yield Table(
        "VIKOR RANKING, BY THESE WEIGHTS", [group, *map(Column, ("S", "R", "Q", ""))], rows, weights, 1, "* COMPROMISE"
    )
    yield from (BoxPlot(f"BOX PLOT OF {measure.name}", measure.groups) for measure in tested)
