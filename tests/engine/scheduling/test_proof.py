"""The exact search on its own."""

import pytest

from punchplan.engine.exact import search
from punchplan.engine.model.progen_parameters import ResourceParameters
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.scheduling.proof import Prover

from search_support import cold_cpsat, drawn, prepared


@pytest.mark.parametrize("seed", range(6))
def test_exact_search_alone_while_it_forgets_often(seed, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_TIDYING", 20)
    budget = ResourceParameters((2, 2), factor=1, strength=0.5)
    instance = drawn(12, seed, modes=(1 + seed % 3,) * 2, nonrenewable=budget)
    problem = prepared(instance)
    incumbent = Incumbent(problem.horizon)
    prover = Prover(problem, incumbent, bool)
    while not incumbent.settled:
        prover.descend(15)
        prover.climb(15)
    assert incumbent.best.makespan == incumbent.bound == cold_cpsat(instance)
