"""Corners in which `optimal`, `infeasible` or a bound could be claimed without a proof."""

from dataclasses import replace
from importlib.util import find_spec
from itertools import combinations, product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Link, Mode, Piece, Project, Resource, Selection
from punchplan.engine.checking import find_violations

from support import EVERYTHING, job, random_instance

seeds = st.integers(0, 10**9)
METHODS = ["auto", *["cpsat"] * bool(find_spec("ortools"))]


def work(name, amount, *rates, **demand):
    return Activity(name, [Mode(None, demand, rate) for rate in rates], work=amount)


def test_a_date_that_a_longer_mode_can_meet_is_kept():
    activities = [job("x", 4), Activity("a", [Mode(1), Mode(4)]), job("b", 1, finish_by=1), job("c", 1)]
    links = [Link("x", "a", "FF"), Link("a", "b", "SS"), Link("a", "c", "FS", [[0], [3]])]
    result = punchplan.solve(Instance([], activities, links))
    assert (result.status, result.makespan, result.warnings) == ("optimal", 8, ())


@pytest.mark.parametrize(("stretching", "options"), [(work("w", 2, 1), {}), (job("w", 2), {"preempt": True})])
def test_a_date_that_an_interruption_can_meet_is_kept(stretching, options):
    activities = [stretching, job("x", 5), job("y", 1, finish_by=1)]
    result = punchplan.solve(Instance([], activities, [Link("x", "w", "FF"), Link("w", "y", "SS")]), **options)
    assert (result.schedule[-1], result.warnings) == (Piece("y", 1, 0, 1), ())


@given(seeds)
def test_no_date_is_moved_if_all_can_be_met(seed):
    instance = random_instance(Random(seed), 5, EVERYTHING - {"deadline"})
    if (free := punchplan.solve(instance, strict_dates=True)).schedule:
        tight = [a._replace(finish_by=piece.finish) for a, piece in zip(instance.activities, free.schedule)]
        assert not [w for w in punchplan.solve(replace(instance, activities=tight)).warnings if "is moved" in w]


def test_a_proof_with_fewer_freedoms_is_not_the_answer_after_an_interruption():
    def interrupt(best, bound):
        if best == bound:
            raise KeyboardInterrupt

    instance = Instance([Resource("R", [1, 0, 1])], [work("w", 2, 1, R=1)])
    result = punchplan.solve(instance, compare_freedoms=True, progress=interrupt)
    assert (result.interrupted, result.status, result.makespan, result.lower_bound) == (True, "feasible", 4, None)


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


def portfolio(projects, activities, rate=0.0, **parts):
    owned = [activity._replace(project=project.id) for activity, project in zip(activities, projects)]
    return Instance([Resource("R", 1)], owned, projects=projects, selection=Selection(1, None, rate), **parts)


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


@pytest.mark.parametrize("method", METHODS)
def test_selection_at_the_edges(method):
    at_once = portfolio([Project("A", returns=[5])], [job("a", 0, finish_by=0)])
    large = portfolio(
        [Project("A", returns=[123456789012.34]), Project("B", returns=[1 / 3])], [job("a", 1), job("b", 1)]
    )
    assert punchplan.select(at_once, method=method).profit == 5
    assert punchplan.select(large, method=method).profit == 123456789012.34
    assert punchplan.select(large, method=method, schedules=1).upper_bound >= 123456789012.34


def test_an_activity_outside_the_only_project_gets_a_warning():
    instance = Instance([], [job("a", 1)._replace(project="A"), job("b", 1)], projects=[Project("A", returns=[5])])
    assert "b belong to no project" in punchplan.select(instance).warnings[0]


def test_work_too_large_to_interrupt_keeps_a_true_bound_and_says_so():
    activities = [job("a", 1000, R=1), job("b", 1000, R=1), job("c", 10)]
    instance = Instance([Resource("R", [1] * 500 + [0, 1])], activities, [Link("a", "c", "SS", 5)])
    result = punchplan.solve(instance, preempt=True)
    assert (result.status, result.makespan, result.lower_bound) == ("feasible", 2501, 2001)
    assert "interruptions are sought in at most" in result.warnings[-1]
