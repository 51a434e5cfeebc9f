"""The array decoder for activities on several calendars, and the evolution that uses it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..model.plan.working_time import WorkingTime
from ..scheduling.evolution.breeders import ArrayBreeder, Breeder
from ..scheduling.evolution.decoding import MOST_ACTIVITIES, ArrayDecoder, ModeSelector
from ..scheduling.evolution.population import Evolution
from ..scheduling.evolution.tables import Array, Schedules, Tables
from ..scheduling.evolution.words import pack_words
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import Solution
from ..search_tools.effort import Effort, OutOfTimeError
from .grid import Grid

# An activity looks so many of its working slots beyond its own length at a time.
_LOOK_AHEAD = 38
_NO_LINK = -(1 << 20)
_WORD_BITS = 64


def suits(grid: Grid) -> bool:
    problem = grid.problem
    return (
        grid.has_calendars and problem.size <= MOST_ACTIVITIES and max(problem.packing.widths, default=0) <= _WORD_BITS
    )


class LinkGroup(NamedTuple):
    """The links of one type whose lags count on one calendar. `lags[i, j]` is far below zero where there is none."""

    from_finish: bool
    to_finish: bool
    calendar: int
    lags: Array


class _Course:
    """The grid in one direction of time. From `end` on, every calendar works and no resource is short.

    The tables have `width` entries for each calendar, one after the other. `worked` is by slot: the calendar's working
    slots before it. `slots` is by that count: the next working slot. `after` is the slot after the last one worked.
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
    """Usage is packed integers, slot by slot. An activity looks only at the slots in which its own calendar works."""

    def __init__(self, tables: Tables, grid: Grid, effort: Effort) -> None:
        super().__init__(tables, np.int32)
        self.effort, self.slots = effort, grid.slots
        self.words = list(pack_words(tables))
        self.speed = 0.4 / len(self.words) ** 0.5
        self.durations = tables.durations.astype(np.int64)
        times = list(dict.fromkeys([None, *grid.times, *(tie.time for tie in grid.ties)]))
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
        self.courses = (
            _Course(works, idle, groups, longest),
            _Course(works[:, backwards], idle_backwards, mirrored, longest),
        )
        self._steps = np.arange(2 * longest + _LOOK_AHEAD + 1)[:, None]

    def finishes_of(self, starts: Array) -> Array:
        course = self.courses[0]
        first = self.calendars * course.width
        finishes = course.after.take(first + course.worked.take(first + starts) + self.durations)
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
        """`asked` has, for each group of links, what it asks of each activity in working slots of its calendar."""
        course, (size, count) = self.courses[anchors is not None], order.shape
        shifts = np.zeros(count, np.int64) if anchors is None else np.maximum(0, self.slots - anchors)
        releases = np.minimum(ready.take(cells) + shifts, course.end)
        asked = [np.zeros((count, size), np.int32) for _ in course.groups]
        usage = [np.tile(loads, count) for loads in course.idle_loads]
        origins = np.arange(count) * (course.end + 1)
        durations, tables_at = self.durations.take(order), self.calendars.take(order) * course.width
        demands = [word.demands.take(order) for word in self.words]
        starts, finishes = np.empty((2, size, count), np.int64)
        for step in range(size):
            if not step & 31 and self.effort.out_of_time():
                raise OutOfTimeError
            own, duration = tables_at[step], durations[step]
            worked = course.worked.take(own + releases[step])
            for group, wanted in zip(course.groups, asked):
                slot = course.after.take(
                    np.minimum(wanted.take(cells[step]), course.end) + group.calendar * course.width
                )
                needed = course.worked.take(own + np.minimum(slot, course.end))
                np.maximum(worked, needed - duration if group.to_finish else needed, out=worked)
            loads = [demand[step] for demand in demands]
            first = self._first_fits(course, usage, loads, own + worked, duration, origins)
            self._book(course, usage, loads, first, duration, origins)
            starts[step] = course.slots.take(first)
            np.maximum(starts[step], course.after.take(first + duration), out=finishes[step])
            for group, wanted in zip(course.groups, asked):
                end = finishes[step] if group.from_finish else starts[step]
                released = group.lags.take(order[step], 0)
                released += course.worked.take(end + group.calendar * course.width).astype(np.int32)[:, None]
                np.maximum(wanted, released, out=wanted)
        return starts - shifts, finishes - shifts

    def _first_fits(
        self, course: _Course, usage: list[Array], loads: list[Array], first: Array, duration: Array, origins: Array
    ) -> Array:
        """From each schedule's `first` entry in the tables, the first at which its activity fits.

        Arrays are by place in the window, then schedule. `since[i]` is the place after the last clash up to place i.
        """
        window = self._steps[: int(duration.max()) + _LOOK_AHEAD]
        cells = course.cells.take(window + first) + origins
        clashes = np.zeros(cells.shape, bool)
        for word, used, load in zip(self.words, usage, loads):
            clashes |= (used.take(cells) + load) & word.guards != 0
        ends = (window + 1).astype(np.int16)
        since, reach = ends * clashes, 1
        while reach < len(since):
            since[reach:] = np.maximum(since[reach:], since[:-reach])
            reach *= 2
        too_short = ends - since < duration.astype(np.int16)
        offsets = np.where(too_short, since[-1], since).min(axis=0)
        found = np.asarray(first + offsets)
        if len(further := np.flatnonzero(too_short.all(axis=0))):
            rest = [load[further] for load in loads]
            found[further] = self._first_fits(course, usage, rest, found[further], duration[further], origins[further])
        return found

    def _book(
        self, course: _Course, usage: list[Array], loads: list[Array], first: Array, duration: Array, origins: Array
    ) -> None:
        window = self._steps[: int(duration.max())]
        cells, is_working = course.cells.take(window + first) + origins, window < duration
        for used, load in zip(usage, loads):
            used.put(cells, used.take(cells) + load * is_working)
            used[course.end :: course.end + 1] = 0


def _working_slots(grid: Grid, time: WorkingTime | None) -> Array:
    works = np.full(grid.slots, time is None)
    for begin, end in grid.stretches_of(time) if time else ():
        works[grid.in_slots(begin) : grid.in_slots(end)] = True
    return works


def _link_groups(grid: Grid, times: list[WorkingTime | None]) -> list[LinkGroup]:
    size = grid.problem.size
    tables: dict[tuple[bool, bool, int], Array] = defaultdict(lambda: np.full((size, size), _NO_LINK, np.int32))
    for source, target, kind, lag, time in grid.ties:
        lags = tables[kind[0] == "F", kind[1] == "F", times.index(time)]
        lags[source, target] = max(lags[source, target], grid.in_slots(lag))
    return [LinkGroup(*key, lags) for key, lags in tables.items()]


class CalendarEvolution(Evolution):
    def __init__(self, grid: Grid, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> None:
        self.grid = grid
        super().__init__(grid.problem, incumbent, effort, seed, share)

    def make_breeder(self, random: np.random.Generator) -> Breeder:
        self.decoder = CalendarDecoder(self.tables, self.grid, self.effort)
        return ArrayBreeder(self.tables, self.effort, random, self.decoder, plain=False)

    def as_schedules(self, solution: Solution) -> Schedules | None:
        starts = np.array([solution.starts], np.int32)
        return Schedules(starts, self.decoder.finishes_of(starts).astype(np.int32), np.zeros_like(starts, np.int64))
