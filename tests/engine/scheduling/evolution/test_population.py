"""The genetic search, beside sampling."""

from random import Random

import pytest
from hypothesis import given

from punchplan.engine.scheduling.evolution.population import Evolution
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.scheduling.sampling import sample
from punchplan.engine.search_tools.effort import Effort

from search_support import Checking, drawn, prepared
from support import EVERYTHING, random_instance, seeds


@pytest.mark.parametrize("features", [EVERYTHING, {"modes", "budgets", "groups", "dates", "projects", "secondary"}])
@given(seeds)
def test_heuristics_offer_only_valid_schedules(features, seed):
    if problem := prepared(random_instance(Random(seed), 8, features)):
        incumbent, effort = Checking(problem), Effort(schedules=150)
        evolution, samples = (
            Evolution(problem, incumbent, effort, seed, 1),
            sample(problem, incumbent, effort, Random(seed)),
        )
        next(samples)
        while not effort.spent():
            evolution.advance()
        assert effort.schedules == 150


def test_evolution_beats_sampling_at_equal_schedules():
    problem = prepared(drawn(60, 1))
    evolved, sampled, effort = Incumbent(problem.horizon), Incumbent(problem.horizon), Effort(schedules=4000)
    evolution = Evolution(problem, evolved, effort, 0, 1)
    while not effort.spent():
        evolution.advance()
    effort = Effort(schedules=4000)
    for _ in sample(problem, sampled, effort, Random(0)):
        if effort.spent():
            break
    assert evolved.best.makespan < sampled.best.makespan
