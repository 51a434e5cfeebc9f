"""Generating portfolios from a code."""

import punchplan
from punchplan.engine.generation.tradeoff import generate_tradeoff


def test_generated_portfolio_follows_its_code_and_repeats():
    instance = generate_tradeoff("4-30-31-32-500-600-3-2", 1)
    assert [resource.capacity for resource in instance.resources] == [31, 32, 500, 600]
    assert (len(instance.projects), instance.deadline, instance.selection) == (4, 30, (3, 2, 0.15))
    first, again = (punchplan.tradeoff(instance, schedules=400) for _ in range(2))
    assert first.solutions == again.solutions
    assert (first.status, len(first.solutions) > 3) == ("feasible", True)
