"""Children by large-neighbourhood search: one window of a schedule's time is solved again in another parent's order.

The father's schedule stays before the window, and its right-justified twin after it, so a trial costs only the
activities between them. Most trials are bad, and that shows at once: they delay the next few activities beyond their
late starts. Only the most promising become children.
"""

import math

import numpy as np

from ...search_tools.effort import Effort
from .breeders import ArrayBreeder
from .by_periods import PeriodDecoder
from .partial import PartialDecoder, PartialSchedules
from .tables import Array, Schedules, Tables
from .variation import SHIFTS, best_windows, random_parents, shift

# The numbers were chosen by trial on j120, at 1,000 to 50,000 schedules. None of them is sensitive.
_TRIALS_PER_CHILD = 4
_SMALLEST_WINDOW, _LARGEST_WINDOW = 0.1, 0.35  # as shares of the activities
_WINDOWS_TRIED = 6
_PROBES = 6  # activities after the window, whose delays tell how good a trial is
# A trial's score is in periods of delay. A period of the father's makespan, and of work gained, count as so much.
_MAKESPAN_WEIGHT, _GAIN_WEIGHT = 0.4, 1.0
_HOPELESS = 0.5  # typical durations by which a child may be longer than its father before it is justified


def suits(tables: Tables) -> bool:
    """Whether `WindowBreeder` can be used, given that `by_periods.suits` the problem."""
    return tables.most_modes == 1 and tables.reversible


