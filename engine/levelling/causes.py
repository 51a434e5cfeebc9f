"""Why each activity of a levelled schedule starts when it does."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..plans.logic import Arc
from ..scheduling.problem import NEVER
from .candidates import Candidate
from .supply import Supply

# The activity that was waited for ends about when the wait does, so only so many are looked at.
_MOST_LOOKED_AT = 200


class Cause(NamedTuple):
    """What a row waited for: a resource, by its id, and the row that held it; or a predecessor, with no resource."""

    row: int | None
    resource: str | None = None


class Causes:
    def __init__(self, supply: Supply, candidate: Candidate) -> None:
        self.supply, self.dates, self.network = supply, candidate.dates, supply.terms.network
        self._users: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        """By resource, the finish, start and row of each activity that uses it, in that order."""
        for number, resource in enumerate(supply.resources):
            for row in {
                self.network.outline.row_of[own.task] for own in self.network.assignments_of(resource.id) if own.units
            }:
                if not self.network.tasks[row].summary and (span := self.dates.spans[row]):
                    self._users[number].append((span.finish, span.start, row))
            self._users[number].sort()

    def of(self, row: int) -> Cause | None:
        """None if it starts as soon as the start of the plan, the status date or a constraint lets it."""
        driver = self.dates.drivers[row]
        if isinstance(driver, Arc):
            return Cause(self._deciding_row(driver))
        if (wait := self.dates.wait_of(row)) is None:
            return None
        return Cause(self._holder(row, *wait), self.supply.resources[wait.resource].id)

    def _holder(self, row: int, resource: int, until: int) -> int | None:
        """The activity that used the resource until then. None if it was not available at all."""
        if until >= NEVER:
            return None
        users, instant = self._users[resource], self.supply.axis.time.finish_of(until)
        first = bisect_left(users, (instant,))
        return next(
            (own for _, start, own in users[first : first + _MOST_LOOKED_AT] if start < instant and own != row), None
        )

    def _deciding_row(self, arc: Arc) -> int:
        """The link's source; of a summary that can move, the activity that gives it that end."""
        if not self.network.tasks[arc.source].summary:
            return arc.source
        spans = {row: span for row in self.network.outline.activities(arc.source) if (span := self.dates.linked[row])}
        if arc.source in self.supply.terms.fixed or not spans:
            return arc.source
        return max(spans, key=lambda row: spans[row].finish) if arc.from_finish else min(spans, key=spans.__getitem__)

    def critical_chain(self, within: int | None = None) -> Iterator[tuple[int, Cause | None]]:
        """From the last activity to finish, in the plan or `within` a row, back through all that it waited for."""
        spans = {row: span for row in self.network.outline.activities(within) if (span := self.dates.spans[row])}
        row, seen = max(spans, key=lambda row: (spans[row].finish, row), default=None), set()
        while row is not None and row not in seen and not self.network.tasks[row].summary:
            seen.add(row)
            yield row, (cause := self.of(row))
            row = cause.row if cause else None
