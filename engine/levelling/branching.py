"""An exact search on the real calendars, for small plans.

A node is the earliest schedule under some holds, whatever the resources. If it overloads a resource in a stretch of
time, then in any schedule that is no earlier one of the activities at work there starts after that stretch. Each
branch holds one of them until then.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping

from ..plans.levelling_terms import WHOLE_PLAN
from ..scheduling.problem import NEVER
from ..search_tools.effort import Effort
from .candidates import Candidate, Candidates
from .serial import SerialPass

MOST_ACTIVITIES = 14
"""Of those that use a resource. With more, the tree is hardly ever exhausted."""


def can_branch(candidates: Candidates) -> bool:
    """The argument holds only if each activity uses its resources from its start on."""
    needs = candidates.needs
    return len(needs) <= MOST_ACTIVITIES and not any(need.offset for own in needs.values() for need in own)


def branch_and_bound(candidates: Candidates, effort: Effort) -> None:
    """Find a schedule that meets all dates, and then the shortest. Whatever is proven is noted in the candidates."""
    if candidates.best and not candidates.best.score.is_sound:
        dated = _leading_to_dates(candidates)
        exhausted, found = _search(candidates, dated, NEVER, effort)
        candidates.is_infeasible = exhausted and not found
    if (
        candidates.best
        and candidates.best.score.is_sound
        and _search(candidates, candidates.needs, candidates.best.score.finish, effort)[0]
    ):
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
    """Among the schedules of some rows that meet all dates and finish `before` a position; with no such position, any
    one will do. Return whether the tree was exhausted, and whether a schedule was found.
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
        if (holds := _ways_out(candidates, parent, rows)) is not None:
            children = (node({**parent.held, row: instant}) for row, instant in holds)
            waiting += sorted(children, key=lambda child: child.score, reverse=True)
            continue
        candidates.make(
            {row: start if row in rows else NEVER for row, start in _starts(candidates, parent)}, parent.held
        )
        if before == NEVER:
            return False, True
        found, before = True, parent.score.finish
    return True, found


def _starts(candidates: Candidates, node: Candidate) -> Iterator[tuple[int, int]]:
    return ((row, node.span(row).start) for row in candidates.needs)


def _ways_out(candidates: Candidates, node: Candidate, rows: Collection[int]) -> list[tuple[int, int]] | None:
    """For an early overload, each row that could wait, with the instant until which. None if there is no overload."""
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
    needs = zip(profile.needs[row], profile.supply.needs[row])
    stretches = (
        own for packed, need in needs if resource in need.amounts for own in profile.stretches(packed, node.span(row))
    )
    return any(begin <= position < end for begin, end in stretches)
