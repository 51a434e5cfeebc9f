"""Activity orders that pack the resources tightly, for single-mode problems.

The parallel scheme fills each moment before it moves on, and prefers activities that are hard to combine with others.
Which those are is learned as in cutting stock, by sequential value correction.
"""

import numpy as np

from ..problem import Problem
from .decoding import ArrayDecoder
from .tables import Array, Schedules
from .words import WORD_BITS, pack_words

_NOT_RUNNING = 32_000  # stands for the finish of an activity that is not running; later than any real one

# The numbers were chosen by trial on j120 and RG300.
# How far an activity's value moves it forward in the order. Founders have no better order to keep to.
_PULL_ON_FOUNDERS, _PULL_ON_CHILDREN = 0.2, 0.04
_VALUE_NOISE = 0.15  # in standard deviations of the values
_ELITE_SIZE = 16  # the number of best schedules that values are learned from
_LEAST_PERIOD_VALUE = 0.05  # keeps a nearly empty period from outweighing all others
_PACKING_COST = 2.5  # the time of a packed child, against that of another
_LEAST_SHARE, _MOST_SHARE = 0.03, 0.5  # of the generations
_LEARNING_RATE = 0.6  # how far a success rate moves towards that of the latest generation
_FIRST_SUCCESS_RATE = 0.1


def can_pack(problem: Problem) -> bool:
    """Whether `Packer` can be used.

    It treats every link as finish to start without a lag, and every capacity as at its peak. So its schedules may be
    infeasible, and serve only as orders for a decoder.
    """
    return problem.single_mode and problem.horizon < _NOT_RUNNING and problem.packing.bits <= WORD_BITS


class PackingTurns:
    """Decides which generations are packed: a share in proportion to packing's success for its cost, within limits.

    `_owed` adds up that share, and a generation is packed each time it reaches 1.
    """

    def __init__(self) -> None:
        self._packing_success = self._other_success = _FIRST_SUCCESS_RATE
        self._owed = 0.0
        self._packing = False

    def take(self) -> bool:
        """Whether the next generation is packed."""
        worth = self._packing_success / _PACKING_COST
        self._owed += min(_MOST_SHARE, max(_LEAST_SHARE, worth / (worth + self._other_success + 1e-9)))
        self._packing = self._owed >= 1
        if self._packing:
            self._owed -= 1
        return self._packing

    def credit(self, share: float) -> None:
        """Learn what share of the last generation was good."""
        if self._packing:
            self._packing_success += _LEARNING_RATE * (share - self._packing_success)
        else:
            self._other_success += _LEARNING_RATE * (share - self._other_success)


class Packer:
    """Makes schedules by the parallel scheme, with priorities that favour the activities of high value.

    `values` is by activity, scaled so that the activities running in a well-packed period add up to 1.
    `followers[backward][i, j]` is 1 if a link leads from i to j. A last row of zeros stands for no activity.
    """

    def __init__(self, decoder: ArrayDecoder, random: np.random.Generator) -> None:
        self.tables = tables = decoder.tables
        self.random, self.turns = random, PackingTurns()
        (word,) = pack_words(tables)
        self.guards, self.idle, self.demands = word.guards, word.idle_at_peaks, word.demands
        self.durations = np.maximum(1, tables.durations)
        work = tables.work.astype(float) + 1e-9
        loads = work.sum(axis=0)
        # At first an activity is worth its demands, and the cube makes the busiest resources count most.
        sizes = work @ (loads / loads.max()) ** 3 / self.durations
        self.values = sizes * loads.max() / (sizes @ self.durations)
        no_activity = np.zeros((1, len(sizes)), np.int16)
        self.followers = [np.vstack([way.linked, no_activity]).astype(np.int16) for way in decoder.directions]

    def founders(self, count: int) -> Schedules:
        """Roughly in order of late start."""
        problem = self.tables.problem
        positions = np.array(problem.late_starts(problem.critical_path)) / (problem.critical_path + 1)
        return self._packed(np.tile(positions, (count, 1)), _PULL_ON_FOUNDERS, backward=False)

    def children(self, population: Schedules, fathers: Schedules, mothers: Schedules, *, backward: bool) -> Schedules:
        """Roughly in the order of a random weighted mean of each father's and mother's starts."""
        self._learn(population.rows(slice(_ELITE_SIZE)))
        blend = self.random.random((len(fathers.starts), 1))
        positions = (blend * fathers.starts + (1 - blend) * mothers.starts) / (fathers.makespans[:, None] + 1)
        return self._packed(positions, _PULL_ON_CHILDREN, backward=backward)

    def _learn(self, best: Schedules) -> None:
        """Raise the value of activities that run in periods of low total value, and lower that of the others.

        An activity's factor is the mean of 1 / (total value of the period), over its periods in all these schedules.
        The schedules are laid end to end, so that one running sum gives every period's total.
        """
        count, length = len(best.starts), int(best.finishes.max()) + 2
        origins = np.arange(count)[:, None] * length
        starts, finishes = (best.starts + origins).ravel(), (best.finishes + origins).ravel()
        values = np.tile(self.values, count)
        changes = np.bincount(starts, values, count * length) - np.bincount(finishes, values, count * length)
        inverse_sums = np.r_[0, (1 / np.maximum(changes.cumsum(), _LEAST_PERIOD_VALUE)).cumsum()]
        factors = (inverse_sums[finishes] - inverse_sums[starts]).reshape(count, -1).mean(axis=0) / self.durations
        self.values = self.values * np.sqrt(np.where(factors > 0, factors, 1))

    def _packed(self, positions: Array, pull: float, *, backward: bool) -> Schedules:
        """By priorities that mix each activity's position, from 0 to 1, with its value."""
        values = self.values / (self.values.std() + 1e-9) + _VALUE_NOISE * self.random.standard_normal(positions.shape)
        priorities = pull * self.random.lognormal(0, 1, (len(positions), 1)) * values - positions
        ranks = (priorities.argsort(axis=1).argsort(axis=1) + 1).astype(np.int16)
        starts = self._parallel(ranks, self.followers[backward])
        return Schedules(starts, starts + self.tables.durations, np.zeros(starts.shape, np.int64))

    def _parallel(self, ranks: Array, followers: Array) -> Array:
        """Parallel schedule generation: the starts for `ranks`, both by schedule and activity. The highest goes first.

        Each step starts the best activity that fits now, or else ends the next one, so 2n steps do all.
        `waiting` counts unfinished predecessors, and is negative once an activity has started. `running` holds the
        finish of each activity in progress. `finishes` is written when an activity starts and again when it ends, and
        only the second value counts.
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
