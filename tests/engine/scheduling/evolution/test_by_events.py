"""The array decoder that goes by events."""

from dataclasses import replace
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from punchplan import Mode
from punchplan.engine.scheduling.decoder import Decoder, priority_order
from punchplan.engine.scheduling.evolution.by_events import EventDecoder
from punchplan.engine.scheduling.evolution.population import Evolution
from punchplan.engine.scheduling.evolution.tables import Tables
from punchplan.engine.search_tools.effort import Effort

from search_support import Checking, prepared
from support import EVERYTHING, random_instance, seeds

BY_EVENTS = EVERYTHING - {"demands", "partial", "cycles", "matrix"}


def stretched(instance, times, units):
    """With longer periods, and amounts so large that the resources need several machine words."""
    resources = [
        r._replace(capacity=[n * units for n in ([r.capacity] if isinstance(r.capacity, int) else r.capacity)])
        if r.kind == "renewable"
        else r
        for r in instance.resources
    ]
    activities = [
        a._replace(
            modes=[
                Mode(m.duration * times, {r: n * (units if r[0] == "R" else 1) for r, n in m.demand.items()})
                for m in a.modes
            ]
        )
        for a in instance.activities
    ]
    return replace(instance, resources=resources, activities=activities)


@given(seeds, st.sampled_from([1, 40, 5000]), st.sampled_from([1, 10**12]))
def test_the_event_decoder_places_as_the_plain_one_does(seed, times, units):
    random = Random(seed)
    if not (problem := prepared(stretched(random_instance(random, 10, BY_EVENTS - {"deadline"}), times, units))):
        return
    tables, rows = Tables(problem), range(6)
    choices = [[random.randrange(len(problem.options[group[0]])) for group in problem.mode_groups] for _ in rows]
    plain = [Decoder(problem, problem.options_for(choice)) for choice in choices]
    keys = [np.argsort(priority_order(d.forwards.ordering, [random.random() for _ in d.chosen])) for d in plain]
    modes = [[options.index(option) for options, option in zip(problem.options, d.chosen)] for d in plain]
    placed = EventDecoder(tables).decode(np.array(keys), np.array(modes), None)
    for row, decoder in enumerate(plain):
        expected = decoder.forward(keys[row].tolist())
        assert placed.starts[row].tolist() == expected if expected else placed.makespans[row] > problem.horizon


@settings(max_examples=20)
@given(seeds, st.sampled_from([1, 40, 5000]))
def test_evolution_by_events_offers_only_valid_schedules(seed, times):
    features = BY_EVENTS - {"deadline", "dates"}
    if problem := prepared(stretched(random_instance(Random(seed), 50, features, longest=9), times, 1)):
        effort = Effort(schedules=100)
        evolution = Evolution(problem, Checking(problem), effort, seed, 1)
        while not effort.spent():
            evolution.advance()
        assert evolution.population.starts.shape[1] == problem.size
