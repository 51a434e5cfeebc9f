"""Serial schedule generation for many schedules at once: step i places the i-th activity of every one."""

from typing import NamedTuple

import numpy as np

from ...model.graph import topological_order
from ..problem import Problem
from .tables import Array, Schedules, Tables

WINDOW = 64
_LONGEST = 30
MOST_ACTIVITIES = 2000
_RANKS = 2048
_NO_LINK = -16_000


def suits(problem: Problem) -> bool:
    """The classic problem, with short durations, and with releases, finish dates and waiting times at most."""
    options = [option for options in problem.options for option in options]
    return (
        problem.size <= MOST_ACTIVITIES
        and problem.horizon < 15_000
        and not problem.last_change
        and not problem.network.cyclic
        and problem.packing.bits <= 64
        and all(option.duration <= _LONGEST and option.is_level for option in options)
        and all(arc.link.only_waits for arc in problem.arcs)
    )


class Direction(NamedTuple):
    """The network, forwards or backwards. `lags[i, j]` runs from i's finish; `reaches[i, j]` if j is or follows i."""

    order: Array
    ranks: Array
    lags: Array
    reaches: Array


class Bargaining(NamedTuple):
    """How each schedule weighs the modes on offer when it places an activity. The least total wins.

    `offers` is by offer, schedule and activity, the current mode first. `appeal` is by schedule and option. The
    weights are by schedule: for a period of finishing later, for one beyond `latest`, and for overdrawing.
    """

    offers: Array
    appeal: Array
    latest: Array
    haste: Array
    urgency: Array
    thrift: Array


