"""A first schedule under maximum lags: change an activity list where its decoding fails, until it gets to the end."""

import math
from random import Random

import numpy as np

from ..evolution.tables import Array
from ..problem import Problem
from .decoder import Change, DeadEnd, LagDecoder

# Chosen by trial on ubo200.
_ENDS_SHARE = 0.3  # of the changes: these move an end of the failed lag, and the rest any activity in its stretch
_TEMPERATURE = 4  # in positions: a list that fails so much sooner is still kept with a chance of 1/e
_PATIENCE = 300  # tries that get no further, after which the list starts afresh


class ListRepair:
    """Annealing on one activity list, scored by how many of its activities can be placed before a dead end."""

    def __init__(self, problem: Problem, decoder: LagDecoder, random: Random) -> None:
        self.problem, self.decoder, self.random = problem, decoder, random
        self._order = np.arange(problem.size)
        self._dead_end: DeadEnd | None = None
        self._furthest = self._tries_in_vain = 0

    def next_try(self) -> Array | None:
        """Decode one more list, and return its schedule if it has one."""
        size, dead_end, change = self.problem.size, self._dead_end, None
        self._tries_in_vain += 1
        if dead_end is None or self._tries_in_vain > _PATIENCE:
            order, dead_end = self._structure_by_structure(), None
            self._furthest = self._tries_in_vain = 0
        else:
            order = self._changed(dead_end)
            first_changed = int((order != self._order).argmax())
            change = Change(dead_end.starts, min(first_changed, dead_end.blocker), size, 0)
        found = self.decoder.decode(order.tolist(), self.problem.horizon, change)
        if not isinstance(found, DeadEnd):
            return found
        setback = dead_end.furthest - found.furthest if dead_end else 0
        if setback <= 0 or self.random.random() < math.exp(-setback / _TEMPERATURE):
            self._order, self._dead_end = order, found
        if found.furthest > self._furthest:
            self._furthest, self._tries_in_vain = found.furthest, 0
        return None

    def _structure_by_structure(self) -> Array:
        """Maximum lags are easiest to keep when nothing comes between the activities of one cycle structure.

        Within one, the order is by a random mix of early and late starts.
        """
        distances, share = self.decoder.distances, self.random.random()
        heads, tails = distances.max(axis=0), distances.max(axis=1)
        return np.lexsort((share * heads - (1 - share) * tails, self.problem.network.component_of))

    def _changed(self, dead_end: DeadEnd) -> Array:
        """Move an activity out of the stretch that is too long, with those that must stay ahead of it, or behind."""
        random, distances = self.random, self.decoder.distances
        first, last = dead_end.blocker, dead_end.position
        place = random.choice((first, last)) if random.random() < _ENDS_SHARE else random.randint(first, last)
        earlier = place == last or (place != first and random.random() < 0.5)
        # The half puts the activity between two positions, so that it ties with no other.
        step = 1.5 + random.randint(0, last - first + 1)
        node, positions = self._order[place], np.arange(self.problem.size)
        if earlier:
            keys = np.where(distances[self._order, node] >= 0, np.minimum(positions, place - step), positions)
        else:
            keys = np.where(distances[node, self._order] >= 0, np.maximum(positions, place + step), positions)
        return self._order[np.argsort(keys, kind="stable")]
