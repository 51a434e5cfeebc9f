"""Lower bounds on the finish of a levelled plan, as positions on the axis."""

import math
from collections import defaultdict

from ..scheduling.problem import NEVER
from ..search_tools.packing import stretches
from .candidates import Candidates


def critical_path_bound(candidates: Candidates) -> int:
    """The finish if no resource were short."""
    supply = candidates.supply
    spans = [*candidates.earliest, *(supply.terms.unlevelled.early[row] for row in supply.terms.fixed)]
    return supply.axis.position(max((span.finish for span in spans if span), default=supply.origin))


def work_bound(candidates: Candidates) -> int:
    """No schedule can finish before each resource has had enough capacity for all its work.

    A resource's capacity counts from the earliest start of any activity that needs it.
    """
    supply = candidates.supply
    work: dict[int, int] = defaultdict(int)
    first: dict[int, int] = {}
    for row, needs in supply.needs.items():
        span, parts = candidates.earliest[row], supply.terms.network.work[row].parts
        for need in needs:
            # A need on another calendar may be cut short by the activity's finish.
            if span and any(time is need.time and need.offset + need.length <= seconds for time, seconds in parts):
                for number, amount in need.amounts.items():
                    work[number] += amount * need.length
                    first[number] = min(first.get(number, NEVER), supply.axis.position(span.start))
    bound = 0
    for number, left in work.items():
        for since, until, level in stretches(supply.capacities[number], NEVER):
            since = max(since, first[number])
            if since < until and level * (until - since) >= left:
                bound = max(bound, since + math.ceil(left / level))
                break
            left -= level * max(0, until - since)
    return bound