class WindowBreeder(ArrayBreeder):
    """Keeps a right-justified twin with every schedule. Generations alternate between the two directions of time."""

    passes = 5

    def __init__(self, tables: Tables, effort: Effort, random: np.random.Generator, decoder: PeriodDecoder) -> None:
        super().__init__(tables, effort, random, decoder)
        self.rate *= ArrayBreeder.passes / self.passes
        self._partial_decoders = [PartialDecoder(decoder, backward=backward) for backward in (False, True)]

    def founders(self, count: int) -> Schedules:
        return self._with_twins(self._first_schedules(count), backward=False)

    def children(self, population: Schedules, count: int) -> Schedules:
        backward = self._backward = not self._backward
        parents = population.turned() if backward else population
        if self.packer and self.packer.turns.take():
            self.effort.schedules += count
            packed = self.packer.children(population, *random_parents(parents, count, self.random), backward=backward)
            return self._with_twins(packed, backward=backward)
        fathers, mothers = random_parents(parents, _TRIALS_PER_CHILD * count, self.random)
        trials, scores = self._trials(fathers, mothers, backward=backward)
        # Of the trials that differ from their fathers, only the best are completed.
        best = np.argsort(scores, kind="stable")[:count]
        best = best[np.isfinite(scores[best])]
        if not len(best):
            return population.rows(best)
        fathers = fathers.rows(best)
        children = self._completed(trials.rows(best), fathers.turned(), backward=not backward)
        hopeful = children.makespans <= fathers.makespans + _HOPELESS * self.tables.typical_duration
        if not hopeful.any():
            return children.rows(hopeful)
        return self._with_twins(children.rows(hopeful), backward=not backward)

    def _random_windows(self, fathers: Schedules) -> Array:
        """By try, father, and opening and closing time. A window may hang over either end, and is then cut short."""
        count, size = fathers.starts.shape
        lengths = 1 + (size * self.random.uniform(_SMALLEST_WINDOW, _LARGEST_WINDOW, (_WINDOWS_TRIED, count)))
        firsts = size * self.random.random(lengths.shape) - lengths / 2
        positions = np.clip(np.stack([firsts, firsts + lengths], axis=2), 0, size).astype(np.int64)
        times = np.c_[np.sort(fathers.starts, axis=1), fathers.makespans + 1]
        return np.asarray(times[np.arange(count)[:, None], positions])

    def _trials(self, fathers: Schedules, mothers: Schedules, *, backward: bool) -> tuple[PartialSchedules, Array]:
        """Decode each trial's window and the probes after it, and score it. Lower is better.

        A trial that equals its father scores infinity.
        """
        size = self.tables.size
        windows, gains = best_windows(self.tables, fathers, mothers, self._random_windows(fathers))
        before, after = fathers.starts < windows[:, :1], fathers.starts >= windows[:, 1:]
        window_begins, window_ends = before.sum(axis=1), size - after.sum(axis=1)

        # Three ranges of keys that cannot meet: before the window, in it, and after it in the order of the twin.
        apart = 4 * (self.tables.problem.horizon + 1)
        keys = self._shifted_starts(mothers, fathers, window_begins, window_ends, backward=backward) + apart
        keys = np.where(after, fathers.twin_starts.astype(np.int32) + 3 * apart, keys * ~before)
        lists = self.decoder.activity_lists(keys, backward=backward)
        trials = PartialSchedules(lists, window_begins, fathers.finishes * before)
        trials = self._extended(trials, np.minimum(window_ends + _PROBES, size), backward=backward)

        probes = np.take_along_axis(lists, np.minimum(window_ends[:, None] + np.arange(_PROBES), size - 1), axis=1)
        delays = np.take_along_axis(trials.finishes - self.tables.durations - fathers.twin_starts, probes, axis=1)
        # A delay beyond the late start counts twice as much as time to spare.
        scores = (delays + np.maximum(delays, 0)).mean(axis=1)
        scores += _MAKESPAN_WEIGHT * fathers.makespans - _GAIN_WEIGHT * gains
        unchanged = ((trials.finishes == fathers.finishes) | after).all(axis=1)
        return trials, np.where(unchanged, np.inf, scores)

    def _shifted_starts(
        self, mothers: Schedules, fathers: Schedules, window_begins: Array, window_ends: Array, *, backward: bool
    ) -> Array:
        """The mothers' starts, with a few activities of each window moved."""
        count, size = fathers.starts.shape
        positions = window_begins + self.random.random((SHIFTS, count)) * (window_ends - window_begins)
        lists = self.decoder.activity_lists(fathers.starts, backward=backward)
        moves = lists[np.arange(count), np.minimum(positions.astype(np.int64), size - 1)]
        keys = mothers.starts.astype(np.int32)
        shift(self.tables, keys, moves, self.random, self.decoder.network(backward=backward))
        return keys

    def _completed(self, trials: PartialSchedules, twins: Schedules, *, backward: bool) -> Schedules:
        """Complete the trials in the opposite direction of time, which `backward` and the fathers' `twins` are in.

        The activities that a trial has not placed stay as in the twin. The others follow, the last to finish first.
        """
        size = self.tables.size
        in_trial = np.empty(trials.lists.shape, bool)
        np.put_along_axis(in_trial, trials.lists, np.arange(size) < trials.placed_counts[:, None], axis=1)
        keys = (self.tables.problem.horizon + 1 - trials.finishes) * in_trial
        lists = self.decoder.activity_lists(keys, backward=backward)
        kept = PartialSchedules(lists, size - trials.placed_counts, twins.finishes * ~in_trial)
        finishes = self._extended(kept, np.full(len(lists), size), backward=backward).finishes
        return Schedules(finishes - self.tables.durations, finishes, twins.modes)

    def _extended(self, schedules: PartialSchedules, until: Array, *, backward: bool) -> PartialSchedules:
        """Extend the schedules, and count the effort: placing half the activities counts as half a schedule."""
        self.effort.schedules += math.ceil((until - schedules.placed_counts).sum() / self.tables.size)
        return self._partial_decoders[backward].extended(schedules, until)

    def _with_twins(self, schedules: Schedules, *, backward: bool) -> Schedules:
        """Justify schedules of that direction the other way, and return the pairs in forward time.

        If one of a pair is shorter, it serves as both the schedule and its twin.
        """
        justified = self._justified(schedules, backward=not backward)
        early, late = (justified, schedules.mirrored()) if backward else (schedules, justified.mirrored())
        excess = (early.makespans - late.makespans)[:, None]
        starts = np.where(excess > 0, late.starts, early.starts)
        late_starts = np.where(excess < 0, early.starts, late.starts)
        return Schedules(starts, starts + self.tables.durations, early.modes, late_starts)
