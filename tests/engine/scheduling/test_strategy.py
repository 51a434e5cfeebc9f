"""The default method repeats exactly, and serves large instances."""

from dataclasses import replace

import pytest

import punchplan

from search_support import drawn
from support import SOLVER


@pytest.mark.parametrize("modes", [1, 3])
def test_seed_and_schedules_repeat_exactly(modes):
    instance = drawn(60, 2, modes=(modes, modes))
    first, again, other = (
        punchplan.solve(instance, schedules=1500, seed=s, jobs=j) for s, j in ((1, 1), (1, 2), (2, 1))
    )
    assert replace(first, seconds=0) == replace(again, seconds=0)
    assert (first.schedules, first.status) == (1500, "feasible")
    assert other.schedule != first.schedule


def test_ten_thousand_activities():
    instance = drawn(10_000, 1)
    result = punchplan.solve(instance, schedules=3)
    assert len(result.schedule) == 10_002
    assert result.makespan < 2 * result.lower_bound


@pytest.mark.parametrize(("name", "most"), [("dates-2000", 490), ("queue-1000", 3038), ("maxlags-10000", 956)])
def test_large_instances_get_a_schedule_from_a_few_tries(name, most):
    assert punchplan.solve(SOLVER / f"{name}.json.gz", schedules=7).makespan <= most
