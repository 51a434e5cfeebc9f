"""Schedules with interruptions, against brute force and known answers."""

from importlib.util import find_spec
from itertools import combinations, product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Link, Mode, Piece, Resource
from punchplan.engine.checking import find_violations

from preemption_support import FREEDOMS, random_works, work
from support import ANSWERS, CASES, cases, job, seeds

METHODS = ["auto", *["cpsat"] * bool(find_spec("ortools"))]


@pytest.mark.parametrize(("case", "freedom"), list(product(cases("preemptive"), FREEDOMS)))
def test_cases_reach_all_three_optima(case, freedom):
    assert punchplan.solve(CASES / case, schedules=12_000, **FREEDOMS[freedom]).makespan == ANSWERS[case][freedom]


def shortest_by_periods(instance, mode_change):
    """Breadth first over what each activity does in each period: equations 3 to 10, by brute force."""
    activities = instance.activities
    before = [[int(k.source) - 1 for k in instance.links if k.target == a.id] for a in activities]
    budgets = [resource for resource in instance.resources if resource.kind == "nonrenewable"]
    states = {
        (tuple(a.work for a in activities), (None,) * len(activities), (None,) * len(activities), (0,) * len(budgets))
    }
    for time in range(30):
        following = set()
        for left, last, used, spent in states:
            if max(left) <= 0:
                return time
            fixed = last if mode_change else used
            choices = [
                [
                    None,
                    *(
                        m
                        for m in range(len(a.modes))
                        if left[j] > 0 and fixed[j] in (None, m) and all(left[p] <= 0 for p in before[j])
                    ),
                ]
                for j, a in enumerate(activities)
            ]
            for chosen in product(*choices):
                modes = [a.modes[m] for a, m in zip(activities, chosen) if m is not None]
                loads = {r.id: sum(mode.demand.get(r.id, 0) for mode in modes) for r in instance.resources}
                levels = {
                    r.id: [level for since, level in r.capacity_steps() if since <= time][-1]
                    for r in instance.resources
                }
                paid = tuple(own + loads[r.id] for own, r in zip(spent, budgets))
                if all(loads[name] <= levels[name] for name in loads) and all(
                    p <= r.capacity for p, r in zip(paid, budgets)
                ):
                    rest = tuple(
                        n if m is None else max(0, n - a.modes[m].rate) for n, a, m in zip(left, activities, chosen)
                    )
                    following.add(
                        (
                            rest,
                            chosen,
                            used if mode_change else tuple(u if m is None else m for u, m in zip(used, chosen)),
                            paid,
                        )
                    )
        states = following
    return None


@given(seeds, st.booleans())
def test_default_agrees_with_brute_force(seed, mode_change):
    instance = random_works(Random(seed), 3, {"modes", "budgets", "capacity"}, share=1)
    result, optimum = (
        punchplan.solve(instance, no_mode_change=not mode_change),
        shortest_by_periods(instance, mode_change),
    )
    assert (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)


@pytest.mark.parametrize("method", ["auto", "annealing"])
def test_a_budget_that_no_modes_can_meet(method):
    # 7 units of work cost 9 in the first mode and 8 in the second, but only 7 in one period of each and one more.
    modes = [Mode(rate=3, demand={"N": 3}), Mode(rate=2, demand={"N": 2})]
    instance = Instance([Resource("N", 5, "nonrenewable", "Cement")], [Activity("a", modes, work=7)])
    result = punchplan.solve(instance, method=method)
    assert result.status == "infeasible"
    assert "resource N (Cement) is short by 2" in result.reason


def test_an_activity_stretches_to_meet_its_links():
    activities = [Activity("a", [Mode(rate=1)], work=2), job("b", 5)]
    instance = Instance([], activities, [Link("a", "b", "SS"), Link("b", "a", "FF")])
    assert punchplan.solve(instance, no_preemption=True).status == "infeasible"
    assert punchplan.solve(instance).makespan == 5


def ways_to_work(activity, horizon):
    """Every set of (period, mode) that the checker accepts for it alone, working on after it is done or not."""
    alone = Instance([], [activity])
    for count in range(1, 4):
        for periods, modes in product(combinations(range(horizon), count), product((1, 2), repeat=count)):
            pieces = [Piece("w", mode, period, period + 1) for period, mode in zip(periods, modes)]
            if not find_violations(alone, pieces):
                yield pieces


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("amount", "rates", "cost"), list(product((1, 2, 3), [(2, 1), (3, 2), (3, 1)], (0, 1))))
def test_solver_and_checker_agree_on_working_past_the_work(method, amount, rates, cost):
    modes = [Mode(None, {}, rates[0]), Mode(None, {"N": cost}, rates[1])]
    activities = [Activity("w", modes, work=amount), job("x", 3), job("y", 3)]
    instance = Instance([Resource("N", 0, "nonrenewable")], activities, [Link("x", "w", "FF"), Link("w", "y", "SS")])
    schedules = (
        [*pieces, Piece("x", 1, 0, 3), Piece("y", 1, pieces[0].start, pieces[0].start + 3)]
        for pieces in ways_to_work(work("w", amount, *rates), 5)
    )
    shortest = min(max(p.finish for p in rows) for rows in schedules if not find_violations(instance, rows))
    result = punchplan.solve(instance, method=method)
    assert (result.status, result.makespan) == ("optimal", shortest)
