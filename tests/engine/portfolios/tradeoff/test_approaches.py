"""Goal programming, the epsilon-constraint method and AUGMECON."""

import pytest

import punchplan
from punchplan import Instance, Resource
from punchplan.engine.portfolios.tradeoff.approaches import Preferences, Study
from punchplan.engine.portfolios.tradeoff.objectives import objectives_of
from punchplan.engine.portfolios.tradeoff.python_solver import PythonSolver
from punchplan.engine.search_tools.effort import Effort

from portfolio_support import PORTFOLIO, points
from support import job


@pytest.mark.parametrize("approach", ["front", "goal", "epsilon", "augmecon"])
def test_a_zero_range_divides_nothing(approach):
    result = punchplan.tradeoff(Instance([Resource("R", 9)], [job("a", 2, R=3)]), approach=approach)
    assert (result.status, points(result), result.compromise) == ("optimal", [[2, 0, 6]], (0,))


def test_augmecon_exits_early_only_on_a_proof():
    class Recording:
        def __init__(self, solver, proves):
            self.solver, self.archive, self.proves, self.queries = solver, solver.archive, proves, 0

        def search(self, query, share):
            self.queries += 1
            return self.solver.search(query, 1) and self.proves

    effort = Effort()
    solver = PythonSolver(objectives_of(punchplan.read(PORTFOLIO)), effort, 0)
    sure, unsure = Recording(solver, True), Recording(solver, False)
    studies = [Study(own, effort, Preferences("augmecon", grid=4)) for own in (sure, unsure)]
    for study in studies:
        study.run()
    assert sure.queries < unsure.queries == 9 + 16
    assert [study.proven for study in studies] == [True, False]


def test_weights_and_goals_steer():
    def goal(**options):
        return points(punchplan.tradeoff(PORTFOLIO, approach="goal", **options))

    assert goal(weights=(0, 1, 0)) == [[8, 290.2494, 18]]
    assert goal(goals={"makespan": 12, "npv": 250, "variation": 12}) == [[12, 250.2548, 12]]
