"""The report of `compare`."""

from collections.abc import Iterator, Sequence

from ...engine.decision.comparison import Comparison, Summary
from ..document import Block, BoxPlot, Column, Document, Table, amount, file_name
from ..text import Cell
from .presentation import Presentation, notes

_GROUP = Column("GROUP", kind="text")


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
            "vikor": [
                {"group": group, "s": s, "r": r, "q": q}
                for group, s, r, q in zip(result.groups, ranking.s, ranking.r, ranking.q)
            ],
            "compromise": [result.groups[index] for index in ranking.compromise],
            "clear_advantage": ranking.clear_advantage,
            "stable": ranking.stable,
        }

    def rows() -> Iterator[Sequence[Cell]]:
        statistics = [name for name in Summary._fields if name != "outliers"]
        yield ["measure", *statistics, "anova_p", "vikor_q"]
        for measure in result.measures:
            for group, q in zip(measure.groups, ranking.q):
                yield [measure.name, *(getattr(group, name) for name in statistics), measure.p, q]

    def document() -> Document:
        facts = [("GROUPS:", str(len(result.groups))), ("MEASURES:", str(len(result.measures)))]
        title = ", ".join(map(file_name, result.source.split(", ")))
        return Document("COMPARISON", title, [facts], [*_blocks(result), *notes("WARNINGS", result.warnings)])

    return Presentation(fields, rows, document)


def _p_value(value: float | None) -> str:
    if value is None:
        return "-"
    return "<0.0001" if value < 0.00005 else f"{value:.4f}"


def _blocks(result: Comparison) -> Iterator[Block]:
    measures = result.measures
    means = [[name, *(amount(m.groups[index].mean) for m in measures)] for index, name in enumerate(result.groups)]
    yield Table("MEANS", [_GROUP, *(Column(measure.name) for measure in measures)], means, keys=1)
    if tested := [measure for measure in measures if measure.f is not None]:
        name = Column("MEASURE", kind="label")
        rows = [[m.name, sum(group.size for group in m.groups), f"{m.f:.4f}", _p_value(m.p)] for m in tested]
        yield Table("ONE-WAY ANOVA", [name, Column("VALUES"), Column("F"), Column("P")], rows, keys=1)
        rows = [
            [m.name, first, second, amount(difference), _p_value(p)]
            for m in tested
            for first, second, difference, p in m.tukey
        ]
        columns = [name, _GROUP, Column("AGAINST", kind="text"), Column("DIFFERENCE"), Column("P")]
        yield Table("TUKEY'S TEST", columns, rows, legend="A P BELOW 0.05 SAYS THAT THE MEANS DIFFER")
    yield _vikor_table(result)
    yield from (BoxPlot(f"BOX PLOT OF {measure.name}", measure.groups) for measure in tested)


def _vikor_table(result: Comparison) -> Table:
    ranking = result.ranking
    rows = []
    for index in sorted(range(len(result.groups)), key=ranking.q.__getitem__):
        scores = [f"{values[index]:.4f}" for values in (ranking.s, ranking.r, ranking.q)]
        rows.append([result.groups[index], *scores, "*" if index in ranking.compromise else ""])
    weights = [
        (f"{measure.name} ({'MORE' if measure.maximised else 'LESS'} IS BETTER):", amount(weight))
        for measure, weight in zip(result.measures, result.weights)
    ]
    columns = [_GROUP, Column("S"), Column("R"), Column("Q"), Column("")]
    return Table("VIKOR RANKING, BY THESE WEIGHTS", columns, rows, weights, keys=1, legend="* COMPROMISE")
