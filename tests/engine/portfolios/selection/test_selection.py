"""Project selection, against brute force, CP-SAT and known answers."""

from random import Random

import pytest
from hypothesis import given, settings

import punchplan
from punchplan.engine.portfolios.selection.annealing import Annealing
from punchplan.engine.portfolios.selection.best import Best
from punchplan.engine.portfolios.selection.profits import Profits, candidate_pool
from punchplan.engine.search_tools.effort import Effort

from portfolio_support import two_projects
from support import ANSWERS, CASES, all_portfolios, cases, random_pool, seeds


@pytest.mark.parametrize("case", cases("selection"))
def test_cases_reach_their_profit_with_proof(case):
    result, enumerated = punchplan.select(CASES / case), punchplan.select(CASES / case, method="enumeration")
    assert (result.status, result.profit) == ("optimal", ANSWERS[case]["profit"])
    assert enumerated.profit <= result.profit <= enumerated.upper_bound
    assert (enumerated.status == "optimal") == (enumerated.profit == enumerated.upper_bound)


@given(seeds)
def test_default_agrees_with_brute_force(seed):
    instance = random_pool(Random(seed), 2, 2, horizon=6)

    def profit(part, placed):
        finishes = [(a.project, s + a.modes[m].duration) for a, (m, s) in zip(part.activities, placed)]
        return sum(p.returns[max(1, *(t for owner, t in finishes if owner == p.id)) - 1] for p in part.projects)

    result = punchplan.select(instance, strict_dates=True)
    assert (result.status, result.profit) == (
        "optimal",
        max([0, *(profit(*both) for both in all_portfolios(instance))]),
    )


@settings(max_examples=40)
@given(seeds)
def test_default_agrees_with_cpsat_and_annealing_makes_only_valid_portfolios(seed):
    pytest.importorskip("ortools")
    from punchplan.engine.cpsat.selection import CpSatSelection

    instance = random_pool(Random(seed), 4, 3, horizon=12)
    pool = candidate_pool(instance)
    profits = Profits(pool)
    cold, annealed, effort = (
        Best(profits, 10**9),
        Best(profits, 10**9, lambda *_: pool.checked_schedule(annealed.schedules)),
        Effort(schedules=300),
    )
    if pool.parts:
        search = CpSatSelection(pool, cold, Effort(), 0)
        search.solve(search.build())
        annealing = Annealing(pool, annealed, effort, seed)
        while not effort.spent():
            annealing.advance()
    result = punchplan.select(instance, strict_dates=True)
    assert (result.status, result.profit) == ("optimal", profits.in_money(cold.profit))
    assert annealed.profit <= cold.profit <= profits.upper_bound(pool)


def test_a_project_waits_for_a_return_that_rises():
    result = punchplan.select(two_projects([1, 1, 1, 1, 1, 50, 1], [0, 0, 5]))
    assert (result.profit, [piece.finish for piece in result.schedule]) == (55, [6, 3])
