"""Longest paths through a network whose arcs may form cycles."""

from collections import deque
from collections.abc import Iterable, Sequence

from ..model.graph import component_numbers, strong_components, successor_lists

Arc = tuple[int, int, int]
"""A source node, a target node, and the least gap between their starts."""


class PositiveCycleError(Exception):
    """The arcs ask for an activity to start after itself. `cycle` ends with its first node again."""

    def __init__(self, cycle: list[int]) -> None:
        super().__init__(cycle)
        self.cycle = cycle


class Network:
    """Arcs (source, target, gap), each saying that the target starts at least `gap` after the source.

    `components` are the strongly connected components, in topological order. They are found unless given.
    """

    def __init__(self, size: int, arcs: Iterable[Arc], components: list[list[int]] | None = None) -> None:
        self.size = size
        self.arcs = list(arcs)
        self.outgoing: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        self.incoming: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for source, target, gap in self.arcs:
            self.outgoing[source].append((target, gap))
            self.incoming[target].append((source, gap))
        self.components = components or strong_components(successor_lists(size, (arc[:2] for arc in self.arcs)))
        self.component_of = component_numbers(self.components)

    def with_gaps(self, gaps: Iterable[int]) -> "Network":
        """The same arcs with other gaps, given in the order of `arcs`."""
        return Network(self.size, ((*arc[:2], gap) for arc, gap in zip(self.arcs, gaps)), self.components)

    @property
    def cyclic(self) -> bool:
        return len(self.components) < self.size

    def earliest(self, releases: Sequence[int]) -> list[int]:
        """The forward pass, from each node's own earliest start. It may raise PositiveCycleError."""
        return self._push(list(releases), self.outgoing, self.components)

    def latest(self, limits: Sequence[int]) -> list[int]:
        """The backward pass, from each node's own latest start."""
        mirrored = self._push([-limit for limit in limits], self.incoming, self.components[::-1])
        return [-time for time in mirrored]

    def forward_successors(self, times: Sequence[int]) -> list[list[int]]:
        """Each node's successors. Within a cycle, only the arcs to a later node by `times` are kept."""
        component = self.component_of
        return [
            [
                target
                for target, gap in targets
                if component[source] != component[target]
                or (gap >= 0 and (times[source], source) < (times[target], target))
            ]
            for source, targets in enumerate(self.outgoing)
        ]

    def _push(
        self, times: list[int], arcs: Sequence[Sequence[tuple[int, int]]], components: Sequence[Sequence[int]]
    ) -> list[int]:
        """Longest paths: raise `times` in place until every arc is met.

        The components are taken in order, so all arcs into one have been applied by the time that it is reached.
        """
        for members in components:
            if len(members) > 1:
                self._settle(times, arcs, members)
            for node in members:
                time = times[node]
                for target, gap in arcs[node]:
                    if time + gap > times[target]:
                        times[target] = time + gap
        return times

    def _settle(self, times: list[int], arcs: Sequence[Sequence[tuple[int, int]]], members: Sequence[int]) -> None:
        """Bellman-Ford with a queue, within one component.

        `cause` has the node that last raised each node's time. A cycle among these is a cycle of positive length. It is
        looked for once in as many updates as the component has nodes, which keeps the test cheap.
        """
        component = self.component_of
        queue, queued = deque(members), set(members)
        cause: dict[int, int] = {}
        pushes = 0
        while queue:
            node = queue.popleft()
            queued.remove(node)
            for target, gap in arcs[node]:
                if times[node] + gap > times[target] and component[target] == component[node]:
                    times[target] = times[node] + gap
                    cause[target] = node
                    pushes += 1
                    if pushes % len(members) == 0 and (cycle := _cycle_among(cause)):
                        raise PositiveCycleError(cycle)
                    if target not in queued:
                        queued.add(target)
                        queue.append(target)


def _cycle_among(cause: dict[int, int]) -> list[int]:
    """A cycle that following `cause` leads into, in the direction of the arcs. It is empty if there is none."""
    walk_of: dict[int, int] = {}
    for root in cause:
        node = root
        while node in cause and node not in walk_of:
            walk_of[node] = root
            node = cause[node]
        if walk_of.get(node) == root:
            cycle = [node, cause[node]]
            while cycle[-1] != node:
                cycle.append(cause[cycle[-1]])
            return cycle[::-1]
    return []
