"""The enumeration of portfolios, with its fathoming and priority rules."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

import punchplan
from punchplan import Selection
from punchplan.engine.generation.selection import generate_selection
from punchplan.engine.portfolios.selection.result import RULES

from portfolio_support import POOL, two_projects
from support import seeds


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
