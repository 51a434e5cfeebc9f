"""The default method and its bounds, against CP-SAT and published bounds."""

from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan.engine.scheduling.bounds import best_bound
from punchplan.engine.scheduling.mode_bound import mode_bound

from search_support import cold_cpsat, prepared
from support import CORPUS, needs_corpus, random_instance, run, seeds


@settings(max_examples=150)
@given(seeds, st.integers(5, 10))
def test_every_feature_mixed_agrees_with_cpsat(seed, size):
    instance = random_instance(Random(seed), size)
    optimum = cold_cpsat(instance)
    result = punchplan.solve(instance, strict_dates=True)
    assert (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)
    if optimum is not None:
        assert best_bound(prepared(instance)) <= optimum
        assert mode_bound(prepared(instance), bool) <= optimum


@needs_corpus
def test_nothing_contradicts_the_published_bounds():
    rows = (CORPUS / "known.csv").read_text().splitlines()[1::14]
    result = run("solve", *(CORPUS / row.split(",")[0] for row in rows), "--schedules", 200, "--to", "json")
    assert len(result.lines) == len(rows)
    for row, line in zip(rows, result.lines):
        _, lower, upper = row.split(",")
        if upper == "infeasible":
            assert line["makespan"] is None
        else:
            assert line["lower_bound"] <= int(upper)
            assert (line["makespan"] or int(lower)) >= int(lower)
