"""The array decoder for the classic problem, which keeps usage period by period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from .decoding import MOST_ACTIVITIES, ArrayDecoder, ModeSelector, release_successors
from .period_masks import WINDOW, doubling_shifts, first_period, keep_run_starts, periods_with_room
from .tables import LONGEST_16_BIT_HORIZON, Array, Tables
from .words import WORD_BITS, pack_words

_LONGEST_DURATION = 30  # the window must hold a duration, and leave room to look back for gaps


def suits(problem: Problem) -> bool:
    """Whether it is the classic problem with short durations. It may have modes, dates and waiting times on links."""
    options = [option for options in problem.options for option in options]
    return (
        problem.size <= MOST_ACTIVITIES
        and problem.horizon < LONGEST_16_BIT_HORIZON
        and not problem.last_change  # No capacity changes, and no resource is partially renewable.
        and not problem.network.cyclic
        and problem.packing.bits <= WORD_BITS
        and all(option.duration <= _LONGEST_DURATION and option.is_level for option in options)
        and all(arc.link.only_waits for arc in problem.arcs)
    )


class PeriodUsage:
    """A resource profile for many schedules, with one packed load for each period.

    The schedules' periods lie end to end in one array. A place is an index into it: `origins[schedule] + time`.
    """

    def __init__(self, loads: Array, longest: int) -> None:
        """`loads` is by schedule and period. `longest` is the number of periods that `add` changes at a time."""
        count, length = loads.shape
        self.origins = np.arange(count) * length
        self._word, self._longest = loads.dtype, longest
        all_periods = loads.ravel()
        self._windows, self._spans = _overlapping(all_periods, WINDOW), _overlapping(all_periods, longest)

    def windows(self, places: Array) -> Array:
        """A copy of the WINDOW loads from each place on, by place and period."""
        return self._windows[places].view(self._word).reshape(-1, WINDOW)

    def set_windows(self, places: Array, windows: Array) -> None:
        self._windows[places] = windows.view(self._windows.dtype).ravel()

    def add(self, places: Array, demands: Array) -> None:
        """Add to the `longest` loads from each place on. `demands` is by place and period, and is overwritten."""
        demands += self._spans[places].view(self._word).reshape(-1, self._longest)
        self._spans[places] = demands.view(self._spans.dtype).ravel()


def _overlapping(loads: Array, periods: int) -> Array:
    """A view whose item t is the bytes of so many periods from t on, so that indexing copies whole windows."""
    return np.ndarray(len(loads) - periods + 1, f"V{periods * loads.itemsize}", loads, strides=loads.strides)


class Placed(NamedTuple):
    """What the activities that are already placed mean for the others.

    Attributes:
        usage: Their loads.
        ready: The earliest starts that their links allow, by schedule and activity.
        latest_finishes: By schedule, the last of their finishes.
    """

    usage: PeriodUsage
    ready: Array
    latest_finishes: Array


class Steps(NamedTuple):
    """The activities to place. `order`, `cells` and `options` are as in `ArrayDecoder.place`.

    At each step only the first `running[step]` schedules have an activity left to place. That number never rises.
    """

    order: Array
    cells: Array
    options: Array
    running: Sequence[int]


class PeriodDecoder(ArrayDecoder):
    """Usage is one packed integer a period. An activity looks at WINDOW periods of it as one 64-bit mask.

    The window always reaches past the end of all that is placed, so it always holds a fit; the price is that no
    gap further back is filled.

    Attributes:
        repeated: By option, its packed demand WINDOW times over.
        profiles: By option, its packed demand in each of `longest` periods, with 0 after its finish.
        shifts: By round and option, the shifts that find a run of free periods as long as the duration.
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
        self.shifts = doubling_shifts(durations)
        self._look_back = np.array(WINDOW - self.longest, np.int16)

    def periods_needed(self, latest_release: int) -> int:
        """How long a profile must be for every window to lie within it."""
        return self.tables.problem.horizon + latest_release + WINDOW + self.longest

    def place(
        self,
        order: Array,
        cells: Array,
        options: Array,
        ready: Array,
        anchors: Array | None,
        selector: ModeSelector | None,
    ) -> tuple[Array, Array]:
        """Extend empty schedules by whole lists. See `ArrayDecoder.place` for the arguments."""
        size, count = order.shape
        idle = np.full((count, self.periods_needed(int(ready.max()))), self.idle)
        nothing_yet = Placed(PeriodUsage(idle, self.longest), ready, np.zeros(count, np.int16))
        steps = Steps(order, cells, options, [count] * size)
        finishes = self.extend(nothing_yet, steps, selector, backward=anchors is not None)
        return finishes - self.tables.durations.take(options), finishes

    def extend(self, placed: Placed, steps: Steps, selector: ModeSelector | None = None, *, backward: bool) -> Array:
        """Serial schedule generation: each step places one more activity of each running schedule at its first fit.

        Returns the finishes by step and schedule, and changes `placed` on the way. With a `selector`, all schedules
        must run to the last step. No activity starts before its schedule's `floor`, which trails the latest finish so
        that a window always ends in enough empty periods.
        """
        usage, ready, latest_finishes = placed
        order, cells, options, running = steps
        lags = self.directions[backward].lags["FS"]
        origins, floor = usage.origins, latest_finishes - self._look_back
        offers = selector.offers.reshape(len(order), -1) if selector else options
        durations, shifts = self.tables.durations.take(offers), self.shifts.take(offers, 1).swapaxes(0, 1)
        finishes = np.empty(order.shape, np.int16)
        for step, rows in enumerate(running):
            if rows < len(floor):
                origins, floor, ready = origins[:rows], floor[:rows], ready[:rows]
            earliest = np.maximum(ready.take(cells[step, :rows]), floor)
            places = origins + earliest
            windows, chosen = usage.windows(places), options[step, :rows]
            if selector:
                waits = self._waits(windows, selector.offers[step], shifts[step])
                ends = (waits + durations[step]).reshape(-1, rows) + earliest
                best = selector.choose(step, ends)
                chosen[:], wait, finish = offers[step].take(best), waits.take(best), ends.take(best)
            else:
                wait = self._waits(windows, chosen, shifts[step, :, :rows])
                finish = earliest + wait + durations[step, :rows]
            usage.add(places + wait, self.profiles.take(chosen, 0))
            finishes[step, :rows] = finish
            release_successors(ready, lags, order[step, :rows], finish)
            np.maximum(floor, finish - self._look_back, out=floor)
        return finishes

    def _waits(self, windows: Array, options: Array, shifts: Array) -> Array:
        """How far into its window of loads each option first fits. The result is flat, in the order of `options`."""
        fits = periods_with_room(self.repeated.take(options, 0), windows, self.guards)
        keep_run_starts(fits, shifts)
        return first_period(fits)
