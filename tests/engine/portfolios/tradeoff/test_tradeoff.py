"""Trade-off fronts, against brute force and known answers."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given

import punchplan
from punchplan import Instance, Link, Resource

from portfolio_support import points
from support import ANSWERS, CASES, TINY, all_portfolios, cases, job, random_pool, seeds


@pytest.mark.parametrize("case", cases("tradeoff"))
def test_fronts_of_the_cases_and_every_approach_stays_on_them(case):
    front = sorted(ANSWERS[case]["front"])
    result = punchplan.tradeoff(CASES / case, time_limit=60)
    assert (result.status, points(result)) == ("optimal", front)
    assert [result.payoff["makespan"].makespan, result.payoff["variation"].variation] == [
        front[0][0],
        min(p[2] for p in front),
    ]
    for approach in ("augmecon", "goal", "epsilon") if case.endswith("1.json") else ("augmecon",):
        found = punchplan.tradeoff(CASES / case, approach=approach, time_limit=60)
        assert found.status == "optimal"
        assert points(found) and all(point in front for point in points(found))


def objectives_by_periods(part, placed):
    usage, firsts = Counter(), {}
    for activity, (mode, start) in zip(part.activities, placed):
        amount, duration = activity.modes[mode].demand.get("R1", 0), activity.modes[mode].duration
        for offset in range(duration):
            usage[start + offset] += amount if isinstance(amount, int) else amount[offset]
            firsts[activity.project] = min(firsts.get(activity.project, 99), start + 1)
    makespan = max(start + activity.modes[mode].duration for activity, (mode, start) in zip(part.activities, placed))
    npv = sum(project.npv / 1.05 ** firsts.get(project.id, 1) for project in part.projects)
    return makespan, round(npv, 6), sum(abs(usage[time] - usage[time - 1]) for time in range(makespan + 1))


@given(seeds)
def test_front_agrees_with_brute_force(seed):
    instance = random_pool(Random(seed), 2, 2, horizon=6)
    every = {objectives_by_periods(*both) for both in all_portfolios(instance)}
    front = [p for p in every if not any(o != p and o[0] <= p[0] and o[1] >= p[1] and o[2] <= p[2] for o in every)]
    result = punchplan.tradeoff(instance, strict_dates=True)
    assert result.status == ("optimal" if front else "infeasible")
    assert points(result) == sorted([makespan, round(npv, 4), variation] for makespan, npv, variation in front)


def test_a_single_project_is_levelled_by_deliberate_delay():
    instance = Instance([Resource("R", 9)], [job("a", 2, R=3), job("b", 2, R=3), job("c", 1)], [Link("c", "b")])
    assert points(punchplan.tradeoff(instance)) == [[3, 0, 12], [4, 0, 6]]
    assert punchplan.tradeoff(TINY, level=["2"]).levelled == ("2",)
