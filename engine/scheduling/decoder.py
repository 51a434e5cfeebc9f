"""Serial schedule generation: priorities in, a schedule out."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from ..network.paths import Network
from .problem import NEVER, Option, Problem
from .timeline import PackedRuns, Timeline, pack_runs, packing_for

# In a larger project an activity does not look for gaps far behind the others, which would take square time.
_FULL_SEARCH_SIZE = 2000
_BLOCK = 250


class Decoder:
    """Schedules a network without cycles in one choice of modes. It heeds all but finish dates and budgets."""

    def __init__(self, problem: Problem, chosen: Sequence[Option]) -> None:
        self.problem = problem
        self.chosen = chosen
        self.durations = [option.duration for option in chosen]
        self.network = network_in_modes(problem, chosen)
        packing = packing_for(problem)
        self.empty = Timeline(*packing.empty_profile(), packing.guards)
        self.runs = [pack_runs(packing, option) for option in chosen]
        self.mirrored_runs = [
            [(duration - offset - length, length, demand) for offset, length, demand in runs]
            for runs, duration in zip(self.runs, self.durations)
        ]
        self.mirrored_arcs = [
            [(source, gap - self.durations[source] + duration) for source, gap in arcs]
            for arcs, duration in zip(self.network.incoming, self.durations)
        ]

    def makespan(self, starts: Sequence[int]) -> int:
        return max([start + duration for start, duration in zip(starts, self.durations)], default=0)

    def lateness(self, starts: Sequence[int]) -> int:
        overruns = (start + d - due for start, d, due in zip(starts, self.durations, self.problem.dues))
        return sum(overrun for overrun in overruns if overrun > 0)

    def forward(self, priorities: Sequence[float]) -> list[int] | None:
        """Each activity as early as it fits, the least priority value first. None if one fits nowhere."""
        order = priority_order(self.network.outgoing, priorities)
        releases, partial = list(self.problem.releases), bool(self.problem.partials)
        return self._place(order, releases, self.network.outgoing, self.runs, self.empty.copy(), partial)

    def justified(self, starts: Sequence[int]) -> list[int] | None:
        """Forward-backward improvement: push everything right, then left again in the new order."""
        anchor = self.makespan(starts)
        order = priority_order(self.mirrored_arcs, [-s - d for s, d in zip(starts, self.durations)])
        releases = [max(0, anchor - due) for due in self.problem.dues]
        timeline = self.empty.mirrored(anchor)
        mirrored = self._place(order, releases, self.mirrored_arcs, self.mirrored_runs, timeline, False)
        return mirrored and self.forward([-start - d for start, d in zip(mirrored, self.durations)])

    def _place(
        self,
        order: Sequence[int],
        starts: list[int],
        arcs: Sequence[Sequence[tuple[int, int]]],
        runs: Sequence[PackedRuns],
        timeline: Timeline,
        partial: bool,
    ) -> list[int] | None:
        """`starts` holds the start of each placed activity, and the earliest start of each other one."""
        left = list(self.problem.partial_limits)
        block = _BLOCK if len(order) > _FULL_SEARCH_SIZE else _FULL_SEARCH_SIZE
        floor = 0
        for first in range(0, len(order), block):
            if first >= 2 * block:
                floor = sorted(starts[node] for node in order[first - 2 * block : first - block])[block // 4]
            for node in order[first : first + block]:
                start = starts[node]
                if runs[node]:
                    start = timeline.earliest(runs[node], start if start > floor else floor)
                if partial:
                    start = self.spend_partials(node, start, timeline, left)
                if start >= NEVER:
                    return None
                timeline.book(runs[node], start)
                starts[node] = start
                for target, gap in arcs[node]:
                    if start + gap > starts[target]:
                        starts[target] = start + gap
        return starts

    def spend_partials(self, node: int, start: int, timeline: Timeline, left: list[int]) -> int:
        """Delay a start that fits the timeline until the partially renewable resources allow it too."""
        option = self.chosen[node]
        period_lists = [resource.periods for resource in self.problem.partials]
        while start < NEVER:
            uses = [option.partial_use(k, periods, start) for k, periods in enumerate(period_lists)]
            short = next((k for k, use in enumerate(uses) if use > left[k]), None)
            if short is None:
                left[:] = [have - use for have, use in zip(left, uses)]
                break
            # A level demand can only fall once the first period that it covers is behind it.
            level = isinstance(option.partial[short], int)
            start = next(p for p in period_lists[short] if p > start) if level else start + 1
            start = timeline.earliest(self.runs[node], start)
        return start


def network_in_modes(problem: Problem, chosen: Sequence[Option]) -> Network:
    if problem.single_mode:
        return problem.network
    return Network(problem.size, ((*arc[:2], arc.gap(chosen[arc[0]], chosen[arc[1]])) for arc in problem.arcs))


def priority_order(arcs: Sequence[Sequence[tuple[int, int]]], priorities: Sequence[float]) -> list[int]:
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
