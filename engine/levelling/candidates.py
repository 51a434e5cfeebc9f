"""Schedules on the real calendars, and the best of them so far."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..plans.network import Span, Spans
from ..search_tools.effort import Effort
from .serial import SerialPass, in_key_order, packed_needs
from .supply import Supply

_ALWAYS_ONE_SCHEDULE = 5000


class Score(NamedTuple):
    """Less is better, in this order. `delays` has the seconds that each level of priority waits, the highest first."""

    unplaced: int
    lateness: int
    finish: int
    delays: tuple[int, ...]

    @property
    def is_sound(self) -> bool:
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
    """`bound` is a position on the axis before which no schedule that meets all dates can finish."""

    def __init__(self, supply: Supply, effort: Effort, period: int, improved: Callable[["Candidates"], None]) -> None:
        """Lateness is counted in whole periods of so many seconds first, as the user sees it."""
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
        return SerialPass(self.supply, {}, held).run(self.terms.network.logic.order)

    def make(self, keys: Mapping[int, float], held: Mapping[int, int] | None = None) -> Candidate:
        """Decode an activity list. Unless the plan is large, the first is finished whatever the clock says."""
        can_stop = self.best is not None or len(self.terms.movable) > _ALWAYS_ONE_SCHEDULE
        order = in_key_order(self.terms.network.logic, keys, self.effort.out_of_time if can_stop else bool)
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
        return Candidate(
            Score(len(dates.unplaced), lateness, finish, tuple(map(delays.__getitem__, self._priorities))),
            dates,
            keys,
            held,
        )

    @property
    def is_shortest(self) -> bool:
        return self.best is not None and self.best.score.is_sound and self.best.score.finish <= self.bound
