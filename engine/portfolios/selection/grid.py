"""Placing projects on a timeline that is one integer, with a packed field for each resource in each period.

A fit is then one shift, one addition and one mask, and so is comparing two whole timelines. Period t takes
the `width` bits from `t * width` up, laid out by `Packing`: a field's top bit, its guard, comes on when the resource is
overloaded. One more field counts the projects that work in the period, as if they were a resource.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ...scheduling.decoder import Arcs, Decoder, Pass, priority_order
from ...scheduling.problem import Solution, solution_of
from ...search_tools.packing import Packing
from ..pool import Pool, keeps_due_dates

_MOST_CACHED_ASSIGNMENTS = 5000  # trades memory against building the same decoders again
_FORWARD, _BACKWARD = 0, 1


class PackedDemand(NamedTuple):
    """An activity that starts at time 0, as timelines. A shift by `start * width` bits moves it to another start.

    Attributes:
        duration: Its length in periods.
        demands: What it uses in each period.
        guards: The guard bits of the periods that it covers.
        presence: A 1 in the project count of each of those periods, or 0 if concurrent projects are not limited.
        is_level: Whether its demands are the same in every period.
    """

    duration: int
    demands: int
    guards: int
    presence: int
    is_level: bool


class Direction(NamedTuple):
    """A project as a forward or a backward pass sees it.

    `arcs` holds each activity's (successor, least gap between starts). `ordering` holds the arcs that decide the order
    of placing, and `waiting` counts how many of those lead to each activity.
    """

    packed: Sequence[PackedDemand]
    arcs: Arcs
    ordering: Arcs
    waiting: list[int]


class ModeAssignment(NamedTuple):
    """A project with a mode chosen for each activity.

    Attributes:
        project: Its position in the pool.
        choice: An option index for each of its `Problem.mode_groups`.
        decoder: Its durations, network and earliest starts in these modes.
        directions: The project for a forward pass, and for a backward one.
        costs: What it takes from each budget.
    """

    project: int
    choice: tuple[int, ...]
    decoder: Decoder
    directions: tuple[Direction, Direction]
    costs: tuple[int, ...]

    @property
    def key(self) -> tuple[int, tuple[int, ...]]:
        return self.project, self.choice

    def solution(self, starts: Sequence[int]) -> Solution:
        return solution_of(starts, self.decoder.chosen)


class Entry(NamedTuple):
    """One project of a portfolio, in the random-key form that the searches change.

    `keys` holds a priority for each activity, and the least is placed first. The last activity is held back so that it
    does not end before `min_finish`, which pays where returns rise.
    """

    assignment: ModeAssignment
    keys: Sequence[float]
    min_finish: int = 0


class Grid:
    """Serial schedule generation on packed timelines. `idle` is the empty one, `idle_backward` its mirror."""

    def __init__(self, pool: Pool) -> None:
        self.pool, self.horizon = pool, pool.horizon
        first = pool.parts[0]
        self.limits_concurrency = pool.max_concurrent is not None
        self.packing = Packing([*first.capacities, ((0, pool.max_concurrent or 0),)], [*first.peaks, 1])
        self.width = self.packing.bits
        periods = self.packing.idle_loads(self.horizon)
        self.idle, self.idle_backward = self._joined(periods), self._joined(periods[::-1])
        self.guards = self.packing.guards * self._ones(self.horizon)
        self._assignments: dict[tuple[int, tuple[int, ...]], ModeAssignment | None] = {}

    def _joined(self, periods: Sequence[int]) -> int:
        """One timeline from the packed load of each period, with period 0 in the lowest bits."""
        return int("0" + "".join(f"{load:0{self.width}b}" for load in reversed(periods)), 2)

    def _ones(self, periods: int) -> int:
        """A 1 in the lowest bit of each period, so that `load * ones` repeats a load.

        With a width of 4 and 3 periods it is 0b1111_1111_1111 // 0b1111 = 0b0001_0001_0001.
        """
        return ((1 << self.width * periods) - 1) // ((1 << self.width) - 1)

    def covers(self, emptier: int, fuller: int) -> bool:
        """Whether the first usage is nowhere above the second.

        All fields are subtracted at once, and one that would go below 0 borrows its own guard bit. In a 4-bit field,
        0b1_011 - 0b0_010 = 0b1_001 keeps the guard, while 0b1_011 - 0b0_100 = 0b0_111 loses it.
        """
        return ((fuller | self.guards) - emptier) & self.guards == self.guards

    def assign(self, project: int, choice: tuple[int, ...]) -> ModeAssignment | None:
        """None if the lags contradict each other, or the horizon is too short, in these modes."""
        if (project, choice) not in self._assignments:
            if len(self._assignments) > _MOST_CACHED_ASSIGNMENTS:
                self._assignments.clear()
            part = self.pool.parts[project]
            decoder, assignment = Decoder(part, part.options_for(choice)), None
            if keeps_due_dates(decoder):
                directions = self._direction(decoder, decoder.forwards), self._direction(decoder, decoder.backwards)
                costs = tuple(map(sum, zip(*(option.costs for option in decoder.chosen))))
                assignment = ModeAssignment(project, choice, decoder, directions, costs)
            self._assignments[project, choice] = assignment
        return self._assignments[project, choice]

    def _direction(self, decoder: Decoder, direction: Pass) -> Direction:
        packed, waiting = [], [0] * len(direction.runs)
        for option, runs, targets in zip(decoder.chosen, direction.runs, direction.ordering):
            ones = self._ones(option.duration)
            demands = sum(load * self._ones(length) << offset * self.width for offset, length, load in runs)
            presence = ones << self.packing.shifts[-1] if self.limits_concurrency else 0
            packed.append(PackedDemand(option.duration, demands, ones * self.packing.guards, presence, option.is_level))
            for target, _ in targets:
                waiting[target] += 1
        return Direction(packed, direction.arcs, direction.ordering, waiting)

    def _first_fit(self, usage: int, busy: int, demand: PackedDemand, start: int, latest: int) -> tuple[int, int]:
        """The first start from `start` to `latest` that fits, or -1, and the load that the activity adds there.

        The load is not yet shifted to that start. `busy` marks the periods in which the project is already counted.
        """
        width = self.width
        _, demands, guards, presence, is_level = demand
        while start <= latest:
            added = demands + (presence & ~(busy >> start * width)) if presence else demands
            if not (clashes := ((usage >> start * width) + added) & guards):
                return start, added
            # A level demand clashes at every start up to the last overloaded period, which has the highest bit.
            start += (clashes.bit_length() - 1) // width + 1 if is_level else 1
        return -1, 0

    def append(
        self, usage: int, assignment: ModeAssignment, order: Sequence[int], latest: Sequence[int], floor: int = 0
    ) -> tuple[int, list[int]] | None:
        """Add one project to `usage`, its activities in this order and none before `floor`.

        Returns the new usage and the starts, or None as soon as an activity cannot start by its `latest` start.
        """
        starts, busy, width = [max(start, floor) for start in assignment.decoder.early_starts or ()], 0, self.width
        packed, arcs, _, _ = assignment.directions[_FORWARD]
        for node in order:
            demand = packed[node]
            start, added = self._first_fit(usage, busy, demand, starts[node], latest[node])
            if start < 0:
                return None
            usage += added << start * width
            busy |= demand.presence << start * width
            starts[node] = start
            for target, gap in arcs[node]:
                if start + gap > starts[target]:
                    starts[target] = start + gap
        return usage, starts

    def forward(self, entries: Sequence[Entry]) -> list[list[int] | None]:
        """The projects interleaved by their keys. One that does not fit in time gets None, and holds up no other."""
        return self._place(entries, False, [list(entry.assignment.decoder.early_starts or ()) for entry in entries])

    def justified_keys(self, entries: Sequence[Entry], schedules: Sequence[Sequence[int]]) -> list[Entry]:
        """Right justification: push activities up to their project's finish, and take the starts as keys."""
        mirrored, earliest = [], []
        for entry, starts in zip(entries, schedules):
            decoder = entry.assignment.decoder
            finishes = [start + duration for start, duration in zip(starts, decoder.durations)]
            mirrored.append(Entry(entry.assignment, [-finish for finish in finishes]))
            earliest.append([self.horizon - min(max(finishes), due) for due in decoder.problem.dues])
        justified = []
        for entry, starts, back in zip(entries, schedules, self._place(mirrored, True, earliest)):
            durations = entry.assignment.decoder.durations
            keys = [self.horizon - start - duration for start, duration in zip(back, durations)] if back else starts
            justified.append(entry._replace(keys=keys))
        return justified

    def _place(self, entries: Sequence[Entry], backward: bool, earliest: list[list[int]]) -> list[list[int] | None]:
        """The serial schedule generation scheme over several projects: the starts of each, or None if it fails.

        `earliest[number][node]` is an activity's earliest start, and becomes its start once it is placed. The heap
        `ready` holds the activities whose predecessors are all placed. `waiting` counts the others' predecessors, and
        is -1 for a placed activity. For each project, `unplaced` counts its activities that are left, and `taken` is
        its load so far, which is given back if an activity finds no room. A backward pass runs on mirrored time.
        """
        usage, width, horizon = self.idle_backward if backward else self.idle, self.width, self.horizon
        directions = [entry.assignment.directions[_BACKWARD if backward else _FORWARD] for entry in entries]
        waiting = [direction.waiting.copy() for direction in directions]
        busy, taken, failed = [0] * len(entries), [0] * len(entries), [False] * len(entries)
        unplaced = [len(direction.packed) for direction in directions]
        ready = sorted(
            (entry.keys[node], number, node)
            for number, entry in enumerate(entries)
            for node, count in enumerate(waiting[number])
            if not count
        )
        while ready:
            _, number, node = heappop(ready)
            if failed[number]:
                continue
            packed, arcs, ordering, _ = directions[number]
            assignment, keys, min_finish = entries[number]
            starts = earliest[number]
            demand = packed[node]
            unplaced[number] -= 1
            start = starts[node]
            if min_finish and not unplaced[number]:
                start = max(start, min_finish - demand.duration)
            latest = (horizon if backward else assignment.decoder.problem.dues[node]) - demand.duration
            start, added = self._first_fit(usage, busy[number], demand, start, latest)
            if start < 0:
                usage -= taken[number]
                failed[number] = True
                continue
            added <<= start * width
            usage += added
            taken[number] += added
            busy[number] |= demand.presence << start * width
            starts[node] = start
            for target, gap in arcs[node]:
                if start + gap > starts[target]:
                    starts[target] = start + gap
                    if ordering is not arcs and waiting[number][target] < 0:
                        failed[number] = True  # A maximum lag is broken.
            counts = waiting[number]
            counts[node] = -1
            for target, _ in ordering[node]:
                counts[target] -= 1
                if not counts[target]:
                    heappush(ready, (keys[target], number, target))
        return [None if lost or left else starts for lost, left, starts in zip(failed, unplaced, earliest)]


def order_of(entry: Entry) -> list[int]:
    """The activity list that the entry's keys give."""
    return priority_order(entry.assignment.directions[_FORWARD].ordering, entry.keys)


def latest_starts(assignment: ModeAssignment) -> list[int]:
    """The latest starts that keep the due dates, if resources are ignored."""
    decoder = assignment.decoder
    return decoder.network.latest([due - duration for due, duration in zip(decoder.problem.dues, decoder.durations)])
