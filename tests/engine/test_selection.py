import shutil
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Link, Mode, Project, Resource, Selection
from punchplan.engine.generation.selection import generate_selection
from punchplan.engine.portfolios.selection.annealing import Annealing
from punchplan.engine.portfolios.selection.best import Best
from punchplan.engine.portfolios.selection.profits import Profits, candidate_pool
from punchplan.engine.portfolios.selection.result import RULES
from punchplan.engine.search_tools.effort import Effort

from support import ANSWERS, CASES, FIXTURES, all_portfolios, cases, random_pool, run

seeds = st.integers(0, 10**9)
POOL = CASES / "selection/pool-2.json"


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
        Best(profits, 10**9, lambda *_: pool.checked_schedule(annealed.plans)),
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


def test_method_cpsat():
    pytest.importorskip("ortools")
    result = punchplan.select(POOL, method="cpsat")
    assert (result.status, result.profit) == ("optimal", 214)


@pytest.mark.parametrize("pool", [punchplan.read(POOL), generate_selection(1, projects=4, decline=0.3)])
def test_plain_enumeration_visits_632_nodes(pool):
    result = punchplan.select(pool, method="enumeration", fathoming=())
    assert (result.nodes, sum(result.fathomed.values())) == (632, 0)


@pytest.mark.parametrize("rule", ["FR1", "FR2", "FR3", "FR4", "BOUND"])
def test_each_rule_saves_nodes_on_its_own(rule):
    pool = generate_selection(3, projects=4, activities=3, modes=3, decline=0.3)
    plain, fathomed = (punchplan.select(pool, method="enumeration", fathoming=rules) for rules in ((), [rule]))
    assert fathomed.nodes < plain.nodes
    assert [name for name, uses in fathomed.fathomed.items() if uses] == [rule]
    assert fathomed.profit == plain.profit


@settings(max_examples=25)
@given(seeds)
def test_our_bound_keeps_the_profit_of_the_papers_rules(seed):
    pool = replace(generate_selection(seed, projects=4, activities=3, decline=0.1), selection=Selection(2 + seed % 3))
    ours, papers = (punchplan.select(pool, method="enumeration", fathoming=rules) for rules in (RULES, RULES[:4]))
    assert ours.profit == papers.profit


def two_projects(first, second, **changes):
    activities = [Activity("a", [Mode(1, {"R": 4})], "A"), Activity("b", [Mode(3, {"R": 1})], "B")]
    projects = [Project("A", returns=first), Project("B", returns=second)]
    return replace(Instance([Resource("R", 4)], activities, projects=projects), **changes)


@pytest.mark.parametrize(
    ("priority", "first"), [("profit", "B"), ("duration", "A"), ("profit-per-resource", "B"), ("none", "A")]
)
def test_priority_rules_and_the_trace(priority, first):
    result = punchplan.select(
        two_projects([9, 8, 7, 1], [12, 12, 12, 10]), method="enumeration", priority=priority, trace=True
    )
    assert result.trace[0][:3] == (1, 0, first)
    assert (result.profit, max(row.cumulative for row in result.trace)) == (19, 19)
    assert [outcome.lost for outcome in result.projects] == [0, 2]


def test_a_project_waits_for_a_return_that_rises():
    result = punchplan.select(two_projects([1, 1, 1, 1, 1, 50, 1], [0, 0, 5]))
    assert (result.profit, [piece.finish for piece in result.schedule]) == (55, [6, 3])


def test_a_pool_where_nothing_pays(tmp_path):
    punchplan.write(two_projects([0, -1], [5, 5, 0]), tmp_path / "pool.json")
    result = run("select", tmp_path / "pool.json", "--to", "json")
    assert (result.status, result.json["status"], result.json["profit"], result.json["selected"]) == (
        0,
        "optimal",
        0,
        [],
    )
    assert "none pays" in result.err
    assert "NO PROJECT IS SELECTED" in run("select", tmp_path / "pool.json").out


def test_messages_name_the_project():
    with pytest.raises(punchplan.ModelError, match="project B has no returns"):
        punchplan.select(two_projects([1], None))
    with pytest.raises(punchplan.UnsupportedError, match="a link ties projects A and B"):
        punchplan.select(two_projects([1], [1], links=[Link("a", "b")]))
    result = punchplan.select(two_projects([9], [5, 5, 5], resources=[Resource("R", 3)]))
    assert result.selected == ("B",)
    assert "project A is left out: activity a needs 4 of resource R" in result.warnings[0]


def test_candidates_table():
    pool = punchplan.read(FIXTURES / "candidates.csv", capacity={"1": 7}, max_selected=2)
    assert [project.returns[:3] for project in pool.projects] == [(100, 95, 90.25), (90, 86, 82), (30, 30, 30)]
    assert (pool.resources[0].capacity, pool.projects[1].release, pool.activities[6].id) == (7, 2, "TWIN:1")
    assert run("select", FIXTURES / "candidates.csv", "--capacity", "1=7", "--max-selected", 2, "--to", "json").json[
        "selected"
    ] == [
        "PUMP",
        "TWIN",
    ]


def test_candidates_with_decks_and_capacities_that_differ(tmp_path):
    for name in ("site-2.net", "site-2.res", "site-4.net", "site-4.res"):
        shutil.copy(CASES / "decks" / name, tmp_path)
    (tmp_path / "pool.csv").write_text("File;Value;Decline\nsite-2.net;100;1,5%\nsite-4.net;80;1\nabsent.sm;1;1\n")
    assert "pool.csv:4:1: the project file cannot be read" in run("select", tmp_path / "pool.csv").err
    (tmp_path / "pool.csv").write_text("File;Value;Decline\nsite-2.net;100;1,5%\nsite-4.net;80;1\n")
    assert "--capacity 1=" in run("select", tmp_path / "pool.csv").err
    result = run(
        "select", tmp_path / "pool.csv", "--capacity", "1=20,2=20,3=20,4=1", "--schedules", 300, "--to", "json"
    )
    assert result.json["selected"] == ["site-2", "site-4"]


def test_generated_pools_follow_table_3():
    pool = generate_selection(4, projects=6, activities=20, modes=3)
    assert 3 * 120 <= pool.deadline <= 7 * 120
    assert all(14 <= len(group) <= 20 for group in pool.mode_groups)
    assert {mode.duration for activity in pool.activities for mode in activity.modes} == set(range(1, 8))
    assert set(pool.resources[0].capacity) == set(range(10, 16))
    for project in pool.projects:
        assert pool.deadline / 2 <= project.returns[0] <= pool.deadline
        assert all(0.8 * a - 1.2 <= b <= a for a, b in zip(project.returns, project.returns[1:]))


def test_dropping_siblings_is_off_by_default_saves_nodes_and_can_lose_profit():
    pools = [generate_selection(seed, projects=4, modes=3, activities=1) for seed in range(6)]
    whole, cut = (
        [punchplan.select(pool, method="enumeration", fathoming=rules) for pool in pools]
        for rules in (RULES[:4], (*RULES[:4], "SIBLINGS"))
    )
    assert sum(result.nodes for result in cut) < sum(result.nodes for result in whole)
    assert (
        min(a.profit - b.profit for a, b in zip(whole, cut)) >= 0 < max(a.profit - b.profit for a, b in zip(whole, cut))
    )
    assert "SIBLINGS" not in punchplan.select(pools[0], method="enumeration").fathomed
