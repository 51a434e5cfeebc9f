"""Lower bounds on the makespan that need no search."""

from collections.abc import Callable, Iterator, Sequence

from ..model.graph import successor_lists, topological_order
from ..search_tools.packing import Steps, stretches
from .problem import NEVER, Problem

_MOST_TO_PACK = 1000  # activities; the packing bounds take square time
_SIZES_TO_ROUND_BY = 6  # at most, for each resource


def time_to_produce(steps: Steps, work: int, begin: int = 0) -> int:
    """The first time by which the production from `begin` on covers the work, or NEVER."""
    if work <= 0:
        return begin
    if len(steps) == 1 and steps[0][1]:
        return begin - (-work // steps[0][1])
    for since, until, level in stretches(steps, NEVER):
        since = max(since, begin)
        if until > since and level * (until - since) >= work:
            return since - (-work // level)
        work -= level * max(0, until - since)
    return NEVER


def least_work(problem: Problem, resource: int) -> list[int]:
    return [min([option.work(resource) for option in options]) for options in problem.options]


def paper_bound(problem: Problem) -> int:
    """Eldosouky's equation 2, with cumulative production in place of a constant level."""
    by_resource = (
        time_to_produce(steps, sum(least_work(problem, resource))) for resource, steps in enumerate(problem.capacities)
    )
    return max([problem.critical_path, *by_resource])


def best_bound(problem: Problem, out_of_time: Callable[[], bool] = bool) -> int:
    """The best of equation 2, energy within the network's margins, and node packing."""
    heads = problem.early_starts
    # An activity that runs longer than it must may eat into its tail, unless only its finish leads on.
    from_starts = {arc.source for arc in problem.arcs if arc.link.type[0] == "S" or not isinstance(arc.link.lag, int)}
    elastic = {node for node in from_starts if problem.options[node][1:]}
    tails = [0 if node in elastic else tail for node, tail in enumerate(problem.tails)]
    bounds = [paper_bound(problem)]
    for resource, steps in enumerate(problem.capacities):
        if out_of_time():
            return max(bounds)
        least = least_work(problem, resource)
        bounds.append(energy_bound(steps, heads, least, tails))
        peak = ((0, problem.peaks[resource]),)
        rounded = [list(map(min, works)) for works in rounded_works(problem, resource)]
        for work in (least, *rounded):
            bounds += energy_bound(peak, heads, work, tails), energy_bound(peak, tails, work, heads)
    if problem.size <= _MOST_TO_PACK:
        bounds.append(_node_packing_bound(problem, heads, tails))
    return max(bounds)


def energy_bound(steps: Steps, heads: Sequence[int], work: Sequence[int], tails: Sequence[int]) -> int:
    """The activities that cannot start before some time need production after it, and then their least tail."""
    bound, total, tail = 0, 0, NEVER
    users = sorted((entry for entry in zip(heads, work, tails) if entry[1]), reverse=True)
    every = 1 + len(users) * len(steps) // 50_000
    for count, (head, own, own_tail) in enumerate(users, 1 - len(users)):
        total += own
        if own_tail < tail:
            tail = own_tail
        if count % every == 0 and (end := time_to_produce(steps, total, head) + tail) > bound:
            bound = end
    return bound


def rounded_works(problem: Problem, resource: int) -> Iterator[list[list[int]]]:
    """Other measures of work, by activity and option, of which a period holds no more than the capacity either.

    A demand that leaves no room for another of some size counts as the whole capacity, and smaller demands than that
    size as nothing (the dual feasible functions of Fekete and Schepers).
    """
    if problem.size > _MOST_TO_PACK:
        return
    peak = problem.peaks[resource]
    runs = [[[(run.length, run.demands[resource]) for run in o.runs] for o in options] for options in problem.options]
    sizes = sorted({peak + 1 - units for own in runs for mode in own for _, units in mode if 2 * units > peak + 1})
    for size in sizes[:: 1 + len(sizes) // _SIZES_TO_ROUND_BY]:
        yield [[_rounded_work(mode, size, peak) for mode in own] for own in runs]


def _rounded_work(runs: Sequence[tuple[int, int]], size: int, peak: int) -> int:
    return sum([length * (peak if units > peak - size else units) for length, units in runs if units >= size])


def _node_packing_bound(problem: Problem, heads: Sequence[int], tails: Sequence[int]) -> int:
    """Activities of which no two can overlap, for their links or their demands, must run one after another."""
    lengths, clashes = problem.shortest, _clashes(problem)
    nodes = [node for node in range(problem.size) if lengths[node]]
    bound = 0
    for weight in (0, 1, 3):
        ranked = sorted(nodes, key=lambda node: -lengths[node] * (1 + clashes[node].bit_count()) ** weight)
        for first in ranked[:: 1 + len(ranked) // 12]:
            members, candidates = [first], clashes[first]
            for node in ranked:
                if candidates >> node & 1:
                    members.append(node)
                    candidates &= clashes[node]
            columns = ([values[node] for node in members] for values in (heads, lengths, tails))
            bound = max(bound, energy_bound(((0, 1),), *columns))
    return bound


def _clashes(problem: Problem) -> list[int]:
    """For each activity, a bit for each other that it can never overlap."""
    size = problem.size
    clashes = [0] * size
    plain = [arc[:2] for arc in problem.arcs if arc.link.type == "FS" and arc.link.least_lag >= 0]
    for arcs in (plain, [arc[::-1] for arc in plain]):
        successors, reach = successor_lists(size, arcs), [0] * size
        for node in reversed(topological_order(successors)):
            for target in successors[node]:
                reach[node] |= reach[target] | 1 << target
            clashes[node] |= reach[node]
    for resource, peak in enumerate(problem.peaks):
        needs = [min(option.peak(resource) * option.is_level for option in options) for options in problem.options]
        neediest, large = sorted(range(size), key=needs.__getitem__), 0
        for node in list(neediest):
            while neediest and needs[neediest[-1]] + needs[node] > peak:
                large |= 1 << neediest.pop()
            clashes[node] |= large & ~(1 << node)
    return clashes
