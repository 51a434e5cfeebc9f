"""Partial schedules, from which `PeriodDecoder` can go on in the middle of an activity list."""

from typing import NamedTuple

import numpy as np

from .by_periods import PeriodDecoder, PeriodUsage, Placed, Steps
from .tables import Array


class PartialSchedules(NamedTuple):
    """Single-mode schedules in which only the first `placed_counts[row]` activities of `lists[row]` are placed.

    `lists` is by schedule and position, and `finishes` by schedule and activity. The finishes of the others are 0.
    """

    lists: Array
    placed_counts: Array
    finishes: Array

    def rows(self, index: Array) -> "PartialSchedules":
        return PartialSchedules(self.lists[index], self.placed_counts[index], self.finishes[index])


class PartialDecoder:
    """Extends partial schedules in one direction of time. The problem has no releases and no finish dates."""

    def __init__(self, decoder: PeriodDecoder, *, backward: bool) -> None:
        self.decoder, self.backward = decoder, backward
        direction = decoder.directions[backward]
        lags = direction.lags["FS"]
        # Layer k holds the k-th link into each activity. No target is in a layer twice, so one array operation can
        # follow all the links of a layer.
        targets, sources = np.nonzero(direction.linked.T)
        numbers = np.arange(len(targets)) - np.searchsorted(targets, targets)
        layers = [numbers == number for number in range(numbers.max(initial=-1) + 1)]
        self._links = [(sources[layer], targets[layer], lags[sources[layer], targets[layer], None]) for layer in layers]

    def extended(self, schedules: PartialSchedules, until: Array) -> PartialSchedules:
        """Place the activities of each list up to that position, each as early as it fits."""
        # With the rows that have most to place first, those still at work at any step are a slice from the top.
        longest_first = np.argsort(schedules.placed_counts - until, kind="stable")
        lists, placed_counts, finishes = schedules.rows(longest_first)
        left_to_place = until[longest_first] - placed_counts
        count, size = lists.shape
        step_numbers = np.arange(left_to_place[0])[:, None]
        positions = np.minimum(placed_counts + step_numbers, size - 1)
        first_cells = np.arange(count) * size
        order = lists.take(first_cells + positions)
        is_running = left_to_place > step_numbers
        # With single modes, an activity's option has the activity's own number.
        steps = Steps(order, first_cells + order, order, is_running.sum(axis=1).tolist())
        placed = Placed(self._usage(finishes), self._ready_times(finishes), finishes.max(axis=1))
        new_finishes = self.decoder.extend(placed, steps, backward=self.backward)
        finishes.put(steps.cells[is_running], new_finishes[is_running])
        return PartialSchedules(schedules.lists, until, finishes[np.argsort(longest_first)])

    def _ready_times(self, finishes: Array) -> Array:
        """The earliest starts that the placed activities allow, by schedule and activity.

        A predecessor that is not placed counts as finishing at 0. That is harmless, as its real finish is no earlier.
        """
        by_activity = finishes.T.copy()
        ready = np.zeros_like(by_activity)
        for sources, targets, lags in self._links:
            ready[targets] = np.maximum(ready[targets], by_activity[sources] + lags)
        return ready.T.copy()

    def _usage(self, finishes: Array) -> PeriodUsage:
        """The loads of the placed activities, summed from the changes at their starts and finishes."""
        decoder, count = self.decoder, len(finishes)
        length = decoder.periods_needed(latest_release=0)
        rows, activities = np.nonzero(finishes)
        ends, demands = rows * length + finishes[rows, activities], decoder.demands.take(activities)
        usage = np.zeros((count, length), decoder.word)
        usage[:, 0] = decoder.idle
        np.add.at(usage.ravel(), ends - decoder.tables.durations.take(activities), demands)
        np.subtract.at(usage.ravel(), ends, demands)
        busy = usage[:, : finishes.max() + 1]
        np.cumsum(busy, axis=1, out=busy)
        usage[:, busy.shape[1] :] = decoder.idle
        return PeriodUsage(usage, decoder.longest)
