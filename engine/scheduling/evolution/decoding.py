"""Serial schedule generation for many schedules at once: step i places the i-th activity of every one."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..problem import Problem
from .tables import Array, Schedules, Tables

MOST_ACTIVITIES = 2000
_RANKS = 2048
_MIRRORED = {"FS": "FS", "SS": "FF", "FF": "SS", "SF": "SF"}


class Direction(NamedTuple):
    """The network, forwards or backwards. `reaches[i, j]` if j is or follows i.

    `lags[type][i, j]` is far below zero where no such link leads from i to j.
    """

    order: Array
    ranks: Array
    lags: dict[str, Array]
    linked: Array
    reaches: Array


class ModeTerms(NamedTuple):
    """How each schedule weighs the modes on offer when it places an activity. The least total wins.

    `offers` is by offer, schedule and activity, the current mode first. `option_costs` is by schedule and option. The
    weights are by schedule: for a period of finishing later, for one beyond `latest`, and for overdrawing.
    """

    offers: Array
    option_costs: Array
    latest: Array
    finish_weight: Array
    lateness_weight: Array
    overdraft_weight: Array


class ArrayDecoder(ABC):
    """What does not depend on how usage is kept. `speed` is relative to the classic problem's decoder."""

    speed = 1.0

    def __init__(self, tables: Tables, time_type: Any = np.int16) -> None:
        self.tables, self.time_type = tables, time_type
        self.scaled_costs = (tables.costs / tables.budget_units).T.astype(np.float32)
        self.directions = _directions(tables.problem, time_type)
        self._keeps_order = all(arc.link.only_waits for arc in tables.problem.arcs)

    @cached_property
    def _before(self) -> list[list[list[int]]]:
        return [[np.flatnonzero(column).tolist() for column in way.linked.T] for way in self.directions]

    def _raised_along_links(self, keys: Array, *, backward: bool) -> Array:
        """Under an overlap an activity may start before its predecessor, so its key is raised to that one's."""
        columns, before = keys.T.copy(), self._before[backward]
        for node in self.directions[backward].order.tolist():
            for source in before[node]:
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
        ranked = keys.astype(np.int32 if self.time_type is np.int16 else np.int64) * _RANKS + direction.ranks
        ranked.sort(axis=1)
        return np.asarray(direction.order.take(ranked & (_RANKS - 1)))

    def decode(self, keys: Array, modes: Array, anchors: Array | None, terms: ModeTerms | None = None) -> Schedules:
        """Place the activities in order of their keys, which must not fall along a link.

        With `anchors`, keys and result count time backwards from those ends, and releases are ignored.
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
        placed = self.place(order, cells, options, ready, anchors, ModeSelector(self, cells, terms) if terms else None)
        by_activity = [np.empty((count, size), kind) for kind in (self.time_type, self.time_type, np.int64)]
        for target, by_step in zip(by_activity, (*placed, options)):
            target.put(cells, by_step)
        return Schedules(by_activity[0], by_activity[1], by_activity[2] - tables.first_option)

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
        """Starts and finishes. All arrays but `ready` are by step, then schedule. A selector changes `options`."""


class ModeSelector:
    """Arrays are by step, (budget,) offer and schedule. `spare` is what each budget has left, in budget_units."""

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
        """From each offer's finish, the flat index of each schedule's best offer."""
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


def _directions(problem: Problem, time_type: Any) -> tuple[Direction, Direction]:
    """With single modes every link is restated from finish to start, so that one table serves."""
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
    for kind, own in entries.items():
        sources, targets, amounts = np.array(own, np.int64).reshape(-1, 3).T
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
