"""The array decoder for activities on several calendars, and the evolution that uses it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..model.plan.working_time import WorkingTime
from ..scheduling.evolution.breeders import ArrayBreeder, Breeder
from ..scheduling.evolution.decoding import (
    MOST_ACTIVITIES,
    ArrayDecoder,
    ModeSelector,
    make_running_maximum,
    release_successors,
)
from ..scheduling.evolution.population import Evolution
from ..scheduling.evolution.tables import Array, Schedules, Tables
from ..scheduling.evolution.words import WORD_BITS, pack_words
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import Solution
from ..search_tools.effort import Effort, OutOfTimeError
from .grid import Grid

# The search for room tests a window of an activity's duration plus this many working slots at a time. A wider window
# makes each test dearer, and a further one less often needed.
_LOOK_AHEAD = 38
_NO_LINK = -(1 << 20)
_STEPS_BETWEEN_CLOCK_CHECKS = 32
# The decoder's speed relative to that for the classic problem, if all resources fit in one word.
_RELATIVE_SPEED = 0.4


def suits(grid: Grid) -> bool:
    """Whether the grid has calendars, and is small enough for `CalendarDecoder`."""
    problem = grid.problem
    return (
        grid.has_calendars and problem.size <= MOST_ACTIVITIES and max(problem.packing.widths, default=0) <= WORD_BITS
    )


class LinkGroup(NamedTuple):
    """The links of one type whose lags count on one calendar. `lags[i, j]` is far below zero where there is none."""

    from_finish: bool
    to_finish: bool
    calendar: int
    lags: Array


class _SlotTables:
    """Look-up tables for working-time arithmetic on the grid, in one direction of time.

    Each table is flat, with `width` entries for each calendar in turn. For calendar c, at index c * width + n:

    - `worked` has the number of working slots before slot n.
    - `slots` has the next working slot once n have been worked, which is where work starts.
    - `after` has the slot just after the n-th working slot, which is where work finishes.

    For a calendar that works in slots 0, 1 and 4, `worked` begins 0 1 2 2 2 3, `slots` 0 1 4, and `after` 0 1 2 5. From
    slot `end` on, every calendar works and no resource is short.
    """

    def __init__(self, works: Array, idle_loads: list[Array], groups: list[LinkGroup], longest: int) -> None:
        self.end, self.groups = works.shape[1], groups
        self.width = width = self.end + 3 * longest + 2 * _LOOK_AHEAD
        works = np.pad(works, ((0, 0), (0, width)), constant_values=True)
        self.worked = (np.cumsum(works, axis=1) - works)[:, :width].ravel()
        slots = np.array([np.flatnonzero(own)[:width] for own in works])
        self.slots, self.after = slots.ravel(), np.pad(slots + 1, ((0, 0), (1, 0)))[:, :width].ravel()
        self.cells = np.minimum(self.slots, self.end)
        """Where each working slot's load is kept. All from the end on share one cell, which is kept empty."""
        self.idle_loads = [np.append(loads, loads.dtype.type(0)) for loads in idle_loads]


