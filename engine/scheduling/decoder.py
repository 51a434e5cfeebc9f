"""Serial schedule generation for the whole model: priorities in, a schedule out.

The activities are placed one at a time, each at the first time that its links and the resources allow. A maximum lag is
an arc that points backwards, so it closes a cycle. A cycle structure is a set of activities that such cycles tie
together: a strong component of the network. There, placing one activity can force others to be placed again.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ..model.bulk import in_bulk
from ..network.paths import Network, PositiveCycleError
from ..search_tools.effort import never
from .problem import NEVER, Option, Problem
from .timeline import PackedRuns, Timeline, pack_runs

# Beyond this many activities, the search for a gap does not go far back, since that would take quadratic time.
_FULL_SEARCH_SIZE = 2000
_BLOCK = 250  # activities placed between two advances of that limit
# Under maximum lags, decoding gives up after this many placings for each activity. More find more schedules, slowly.
_PLACINGS_PER_ACTIVITY = 30
# Beyond this many activities, no other activity is placed between those of one cycle structure. A small structure may
# then have to move a long way in small steps before it fits, so it gets a minimum number of placings.
_INTERLEAVING_SIZE = 500
_FEWEST_PLACINGS = 2000
_PLACINGS_PER_CLOCK_CHECK = 256

Arcs = Sequence[Sequence[tuple[int, int]]]
"""For each activity, its outgoing arcs as (target, least time from its start to the target's)."""


class Pass(NamedTuple):
    """The problem in one direction of time.

    Attributes:
        arcs: All arcs.
        ordering: The arcs that an activity list must follow, which have no cycles.
        runs: Each activity's demands.
        counts_partials: Whether the pass keeps to the partially renewable resources. Only a forward pass does.
    """

    arcs: Arcs
    ordering: Arcs
    runs: Sequence[PackedRuns]
    counts_partials: bool


class Decoder:
    """Schedules one choice of modes. It keeps every constraint except finish dates and budgets.

    `early_starts` is None if the links contradict each other in these modes.
    """

    @in_bulk
    def __init__(self, problem: Problem, chosen: Sequence[Option], out_of_time: Callable[[], bool] = never) -> None:
        self.problem, self.chosen, self.out_of_time = problem, chosen, out_of_time
        self.durations = durations = [option.duration for option in chosen]
        self.network = network = _network_in_modes(problem, chosen)
        packing = problem.packing
        self.empty = Timeline(*packing.empty_profile, packing.guards)
        runs = [pack_runs(packing, option) for option in chosen]
        mirrored_runs = [
            [(duration - offset - length, length, load) for offset, length, load in activity_runs]
            for activity_runs, duration in zip(runs, durations)
        ]
        # With time reversed an arc points the other way, and runs between what were the two finishes.
        mirrored_arcs = [
            [(source, gap - durations[source] + duration) for source, gap in arcs]
            for arcs, duration in zip(network.incoming, durations)
        ]
        forwards: Arcs = network.outgoing
        backwards: Arcs = mirrored_arcs
        try:
            self.early_starts: list[int] | None = network.earliest(problem.releases)
        except PositiveCycleError:
            self.early_starts = None
        if network.cyclic and self.early_starts:
            successors = network.forward_successors(self.early_starts)
            acyclic = Network(problem.size, ((s, t, 0) for s, targets in enumerate(successors) for t in targets))
            forwards, backwards = acyclic.outgoing, acyclic.incoming
        self.forwards = Pass(network.outgoing, forwards, runs, bool(problem.partials))
        self.backwards = Pass(mirrored_arcs, backwards, mirrored_runs, False)

    def late_starts(self) -> list[int]:
        """Late starts, for use as priorities.

        They count back from the last finish date, if that is after the end of the critical path. Otherwise all dates
        beyond that end would look equally urgent.
        """
        dates = (due for due in self.problem.dues if due <= self.problem.horizon)
        length = max([self.makespan(self.early_starts or ()), *dates])
        return late_starts_for(self.network, self.durations, self.problem.dues, length)

    def makespan(self, starts: Sequence[int]) -> int:
        return max([start + duration for start, duration in zip(starts, self.durations)], default=0)

    def score(self, starts: Sequence[int]) -> tuple[int, int]:
        """The periods by which finish dates are missed, then the makespan."""
        overruns = (start + d - due for start, d, due in zip(starts, self.durations, self.problem.dues))
        return sum([overrun for overrun in overruns if overrun > 0]), self.makespan(starts)

    def forward(self, priorities: Sequence[float]) -> list[int] | None:
        """Start each activity as early as it fits, the least priority value first. None if no schedule is found."""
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
        if not mirrored:
            return mirrored
        return self.forward([-start - d for start, d in zip(mirrored, durations)])

    def _place(self, way: Pass, priorities: Sequence[float], starts: list[int], timeline: Timeline) -> list[int] | None:
        """One pass of serial schedule generation. None if an activity fits nowhere, or time runs out.

        Throughout, `starts` holds the start of each placed activity and the earliest start of each other one.
        In a large project, no activity that needs resources starts before `floor`, which trails the recent starts.
        """
        if self.network.cyclic and self.problem.size > _INTERLEAVING_SIZE and not way.counts_partials:
            return self._place_by_cycles(way, priorities, starts, timeline)
        order = priority_order(way.ordering, priorities)
        if self.network.cyclic:
            return self._place_and_unschedule(way, order, starts, timeline)
        arcs, runs, partials_left = way.arcs, way.runs, list(self.problem.partial_limits)
        block = _BLOCK if len(order) > _FULL_SEARCH_SIZE else _FULL_SEARCH_SIZE
        floor = 0
        for first in range(0, len(order), block):
            if first >= 2 * block:
                floor = _lowest_decile([starts[node] for node in order[first - 2 * block : first - block]])
                if self.out_of_time():
                    return None
            for node in order[first : first + block]:
                start = starts[node]
                if runs[node]:
                    start = timeline.earliest(runs[node], start if start > floor else floor)
                if way.counts_partials:
                    start, partials_left = self._within_partials(node, start, timeline, partials_left)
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
        """As `_place`, but a whole cycle structure at a time, so that unscheduling stays within one structure."""
        components, component_of = self.network.components, self.network.component_of
        forward_split, backward_split = self._split_arcs
        between, within = backward_split if way is self.backwards else forward_split
        ranks = [min([priorities[node] for node in members]) for members in components]
        inner_way, floor = way._replace(arcs=within), 0
        placed: list[int] = []
        for component in priority_order(between, ranks):
            members = components[component]
            if len(placed) >= 2 * _BLOCK and self.problem.size > _FULL_SEARCH_SIZE:
                floor, placed = _lowest_decile(placed[:_BLOCK]), placed[_BLOCK:]
                if self.out_of_time():
                    return None
            if len(members) == 1:
                node, runs = members[0], way.runs[members[0]]
                if runs:
                    starts[node] = timeline.earliest(runs, max(starts[node], floor))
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
        """Place one cycle structure in order of priority, or failing that, of earliest start. False if both fail."""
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
        """Serial schedule generation with unscheduling, for maximum lags. On failure the timeline is as it was.

        If a placing pushes an earlier-placed activity later, that activity and all placed after it are taken back.
        Its new start then stays as a lower bound, and placing resumes from it.

        `starts` keeps every lag throughout, and `changes` is its undo log. For each placed activity, `history` holds
        its start, and the length of the log and what the partially renewable resources had left before it was placed.
        """
        position = {node: index for index, node in enumerate(order)}
        changes: list[tuple[int, int]] = []
        history: list[tuple[int, int, list[int]]] = []
        partials_left = list(self.problem.partial_limits)
        for placing in range(1, max(fewest_placings, _PLACINGS_PER_ACTIVITY * len(order)) + 1):
            if len(history) == len(order):
                return starts
            node, log_length, left_before = order[len(history)], len(changes), partials_left
            start = timeline.earliest(way.runs[node], starts[node])
            if way.counts_partials:
                start, partials_left = self._within_partials(node, start, timeline, partials_left)
            if start >= NEVER or (placing % _PLACINGS_PER_CLOCK_CHECK == 0 and self.out_of_time()):
                break
            timeline.book(way.runs[node], start)
            history.append((start, log_length, left_before))
            _delay(way.arcs, starts, node, start, changes)
            pushed = {other: starts[other] for other, _ in changes[log_length:] if position[other] < len(history) - 1}
            if pushed:
                first_pushed = min(map(position.__getitem__, pushed))
                while len(history) > first_pushed:
                    start, log_length, partials_left = history.pop()
                    timeline.book(way.runs[order[len(history)]], start, -1)
                for changed, old_start in reversed(changes[log_length:]):
                    starts[changed] = old_start
                del changes[log_length:]
                for other, new_start in pushed.items():
                    _delay(way.arcs, starts, other, new_start, changes)
        for node, (start, _, _) in zip(order, history):
            timeline.book(way.runs[node], start, -1)
        return None

    def _within_partials(self, node: int, start: int, timeline: Timeline, left: list[int]) -> tuple[int, list[int]]:
        """Delay a start that fits the timeline until the partially renewable resources allow it too.

        `left` is what each of those resources has left. Returns the start, and what they have left after it.
        """
        option = self.chosen[node]
        period_lists = [resource.periods for resource in self.problem.partials]
        while start < NEVER:
            rest = [left[k] - option.partial_use(k, periods, start) for k, periods in enumerate(period_lists)]
            if min(rest) >= 0:
                return start, rest
            scarcest = rest.index(min(rest))
            if isinstance(option.partial[scarcest], int):
                # A level demand takes no less until the start has passed the first of the periods that it covers.
                start = next(period for period in period_lists[scarcest] if period > start)
            else:
                start += 1
            start = timeline.earliest(self.forwards.runs[node], start)
        return start, left


def _lowest_decile(starts: list[int]) -> int:
    """The start that a tenth of these come before."""
    return sorted(starts)[len(starts) // 10]


def late_starts_for(network: Network, durations: Sequence[int], dues: Sequence[int], length: int) -> list[int]:
    """The late starts in a schedule of that length."""
    return network.latest([min(length, due) - duration for due, duration in zip(dues, durations)])


def _delay(arcs: Arcs, starts: list[int], node: int, start: int, changes: list[tuple[int, int]]) -> None:
    """Raise a node's start, and then every start that the arcs push later. Log (node, old start) in `changes`.

    The largest delay spreads first, as in Dijkstra's algorithm, so that no start is raised often.
    """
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
    """An activity list: predecessors first, then the least priority value, then the first in the instance."""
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
