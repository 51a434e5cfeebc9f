from dataclasses import replace
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Link, Mode, Resource

from support import (
    ANSWERS,
    CASES,
    CORPUS,
    DAM,
    SIMPLE,
    TINY,
    cases,
    exists_schedule,
    job,
    needs_corpus,
    random_instance,
)

METHODS = ["auto", "enumeration"]
seeds = st.integers(0, 10**9)


def assert_agrees_with_brute_force(instance, **options):
    result = punchplan.solve(instance, strict_dates=True, **options)
    if result.status == "infeasible":
        assert result.reason
        assert not exists_schedule(instance, 16)
    else:
        assert result.status == "optimal"
        assert exists_schedule(instance, result.makespan)
        assert result.makespan == 0 or not exists_schedule(instance, result.makespan - 1)


@given(seeds)
def test_default_agrees_with_brute_force(seed):
    assert_agrees_with_brute_force(random_instance(Random(seed), 4))


@given(seeds, st.booleans(), st.booleans(), st.booleans(), st.booleans())
def test_enumeration_agrees_with_brute_force_however_it_is_switched(seed, bound, activities, resources, pruning):
    instance = random_instance(Random(seed), 4, SIMPLE)
    switches = dict(
        zip(["no_lower_bound", "no_sort_activities", "no_sort_resources"], [bound, activities, resources]),
        no_pruning=pruning,
    )
    assert_agrees_with_brute_force(instance, method="enumeration", **switches)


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
def test_dam_with_too_little_grouting_plant_says_why(method):
    dam = punchplan.read(DAM)
    assert punchplan.solve(dam, method=method).status == "optimal"
    short = replace(dam, resources=[r._replace(capacity=9) if r.id == "4" else r for r in dam.resources])
    result = punchplan.solve(short, method=method)
    assert (result.status, result.schedule) == ("infeasible", ())
    for words in ("DRILLING & GROUTING PLANT", "918 (GROUT CUT-OFF CENTRE)", "imposed finish of activity 350"):
        assert words in result.reason


def test_each_accelerator_buys_something():
    def effort(case, **switches):
        result = punchplan.solve(CASES / "decks" / case, method="enumeration", schedules=200_000, **switches)
        assert result.status == "optimal"
        return result.nodes, result.resource_checks

    plain, unsorted = (
        effort("site-7.net", no_pruning=True),
        effort("site-7.net", no_pruning=True, no_sort_activities=True),
    )
    assert unsorted[0] > plain[0]
    assert effort("site-7.net", no_sort_activities=True)[0] < unsorted[0]
    assert effort("site-7.net", no_pruning=True, no_sort_resources=True)[1] > plain[1]
    crowd = Instance([Resource("R", 1)], [job(str(n), 2, R=1) for n in range(6)])
    with_bound, without = (
        punchplan.solve(crowd, method="enumeration", no_pruning=True, no_lower_bound=not bound).nodes
        for bound in (True, False)
    )
    assert with_bound == 6 < without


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


def test_impossible_imposed_finish_moves_unless_dates_are_strict():
    instance = Instance([], [job("a", 4), job("b", 2, finish_by=3)], [Link("a", "b")])
    moved = punchplan.solve(instance)
    assert moved.makespan == 6
    assert "imposed finish is moved" in moved.warnings[0]
    strict = punchplan.solve(instance, strict_dates=True)
    assert strict.status == "infeasible"
    assert "imposed finish of activity b" in strict.reason


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (Instance([Resource("R", 2, name="Crane")], [job("a", 1, R=3)]), "a needs 3 of resource R (Crane)"),
        (Instance([Resource("N", 4, "nonrenewable")], [job("a", 1, N=3), job("b", 1, N=3)]), "N is short by 2"),
        (Instance([], [job("a", 5)], deadline=4), "the deadline"),
        (Instance([], [job("a", 5), job("b", 1)], [Link("a", "b"), Link("b", "a", "SS", -4)]), "a -> b"),
    ],
)
def test_reasons(instance, words):
    result = punchplan.solve(instance)
    assert result.status == "infeasible"
    assert words in result.reason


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


def test_enumeration_refuses_by_name():
    instance = Instance([], [Activity("a", [Mode(1), Mode(2)])])
    with pytest.raises(punchplan.UnsupportedError, match=r"several modes.*--method auto"):
        punchplan.solve(instance, method="enumeration")
