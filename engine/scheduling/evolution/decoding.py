"""Serial schedule generation for many schedules at once: step i places the i-th activity of every one."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..problem import Problem
from .tables import Array, Schedules, Tables

MOST_ACTIVITIES = 2000
_RANKS = 2048  # a power of two above MOST_ACTIVITIES, so that a rank fits into the low bits of a sort key
_MIRRORED = {"FS": "FS", "SS": "FF", "FF": "SS", "SF": "SF"}  # each type of link, with time reversed


class Direction(NamedTuple):
    """The network, forwards or backwards.

    Attributes:
        order: The activities in a topological order.
        ranks: Each activity's position in that order.
        lags: `lags[link type][i, j]` is the lag from i to j, or far below zero if there is no such link.
        linked: `linked[i, j]` if any link leads from i to j.
        reaches: `reaches[i, j]` if j is i, or follows i by a chain of links.
    """

    order: Array
    ranks: Array
    lags: dict[str, Array]
    linked: Array
    reaches: Array


class ModeTerms(NamedTuple):
    """The terms of the cost by which a decoder chooses an activity's mode as it places it. The least sum wins.

    Attributes:
        offers: The modes to choose from, by offer, schedule and activity. The first offer is the current mode.
        option_costs: The cost of an option's work and spending, by schedule and option.
        latest: The finish to aim for, by schedule and activity.
        finish_weight: By schedule, the cost of finishing one period later.
        lateness_weight: By schedule, the further cost of each period beyond `latest`.
        overdraft_weight: By schedule, the cost of overdrawing a budget by one of its units.
    """

    offers: Array
    option_costs: Array
    latest: Array
    finish_weight: Array
    lateness_weight: Array
    overdraft_weight: Array


class ArrayDecoder(ABC):
    """Turns keys into schedules. A subclass keeps the resource usage in its own way, and implements `place`.

    `speed` is an estimate, relative to `PeriodDecoder`. `directions` is (forwards, backwards), so that the flag
    `backward` serves as its index.
    """

    speed = 1.0

    def __init__(self, tables: Tables, time_type: Any = np.int16) -> None:
        self.tables, self.time_type = tables, time_type
        self.scaled_costs = (tables.costs / tables.budget_units).T.astype(np.float32)
        self.directions = _directions(tables.problem, time_type)
        self._keeps_order = all(arc.link.only_waits for arc in tables.problem.arcs)

    @cached_property
    def _predecessors(self) -> list[list[list[int]]]:
        """By direction and activity."""
        return [[np.flatnonzero(column).tolist() for column in way.linked.T] for way in self.directions]

    def _raised_along_links(self, keys: Array, *, backward: bool) -> Array:
        """Under an overlap an activity may start before its predecessor, so its key is raised to that one's."""
        columns, predecessors = keys.T.copy(), self._predecessors[backward]
        for node in self.directions[backward].order.tolist():
            for source in predecessors[node]:
                np.maximum(columns[node], columns[source], out=columns[node])
        return columns.T

    def network(self, *, backward: bool) -> tuple[Direction, Direction]:
        """The links along that direction of time, and against it."""
        return self.directions[backward], self.directions[not backward]

    def activity_lists(self, keys: Array, *, backward: bool) -> Array:
        """Each row's activities in order of their keys. Of two with one key, a predecessor comes first."""
        direction = self.directions[backward]
        if not self._keeps_order:
            keys = self._raised_along_links(keys, backward=backward)
        # With the rank in the low bits of the key, one plain sort does the work of a much slower argsort.
        # Key 5 and rank 3 become 5 * 2048 + 3, and masking with 2047 gives back the 3.
        ranked = keys.astype(np.int32 if self.time_type is np.int16 else np.int64) * _RANKS + direction.ranks
        ranked.sort(axis=1)
        return np.asarray(direction.order.take(ranked & (_RANKS - 1)))

    def decode(self, keys: Array, modes: Array, anchors: Array | None, terms: ModeTerms | None = None) -> Schedules:
        """Place the activities in order of their keys. No activity's key may be less than a predecessor's.

        `keys` and `modes` are by schedule and activity. With `anchors`, which gives each schedule's end, the pass runs
        backwards: keys and result count time back from that end, and releases are ignored. With `terms`, the pass
        may change modes.
        """
        tables = self.tables
        count, size = keys.shape
        order = self.activity_lists(keys, backward=anchors is not None).T.copy()
        cells = order + np.arange(count) * size
        options = (modes + tables.first_option).take(cells)
        ready = np.zeros((count, size), self.time_type)
        if anchors is None:
            ready += tables.releases
        elif tables.has_dues:
            ready += np.clip(anchors[:, None] - tables.dues, 0, tables.problem.horizon)
        selector = ModeSelector(self, cells, terms) if terms else None
        starts, finishes = self.place(order, cells, options, ready, anchors, selector)

        def by_activity(by_step: Array, dtype: Any) -> Array:
            rearranged = np.empty((count, size), dtype)
            rearranged.put(cells, by_step)
            return rearranged

        new_modes = by_activity(options, np.int64) - tables.first_option
        return Schedules(by_activity(starts, self.time_type), by_activity(finishes, self.time_type), new_modes)

    @abstractmethod
    def place(
        self,
        order: Array,
        cells: Array,
        options: Array,
        ready: Array,
        anchors: Array | None,
        selector: "ModeSelector | None",
    ) -> tuple[Array, Array]:
        """Place every activity as early as it fits, and return the starts and the finishes, by step and schedule.

        Args:
            order: The activity to place, by step and schedule.
            cells: The same, as flat indices into an array by schedule and activity.
            options: Its option, by step and schedule. The selector's choices are written into it.
            ready: The earliest starts, by schedule and activity. They may be raised as predecessors are placed.
            anchors: Each schedule's end in a backward pass, and None in a forward one.
            selector: Chooses the modes, or None to keep them.
        """


