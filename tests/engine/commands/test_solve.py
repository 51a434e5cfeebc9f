"""`solve` on instances, against brute force and known answers."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest
from hypothesis import given

import punchplan
from punchplan import Instance, Link, Resource

from search_support import assert_agrees_with_brute_force
from support import ANSWERS, CASES, CORPUS, TINY, cases, job, needs_corpus, random_instance, seeds

METHODS = ["auto", "enumeration"]


@given(seeds)
def test_default_agrees_with_brute_force(seed):
    assert_agrees_with_brute_force(random_instance(Random(seed), 4))


@pytest.mark.parametrize(("case", "method"), [*product(cases("decks"), METHODS), *product(cases("extended"), ["auto"])])
def test_cases_are_solved_with_proof(case, method):
    result = punchplan.solve(CASES / case, method=method)
    assert (result.status, result.makespan) == (ANSWERS[case]["status"], ANSWERS[case].get("makespan"))


@pytest.mark.parametrize("method", METHODS)
def test_tiny_project(method):
    # POUR BASE takes three of the four labourers, so the drains wait and go beside the frame: 2 + 3 + 2.
    assert punchplan.solve(TINY, method=method).makespan == 7


@needs_corpus
@pytest.mark.parametrize("method", METHODS)
def test_first_psplib_file(method):
    result = punchplan.solve(CORPUS / "psplib-sm/j30/j301_1.sm", method=method)
    assert (result.status, result.makespan) == ("optimal", 43)


@pytest.mark.parametrize("method", METHODS)
class TestAwkwardInstances:
    def test_milestone_may_ask_for_more_than_there_is(self, method):
        instance = Instance([Resource("R", 2)], [job("a", 3, R=2), job("m", 0, R=99)], [Link("a", "m", "SS", 1)])
        assert punchplan.solve(instance, method=method).makespan == 3

    def test_no_dummies_and_no_links(self, method):
        instance = Instance([Resource("R", 3)], [job("a", 2, R=2), job("b", 3, R=2), job("c", 4, R=1)])
        assert punchplan.solve(instance, method=method).makespan == 5

    def test_no_activities(self, method):
        result = punchplan.solve(Instance([], []), method=method)
        assert (result.status, result.makespan) == ("optimal", 0)

    @pytest.mark.parametrize("scale", [10**6, 10**9])
    def test_huge_durations(self, method, scale):
        lengths = [scale + 3, scale - 1, 2 * scale + 7, scale // 2 + 11, scale + 500, 17, 3 * scale - 40]
        instance = Instance([Resource("R", 5)], [job(str(n), length, R=2) for n, length in enumerate(lengths)])
        splits = (sum(n for n, left in zip(lengths, sides) if left) for sides in product([0, 1], repeat=len(lengths)))
        result = punchplan.solve(instance, method=method)
        assert (result.status, result.makespan) == ("optimal", min(max(n, sum(lengths) - n) for n in splits))

    def test_last_activity_need_not_finish_last(self, method):
        instance = Instance([], [job("a", 9), job("b", 1)], [Link("a", "b", lag=-8)])
        assert punchplan.solve(instance, method=method).makespan == 9

    def test_production_that_stops_for_good(self, method):
        result = punchplan.solve(
            Instance([Resource("R", [1, 1, 1, 0])], [job("a", 2, R=1), job("b", 2, R=1)]), method=method
        )
        assert result.status == "infeasible"
        assert "resource R" in result.reason


@given(seeds)
def test_scaling_time_scales_the_optimum(seed):
    small = random_instance(Random(seed), 6, {"lags", "types", "cycles", "modes", "dates"})
    factor = 1_000_003

    def scaled(activity):
        modes = [mode._replace(duration=mode.duration * factor) for mode in activity.modes]
        finish_by = activity.finish_by and activity.finish_by * factor
        return activity._replace(modes=modes, not_before=activity.not_before * factor, finish_by=finish_by)

    links = [link._replace(lag=link.lag * factor) for link in small.links]
    large = replace(small, activities=[scaled(activity) for activity in small.activities], links=links)
    expected, result = punchplan.solve(small), punchplan.solve(large)
    assert (result.status, result.makespan) == (expected.status, expected.makespan and expected.makespan * factor)


def test_a_time_out_proves_nothing():
    instance = punchplan.read(CASES / "decks/site-3.net")
    for method in METHODS:
        result = punchplan.solve(instance, method=method, time_limit=0)
        assert result.status == "unknown"
        assert "not proven" in result.reason


def test_ctrl_c_returns_the_best_so_far():
    def interrupt(makespan, bound):
        if makespan is not None:
            raise KeyboardInterrupt

    result = punchplan.solve(CASES / "decks/site-10.net", progress=interrupt)
    assert (result.interrupted, result.status) == (True, "feasible")
    assert result.lower_bound < result.makespan
    assert punchplan.check(CASES / "decks/site-10.net", result)