class CalendarDecoder(ArrayDecoder):
    """Serial schedule generation for many schedules at once, with a calendar for each activity.

    Usage is kept slot by slot as packed integers. An activity tests and books only the slots in which it works.
    """

    def __init__(self, tables: Tables, grid: Grid, effort: Effort) -> None:
        super().__init__(tables, np.int32)
        self.effort, self.slots = effort, grid.slots
        self.words = list(pack_words(tables))
        self.speed = _RELATIVE_SPEED / len(self.words) ** 0.5
        self.durations = tables.durations.astype(np.int64)
        times = list(dict.fromkeys([None, *grid.times, *(link.time for link in grid.links)]))
        self.calendars = np.array([times.index(time) for time in grid.times])
        works = np.array([_working_slots(grid, time) for time in times])
        changes = np.array(tables.problem.packing.empty_profile[0])
        levels = np.searchsorted(changes, np.arange(grid.slots), side="right") - 1
        idle = [word.idles.take(levels) for word in self.words]
        longest, groups = int(self.durations.max()), _link_groups(grid, times)
        # A backward pass may run past the grid's beginning, so half of the grid is repeated there.
        backwards = np.r_[np.arange(grid.slots)[::-1], np.arange(grid.slots // 2)]
        mirrored = [
            LinkGroup(not own.to_finish, not own.from_finish, own.calendar, own.lags.T.copy()) for own in groups
        ]
        idle_backwards = [
            np.r_[loads[::-1], np.full(grid.slots // 2, word.idle_at_peaks)] for loads, word in zip(idle, self.words)
        ]
        self.slot_tables = (
            _SlotTables(works, idle, groups, longest),
            _SlotTables(works[:, backwards], idle_backwards, mirrored, longest),
        )
        self._steps = np.arange(2 * longest + _LOOK_AHEAD + 1)[:, None]

    def finishes_of(self, starts: Array) -> Array:
        table, _ = self.slot_tables
        first = self.calendars * table.width
        finishes = table.after.take(first + table.worked.take(first + starts) + self.durations)
        return np.asarray(np.maximum(starts, finishes))

    def place(
        self,
        order: Array,
        cells: Array,
        options: Array,
        ready: Array,
        anchors: Array | None,
        selector: ModeSelector | None,
    ) -> tuple[Array, Array]:
        """Serial schedule generation. Step i places the i-th activity of every schedule at its first fit.

        `order`, `cells` and the starts and finishes that are returned have the shape (steps, schedules). `ready` has
        the shape (schedules, activities). With `anchors` the pass runs backwards. A plan has no modes, so `options` and
        `selector` are not used.

        Before each step, two things hold for the activities placed so far. `usage` has their loads: a flat array for
        each word of resources, with `end + 1` cells for each schedule. `asked` has the earliest times that their links
        allow: an array (schedules, activities) for each link group, in working slots of that group's calendar.
        """
        forwards, backwards = self.slot_tables
        table = forwards if anchors is None else backwards
        size, count = order.shape
        shifts = np.zeros(count, np.int64) if anchors is None else np.maximum(0, self.slots - anchors)
        releases = np.minimum(ready.take(cells) + shifts, table.end)
        asked = [np.zeros((count, size), np.int32) for _ in table.groups]
        usage = [np.tile(loads, count) for loads in table.idle_loads]
        origins = np.arange(count) * (table.end + 1)
        durations, table_offsets = self.durations.take(order), self.calendars.take(order) * table.width
        demands = [word.demands.take(order) for word in self.words]
        starts, finishes = np.empty((2, size, count), np.int64)
        for step in range(size):
            if step % _STEPS_BETWEEN_CLOCK_CHECKS == 0 and self.effort.out_of_time():
                raise OutOfTimeError
            own, duration = table_offsets[step], durations[step]
            worked = table.worked.take(own + releases[step])
            # The earliest start that the links allow, as a count of the activity's own working slots.
            for group, wanted in zip(table.groups, asked):
                slot = table.after.take(np.minimum(wanted.take(cells[step]), table.end) + group.calendar * table.width)
                needed = table.worked.take(own + np.minimum(slot, table.end))
                np.maximum(worked, needed - duration if group.to_finish else needed, out=worked)
            loads = [demand[step] for demand in demands]
            first = self._first_fits(table, usage, loads, own + worked, duration, origins)
            self._book(table, usage, loads, first, duration, origins)
            starts[step] = table.slots.take(first)
            np.maximum(starts[step], table.after.take(first + duration), out=finishes[step])
            # Pass the activity's dates on to its successors.
            for group, wanted in zip(table.groups, asked):
                end = finishes[step] if group.from_finish else starts[step]
                worked_by_end = table.worked.take(end + group.calendar * table.width).astype(np.int32)
                release_successors(wanted, group.lags, order[step], worked_by_end)
        return starts - shifts, finishes - shifts

    def _first_fits(
        self, table: _SlotTables, usage: list[Array], loads: list[Array], first: Array, duration: Array, origins: Array
    ) -> Array:
        """For each schedule, the first entry in the slot tables from `first` on at which its activity fits.

        The arguments have one value for each schedule, and `origins` says where its cells begin in `usage`. The arrays
        here have the shape (places in the window, schedules). `since[i]` is the place after the last clash up to place
        i, so `ends - since` is the length of the free run that ends there. With clashes 0 1 0 0, `since` is 0 2 2 2 and
        the runs are 1 0 1 2, so a duration of 2 first fits at place 2.
        """
        window = self._steps[: int(duration.max()) + _LOOK_AHEAD]
        cells = table.cells.take(window + first) + origins
        clashes = np.zeros(cells.shape, bool)
        for word, used, load in zip(self.words, usage, loads):
            # A guard bit comes on where a resource would be overloaded: see `search_tools.packing`.
            clashes |= ((used.take(cells) + load) & word.guards) != 0
        ends = (window + 1).astype(np.int16)
        since = ends * clashes
        make_running_maximum(since)
        too_short = ends - since < duration.astype(np.int16)
        # Where nothing fits, this gives the place after the last clash, from which the next window begins.
        offsets = np.where(too_short, since[-1], since).min(axis=0)
        found = np.asarray(first + offsets)
        if len(further := np.flatnonzero(too_short.all(axis=0))):
            rest = [load[further] for load in loads]
            found[further] = self._first_fits(table, usage, rest, found[further], duration[further], origins[further])
        return found

    def _book(
        self, table: _SlotTables, usage: list[Array], loads: list[Array], first: Array, duration: Array, origins: Array
    ) -> None:
        """Add each schedule's load to `duration` working slots, from the entry `first` on."""
        window = self._steps[: int(duration.max())]
        cells, is_working = table.cells.take(window + first) + origins, window < duration
        for used, load in zip(usage, loads):
            used.put(cells, used.take(cells) + load * is_working)
            used[table.end :: table.end + 1] = 0  # Each schedule's last cell stays empty.


def _working_slots(grid: Grid, time: WorkingTime | None) -> Array:
    """For each slot, whether a calendar works in it. None stands for the axis, which works in all."""
    works = np.full(grid.slots, time is None)
    for begin, end in grid.stretches_of(time) if time else ():
        works[grid.in_slots(begin) : grid.in_slots(end)] = True
    return works


def _link_groups(grid: Grid, times: list[WorkingTime | None]) -> list[LinkGroup]:
    size = grid.problem.size
    tables: dict[tuple[bool, bool, int], Array] = defaultdict(lambda: np.full((size, size), _NO_LINK, np.int32))
    for source, target, kind, lag, time in grid.links:
        lags = tables[kind[0] == "F", kind[1] == "F", times.index(time)]
        lags[source, target] = max(lags[source, target], grid.in_slots(lag))
    return [LinkGroup(*key, lags) for key, lags in tables.items()]


class CalendarEvolution(Evolution):
    """The genetic search of `engine.scheduling`, with `CalendarDecoder` as its decoder."""

    def __init__(self, grid: Grid, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> None:
        self.grid = grid
        super().__init__(grid.problem, incumbent, effort, seed, share)

    def make_breeder(self, random: np.random.Generator) -> Breeder:
        self.decoder = CalendarDecoder(self.tables, self.grid, self.effort)
        return ArrayBreeder(self.tables, self.effort, random, self.decoder, plain=False)

    def as_schedules(self, solution: Solution) -> Schedules | None:
        starts = np.array([solution.starts], np.int32)
        return Schedules(starts, self.decoder.finishes_of(starts).astype(np.int32), np.zeros_like(starts, np.int64))
