"""Implicit enumeration and its accelerators."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Mode, Resource

from search_support import assert_agrees_with_brute_force
from support import CASES, SIMPLE, job, random_instance, seeds


@given(seeds, st.booleans(), st.booleans(), st.booleans(), st.booleans())
def test_enumeration_agrees_with_brute_force_however_it_is_switched(seed, bound, activities, resources, pruning):
    instance = random_instance(Random(seed), 4, SIMPLE)
    switches = dict(
        zip(["no_lower_bound", "no_sort_activities", "no_sort_resources"], [bound, activities, resources]),
        no_pruning=pruning,
    )
    assert_agrees_with_brute_force(instance, method="enumeration", **switches)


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


def test_enumeration_refuses_by_name():
    instance = Instance([], [Activity("a", [Mode(1), Mode(2)])])
    with pytest.raises(punchplan.UnsupportedError, match=r"several modes.*--method auto"):
        punchplan.solve(instance, method="enumeration")
