"""Simulated annealing under maximum lags."""

from dataclasses import replace
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan import Link
from punchplan.engine.scheduling.max_lags.annealing import LagAnnealing
from punchplan.engine.scheduling.problem import solution_of
from punchplan.engine.search_tools.effort import Effort

from search_support import Checking, prepared
from support import random_instance, seeds


def with_maximum_lags(instance, random):
    """Lags that the schedule of a priority rule keeps, but only just."""
    starts = {piece.activity: piece.start for piece in punchplan.solve(instance, schedules=1).schedule}
    pairs = [random.sample(sorted(starts), 2) for _ in starts]
    lags = [Link(a, b, "SS", starts[b] - starts[a] - random.randint(0, 6)) for a, b in pairs]
    return replace(instance, links=[*instance.links, *lags])


@settings(max_examples=30)
@given(seeds, st.sampled_from([set(), {"demands", "capacity", "types"}]))
def test_annealing_under_maximum_lags_holds_only_valid_schedules(seed, features):
    random = Random(seed)
    instance = random_instance(random, 30, features, longest=9)
    if punchplan.solve(instance, schedules=1).makespan is None:
        return
    problem = prepared(with_maximum_lags(instance, random))
    annealing = LagAnnealing(problem, Checking(problem), Effort(schedules=300), seed)
    while not annealing.effort.spent() and not annealing.incumbent.settled:
        annealing.advance()
        if annealing.starts is not None:
            starts, ends = annealing.starts, annealing.starts + problem.shortest
            starts = ends.max() - ends if annealing._backward else starts
            annealing.incumbent.offer(solution_of(starts.tolist(), problem.options_for([])))
    assert not annealing.incumbent.settled