class SerialDecoder:
    """Usage is one packed integer a period. An activity looks at WINDOW periods of it as one 64-bit mask.

    The window always reaches past the end of all that is placed, so it always holds a fit; the price is that no
    gap further back is filled.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        problem, durations = tables.problem, tables.durations
        packing = problem.packing
        self.word = np.min_scalar_type((1 << packing.bits) - 1).type
        self.guards, self.idle = self.word(packing.guards), self.word(packing.empty_profile[1][0])
        packed = [packing.pack(option.runs[0].demands) if option.runs else 0 for option in tables.options]
        self.demands: Array = np.array(packed, self.word)
        self.longest = max(1, int(durations.max()))
        self.repeated = np.repeat(self.demands[:, None], WINDOW, axis=1)
        self.profiles = self.repeated[:, : self.longest] * (np.arange(self.longest) < durations[:, None])
        # Anding a mask with itself shifted by each of these leaves the starts of runs as long as the duration.
        spans = [np.clip(durations, 1, 1 << power) for power in range((self.longest - 1).bit_length() + 1)]
        self.shifts = np.diff(spans, axis=0).astype(np.uint64)
        self.scaled_costs = (tables.costs / tables.swings).T.astype(np.float32)
        self.directions = _directions(problem)

    def decode(self, keys: Array, modes: Array, backward: bool, bargaining: Bargaining | None = None) -> Schedules:
        """Place the activities in order of their keys, which must not fall along a link.

        Backwards, keys and result count time from the end, and releases are ignored.
        """
        tables, direction = self.tables, self.directions[backward]
        count, size = keys.shape
        ranked = keys.astype(np.int32) * _RANKS + direction.ranks
        ranked.sort(axis=1)
        order = direction.order.take((ranked & (_RANKS - 1)).T)
        cells = order + np.arange(count) * size
        options = (modes + tables.first_option).take(cells)
        ready = np.zeros((count, size), np.int16)
        if not backward:
            ready += tables.releases
        elif tables.has_dues:
            ready += np.clip(keys.max(axis=1, keepdims=True) - tables.dues, 0, tables.problem.horizon).astype(np.int16)
        chooser = Chooser(self, cells, bargaining) if bargaining else None
        placed = self.place(order, cells, options, ready, keys.max(axis=1) if backward else None, chooser)
        by_activity = [np.empty((count, size), kind) for kind in (np.int16, np.int16, np.int64)]
        for target, by_step in zip(by_activity, (*placed, options)):
            target.put(cells, by_step)
        return Schedules(by_activity[0], by_activity[1], by_activity[2] - tables.first_option)

    def offsets(self, windows: Array, options: Array, shifts: Array) -> Array:
        """How far into its window each option first fits."""
        loads = self.repeated.take(options, 0)
        loads += windows
        loads &= self.guards
        fits = np.packbits(loads == 0, bitorder="little").view(np.uint64)
        for shift in shifts:
            fits &= fits >> shift
        return np.asarray(np.bitwise_count(~fits & (fits - 1)))

    def place(
        self, order: Array, cells: Array, options: Array, ready: Array, anchors: Array | None, chooser: "Chooser | None"
    ) -> tuple[Array, Array]:
        """Starts and finishes. All arrays but `ready` are by step, then schedule; a backward pass has `anchors`.

        `floor` trails each schedule's latest finish.
        """
        lags = self.directions[anchors is not None].lags
        size, count = order.shape
        length = self.tables.problem.horizon + int(ready.max()) + WINDOW + self.longest
        usage = np.full(count * length, self.idle)
        windows, spans = overlapping(usage, WINDOW), overlapping(usage, self.longest)
        origins, floor = np.arange(count) * length, np.zeros(count, np.int16)
        durations, shifts = self.tables.durations.take(options), self.shifts.take(options, 1).swapaxes(0, 1)
        if chooser:
            offered_durations = self.tables.durations.take(chooser.offers)
            offered_shifts = self.shifts.take(chooser.offers.reshape(size, -1), 1).swapaxes(0, 1)
        finishes = np.empty((size, count), np.int16)
        for step in range(size):
            earliest = np.maximum(ready.take(cells[step]), floor)
            at = origins + earliest
            window = windows[at].view(self.word).reshape(count, WINDOW)
            if chooser:
                offers = chooser.offers[step]
                offsets = self.offsets(window, offers, offered_shifts[step]).reshape(offers.shape)
                ends = offsets + offered_durations[step] + earliest
                best = chooser.choose(step, ends)
                options[step], offset, finish = offers.take(best), offsets.take(best), ends.take(best)
            else:
                offset = self.offsets(window, options[step], shifts[step])
                finish = earliest + offset + durations[step]
            at += offset
            booked = self.profiles.take(options[step], 0)
            booked += spans[at].view(self.word).reshape(count, self.longest)
            spans[at] = booked.view(spans.dtype).ravel()
            finishes[step] = finish
            released = lags.take(order[step], 0)
            released += finish[:, None]
            np.maximum(ready, released, out=ready)
            np.maximum(floor, finish - (WINDOW - self.longest), out=floor)
        return finishes - self.tables.durations.take(options), finishes


class Chooser:
    """Arrays are by step, (budget,) offer and schedule. `spare` is what each budget has left, in swings."""

    def __init__(self, decoder: SerialDecoder, cells: Array, terms: Bargaining) -> None:
        tables = decoder.tables
        self.count, self.terms = cells.shape[1], terms
        self.columns = np.arange(self.count)
        offers = (terms.offers + tables.first_option).reshape(len(terms.offers), -1)
        self.offers = offers.take(cells, 1).swapaxes(0, 1).copy()
        self.appeal = terms.appeal.take(self.offers + self.columns * len(tables.options))
        self.latest = terms.latest.take(cells)
        costs = decoder.scaled_costs.take(self.offers, 1)
        self.extra = (costs - costs[:, :, :1]).swapaxes(0, 1).copy()
        self.spare = (tables.limits / tables.swings).astype(np.float32)[:, None] - costs[:, :, 0].sum(axis=1)

    def choose(self, step: int, finishes: Array) -> Array:
        """From each offer's finish, the flat index of each schedule's best offer."""
        terms, extra = self.terms, self.extra[step]
        totals = self.appeal[step] + finishes * terms.haste + np.maximum(finishes, self.latest[step]) * terms.urgency
        totals += np.maximum(extra, self.spare[:, None]).sum(axis=0) * terms.thrift
        best = totals.argmin(axis=0) * self.count + self.columns
        self.spare -= extra.reshape(-1, finishes.size).take(best, 1)
        return np.asarray(best)


def overlapping(usage: Array, periods: int) -> Array:
    """A view whose item t is the bytes of so many periods from t on, so that indexing copies whole windows."""
    return np.ndarray(len(usage) - periods + 1, f"V{periods * usage.itemsize}", usage, strides=usage.strides)


def _directions(problem: Problem) -> tuple[Direction, Direction]:
    size = problem.size
    lags = np.full((size, size), _NO_LINK, np.int16)
    if problem.arcs:
        sources, targets, links = zip(*problem.arcs)
        np.maximum.at(lags, (sources, targets), np.array([link.lag for link in links], np.int16))
    order = np.array(topological_order([[target for target, _ in arcs] for arcs in problem.network.outgoing]))
    reaches = np.eye(size, dtype=bool)
    for node in order[::-1]:
        reaches[node] |= reaches[lags[node] >= 0].any(axis=0)
    ranks = np.argsort(order).astype(np.int32)
    backwards = Direction(order[::-1].copy(), size - 1 - ranks, lags.T.copy(), reaches.T.copy())
    return Direction(order, ranks, lags, reaches), backwards
