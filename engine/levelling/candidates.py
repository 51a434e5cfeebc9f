"""Schedules on the real calendars, and the best of them so far."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..plans.network import Span, Spans
from ..search_tools.effort import Effort
from .serial import SerialPass, in_key_order, packed_needs
from .supply import Supply

# Up to this many movable activities, the first schedule is finished even if that overruns the time limit.
_ALWAYS_ONE_SCHEDULE = 5000


class Score(NamedTuple):
    """The quality of a schedule. Scores compare field by field, and less is better.

    - `unplaced`: the number of activities that never found room.
    - `lateness`: the sum of the periods by which dates are missed.
    - `finish`: the position of the last finish on the axis.
    - `delays`: the seconds of delay at each level of priority, the highest first.
    """

    unplaced: int
    lateness: int
    finish: int
    delays: tuple[int, ...]

    @property
    def is_feasible(self) -> bool:
        return not self.unplaced and not self.lateness


class Candidate(NamedTuple):
    """A schedule, with the keys and the holds from which it was made."""

    score: Score
    dates: SerialPass
    keys: Mapping[int, float]
    held: Mapping[int, int]

    def span(self, row: int) -> Span:
        span = self.dates.linked[row]
        assert span is not None
        return span


class Candidates:
    """Makes and scores schedules, and keeps the `best`.

    `bound` is a position on the axis before which no schedule that meets all dates can finish.
    """

    def __init__(self, supply: Supply, effort: Effort, period: int, improved: Callable[["Candidates"], None]) -> None:
        """Lateness counts in whole periods of `period` seconds. `improved` is called for each new best schedule."""
        self.supply, self.terms, self.effort = supply, supply.terms, effort
        self.needs = packed_needs(supply)
        self._period, self._improved = period, improved
        self._priorities = sorted({self.terms.plan.tasks[row].priority for row in self.terms.movable}, reverse=True)
        self.earliest: Spans = self.without_resources({}).linked if supply.floors else self.terms.unlevelled.linked
        """The linked spans if no resource were short."""
        self.best: Candidate | None = None
        self.bound = 0
        self.is_infeasible = False
        """Whether it is proven that no schedule meets all dates."""

    def without_resources(self, held: Mapping[int, int]) -> SerialPass:
        """The earliest dates under some holds, with resources ignored."""
        return SerialPass(self.supply, {}, held).run(self.terms.network.logic.order)

    def make(self, keys: Mapping[int, float], held: Mapping[int, int] | None = None) -> Candidate:
        """Decode the activity list that `keys` give, and keep the schedule if it is the best so far.

        It raises OutOfTimeError at the time limit, except for the first schedule of a plan that is not large.
        """
        can_stop = self.best is not None or len(self.terms.movable) > _ALWAYS_ONE_SCHEDULE
        out_of_time = self.effort.out_of_time if can_stop else lambda: False
        order = in_key_order(self.terms.network.logic, keys, out_of_time)
        self.effort.schedules += 1
        candidate = self.scored(SerialPass(self.supply, self.needs, held or {}).run(order), keys, held or {})
        if self.best is None or candidate.score < self.best.score:
            self.best = candidate
            self._improved(self)
        return candidate

    def scored(self, dates: SerialPass, keys: Mapping[int, float], held: Mapping[int, int]) -> Candidate:
        terms, position = self.terms, self.supply.axis.position
        lateness = sum(math.ceil(terms.overrun(limit, dates.linked) / self._period) for limit in terms.limits)
        delays: dict[int, int] = defaultdict(int)
        for row in terms.movable:
            span, early = dates.linked[row], terms.unlevelled.linked[row]
            if span and early and span.start != early.start and not terms.plan.tasks[row].is_finished:
                delays[terms.plan.tasks[row].priority] += position(span.start) - position(early.start)
        finish = position(max((span.finish for span in dates.spans if span), default=self.supply.origin))
        delays_by_priority = tuple([delays[priority] for priority in self._priorities])
        return Candidate(Score(len(dates.unplaced), lateness, finish, delays_by_priority), dates, keys, held)

    @property
    def is_shortest(self) -> bool:
        """Whether the best schedule is feasible and meets the lower bound."""
        return self.best is not None and self.best.score.is_feasible and self.best.score.finish <= self.bound
