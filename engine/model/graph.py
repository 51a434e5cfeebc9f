"""Directed graphs, given as a list of successors for each node. Nothing here recurses."""

from collections import deque
from collections.abc import Iterable, Sequence

Graph = Sequence[Sequence[int]]


def successor_lists(size: int, arcs: Iterable[tuple[int, int]]) -> list[list[int]]:
    successors: list[list[int]] = [[] for _ in range(size)]
    for source, target in arcs:
        successors[source].append(target)
    return successors


def topological_order(successors: Graph) -> list[int]:
    """The nodes, each after its predecessors (Kahn's algorithm). Nodes on or after a cycle are left out."""
    waiting = [0] * len(successors)
    for targets in successors:
        for target in targets:
            waiting[target] += 1
    order = [node for node, count in enumerate(waiting) if not count]
    for node in order:
        for target in successors[node]:
            waiting[target] -= 1
            if not waiting[target]:
                order.append(target)
    return order


def strong_components(successors: Graph) -> list[list[int]]:
    """The strongly connected components, predecessors first (Kosaraju)."""
    size = len(successors)
    order = topological_order(successors)
    if len(order) == size:
        return [[node] for node in order]
    predecessors = successor_lists(size, ((t, s) for s, targets in enumerate(successors) for t in targets))
    taken = [False] * size
    components = []
    for root in reversed(_finishing_order(successors)):
        if taken[root]:
            continue
        taken[root] = True
        members = [root]
        for node in members:
            for source in predecessors[node]:
                if not taken[source]:
                    taken[source] = True
                    members.append(source)
        components.append(members)
    return components


def component_numbers(components: Graph) -> list[int]:
    """For each node, the index of the component that holds it."""
    numbers = [0] * sum(map(len, components))
    for number, members in enumerate(components):
        for node in members:
            numbers[node] = number
    return numbers


def _finishing_order(successors: Graph) -> list[int]:
    """The nodes in the order in which a depth-first search finishes with them (postorder)."""
    seen = [False] * len(successors)
    finished = []
    for root in range(len(successors)):
        if seen[root]:
            continue
        seen[root] = True
        stack = [(root, iter(successors[root]))]
        while stack:
            node, targets = stack[-1]
            for target in targets:
                if not seen[target]:
                    seen[target] = True
                    stack.append((target, iter(successors[target])))
                    break
            else:
                finished.append(node)
                stack.pop()
    return finished


def find_loops(successors: Graph, through: Iterable[tuple[int, int]] | None = None) -> list[list[int]]:
    """One cycle from each component that has one, through one of the given arcs if there are any.

    A cycle lists its nodes in order and ends with its first node again.
    """
    components = strong_components(successors)
    numbers = component_numbers(components)
    if through is None:
        through = ((source, target) for source, targets in enumerate(successors) for target in targets)
    loops: dict[int, list[int]] = {}
    for source, target in through:
        if numbers[source] == numbers[target] and numbers[source] not in loops:
            loops[numbers[source]] = [source, *_shortest_path(successors, numbers, target, source)]
    return list(loops.values())


def _shortest_path(successors: Graph, component: Sequence[int], start: int, goal: int) -> list[int]:
    """Breadth-first search within one strongly connected component. The path includes both ends."""
    parent = {start: start}
    queue = deque([start])
    while goal not in parent:
        node = queue.popleft()
        for target in successors[node]:
            if target not in parent and component[target] == component[start]:
                parent[target] = node
                queue.append(target)
    path = [goal]
    while path[-1] != start:
        path.append(parent[path[-1]])
    return path[::-1]
