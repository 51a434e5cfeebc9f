from collections import Counter
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan import Instance, Link, Resource
from punchplan.engine.decision.vikor import vikor
from punchplan.engine.generation.tradeoff import generate_tradeoff
from punchplan.engine.portfolios.tradeoff.approaches import Preferences, Study
from punchplan.engine.portfolios.tradeoff.archive import Archive
from punchplan.engine.portfolios.tradeoff.local_search import LocalSearch
from punchplan.engine.portfolios.tradeoff.objectives import objectives_of
from punchplan.engine.portfolios.tradeoff.python_solver import PythonSolver
from punchplan.engine.search_tools.effort import Effort

from support import ANSWERS, CASES, TINY, all_portfolios, cases, job, random_pool, run

seeds = st.integers(0, 10**9)
PORTFOLIO = CASES / "tradeoff/portfolio-1.json"


def points(result):
    return sorted([choice.makespan, round(choice.npv, 4), choice.variation] for choice in result.solutions)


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


@settings(max_examples=15)
@given(seeds, st.sampled_from(["front", "front", "goal", "augmecon"]))
def test_pure_python_and_cpsat_agree(seed, approach):
    pytest.importorskip("ortools")
    instance = random_pool(Random(seed), 3, 2, horizon=8)
    options = {"approach": approach, "weights": (3, 2.1, 1.3), "grid": 3, "time_limit": 100}
    with patch("punchplan.engine.cpsat.tradeoff.start_with_ours"):  # Cold, so that it is a referee.
        ours, theirs = (punchplan.tradeoff(instance, method=method, **options) for method in ("auto", "cpsat"))
    assert (ours.status, points(ours)) == (theirs.status, points(theirs))


@given(seeds)
def test_local_search_makes_only_valid_portfolios_and_counts_them_right(seed):
    objectives = objectives_of(random_pool(Random(seed), 4, 3, horizon=12), ["R1", "R2"])
    if objectives.pool.parts:
        archive, effort = Archive(objectives), Effort(schedules=150)
        search = LocalSearch(objectives, archive, effort, seed)
        while not effort.spent():
            search.episode(None)
            if search.draft.placed:
                assert objectives.pool.checked_schedule(search.draft.plans())
                assert search.draft.vector() == pytest.approx(objectives.point(search.draft.plans()).vector)


def test_a_single_project_is_levelled_by_deliberate_delay():
    instance = Instance([Resource("R", 9)], [job("a", 2, R=3), job("b", 2, R=3), job("c", 1)], [Link("c", "b")])
    assert points(punchplan.tradeoff(instance)) == [[3, 0, 12], [4, 0, 6]]
    assert punchplan.tradeoff(TINY, level=["2"]).levelled == ("2",)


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


def test_a_time_out_is_not_infeasibility():
    assert punchplan.tradeoff(PORTFOLIO, time_limit=0).status == "unknown"


def test_weights_and_goals_steer():
    def goal(**options):
        return points(punchplan.tradeoff(PORTFOLIO, approach="goal", **options))

    assert goal(weights=(0, 1, 0)) == [[8, 290.2494, 18]]
    assert goal(goals={"makespan": 12, "npv": 250, "variation": 12}) == [[12, 250.2548, 12]]


def test_sensitivity():
    result = run("tradeoff", PORTFOLIO, "--vary", "horizon=2,5", "--vary", "nonrenewable=10", "--to", "json").json
    assert [(row["parameter"], row["value"], row["status"]) for row in result["sensitivity"]] == [
        ("horizon", 2, "infeasible"),
        ("horizon", 5, "optimal"),
        ("nonrenewable", 10, "infeasible"),
    ]
    assert result["sensitivity"][1]["choice"]["makespan"] == 4


def test_generated_portfolio_follows_its_code_and_repeats():
    instance = generate_tradeoff("4-30-31-32-500-600-3-2", 1)
    assert [resource.capacity for resource in instance.resources] == [31, 32, 500, 600]
    assert (len(instance.projects), instance.deadline, instance.selection) == (4, 30, (3, 2, 0.15))
    first, again = (punchplan.tradeoff(instance, schedules=400) for _ in range(2))
    assert first.solutions == again.solutions
    assert (first.status, len(first.solutions) > 3) == ("feasible", True)


def test_vikor_acceptance_conditions():
    assert vikor([(0, 0), (1, 1), (2, 2)], (1, 1))[3:] == ((0,), True, True)
    assert vikor([(0, 1), (1, 0), (9, 9)], (1, 1))[3:] == ((0, 1), False, True)


@pytest.mark.parametrize(
    ("weights", "q"),
    [
        ("0.2,0.3,0.3,0.2", [0, 0.9586, 1]),
        ("0.3,0.2,0.4,0.1", [0, 1, 0.8499]),
        ("0.3,0.5,0.1,0.1", [0.2336, 0.1909, 1]),
        ("0.5,0.2,0.1,0.2", [0.8896, 0.5, 0]),
    ],
)
def test_compare_gives_the_vikor_figures_of_pymcdm(weights, q):
    result = run("compare", CASES / "method-means.csv", "--weights", weights, "--to", "json").json
    assert [round(row["q"], 4) for row in result["vikor"]] == q


def test_compare_gives_the_anova_and_tukey_figures_of_scipy():
    pytest.importorskip("scipy")
    result = punchplan.compare(CASES / "method-results.csv")
    assert [round(measure.p, 4) for measure in result.measures] == [0.5688, 0.1160, 0, 0.9907]
    assert [round(own.p, 4) for own in result.measures[1].tukey if own[:2] == ("goal", "epsilon")] == [0.1012]
    assert "line 89" in result.warnings[0]


@pytest.mark.parametrize("extension", ["csv", "json"])
def test_compare_reads_our_manifests(tmp_path, extension):
    for method in ("auto", "enumeration"):
        run(
            "solve",
            CASES / "decks/site-2.net",
            CASES / "decks/site-4.net",
            "-j",
            1,
            "--method",
            method,
            "--manifest",
            tmp_path / f"{method}.{extension}",
        )
    result = punchplan.compare(sorted(tmp_path.iterdir()))
    assert (result.groups, [measure.name for measure in result.measures]) == (
        ("auto", "enumeration"),
        ["makespan", "seconds"],
    )
    assert result.measures[0].groups[0].mean == 32.5
