"""Placing projects on a timeline that is one integer, with a packed field for each resource in each period.

A fit is then one shift, one addition and one mask, and so is comparing two whole timelines.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ...scheduling.decoder import Arcs, Decoder, Pass, priority_order
from ...scheduling.problem import Solution, solution_of
from ...search_tools.packing import Packing
from ..pool import Pool

_CACHED_PLANS = 5000


class PackedDemand(NamedTuple):
    """An activity from period 0 on: its demands, the guard bits that it covers, and a 1 in each project count."""

    duration: int
    demands: int
    guards: int
    presence: int
    is_level: bool


class Way(NamedTuple):
    shapes: Sequence[PackedDemand]
    arcs: Arcs
    ordering: Arcs
    waiting: list[int]


class Plan(NamedTuple):
    """A project in one choice of modes, forwards and backwards."""

    project: int
    choice: tuple[int, ...]
    decoder: Decoder
    ways: tuple[Way, Way]
    costs: tuple[int, ...]

    def solution(self, starts: Sequence[int]) -> Solution:
        return solution_of(starts, self.decoder.chosen)


class Entry(NamedTuple):
    """A plan with a key for each activity, the least first. It is held back so as not to end before `hold`."""

    plan: Plan
    keys: Sequence[float]
    hold: int = 0


class Grid:
    def __init__(self, pool: Pool) -> None:
        self.pool, self.horizon = pool, pool.horizon
        first = pool.parts[0]
        self.crowded = pool.max_concurrent is not None
        self.packing = Packing([*first.capacities, ((0, pool.max_concurrent or 0),)], [*first.peaks, 1])
        self.width = self.packing.bits
        periods = self.packing.idle_loads(self.horizon)
        self.idle = self._joined(periods), self._joined(periods[::-1])
        self.guards = self.packing.guards * self._ones(self.horizon)
        self._plans: dict[tuple[int, tuple[int, ...]], Plan | None] = {}

    def _joined(self, periods: Sequence[int]) -> int:
        return int("0" + "".join(f"{load:0{self.width}b}" for load in reversed(periods)), 2)

    def _ones(self, periods: int) -> int:
        return ((1 << self.width * periods) - 1) // ((1 << self.width) - 1)

    def covers(self, emptier: int, fuller: int) -> bool:
        """Whether the first usage is nowhere above the second."""
        return ((fuller | self.guards) - emptier) & self.guards == self.guards

    def plan(self, project: int, choice: tuple[int, ...]) -> Plan | None:
        """None if the lags contradict each other, or the horizon is too short, in these modes."""
        if (project, choice) not in self._plans:
            if len(self._plans) > _CACHED_PLANS:
                self._plans.clear()
            part = self.pool.parts[project]
            decoder, plan = Decoder(part, part.options_for(choice)), None
            if decoder.early_starts is not None and not decoder.score(decoder.early_starts)[0]:
                ways = self._way(decoder, decoder.forwards), self._way(decoder, decoder.backwards)
                plan = Plan(project, choice, decoder, ways, tuple(map(sum, zip(*(o.costs for o in decoder.chosen)))))
            self._plans[project, choice] = plan
        return self._plans[project, choice]

    def _way(self, decoder: Decoder, way: Pass) -> Way:
        shapes, waiting = [], [0] * len(way.runs)
        for option, runs, targets in zip(decoder.chosen, way.runs, way.ordering):
            ones = self._ones(option.duration)
            demands = sum(load * self._ones(length) << offset * self.width for offset, length, load in runs)
            presence = ones << self.packing.shifts[-1] if self.crowded else 0
            shapes.append(PackedDemand(option.duration, demands, ones * self.packing.guards, presence, option.is_level))
            for target, _ in targets:
                waiting[target] += 1
        return Way(shapes, way.arcs, way.ordering, waiting)

    def _first_fit(self, usage: int, busy: int, shape: PackedDemand, start: int, latest: int) -> tuple[int, int]:
        """The start, and what the activity adds there. `busy` marks where its project is counted already."""
        width = self.width
        _, demands, guards, presence, is_level = shape
        while start <= latest:
            added = demands + (presence & ~(busy >> start * width)) if presence else demands
            if not (clashes := ((usage >> start * width) + added) & guards):
                return start, added
            start += (clashes.bit_length() - 1) // width + 1 if is_level else 1
        return -1, 0

    def append(
        self, usage: int, plan: Plan, order: Sequence[int], latest: Sequence[int], floor: int = 0
    ) -> tuple[int, list[int]] | None:
        """Add one project, its activities in this order. None as soon as one cannot start by its latest start."""
        starts, busy, width = [max(start, floor) for start in plan.decoder.early_starts or ()], 0, self.width
        shapes, arcs, _, _ = plan.ways[0]
        for node in order:
            shape = shapes[node]
            start, added = self._first_fit(usage, busy, shape, starts[node], latest[node])
            if start < 0:
                return None
            usage += added << start * width
            busy |= shape[3] << start * width
            starts[node] = start
            for target, gap in arcs[node]:
                if start + gap > starts[target]:
                    starts[target] = start + gap
        return usage, starts

    def forward(self, entries: Sequence[Entry]) -> list[list[int] | None]:
        """The projects interleaved by their keys. One that does not fit in time gets None, and holds up no other."""
        return self._place(entries, False, [list(entry.plan.decoder.early_starts or ()) for entry in entries])

    def justified_keys(self, entries: Sequence[Entry], schedules: Sequence[Sequence[int]]) -> list[Entry]:
        """Push each project right, up to its own finish, and take the new starts as keys."""
        mirrored, readies = [], []
        for entry, starts in zip(entries, schedules):
            decoder = entry.plan.decoder
            finishes = [start + duration for start, duration in zip(starts, decoder.durations)]
            mirrored.append(Entry(entry.plan, [-finish for finish in finishes]))
            readies.append([self.horizon - min(max(finishes), due) for due in decoder.problem.dues])
        return [
            entry._replace(
                keys=[self.horizon - s - d for s, d in zip(back, entry.plan.decoder.durations)] if back else starts
            )
            for entry, starts, back in zip(entries, schedules, self._place(mirrored, True, readies))
        ]

    def _place(self, entries: Sequence[Entry], backward: bool, readies: list[list[int]]) -> list[list[int] | None]:
        usage, width, horizon = self.idle[backward], self.width, self.horizon
        ways = [entry.plan.ways[backward] for entry in entries]
        waiting = [way.waiting.copy() for way in ways]
        busy, taken, left = [0] * len(entries), [0] * len(entries), [len(way.shapes) for way in ways]
        ready = sorted(
            (entry.keys[node], number, node)
            for number, entry in enumerate(entries)
            for node, count in enumerate(waiting[number])
            if not count
        )
        while ready:
            _, number, node = heappop(ready)
            if left[number] < 0:
                continue
            (shapes, arcs, ordering, _), starts, (plan, keys, hold) = ways[number], readies[number], entries[number]
            shape = shapes[node]
            left[number] -= 1
            start = max(starts[node], hold - shape[0]) if hold and not left[number] else starts[node]
            latest = (horizon if backward else plan.decoder.problem.dues[node]) - shape[0]
            start, added = self._first_fit(usage, busy[number], shape, start, latest)
            if start < 0:
                usage, left[number] = usage - taken[number], -1
                continue
            added <<= start * width
            usage += added
            taken[number] += added
            busy[number] |= shape[3] << start * width
            starts[node] = start
            for target, gap in arcs[node]:
                if start + gap > starts[target]:
                    starts[target] = start + gap
                    if ordering is not arcs and waiting[number][target] < 0:
                        left[number] = -1  # A maximum lag is broken.
            counts = waiting[number]
            counts[node] = -1
            for target, _ in ordering[node]:
                counts[target] -= 1
                if not counts[target]:
                    heappush(ready, (keys[target], number, target))
        return [None if remaining else starts for remaining, starts in zip(left, readies)]


def order_of(entry: Entry) -> list[int]:
    return priority_order(entry.plan.ways[0].ordering, entry.keys)


def latest_starts(plan: Plan) -> list[int]:
    decoder = plan.decoder
    return decoder.network.latest([due - duration for due, duration in zip(decoder.problem.dues, decoder.durations)])