class ModeSelector:
    """Chooses modes by `ModeTerms` during one pass. Budgets are counted in `Tables.budget_units`.

    Attributes:
        offers: The options to choose from, by step, offer and schedule.
        option_costs: Their costs, by step, offer and schedule.
        latest: The finish to aim for, by step and schedule.
        extra: What an offer spends beyond the current mode, by step, budget, offer and schedule.
        spare: What is left with the modes as they stand, by budget and schedule.
    """

    def __init__(self, decoder: ArrayDecoder, cells: Array, terms: ModeTerms) -> None:
        tables = decoder.tables
        self.count, self.terms = cells.shape[1], terms
        self.columns = np.arange(self.count)
        offers = (terms.offers + tables.first_option).reshape(len(terms.offers), -1)
        self.offers = offers.take(cells, 1).swapaxes(0, 1).copy()
        self.option_costs = terms.option_costs.take(self.offers + self.columns * len(tables.options))
        self.latest = terms.latest.take(cells)
        costs = decoder.scaled_costs.take(self.offers, 1)
        self.extra = (costs - costs[:, :, :1]).swapaxes(0, 1).copy()
        self.spare = (tables.limits / tables.budget_units).astype(np.float32)[:, None] - costs[:, :, 0].sum(axis=1)

    def choose(self, step: int, finishes: Array) -> Array:
        """Take each schedule's best offer, and return its flat index in `finishes`, which is by offer and schedule.

        max(finish, latest) stands for the lateness, and max(extra, spare) for the overdraft. Each differs from the real
        amount by the same for all offers, so the choice is the same.
        """
        terms, extra = self.terms, self.extra[step]
        totals = (
            self.option_costs[step]
            + finishes * terms.finish_weight
            + np.maximum(finishes, self.latest[step]) * terms.lateness_weight
        )
        totals += np.maximum(extra, self.spare[:, None]).sum(axis=0) * terms.overdraft_weight
        best = totals.argmin(axis=0) * self.count + self.columns
        self.spare -= extra.reshape(-1, finishes.size).take(best, 1)
        return np.asarray(best)


def release_successors(ready: Array, lags: Array, activities: Array, times: Array) -> None:
    """Raise the `ready` times of the successors of each schedule's activity, to its time plus the lag.

    `ready` is by schedule and activity. `lags` is far below zero where there is no link, so others are not raised.
    """
    released = lags.take(activities, 0)
    released += times[:, None]
    np.maximum(ready, released, out=ready)


def make_running_maximum(rows: Array) -> None:
    """Raise each row to the largest of those before it, in place.

    The distance that a row looks back doubles each round. For short columns that is faster than NumPy's `accumulate`.
    """
    reach = 1
    while reach < len(rows):
        rows[reach:] = np.maximum(rows[reach:], rows[:-reach])
        reach *= 2


def _directions(problem: Problem, time_type: Any) -> tuple[Direction, Direction]:
    """Forwards and backwards. With single modes every link is restated as finish to start, so that one table serves."""
    size, no_link = problem.size, np.iinfo(time_type).min // 2
    entries: dict[str, list[tuple[int, int, int]]] = {"FS": []}
    for arc in problem.arcs:
        source, target, link = arc
        if link.type != "FS" and problem.single_mode:
            before, after = problem.options[source][0], problem.options[target][0]
            entries["FS"].append((source, target, arc.gap(before, after) - before.duration))
        else:
            entries.setdefault(link.type, []).append((source, target, link.least_lag))
    lags = {kind: np.full((size, size), no_link, time_type) for kind in entries}
    linked = np.zeros((size, size), bool)
    for kind, links in entries.items():
        sources, targets, amounts = np.array(links, np.int64).reshape(-1, 3).T
        np.maximum.at(lags[kind], (sources, targets), np.maximum(amounts, no_link).astype(time_type))
        linked[sources, targets] = True
    order = np.array(problem.link_order)
    reaches = np.eye(size, dtype=bool)
    for node in order[::-1]:
        reaches[node] |= reaches[linked[node]].any(axis=0)
    ranks = np.argsort(order).astype(np.int32)
    mirrored = {_MIRRORED[kind]: table.T.copy() for kind, table in lags.items()}
    backwards = Direction(order[::-1].copy(), size - 1 - ranks, mirrored, linked.T.copy(), reaches.T.copy())
    return Direction(order, ranks, lags, linked, reaches), backwards
