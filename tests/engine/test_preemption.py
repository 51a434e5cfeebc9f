from dataclasses import replace
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Link, Mode, Resource
from punchplan.engine.checking import find_violations
from punchplan.engine.generation.preemptive import generate_preemptive
from punchplan.engine.preemption.evolution import PreemptiveEvolution, suits
from punchplan.engine.preemption.problem import preemptive_problem
from punchplan.engine.scheduling.compiling import compile_problem
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.search_tools.effort import Effort

from support import ANSWERS, CASES, EVERYTHING, cases, job, parsed, random_instance, run

seeds = st.integers(0, 10**9)
EXAMPLE = CASES / "preemptive/paper-example.json"
FREEDOMS = {"no_preemption": {"no_preemption": True}, "no_mode_change": {"no_mode_change": True}, "makespan": {}}
OF_THE_PAPER = {"modes", "budgets", "capacity", "doubly", "dates", "groups", "deadline", "projects"}


def random_works(random, size, features, share=0.75):
    """Most activities become work contents, and the totals grow to match."""
    instance = random_instance(random, size, set(features) - {"matrix", "demands"})

    def with_work(activity):
        if random.random() > share:
            return activity
        modes = [Mode(None, mode.demand, random.randint(1, 4)) for mode in activity.modes]
        return activity._replace(modes=modes, work=random.randint(1, 6))

    resources = [
        r._replace(capacity=2 * r.capacity) if r.kind == "nonrenewable" else r._replace(total=r.total and 2 * r.total)
        for r in instance.resources
    ]
    try:
        return replace(
            instance, activities=[with_work(activity) for activity in instance.activities], resources=resources
        )
    except punchplan.ModelError:
        return random_works(random, size, features, share)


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


@given(seeds, st.booleans())
def test_default_agrees_with_the_time_indexed_model(seed, mode_change):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    from punchplan.engine.cpsat.preemptive import TimeIndexedModel

    instance = random_works(Random(seed), 5, OF_THE_PAPER)
    built, solver = (
        TimeIndexedModel(preemptive_problem(compile_problem(instance), mode_change=mode_change), 45),
        cp_model.CpSolver(),
    )
    built.model.minimize(built.makespan)
    solver.parameters.num_workers = 1
    optimum = solver.value(built.makespan) if solver.solve(built.model) == cp_model.OPTIMAL else None
    result = punchplan.solve(instance, no_mode_change=not mode_change, strict_dates=True)
    assert (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)


@settings(max_examples=30)
@given(seeds)
def test_every_feature_mixed_agrees_with_method_cpsat_and_freedom_never_costs(seed):
    pytest.importorskip("ortools")
    instance = random_works(Random(seed), 4, EVERYTHING)
    results = [
        punchplan.solve(instance, strict_dates=True, **options) for options in (*FREEDOMS.values(), {"method": "cpsat"})
    ]
    assert {result.status for result in results} <= {"optimal", "infeasible"}
    unbroken, broken, changing, cpsat = (999 if result.makespan is None else result.makespan for result in results)
    assert unbroken >= broken >= changing == cpsat


@given(seeds)
def test_the_genetic_search_offers_only_valid_schedules(seed):
    class Checking(Incumbent):
        def offer(self, solution):
            assert find_violations(instance, solution.pieces) == []

    instance = random_works(Random(seed), 8, OF_THE_PAPER)
    works, effort = preemptive_problem(compile_problem(instance), mode_change=True), Effort(schedules=300)
    assert suits(works)
    evolution = PreemptiveEvolution(works, Checking(works.horizon), effort, seed, 1)
    while not effort.spent():
        evolution.advance()


@pytest.mark.parametrize(
    "case", ["preemptive/paper-example.json", "preemptive/works-4.json", "preemptive/works-6.json"]
)
def test_annealing_is_valid_repeats_and_claims_no_more_than_it_proves(case):
    first, again = (punchplan.solve(CASES / case, method="annealing", schedules=300, seed=3) for _ in range(2))
    assert first.schedule == again.schedule
    assert first.lower_bound <= ANSWERS[case]["makespan"] <= first.makespan
    assert (first.status == "optimal") == (first.makespan == first.lower_bound)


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


def test_preempt_works_around_a_holiday_and_keeps_modes_and_totals(tmp_path):
    modes = [Mode(3, {"R": 1, "N": 7}), Mode(4, {"R": 1, "N": 5})]
    instance = Instance([Resource("R", [1, 1, 0, 1]), Resource("N", 6, "nonrenewable")], [Activity("a", modes)])
    assert punchplan.solve(instance).makespan == 7
    result = punchplan.solve(instance, preempt=True)
    assert (result.status, result.schedule) == ("optimal", (("a", 2, 0, 2), ("a", 2, 3, 5)))
    assert punchplan.check(instance, result, preempt=True)
    assert not punchplan.check(instance, result)
    assert not punchplan.check(instance, [p._replace(mode=1) for p in result.schedule], preempt=True)
    punchplan.write(instance, tmp_path / "holiday.json")
    listing = run("solve", tmp_path / "holiday.json", "--preempt", "--bars").out
    assert "|22~22" in listing
    assert " 5 " in next(line for line in listing.splitlines() if "NONRENEWABLE" in line)


def test_the_comparison_shows_what_each_freedom_buys():
    result = run("solve", EXAMPLE, "--compare-freedoms", "--to", "json").json
    assert [(row["makespan"], row["status"]) for row in result["freedoms"]] == [
        (7, "optimal"),
        (7, "optimal"),
        (6, "optimal"),
    ]
    assert "WHAT EACH FREEDOM BUYS" in run("solve", EXAMPLE, "--compare-freedoms").out


def test_generated_projects_follow_table_3():
    instance = generate_preemptive(2, activities=30, modes=3, resources=2, resource_factor=1, fixed_availabilities=True)
    jobs = instance.activities[1:-1]
    assert {job.work for job in jobs} <= set(range(10, 21))
    assert {mode.rate for job in jobs for mode in job.modes} == set(range(1, 11))
    assert [resource.capacity for resource in instance.resources] == [30, 30, 750, 750]
    as_pix, as_json = (parsed(run("generate", "preemptive", "--to", to).out) for to in ("progen-pix", "json"))
    assert (as_pix.activities, as_pix.resources, as_pix.links) == (as_json.activities, as_json.resources, as_json.links)


def test_annealing_the_modes_too_gives_shorter_schedules():
    instances = [generate_preemptive(seed, activities=15) for seed in range(4)]
    by_rule, annealed = (
        sum(punchplan.solve(own, method="annealing", schedules=300, anneal_modes=flag).makespan for own in instances)
        for flag in (False, True)
    )
    assert annealed < by_rule
