"""The array decoder for long durations, all link types, changing capacities and many resources."""

from collections.abc import Callable

import numpy as np

from ...search_tools.effort import OutOfTimeError
from ..bounds import paper_bound
from ..problem import Problem
from .decoding import MOST_ACTIVITIES, ArrayDecoder, ModeSelector
from .tables import Array, Tables
from .words import pack_words

_FEWEST_EVENTS, _MOST_EVENTS = 24, 256
_MOST_CHANGES = 96


def suits(problem: Problem) -> bool:
    return (
        problem.size <= MOST_ACTIVITIES
        and problem.horizon < 1 << 27
        and not problem.partials
        and not problem.network.cyclic
        and len(problem.packing.empty_profile[0]) <= _MOST_CHANGES
        and max(problem.packing.widths, default=0) <= 64
        and all(option.is_level for options in problem.options for option in options)
        and all(isinstance(arc.link.lag, int) for arc in problem.arcs)
    )


class EventDecoder(ArrayDecoder):
    """Usage is a sorted column of times for each schedule, with the load from each. A new time pushes out the oldest.

    So long durations cost nothing, at the price that no gap further back is filled. Beyond the horizon, and before
    time 0 in a backward pass, every capacity is at its peak: all fits in the end, and a schedule that ends there is
    too long to be offered.
    """

    def __init__(self, tables: Tables, out_of_time: Callable[[], bool] = bool) -> None:
        problem, self.out_of_time = tables.problem, out_of_time
        super().__init__(tables, np.int16 if problem.horizon < 4000 else np.int32)
        self.never = np.iinfo(self.time_type).max
        self.durations = tables.durations.astype(self.time_type)
        self.changes = np.array([*problem.packing.empty_profile[0], problem.horizon])
        self.words = list(pack_words(tables))
        # Each activity that runs at one time holds an event ahead of it, and gaps are worth filling as far behind.
        at_once = tables.typical_duration * tables.size / max(1, paper_bound(problem))
        self.events = int(np.clip(3 * min(at_once, self.durations.max()), _FEWEST_EVENTS, _MOST_EVENTS))
        self.speed = 40 / (32 + self.events * len(self.words) ** 0.5)

    def _idle_profile(self, count: int, anchors: Array | None) -> tuple[Array, list[Array]]:
        """By event, then schedule. `times` has one more row than the loads, for the end that never comes."""
        changes = self.changes[:, None] if self.tables.problem.last_change else np.zeros((1, 1), np.int64)
        levels = np.arange(len(changes))
        if anchors is not None and len(changes) > 1:
            changes, levels = np.maximum(0, anchors - changes[::-1]), np.roll(levels[::-1], -1)
        times = np.zeros((self.events + len(changes), count), self.time_type)
        times[-len(changes) - 1 : -1], times[-1] = changes, self.never
        times[: self.events] = 0
        levels = np.r_[np.full(self.events - 1, levels[0]), levels]
        return times, [np.repeat(word.idles.take(levels)[:, None], count, axis=1) for word in self.words]

    def _first_fits(self, times: Array, loads: list[Array], options: Array, earliest: Array) -> Array:
        """By offer and schedule. `since[i]` is the time from which there is room, without a break, to the end of i."""
        clashes = None
        for word, load in zip(self.words, loads):
            over = load[:, None] + word.demands.take(options)
            over &= word.guards
            clashes = over != 0 if clashes is None else clashes | (over != 0)
        ends = times[1:, None]
        since = ends * clashes
        np.maximum(since[0], earliest, out=since[0])
        reach = 1
        while reach < len(since):
            since[reach:] = np.maximum(since[reach:], since[:-reach])
            reach *= 2
        too_short = ends < since + self.durations.take(options)
        return np.asarray(np.maximum(since, too_short * self.time_type(self.never)).min(axis=0))

    def _add_event(self, times: Array, loads: list[Array], moments: Array) -> None:
        """Each row up to the new time takes the next row's values; the new time inherits the load before it."""
        is_new = ~(times == moments).any(axis=0)
        if is_new.any():
            moments = np.where(is_new, moments, -1)
            moved = times[1:-1] <= moments
            for load in loads:
                load[:-1] += (load[1:] - load[:-1]) * moved
            times[:-1] = np.minimum(np.maximum(times[:-1], moments), times[1:])

    def place(
        self,
        order: Array,
        cells: Array,
        options: Array,
        ready: Array,
        anchors: Array | None,
        selector: ModeSelector | None,
    ) -> tuple[Array, Array]:
        lags = self.directions[anchors is not None].lags
        size, count = order.shape
        times, loads = self._idle_profile(count, anchors)
        readies = {kind[1]: ready if kind[1] == "S" else np.zeros_like(ready) for kind in lags}
        starts = np.empty((size, count), self.time_type)
        for step in range(size):
            if not step & 31 and self.out_of_time():
                raise OutOfTimeError
            offers = selector.offers[step] if selector else options[step : step + 1]
            earliest = np.maximum(ready.take(cells[step]), times[0])
            if "F" in readies:
                earliest = np.maximum(earliest, readies["F"].take(cells[step]) - self.durations.take(offers))
            fits = self._first_fits(times, loads, offers, earliest)
            if selector:
                best = selector.choose(step, fits + self.durations.take(offers))
                options[step], fits = offers.take(best), fits.take(best)
            starts[step] = start = fits.ravel()
            finish = start + self.durations.take(options[step])
            self._add_event(times, loads, finish)
            self._add_event(times, loads, start)
            covered = (times[:-1] >= start) & (times[:-1] < finish)
            for word, load in zip(self.words, loads):
                load += covered * word.demands.take(options[step])
            for kind, table in lags.items():
                released = table.take(order[step], 0)
                released += (finish if kind[0] == "F" else start)[:, None]
                np.maximum(readies[kind[1]], released, out=readies[kind[1]])
        return starts, starts + self.durations.take(options)
