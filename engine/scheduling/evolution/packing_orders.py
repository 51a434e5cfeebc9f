"""Activity orders that pack the resources tightly, for single-mode problems.

The parallel scheme fills each moment before it moves on, and prefers activities that are hard to combine with others.
Which those are is learned as in cutting stock, by sequential value correction.
"""

import numpy as np

from ..problem import Problem
from .decoding import ArrayDecoder
from .tables import Array, Schedules
from .words import pack_words

_NOT_RUNNING = 32_000


def can_pack(problem: Problem) -> bool:
    """It takes every link for a plain one and every capacity at its peak, so its schedules are only orders."""
    return problem.single_mode and problem.horizon < _NOT_RUNNING and problem.packing.bits <= 64


class Packer:
    """`values` holds each activity's worth, such that the activities of a well-packed period are worth 1."""

    def __init__(self, decoder: ArrayDecoder) -> None:
        self.tables = tables = decoder.tables
        (word,) = pack_words(tables)
        self.guards, self.idle, self.demands = word.guards, word.idle_at_peaks, word.demands
        self.durations = np.maximum(1, tables.durations)
        work = tables.work.astype(float) + 1e-9
        loads = work.sum(axis=0)
        sizes = work @ (loads / loads.max()) ** 3 / self.durations
        self.values = sizes * loads.max() / (sizes @ self.durations)
        none = np.zeros((1, len(sizes)), np.int16)
        self.followers = [np.vstack([direction.linked, none]).astype(np.int16) for direction in decoder.directions]

    def learn(self, best: Schedules) -> None:
        """Raise the value of activities that run in periods of low total value."""
        count, length = len(best.starts), int(best.finishes.max()) + 2
        starts, finishes = ((times + np.arange(count)[:, None] * length).ravel() for times in best[:2])
        values = np.tile(self.values, count)
        changes = np.bincount(starts, values, count * length) - np.bincount(finishes, values, count * length)
        shares = np.r_[0, (1 / np.maximum(changes.cumsum(), 0.05)).cumsum()]
        factors = (shares[finishes] - shares[starts]).reshape(count, -1).mean(axis=0) / self.durations
        self.values = self.values * np.sqrt(np.where(factors > 0, factors, 1))

    def starts(self, positions: Array, backward: bool, pull: float, random: np.random.Generator) -> Array:
        """Start times by priorities that mix each activity's position, from 0 to 1, with its value."""
        values = self.values / (self.values.std() + 1e-9) + 0.15 * random.standard_normal(positions.shape)
        priorities = pull * random.lognormal(0, 1, (len(positions), 1)) * values - positions
        ranks = (priorities.argsort(axis=1).argsort(axis=1) + 1).astype(np.int16)
        return self._parallel(ranks, self.followers[backward])

    def _parallel(self, ranks: Array, followers: Array) -> Array:
        """Each step starts the best activity that fits now, or else ends the next one. So 2n steps do all.

        `waiting` counts unfinished predecessors, and is negative once an activity has started.
        """
        demands, durations = self.demands, self.tables.durations.astype(np.int16)
        count, size = ranks.shape
        origins = np.arange(count) * size
        waiting = np.tile(followers.sum(axis=0, dtype=np.int16), (count, 1))
        running = np.full((count, size), _NOT_RUNNING, np.int16)
        finishes = np.zeros((count, size), np.int16)
        load, now = np.full(count, self.idle), np.zeros(count, np.int16)
        for _ in range(2 * size):
            loads = load[:, None] + demands
            loads &= self.guards
            open_ranks = ((loads == 0) & (waiting == 0)) * ranks
            best, ending = open_ranks.argmax(axis=1), running.argmin(axis=1)
            next_end = running.take(origins + ending)
            starting = (open_ranks.take(origins + best) > 0) & (next_end > now)
            cells = origins + np.where(starting, best, ending)
            running.put(cells, np.where(starting, now + durations.take(best), _NOT_RUNNING))
            waiting.put(cells, -1)
            finishes.put(cells, next_end)
            load += np.where(starting, demands.take(best), -demands.take(ending))
            now = np.where(starting, now, next_end)
            waiting -= followers.take(np.where(starting, size, ending), 0)
        return np.asarray(finishes - durations)
