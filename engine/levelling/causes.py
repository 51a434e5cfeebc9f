"""Why each activity of a levelled schedule starts when it does."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..plans.logic import Arc
from ..scheduling.problem import NEVER
from .candidates import Candidate
from .supply import Supply

# The activity that was waited for finishes at about the end of the wait, so only this many are tried.
_MOST_LOOKED_AT = 200


class Cause(NamedTuple):
    """What a row waited for.

    With a `resource` id, `row` is the activity that held it, or None if it was not available at all. With no resource,
    `row` is a predecessor.
    """

    row: int | None
    resource: str | None = None


class Causes:
    def __init__(self, supply: Supply, candidate: Candidate) -> None:
        self.supply, self.dates, self.network = supply, candidate.dates, supply.terms.network
        self._users: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        """By resource, the finish, start and row of each activity that uses it, in that order."""
        for number, resource in enumerate(supply.resources):
            assignments = self.network.assignments_of(resource.id)
            for row in {self.network.outline.row_of[own.task] for own in assignments if own.units}:
                if not self.network.tasks[row].summary and (span := self.dates.spans[row]):
                    self._users[number].append((span.finish, span.start, row))
            self._users[number].sort()

    def of(self, row: int) -> Cause | None:
        """What a row waited for. None if only the plan's start, the status date or a constraint holds it back."""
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
        for _, start, user in users[first : first + _MOST_LOOKED_AT]:
            if start < instant and user != row:
                return user
        return None

    def _deciding_row(self, arc: Arc) -> int:
        """The link's source. If that is a summary that can move, the activity under it that sets the linked end."""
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
            cause = self.of(row)
            yield row, cause
            row = cause.row if cause else None
