"""Serial schedule generation for the whole model: priorities in, a schedule out."""

from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ..network.paths import Network, PositiveCycleError
from .problem import NEVER, Option, Problem
from .timeline import PackedRuns, Timeline, pack_runs

# In a larger project an activity does not look for gaps far behind the others, which would take square time.
_FULL_SEARCH_SIZE = 2000
_BLOCK = 250
_PLACINGS_AN_ACTIVITY = 30
# In a larger project no other activity is placed between those of one cycle structure. A small structure may then have
# to creep a long way before it fits, so it gets at least so many placings.
_INTERLEAVING_SIZE = 500
_FEWEST_PLACINGS = 2000

Arcs = Sequence[Sequence[tuple[int, int]]]


class Pass(NamedTuple):
    """The problem in one direction of time. `ordering` is the arcs without their cycles."""

    arcs: Arcs
    ordering: Arcs
    runs: Sequence[PackedRuns]
    counts_partials: bool


class Decoder:
    """Schedules one choice of modes. It heeds everything but finish dates and budgets."""

    def __init__(self, problem: Problem, chosen: Sequence[Option], out_of_time: Callable[[], bool] = bool) -> None:
        self.problem, self.chosen, self.out_of_time = problem, chosen, out_of_time
        self.durations = durations = [option.duration for option in chosen]
        self.network = network = _network_in_modes(problem, chosen)
        packing = problem.packing
        self.empty = Timeline(*packing.empty_profile, packing.guards)
        runs = [pack_runs(packing, option) for option in chosen]
        mirrored_runs = [
            [(d - at - length, length, load) for at, length, load in own] for own, d in zip(runs, durations)
        ]
        mirrored = [[(s, gap - durations[s] + d) for s, gap in arcs] for arcs, d in zip(network.incoming, durations)]
        forwards: Arcs = network.outgoing
        backwards: Arcs = mirrored
        try:
            self.early_starts: list[int] | None = network.earliest(problem.releases)
        except PositiveCycleError:
            self.early_starts = None
        if network.cyclic and self.early_starts:
            successors = network.forward_successors(self.early_starts)
            acyclic = Network(problem.size, ((s, t, 0) for s, targets in enumerate(successors) for t in targets))
            forwards, backwards = acyclic.outgoing, acyclic.incoming
        self.forwards = Pass(network.outgoing, forwards, runs, bool(problem.partials))
        self.backwards = Pass(mirrored, backwards, mirrored_runs, False)

    def late_starts(self) -> list[int]:
        """In a schedule that lasts until the last date, since a shorter one would make all later dates alike."""
        dates = (due for due in self.problem.dues if due <= self.problem.horizon)
        return urgency(
            self.network, self.durations, self.problem.dues, max([self.makespan(self.early_starts or ()), *dates])
        )

    def makespan(self, starts: Sequence[int]) -> int:
        return max([start + duration for start, duration in zip(starts, self.durations)], default=0)

    def score(self, starts: Sequence[int]) -> tuple[int, int]:
        """The periods by which finish dates are missed, then the makespan."""
        overruns = (start + d - due for start, d, due in zip(starts, self.durations, self.problem.dues))
        return sum([overrun for overrun in overruns if overrun > 0]), self.makespan(starts)

    def forward(self, priorities: Sequence[float]) -> list[int] | None:
        """Each activity as early as it fits, the least priority value first. None if that comes to nothing."""
        if self.early_starts is None:
            return None
        return self._place(self.forwards, priorities, list(self.early_starts), self.empty.copy())

    def justified(self, starts: Sequence[int]) -> list[int] | None:
        """Forward-backward improvement: push everything right, then left again in the new order."""
        anchor, durations = self.makespan(starts), self.durations
        releases = [max(0, anchor - due) for due in self.problem.dues]
        if self.network.cyclic:
            latest = self.network.latest([-release - d for release, d in zip(releases, durations)])
            releases = [-start - d for start, d in zip(latest, durations)]
        priorities = [-start - d for start, d in zip(starts, durations)]
        mirrored = self._place(self.backwards, priorities, releases, self.empty.mirrored(anchor))
        return mirrored and self.forward([-start - d for start, d in zip(mirrored, durations)])

    def _place(self, way: Pass, priorities: Sequence[float], starts: list[int], timeline: Timeline) -> list[int] | None:
        """`starts` holds the start of each placed activity, and the earliest start of each other one."""
        if self.network.cyclic and self.problem.size > _INTERLEAVING_SIZE and not way.counts_partials:
            return self._place_by_cycles(way, priorities, starts, timeline)
        order = priority_order(way.ordering, priorities)
        if self.network.cyclic:
            return self._place_and_unschedule(way, order, starts, timeline)
        arcs, runs, left = way.arcs, way.runs, list(self.problem.partial_limits)
        block = _BLOCK if len(order) > _FULL_SEARCH_SIZE else _FULL_SEARCH_SIZE
        floor = 0
        for first in range(0, len(order), block):
            if first >= 2 * block:
                floor = sorted(starts[node] for node in order[first - 2 * block : first - block])[block // 10]
                if self.out_of_time():
                    return None
            for node in order[first : first + block]:
                start = starts[node]
                if runs[node]:
                    start = timeline.earliest(runs[node], start if start > floor else floor)
                if way.counts_partials:
                    start, left = self._within_partials(node, start, timeline, left)
                if start >= NEVER:
                    return None
                timeline.book(runs[node], start)
                starts[node] = start
                for target, gap in arcs[node]:
                    if start + gap > starts[target]:
                        starts[target] = start + gap
        return starts

    def _place_by_cycles(
        self, way: Pass, priorities: Sequence[float], starts: list[int], timeline: Timeline
    ) -> list[int] | None:
        """Each cycle structure is placed as a whole, so that a maximum lag never takes back more than its own."""
        components, component_of = self.network.components, self.network.component_of
        between, within = self._split_arcs[way is self.backwards]
        ranks = [min([priorities[node] for node in members]) for members in components]
        inner_way, floor = way._replace(arcs=within), 0
        placed: list[int] = []
        for component in priority_order(between, ranks):
            members = components[component]
            if len(placed) >= 2 * _BLOCK and self.problem.size > _FULL_SEARCH_SIZE:
                floor, placed = sorted(placed[:_BLOCK])[_BLOCK // 10], placed[_BLOCK:]
                if self.out_of_time():
                    return None
            if len(members) == 1:
                node, runs = members[0], way.runs[members[0]]
                starts[node] = timeline.earliest(runs, max(starts[node], floor)) if runs else starts[node]
                if starts[node] >= NEVER:
                    return None
                timeline.book(runs, starts[node])
            elif not self._place_cycle(inner_way, members, priorities, starts, timeline):
                return None
            for node in members:
                placed.append(starts[node])
                for target, gap in way.arcs[node]:
                    if starts[node] + gap > starts[target] and component_of[target] != component:
                        starts[target] = starts[node] + gap
        return starts

    @cached_property
    def _split_arcs(self) -> list[tuple[Arcs, Arcs]]:
        """Forwards and backwards: the arcs between cycle structures, and for each activity those within its own."""
        component_of, split = self.network.component_of, []
        for way in (self.forwards, self.backwards):
            between: list[list[tuple[int, int]]] = [[] for _ in self.network.components]
            within: list[list[tuple[int, int]]] = [[] for _ in way.arcs]
            for source, arcs in enumerate(way.arcs):
                for target, gap in arcs:
                    if component_of[source] == component_of[target]:
                        within[source].append((target, gap))
                    else:
                        between[component_of[source]].append((component_of[target], gap))
            split.append((between, within))
        return list(split)

    def _place_cycle(
        self, way: Pass, members: Sequence[int], priorities: Sequence[float], starts: list[int], timeline: Timeline
    ) -> bool:
        """In order of priority, and if that comes to nothing, in order of start."""
        for node in members:
            for target, gap in way.arcs[node]:
                _delay(way.arcs, starts, target, starts[node] + gap, [])
        place_of = {node: place for place, node in enumerate(members)}
        ordering = [
            [(place_of[target], 0) for target, _ in way.ordering[node] if target in place_of] for node in members
        ]
        earliest = [starts[node] for node in members]
        for keys in ([priorities[node] for node in members], earliest):
            order = [members[place] for place in priority_order(ordering, keys)]
            if self._place_and_unschedule(way, order, starts, timeline, _FEWEST_PLACINGS):
                return True
            for node, start in zip(members, earliest):
                starts[node] = start
        return False

    def _place_and_unschedule(
        self, way: Pass, order: list[int], starts: list[int], timeline: Timeline, fewest_placings: int = 0
    ) -> list[int] | None:
        """When a maximum lag would drag a placed activity later, take back all from it on, and hold it until then.

        `starts` keeps every lag throughout. `history` holds the state before each placing.
        """
        position = {node: index for index, node in enumerate(order)}
        changes: list[tuple[int, int]] = []
        history: list[tuple[int, int, list[int]]] = []
        left = list(self.problem.partial_limits)
        for placing in range(max(fewest_placings, _PLACINGS_AN_ACTIVITY * len(order))):
            if len(history) == len(order):
                return starts
            node, mark, before = order[len(history)], len(changes), left
            start = timeline.earliest(way.runs[node], starts[node])
            if way.counts_partials:
                start, left = self._within_partials(node, start, timeline, left)
            if start >= NEVER or (placing % 256 == 255 and self.out_of_time()):
                break
            timeline.book(way.runs[node], start)
            history.append((start, mark, before))
            _delay(way.arcs, starts, node, start, changes)
            dragged = {n: starts[n] for n, _ in changes[mark:] if position[n] < len(history) - 1}
            if dragged:
                while len(history) > min(map(position.__getitem__, dragged)):
                    start, mark, left = history.pop()
                    timeline.book(way.runs[order[len(history)]], start, -1)
                for changed, earlier in reversed(changes[mark:]):
                    starts[changed] = earlier
                del changes[mark:]
                for held, until in dragged.items():
                    _delay(way.arcs, starts, held, until, changes)
        for node, (start, _, _) in zip(order, history):
            timeline.book(way.runs[node], start, -1)
        return None

    def _within_partials(self, node: int, start: int, timeline: Timeline, left: list[int]) -> tuple[int, list[int]]:
        """Delay a start that fits the timeline until the partially renewable resources allow it too."""
        option = self.chosen[node]
        period_lists = [resource.periods for resource in self.problem.partials]
        while start < NEVER:
            rest = [left[k] - option.partial_use(k, periods, start) for k, periods in enumerate(period_lists)]
            if min(rest) >= 0:
                return start, rest
            short = rest.index(min(rest))
            # A level demand can only fall once the first period that it covers is behind it.
            level = isinstance(option.partial[short], int)
            start = next(p for p in period_lists[short] if p > start) if level else start + 1
            start = timeline.earliest(self.forwards.runs[node], start)
        return start, left


def urgency(network: Network, durations: Sequence[int], dues: Sequence[int], length: int) -> list[int]:
    """The late starts in a schedule of that length."""
    return network.latest([min(length, due) - duration for due, duration in zip(dues, durations)])


def _delay(arcs: Arcs, starts: list[int], node: int, start: int, changes: list[tuple[int, int]]) -> None:
    """Raise a start and all that the lags tie to it. The largest delay spreads first, so none is raised often."""
    pending = [(starts[node] - start, node, start)]
    while pending:
        _, node, start = heappop(pending)
        if start > starts[node]:
            changes.append((node, starts[node]))
            starts[node] = start
            for target, gap in arcs[node]:
                if start + gap > starts[target]:
                    heappush(pending, (starts[target] - start - gap, target, start + gap))


def _network_in_modes(problem: Problem, chosen: Sequence[Option]) -> Network:
    if problem.single_mode:
        return problem.network
    gaps = (arc.gap(chosen[arc.source], chosen[arc.target]) for arc in problem.arcs)
    return problem.network.with_gaps(gaps)


def priority_order(arcs: Arcs, priorities: Sequence[float]) -> list[int]:
    """Predecessors first, and among those ready the least priority value, then the first in the instance."""
    waiting = [0] * len(arcs)
    for targets in arcs:
        for target, _ in targets:
            waiting[target] += 1
    ready = [(priorities[node], node) for node, count in enumerate(waiting) if not count]
    heapify(ready)
    order = []
    while ready:
        node = heappop(ready)[1]
        order.append(node)
        for target, _ in arcs[node]:
            waiting[target] -= 1
            if not waiting[target]:
                heappush(ready, (priorities[target], target))
    return order
