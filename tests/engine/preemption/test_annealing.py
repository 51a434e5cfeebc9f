"""Simulated annealing with interruptions."""

import pytest

import punchplan
from punchplan.engine.generation.preemptive import generate_preemptive

from support import ANSWERS, CASES


@pytest.mark.parametrize(
    "case", ["preemptive/paper-example.json", "preemptive/works-4.json", "preemptive/works-6.json"]
)
def test_annealing_is_valid_repeats_and_claims_no_more_than_it_proves(case):
    first, again = (punchplan.solve(CASES / case, method="annealing", schedules=300, seed=3) for _ in range(2))
    assert first.schedule == again.schedule
    assert first.lower_bound <= ANSWERS[case]["makespan"] <= first.makespan
    assert (first.status == "optimal") == (first.makespan == first.lower_bound)


def test_annealing_the_modes_too_gives_shorter_schedules():
    instances = [generate_preemptive(seed, activities=15) for seed in range(4)]
    by_rule, annealed = (
        sum(punchplan.solve(own, method="annealing", schedules=300, anneal_modes=flag).makespan for own in instances)
        for flag in (False, True)
    )
    assert annealed < by_rule
