"""Random networks without redundant links, after Kolisch, Sprecher and Drexl."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ..model import Link

_TRIES_A_LINK = 60
_NEAR = 200


class NetworkShape(NamedTuple):
    """`links` counts those from the source and to the sink too."""

    jobs: int
    starts: int
    ends: int
    links: int
    most_successors: int
    most_predecessors: int


class RandomNetwork:
    """Jobs count from 0 and every link leads to a higher one. The first jobs start it and the last end it."""

    def __init__(self, shape: NetworkShape, random: Random) -> None:
        self.shape = shape
        self.random = random
        self.successors: list[list[int]] = [[] for _ in range(shape.jobs)]
        self.predecessors: list[list[int]] = [[] for _ in range(shape.jobs)]
        self.links = shape.starts + shape.ends
        self.sound = self._connect()
        failures = 0
        while self.sound and self.links < shape.links and failures < _TRIES_A_LINK * min(shape.jobs, 50):
            source = random.randrange(max(1, shape.jobs - shape.ends))
            failures = 0 if self._link_from(source, 1) else failures + 1

    def _connect(self) -> bool:
        """A predecessor for each job but the starts, then a successor for each but the ends."""
        shape, random = self.shape, self.random
        for target in range(shape.starts, shape.jobs):
            last = min(target, shape.jobs - shape.ends)
            sources = range(max(0, last - _NEAR), last)
            # In a sparse network most jobs need their one successor from here, so those with none come first.
            lone = [job for job in sources if not self.successors[job]]
            if lone and random.random() * shape.links < 1.2 * shape.jobs and self._add(random.choice(lone), target):
                continue
            if not any(self._add(source, target) for source in random.sample(sources, len(sources))):
                return False
        lacking = [job for job in range(shape.jobs - shape.ends) if not self.successors[job]]
        return all(self._link_from(job, _NEAR) for job in reversed(lacking))

    def _link_from(self, source: int, tries: int) -> bool:
        first = max(source + 1, self.shape.starts)
        targets = range(first, min(self.shape.jobs, first + _NEAR))
        return any(self._add(source, target) for target in self.random.sample(targets, min(tries, len(targets))))

    def _add(self, source: int, target: int) -> bool:
        shape = self.shape
        if len(self.successors[source]) >= shape.most_successors:
            return False
        if len(self.predecessors[target]) >= shape.most_predecessors or self._makes_redundancy(source, target):
            return False
        self.successors[source].append(target)
        self.predecessors[target].append(source)
        self.links += 1
        return True

    def _makes_redundancy(self, source: int, target: int) -> bool:
        """It does if a link already leads from the source or before it to the target or beyond it.

        No link is much longer than _NEAR, so only jobs that near can take part.
        """
        if not self.predecessors[target] and not self.successors[target]:
            return False
        reach = _NEAR + self.shape.starts + self.shape.ends
        before = _reachable(self.predecessors, source, target - reach, source)
        after = _reachable(self.successors, target, source, target + reach)
        between = _reachable(self.successors, source, source, target)
        return target in between or any(not after.isdisjoint(self.successors[job]) for job in before)


def _reachable(neighbours: list[list[int]], origin: int, lowest: int, highest: int) -> set[int]:
    found, pending = {origin}, [origin]
    while pending:
        for job in neighbours[pending.pop()]:
            if job not in found and lowest <= job <= highest:
                found.add(job)
                pending.append(job)
    return found


def plain_links(ids: Sequence[str], random: Random) -> list[Link]:
    """Links among activities without dummies, at PSPLIB's usual complexity of 1.5."""
    ends = max(1, min(3, len(ids) // 3))
    while not (
        network := RandomNetwork(NetworkShape(len(ids), ends, ends, round(1.5 * (len(ids) + 2)), 3, 3), random)
    ).sound:
        pass
    return [
        Link(ids[source], ids[target])
        for source, targets in enumerate(network.successors)
        for target in sorted(targets)
    ]
