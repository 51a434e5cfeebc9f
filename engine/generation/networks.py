"""Random networks without redundant links, after Kolisch, Sprecher and Drexl."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ..model import Link

# These numbers were chosen by judgement. Changing one changes the network that a seed gives.
# Adding links stops after so many failures in a row for each job, counting no more than so many jobs. More tries come
# closer to a high complexity, but take longer.
_TRIES_A_JOB = 60
_MOST_JOBS_COUNTED = 50
# A link reaches about this many jobs ahead at most, which keeps the test for redundancy fast in a large network.
_NEAR = 200
# A predecessor is taken from the jobs without a successor with probability _LONE_BIAS * jobs / links.
_LONE_BIAS = 1.2

# PSPLIB's usual network, for `plain_links`.
_USUAL_COMPLEXITY = 1.5
_USUAL_ENDS = 3
_USUAL_NEIGHBOURS = 3


class NetworkShape(NamedTuple):
    """What to aim for. `starts` and `ends` count the jobs with no predecessor, and with no successor.

    `links` includes the links from the dummy source and to the dummy sink, but `jobs` does not include those two.
    """

    jobs: int
    starts: int
    ends: int
    links: int
    most_successors: int
    most_predecessors: int


class RandomNetwork:
    """One attempt at a network. Jobs count from 0, and every link leads to a higher number.

    The first jobs are the starts, and the last are the ends. If `connected` is False, some job could not get the link
    that it needs, and the attempt is of no use. Otherwise `links` may still differ from the number aimed for.
    """

    def __init__(self, shape: NetworkShape, random: Random) -> None:
        self.shape = shape
        self.random = random
        self.successors: list[list[int]] = [[] for _ in range(shape.jobs)]
        self.predecessors: list[list[int]] = [[] for _ in range(shape.jobs)]
        self.links = shape.starts + shape.ends
        self.connected = self._connect()
        failures = 0
        most_failures = _TRIES_A_JOB * min(shape.jobs, _MOST_JOBS_COUNTED)
        while self.connected and self.links < shape.links and failures < most_failures:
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
            prefer_lone = bool(lone) and random.random() * shape.links < _LONE_BIAS * shape.jobs
            if prefer_lone and self._add(random.choice(lone), target):
                continue
            if not any(self._add(source, target) for source in random.sample(sources, len(sources))):
                return False
        lacking = [job for job in range(shape.jobs - shape.ends) if not self.successors[job]]
        return all(self._link_from(job, _NEAR) for job in reversed(lacking))

    def _link_from(self, source: int, tries: int) -> bool:
        """Try up to so many random targets, and stop at the first link that can be added."""
        first = max(source + 1, self.shape.starts)
        targets = range(first, min(self.shape.jobs, first + _NEAR))
        return any(self._add(source, target) for target in self.random.sample(targets, min(tries, len(targets))))

    def _add(self, source: int, target: int) -> bool:
        """Add the link, unless it breaks a limit or makes a link redundant. Return whether it was added."""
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
        """Whether the new link would be redundant, or make another link redundant.

        That is so if a path leads from source to target already, or if a link leads from the source or one of its
        ancestors to the target or one of its descendants. No link is much longer than _NEAR, so only near jobs count.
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
    ends = max(1, min(_USUAL_ENDS, len(ids) // 3))
    links = round(_USUAL_COMPLEXITY * (len(ids) + 2))
    shape = NetworkShape(len(ids), ends, ends, links, _USUAL_NEIGHBOURS, _USUAL_NEIGHBOURS)
    network = RandomNetwork(shape, random)
    while not network.connected:
        network = RandomNetwork(shape, random)
    return [
        Link(ids[source], ids[target])
        for source, targets in enumerate(network.successors)
        for target in sorted(targets)
    ]
