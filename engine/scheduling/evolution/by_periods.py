"""The array decoder for the classic problem, which keeps usage period by period."""

import numpy as np

from ..problem import Problem
from .decoding import MOST_ACTIVITIES, ArrayDecoder, ModeSelector
from .tables import LONGEST_16_BIT_HORIZON, Array, Tables
from .words import WORD_BITS, pack_words

WINDOW = 64
"""The periods that an activity looks at for a place: one for each bit of a mask."""
_LONGEST_DURATION = 30  # the window must hold a duration, and leave room to look back for gaps


def suits(problem: Problem) -> bool:
    """Whether it is the classic problem with short durations. It may have modes, dates and waiting times on links."""
    options = [option for options in problem.options for option in options]
    return (
        problem.size <= MOST_ACTIVITIES
        and problem.horizon < LONGEST_16_BIT_HORIZON
        and not problem.last_change
        and not problem.network.cyclic
        and problem.packing.bits <= WORD_BITS
        and all(option.duration <= _LONGEST_DURATION and option.is_level for option in options)
        and all(arc.link.only_waits for arc in problem.arcs)
    )


class PeriodDecoder(ArrayDecoder):
    """Usage is one packed integer a period. An activity looks at WINDOW periods of it as one 64-bit mask.

    The window always reaches past the end of all that is placed, so it always holds a fit; the price is that no
    gap further back is filled.

    Attributes:
        repeated: By option, its packed demand WINDOW times over.
        profiles: By option, its packed demand in each of `longest` periods, with 0 after its finish.
        shifts: By round and option, the shifts that `offsets` uses to find a run as long as the duration.
    """

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        durations = tables.durations
        (word,) = pack_words(tables)
        self.guards, self.idle, self.demands = word.guards, word.idle_at_peaks, word.demands
        self.word = word.demands.dtype
        self.longest = max(1, int(durations.max()))
        self.repeated = np.repeat(self.demands[:, None], WINDOW, axis=1)
        self.profiles = self.repeated[:, : self.longest] * (np.arange(self.longest) < durations[:, None])
        # The run found doubles each round until it is the duration: for 5 it is 1, 2, 4, 5, by shifts of 1, 2, 1.
        spans = [np.clip(durations, 1, 1 << power) for power in range((self.longest - 1).bit_length() + 1)]
        self.shifts = np.diff(spans, axis=0).astype(np.uint64)

    def offsets(self, windows: Array, options: Array, shifts: Array) -> Array:
        """How far into its window of loads each option first fits. The result is flat, in the order of `options`.

        Bit t of `fits` starts as "there is room in period t". `fits &= fits >> shift` then lengthens the run that a
        bit stands for. For a duration of 3 the shifts are 1 and 1, and 0b0111011 becomes 0b0011001, then 0b0001000.
        The lowest bit left gives the offset, here 3.
        """
        loads = self.repeated.take(options, 0)
        loads += windows
        loads &= self.guards
        fits = np.packbits(loads == 0, bitorder="little").view(np.uint64)
        for shift in shifts:
            fits &= fits >> shift
        return _trailing_zeros(fits)

    def book(self, spans: Array, starts: Array, options: Array) -> None:
        """Add each option's demand to the usage from its start. `spans` views the usage, `longest` periods an item."""
        booked = self.profiles.take(options, 0)
        booked += spans[starts].view(self.word).reshape(-1, self.longest)
        spans[starts] = booked.view(spans.dtype).ravel()

    def place(
        self,
        order: Array,
        cells: Array,
        options: Array,
        ready: Array,
        anchors: Array | None,
        selector: ModeSelector | None,
    ) -> tuple[Array, Array]:
        """Serial schedule generation on a table of periods. See `ArrayDecoder.place` for the arguments.

        `usage` holds all schedules' periods end to end, and `origins` the index of each schedule's time 0. No activity
        starts before its schedule's `floor`, which trails the latest finish so that a window always ends in enough
        empty periods.
        """
        lags = self.directions[anchors is not None].lags["FS"]
        size, count = order.shape
        length = self.tables.problem.horizon + int(ready.max()) + WINDOW + self.longest
        usage = np.full(count * length, self.idle)
        windows, spans = overlapping(usage, WINDOW), overlapping(usage, self.longest)
        origins, floor = np.arange(count) * length, np.zeros(count, np.int16)
        durations, shifts = self.tables.durations.take(options), self.shifts.take(options, 1).swapaxes(0, 1)
        if selector:
            offered_durations = self.tables.durations.take(selector.offers)
            offered_shifts = self.shifts.take(selector.offers.reshape(size, -1), 1).swapaxes(0, 1)
        finishes = np.empty((size, count), np.int16)
        for step in range(size):
            earliest = np.maximum(ready.take(cells[step]), floor)
            at = origins + earliest
            window = windows[at].view(self.word).reshape(count, WINDOW)
            if selector:
                offers = selector.offers[step]
                offsets = self.offsets(window, offers, offered_shifts[step]).reshape(offers.shape)
                ends = offsets + offered_durations[step] + earliest
                best = selector.choose(step, ends)
                options[step], offset, finish = offers.take(best), offsets.take(best), ends.take(best)
            else:
                offset = self.offsets(window, options[step], shifts[step])
                finish = earliest + offset + durations[step]
            self.book(spans, at + offset, options[step])
            finishes[step] = finish
            released = lags.take(order[step], 0)
            released += finish[:, None]
            np.maximum(ready, released, out=ready)
            np.maximum(floor, finish - (WINDOW - self.longest), out=floor)
        return finishes - self.tables.durations.take(options), finishes


def _trailing_zeros(masks: Array) -> Array:
    """The position of each mask's lowest set bit. For 0b1000, `~mask & (mask - 1)` is 0b0111, which has 3 bits."""
    return np.asarray(np.bitwise_count(~masks & (masks - 1)))


def overlapping(usage: Array, periods: int) -> Array:
    """A view whose item t is the bytes of so many periods from t on, so that indexing copies whole windows."""
    return np.ndarray(len(usage) - periods + 1, f"V{periods * usage.itemsize}", usage, strides=usage.strides)
