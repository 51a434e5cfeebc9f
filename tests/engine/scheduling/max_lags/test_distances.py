"""The least times between starts."""

from random import Random

import numpy as np
from hypothesis import given

import punchplan
from punchplan.engine.scheduling.max_lags.distances import tightened_distances

from search_support import cold_cpsat, prepared
from support import random_instance, seeds


@given(seeds)
def test_tightened_distances_hold_in_an_optimal_schedule_and_refute_only_the_impossible(seed):
    instance = random_instance(Random(seed), 7, {"cycles", "types", "demands", "capacity", "lags"})
    if not (problem := prepared(instance)):
        return
    distances, result = tightened_distances(problem, bool), punchplan.solve(instance)
    if distances is None:
        assert cold_cpsat(instance) is None
    elif result.schedule:
        starts = np.array([piece.start for piece in result.schedule])
        assert (starts - starts[:, None] >= distances).all()
