"""Lower bounds on the makespan that need no search.

An activity's head is the time that must pass before its start, and its tail the time that must follow its finish.
A resource's production is its capacity, summed over periods.
"""

from collections.abc import Callable, Iterator, Sequence

from ..model.arithmetic import ceil_div
from ..model.graph import successor_lists, topological_order
from ..search_tools.effort import never
from ..search_tools.packing import Steps, stretches
from .problem import NEVER, Problem

_MOST_TO_PACK = 1000  # activities; the packing bounds take square time
_SIZES_TO_ROUND_BY = 6  # at most, for each resource
# These were set by judgement. Higher numbers give more chances of a better bound, and take longer.
_ENERGY_STEPS = 50_000  # about the most activities times capacity changes that one energy bound goes through
_PACKING_STARTS = 12  # about the most activities that the greedy node packing starts from, for each ranking
_CLASH_EXPONENTS = (0, 1, 3)  # one for each ranking: how much the number of clashes counts beside the duration


def time_to_produce(steps: Steps, work: int, begin: int = 0) -> int:
    """The first time by which the production from `begin` on covers the work, or NEVER."""
    if work <= 0:
        return begin
    if len(steps) == 1 and steps[0][1]:
        return begin + ceil_div(work, steps[0][1])
    for since, until, level in stretches(steps, NEVER):
        since = max(since, begin)
        if until > since and level * (until - since) >= work:
            return since + ceil_div(work, level)
        work -= level * max(0, until - since)
    return NEVER


def paper_bound(problem: Problem) -> int:
    """Eldosouky's equation 2, with cumulative production in place of a constant level."""
    by_resource = (time_to_produce(steps, sum(work)) for steps, work in zip(problem.capacities, problem.least_work))
    return max([problem.critical_path, *by_resource])


def best_bound(problem: Problem, out_of_time: Callable[[], bool] = never) -> int:
    """The best of `paper_bound`, energy and node packing. `mode_bound` needs numpy, so the strategy adds it."""
    heads = problem.early_starts
    # Tails assume the shortest mode. In a longer mode the tail may be shorter, if a link leaves from the activity's
    # start or has a lag that depends on the modes.
    from_starts = {arc.source for arc in problem.arcs if arc.link.type[0] == "S" or not isinstance(arc.link.lag, int)}
    unsure_tails = {node for node in from_starts if len(problem.options[node]) > 1}
    tails = [0 if node in unsure_tails else tail for node, tail in enumerate(problem.tails)]
    bounds = [paper_bound(problem)]
    for resource, steps in enumerate(problem.capacities):
        if out_of_time():
            return max(bounds)
        least = problem.least_work[resource]
        bounds.append(energy_bound(steps, heads, least, tails))
        peak = ((0, problem.peaks[resource]),)
        rounded = [list(map(min, works)) for works in rounded_works(problem, resource)]
        for work in (least, *rounded):
            bounds.append(energy_bound(peak, heads, work, tails))
            bounds.append(energy_bound(peak, tails, work, heads))  # With time reversed.
    if problem.size <= _MOST_TO_PACK:
        bounds.append(_node_packing_bound(problem, heads, tails))
    return max(bounds)


def energy_bound(steps: Steps, heads: Sequence[int], work: Sequence[int], tails: Sequence[int]) -> int:
    """A bound from one resource with the capacity `steps`. The other arguments are by activity.

    Take the activities whose heads are at least t. The resource must produce all their work after t, and at least the
    shortest of their tails follows. This is tried with each head as t, or in a large problem with a sample of them.
    """
    bound, total, tail = 0, 0, NEVER
    users = sorted((entry for entry in zip(heads, work, tails) if entry[1]), reverse=True)
    every = 1 + len(users) * len(steps) // _ENERGY_STEPS
    # The count ends at 0, so that the set of all users is always in the sample.
    for count, (head, own_work, own_tail) in enumerate(users, 1 - len(users)):
        total += own_work
        if own_tail < tail:
            tail = own_tail
        if count % every == 0 and (end := time_to_produce(steps, total, head) + tail) > bound:
            bound = end
    return bound


def rounded_works(problem: Problem, resource: int) -> Iterator[list[list[int]]]:
    """Yield other measures of work, by activity and option. By each, a period still holds at most the capacity.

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
    for exponent in _CLASH_EXPONENTS:
        ranked = sorted(nodes, key=lambda node: -lengths[node] * (1 + clashes[node].bit_count()) ** exponent)
        for first in ranked[:: 1 + len(ranked) // _PACKING_STARTS]:
            members, candidates = [first], clashes[first]
            for node in ranked:
                if candidates >> node & 1:  # It clashes with every member so far.
                    members.append(node)
                    candidates &= clashes[node]
            columns = ([values[node] for node in members] for values in (heads, lengths, tails))
            # The members take turns as if on one resource with a capacity of 1.
            bound = max(bound, energy_bound(((0, 1),), *columns))
    return bound


def _clashes(problem: Problem) -> list[int]:
    """For each activity, the set of those that it can never overlap, as bits: 0b1010 is activities 1 and 3."""
    size = problem.size
    clashes = [0] * size
    # By links: all that follow it, and then all that precede it.
    plain = [(arc.source, arc.target) for arc in problem.arcs if arc.link.type == "FS" and arc.link.least_lag >= 0]
    for arcs in (plain, [(target, source) for source, target in plain]):
        successors, reach = successor_lists(size, arcs), [0] * size
        for node in reversed(topological_order(successors)):
            for target in successors[node]:
                reach[node] |= reach[target] | 1 << target
            clashes[node] |= reach[node]
    # By resources: as the need rises from one activity to the next, more of the others are too large to run beside it.
    for resource, peak in enumerate(problem.peaks):
        needs = [
            min(option.peak(resource) if option.is_level else 0 for option in options) for options in problem.options
        ]
        by_need = sorted(range(size), key=needs.__getitem__)
        fitting, too_large = by_need.copy(), 0
        for node in by_need:
            while fitting and needs[fitting[-1]] + needs[node] > peak:
                too_large |= 1 << fitting.pop()
            clashes[node] |= too_large & ~(1 << node)
    return clashes
