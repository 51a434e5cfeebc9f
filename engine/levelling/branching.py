"""Branch and bound on the real calendars, for small plans.

A node is the earliest schedule under some holds, with resources ignored. Suppose that it overloads a resource in a
stretch of time. Then every feasible schedule below that node starts one of the activities involved after that stretch.
So the node has a branch for each of them, which holds that activity until the stretch ends.
"""

from bisect import bisect_right
from collections.abc import Collection, Mapping

from ..plans.levelling_terms import WHOLE_PLAN
from ..scheduling.problem import NEVER
from ..search_tools.effort import Effort
from .candidates import Candidate, Candidates
from .serial import SerialPass

MOST_ACTIVITIES = 14
"""The limit counts only activities that use a resource. With more, the tree is hardly ever exhausted."""


def can_branch(candidates: Candidates) -> bool:
    """Whether the plan is small enough, and each activity uses its resources from its start, as branching assumes."""
    needs = candidates.needs
    return len(needs) <= MOST_ACTIVITIES and not any(need.offset for own in needs.values() for need in own)


def branch_and_bound(candidates: Candidates, effort: Effort) -> None:
    """Find a schedule that meets all dates, and then the shortest. Whatever is proven is noted in the candidates."""
    if candidates.best and not candidates.best.score.is_feasible:
        dated = _leading_to_dates(candidates)
        exhausted, found = _search(candidates, dated, NEVER, effort)
        candidates.is_infeasible = exhausted and not found
    if candidates.best and candidates.best.score.is_feasible:
        exhausted, _ = _search(candidates, candidates.needs, candidates.best.score.finish, effort)
        if exhausted:
            candidates.bound = candidates.best.score.finish


def _leading_to_dates(candidates: Candidates) -> set[int]:
    """The rows whose delay can miss a date. The others can always wait until all these are done."""
    logic, limited = candidates.terms.network.logic, {limit.row for limit in candidates.terms.limits}
    if WHOLE_PLAN in limited:
        return set(candidates.needs)
    numbers = {step: number for number, step in enumerate(logic.steps)}
    for step in reversed(logic.order):
        if not limited.isdisjoint(logic.successors[numbers[step]]):
            limited.add(numbers[step])
    return limited & candidates.needs.keys()


def _search(candidates: Candidates, rows: Collection[int], before: int, effort: Effort) -> tuple[bool, bool]:
    """Depth-first search for schedules of `rows` that meet all dates and finish `before` a position.

    If `before` is NEVER, the first such schedule ends the search. Return whether the tree was exhausted, and whether a
    schedule was found.
    """

    def node(held: Mapping[int, int]) -> Candidate:
        effort.schedules += 1
        return candidates.scored(candidates.without_resources(held), {}, held)

    waiting, seen, found = [node({})], set(), False
    while waiting:
        if effort.spent():
            return False, found
        parent = waiting.pop()
        starts = tuple(parent.span(row).start for row in rows)
        if parent.score.lateness or parent.score.finish >= before or starts in seen:
            continue
        seen.add(starts)
        if (holds := _branching_holds(candidates, parent, rows)) is not None:
            children = (node({**parent.held, row: instant}) for row, instant in holds)
            waiting += sorted(children, key=lambda child: child.score, reverse=True)
            continue
        # Nothing is overloaded. Make a whole schedule, with all other rows placed after these.
        keys = {row: parent.span(row).start if row in rows else NEVER for row in candidates.needs}
        candidates.make(keys, parent.held)
        if before == NEVER:
            return False, True
        found, before = True, parent.score.finish
    return True, found


def _branching_holds(candidates: Candidates, node: Candidate, rows: Collection[int]) -> list[tuple[int, int]] | None:
    """The branches of a node, or None if it overloads nothing.

    Rows are booked in order of their starts until one does not fit. Each row that uses the resource at that overload
    gives a branch: the row, and the instant until which it is held.
    """
    supply, needs = candidates.supply, candidates.needs
    profile = SerialPass(supply, needs, {})
    times, loads, booked = profile.timeline.times, profile.timeline.loads, []
    for row in sorted(rows, key=node.span):
        booked.append(row)
        for need in needs[row]:
            for begin, end in profile.stretches(need, node.span(row)):
                for index in range(bisect_right(times, begin) - 1, bisect_right(times, end - 1)):
                    if (loads[index] + need.load) & supply.packing.guards:
                        resource = supply.packing.first_overload(loads[index] + need.load)[0]
                        until = min(end, times[index + 1])
                        users = [own for own in booked if _uses(profile, node, own, resource, until - 1)]
                        return [(own, supply.axis.time.start_of(until)) for own in users]
            profile.book([need], node.span(row))
    return None


def _uses(profile: SerialPass, node: Candidate, row: int, resource: int, position: int) -> bool:
    """Whether a row uses a resource at a position on the axis."""
    for packed, need in zip(profile.needs[row], profile.supply.needs[row]):
        if resource in need.amounts:
            stretches = profile.stretches(packed, node.span(row))
            if any(begin <= position < end for begin, end in stretches):
                return True
    return False
