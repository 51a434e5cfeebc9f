"""The array decoder for long durations, all link types, changing capacities and many resources."""

from collections.abc import Callable

import numpy as np

from ...search_tools.effort import OutOfTimeError, never
from ..bounds import paper_bound
from ..problem import Problem
from .decoding import MOST_ACTIVITIES, ArrayDecoder, ModeSelector, make_running_maximum, release_successors
from .tables import Array, Tables
from .words import WORD_BITS, pack_words

# These were set by judgement. A profile with more events finds gaps further back, and makes every step slower.
_FEWEST_EVENTS, _MOST_EVENTS = 24, 256
_EVENTS_PER_RUNNING_ACTIVITY = 3
_MOST_CHANGES = 96  # of capacity, each of which adds an event to the profile
# For the estimate of speed, counted in events: the fixed cost of a step, and the whole cost of one of `PeriodDecoder`.
_STEP_OVERHEAD, _PERIOD_DECODER_STEP = 32, 40
# Below these horizons, times have room in 16 and in 32 bits, even though a schedule may run beyond the horizon.
_LONGEST_SHORT_HORIZON, _LONGEST_HORIZON = 4000, 1 << 27
_STEPS_PER_CLOCK_CHECK = 32


def suits(problem: Problem) -> bool:
    """Whether demands are level and lags are fixed, with no maximum lags and no partially renewable resources."""
    return (
        problem.size <= MOST_ACTIVITIES
        and problem.horizon < _LONGEST_HORIZON
        and not problem.partials
        and not problem.network.cyclic
        and len(problem.packing.empty_profile[0]) <= _MOST_CHANGES
        and max(problem.packing.widths, default=0) <= WORD_BITS
        and all(option.is_level for options in problem.options for option in options)
        and all(isinstance(arc.link.lag, int) for arc in problem.arcs)
    )


class EventDecoder(ArrayDecoder):
    """Keeps each schedule's usage as a fixed number of events: sorted times, each with the load from that time on.

    Long durations therefore cost nothing extra. A new event pushes out the oldest, and no gap before that is filled.

    Beyond the horizon, and before time 0 in a backward pass, every capacity is taken to be at its peak. So every
    activity fits somewhere, and a schedule that reaches that far is too long to be offered.
    """

    def __init__(self, tables: Tables, out_of_time: Callable[[], bool] = never) -> None:
        problem, self.out_of_time = tables.problem, out_of_time
        super().__init__(tables, np.int16 if problem.horizon < _LONGEST_SHORT_HORIZON else np.int32)
        self.never = np.iinfo(self.time_type).max
        self.durations = tables.durations.astype(self.time_type)
        self.changes = np.array([*problem.packing.empty_profile[0], problem.horizon])
        self.words = list(pack_words(tables))
        # Each activity that runs at one time holds an event ahead of it, and gaps are worth filling as far behind.
        at_once = tables.typical_duration * tables.size / max(1, paper_bound(problem))
        events = _EVENTS_PER_RUNNING_ACTIVITY * min(at_once, self.durations.max())
        self.events = int(np.clip(events, _FEWEST_EVENTS, _MOST_EVENTS))
        self.speed = _PERIOD_DECODER_STEP / (_STEP_OVERHEAD + self.events * len(self.words) ** 0.5)

    def _idle_profile(self, count: int, anchors: Array | None) -> tuple[Array, list[Array]]:
        """The times, and each word's loads, with nothing placed. All are by event and schedule.

        The first rows are spare events at time 0, and the changes of capacity follow. `times` has one more row than the
        loads, which holds `never`. `levels` are indices into `Word.idles`.
        """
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
        """The first start from `earliest` on at which each option fits, by offer and schedule.

        Stretch i runs from event i to event i + 1. `since[i]` is the time from which there is room without a break
        until the end of stretch i: the end of the last stretch up to i that clashes, or else `earliest`. The answer is
        the least `since[i]` that leaves a whole duration before that end.
        """
        clashes = None
        for word, load in zip(self.words, loads):
            over = load[:, None] + word.demands.take(options)
            over &= word.guards
            clashes = over != 0 if clashes is None else clashes | (over != 0)
        ends = times[1:, None]
        since = ends * clashes
        np.maximum(since[0], earliest, out=since[0])
        make_running_maximum(since)
        too_short = ends < since + self.durations.take(options)
        return np.asarray(np.maximum(since, too_short * self.time_type(self.never)).min(axis=0))

    def _add_event(self, times: Array, loads: list[Array], moments: Array) -> None:
        """Insert one time into each schedule's events, in place, unless it is there already.

        The events before it move up a row, which drops the oldest: 4 turns the times 0, 2, 7 into 2, 4, 7.
        The new event has the load of the one before it.
        """
        is_new = ~(times == moments).any(axis=0)
        if is_new.any():
            moments = np.where(is_new, moments, -1)  # A time before all events changes nothing.
            moved = times[1:-1] <= moments
            for load in loads:
                load[:-1] += (load[1:] - load[:-1]) * moved  # Where `moved`, take the next row's load.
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
        """Serial schedule generation on lists of events. See `ArrayDecoder.place` for the arguments.

        `readies["S"]` holds the earliest starts that the placed activities allow, by schedule and activity. If any link
        leads to a finish, `readies["F"]` holds the earliest finishes.
        """
        lags = self.directions[anchors is not None].lags
        size, count = order.shape
        times, loads = self._idle_profile(count, anchors)
        readies = {"S": ready}
        if any(kind.endswith("F") for kind in lags):
            readies["F"] = np.zeros_like(ready)
        starts = np.empty((size, count), self.time_type)
        for step in range(size):
            if step % _STEPS_PER_CLOCK_CHECK == 0 and self.out_of_time():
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
                source_end, target_end = kind[0], kind[1]
                release_successors(readies[target_end], table, order[step], finish if source_end == "F" else start)
        return starts, starts + self.durations.take(options)
