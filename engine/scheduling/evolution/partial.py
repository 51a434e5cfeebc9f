"""Serial schedule generation that starts in the middle of an activity list, and may stop before its end."""

from typing import NamedTuple

import numpy as np

from .by_periods import WINDOW, PeriodDecoder, overlapping
from .tables import Array


class PartialSchedules(NamedTuple):
    """Single-mode schedules of which only the first `placed[row]` activities of `lists[row]` have their finishes.

    `lists` is by schedule and position, and `finishes` by schedule and activity. The finishes of the others are 0.
    """

    lists: Array
    placed: Array
    finishes: Array

    def rows(self, index: Array) -> "PartialSchedules":
        return PartialSchedules(self.lists[index], self.placed[index], self.finishes[index])


class PartialDecoder:
    """Extends partial schedules in one direction of time. The problem has no releases and no finish dates."""

    def __init__(self, decoder: PeriodDecoder, *, backward: bool) -> None:
        self.decoder, self.durations = decoder, decoder.tables.durations
        direction = decoder.directions[backward]
        self.lags = direction.lags["FS"]
        # Layer k holds the k-th link into each activity. No target is in a layer twice, so one array operation can
        # follow all the links of a layer.
        targets, sources = np.nonzero(direction.linked.T)
        numbers = np.arange(len(targets)) - np.searchsorted(targets, targets)
        layers = [numbers == number for number in range(numbers.max(initial=-1) + 1)]
        self._links = [
            (sources[layer], targets[layer], self.lags[sources[layer], targets[layer], None]) for layer in layers
        ]

    def extended(self, schedules: PartialSchedules, until: Array) -> PartialSchedules:
        """Place the activities of each list up to that position, each as early as it fits."""
        # With the rows that have most to place first, those still at work at any step are a slice from the top.
        longest_first = np.argsort(schedules.placed - until, kind="stable")
        lists, placed, finishes = schedules.rows(longest_first)
        steps = until[longest_first] - placed
        count, size = lists.shape
        step_numbers = np.arange(steps[0])[:, None]
        positions = np.minimum(placed + step_numbers, size - 1)
        order = lists.take(positions + np.arange(count) * size)
        running = (steps > step_numbers).sum(axis=1).tolist()
        self._place(order, running, finishes)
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

    def _usage(self, finishes: Array, length: int) -> Array:
        """The packed load of each schedule's periods, end to end, summed from the changes at starts and finishes."""
        decoder, count = self.decoder, len(finishes)
        rows, activities = np.nonzero(finishes)
        ends, demands = rows * length + finishes[rows, activities], decoder.demands.take(activities)
        usage = np.zeros((count, length), decoder.word)
        usage[:, 0] = decoder.idle
        np.add.at(usage.ravel(), ends - self.durations.take(activities), demands)
        np.subtract.at(usage.ravel(), ends, demands)
        busy = usage[:, : finishes.max() + 1]
        np.cumsum(busy, axis=1, out=busy)
        usage[:, busy.shape[1] :] = decoder.idle
        return usage.ravel()

    def _place(self, order: Array, running: list[int], finishes: Array) -> None:
        """As `PeriodDecoder.place`, but at each step only the first `running[step]` schedules have work left.

        `order` is by step and schedule. The new finishes are written into `finishes`.
        """
        decoder = self.decoder
        count, size = finishes.shape
        length = decoder.tables.problem.horizon + WINDOW + decoder.longest
        usage, ready = self._usage(finishes, length), self._ready_times(finishes)
        windows, spans = overlapping(usage, WINDOW), overlapping(usage, decoder.longest)
        cells, origins = order + np.arange(count) * size, np.arange(count) * length
        durations, shifts = self.durations.take(order), decoder.shifts.take(order, 1).swapaxes(0, 1)
        look_back = WINDOW - decoder.longest
        floor = finishes.max(axis=1) - look_back
        for step, rows in enumerate(running):
            activities, own_cells = order[step, :rows], cells[step, :rows]
            floor, ready = floor[:rows], ready[:rows]
            earliest = np.maximum(ready.take(own_cells), floor)
            at = origins[:rows] + earliest
            window = windows[at].view(decoder.word).reshape(rows, WINDOW)
            offsets = decoder.offsets(window, activities, shifts[step, :, :rows])
            decoder.book(spans, at + offsets, activities)
            finish = earliest + offsets + durations[step, :rows]
            finishes.put(own_cells, finish)
            np.maximum(ready, self.lags.take(activities, 0) + finish[:, None], out=ready)
            np.maximum(floor, finish - look_back, out=floor)
