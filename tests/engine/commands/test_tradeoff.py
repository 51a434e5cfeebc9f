"""`tradeoff`: its status, and NPVs at the extremes."""

from importlib.util import find_spec

import pytest

import punchplan
from punchplan import Project

from portfolio_support import PORTFOLIO, portfolio
from support import job

METHODS = ["auto", *["cpsat"] * bool(find_spec("ortools"))]


@pytest.mark.parametrize("method", METHODS)
def test_a_loss_is_put_off_until_its_own_date(method):
    result = punchplan.tradeoff(portfolio([Project("A", npv=-100)], [job("a", 1, finish_by=4)], 1), method=method)
    assert (result.status, [c[:2] for c in result.solutions]) == ("optimal", [(t, -100 / 2**t) for t in (1, 2, 3, 4)])


def test_an_endless_front_is_not_optimal():
    result = punchplan.tradeoff(portfolio([Project("A", npv=-100)], [job("a", 1)], 1))
    assert (result.status, "give a deadline" in result.warnings[0]) == ("feasible", True)


@pytest.mark.parametrize("method", METHODS)
def test_npvs_that_are_small_after_discounting_are_told_apart(method):
    projects = [Project("A", 150, npv=1e9), Project("B", 150, npv=5e9)]
    result = punchplan.tradeoff(portfolio(projects, [job("a", 1), job("b", 2)], 0.15, deadline=152), method=method)
    assert [choice.selected for choice in result.solutions] == [("A",), ("B",)]


def test_large_npvs_that_differ_little_are_told_apart():
    projects = [Project("A", npv=10**9), Project("B", npv=10**9 + 1)]
    assert len(punchplan.tradeoff(portfolio(projects, [job("a", 1), job("b", 2)])).solutions) == 2


def test_a_time_out_is_not_infeasibility():
    assert punchplan.tradeoff(PORTFOLIO, time_limit=0).status == "unknown"
