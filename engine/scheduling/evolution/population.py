"""The genetic search: who breeds and who survives. The population starts large and spread out, and then narrows."""

import math

import numpy as np

from ...search_tools.effort import Effort
from ..incumbent import Incumbent
from ..problem import Problem, Solution
from . import by_events, by_periods, windows
from .breeders import ArrayBreeder, Breeder, LoneBreeder
from .survival import SMALLEST_POPULATION, Survival
from .tables import Schedules, Tables

# The numbers were chosen by trial on j120, RG300 and MMLIB100.
# A larger population finds better regions, and a smaller one has more generations to search them. The first size is
# this times the root of the number of children that the effort allows.
_SIZE_FACTOR = 1.2
_LARGEST_POPULATION = 500
_LONGEST_RUN = 200_000  # children; with more effort than that, the search starts afresh
# A number of schedules is best spent in many small generations, and time in fewer that keep numpy busy.
_COUNTED_GENERATION = 0.4  # of the first size
_MOST_PASSES = 6  # the most schedules that any breeder counts for one child


class Evolution:
    """Improves an incumbent, a generation at each call of `advance`.

    `share` is how much of the remaining time this search can expect.
    """

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> None:
        self.incumbent, self.effort, self.share = incumbent, effort, share
        self.tables = Tables(problem)
        self.breeder = self.make_breeder(np.random.default_rng(abs(seed)))
        self._begin()

    def make_breeder(self, random: np.random.Generator) -> Breeder:
        """The fastest that suits the problem."""
        tables, effort = self.tables, self.effort
        if by_periods.suits(tables.problem):
            kind = windows.WindowBreeder if windows.suits(tables) else ArrayBreeder
            return kind(tables, effort, random, by_periods.PeriodDecoder(tables))
        if by_events.suits(tables.problem):
            return ArrayBreeder(tables, effort, random, by_events.EventDecoder(tables, effort.out_of_time))
        return LoneBreeder(tables, effort, random)

    def solution(self, schedules: Schedules, row: int) -> Solution | None:
        """One row as a solution. A subclass returns None if the row cannot be used."""
        return self.tables.solution(schedules, row)

    def as_schedules(self, solution: Solution) -> Schedules | None:
        """A solution as one row. A subclass returns None if it has no row for that solution."""
        return self.tables.schedules(solution)

    def _begin(self) -> None:
        """Start a run with no population, and size it for the effort that is left."""
        effort = self.effort
        self.population: Schedules | None = None
        self._bred = 0
        self._adopted: Solution | None = self.incumbent.best
        self._seconds, self._schedules = effort.seconds_left, effort.schedules_left
        if effort.schedule_limit:
            children = self._schedules / self.breeder.passes
        else:
            children = self._seconds * self.share * self.breeder.rate
        size = _SIZE_FACTOR * math.sqrt(max(0, min(children, _LONGEST_RUN)))
        self._first_size = int(np.clip(size, SMALLEST_POPULATION, _LARGEST_POPULATION))
        self._survival = Survival(self.tables, self._first_size)

    @property
    def _progress(self) -> float:
        """From 0 at the start of a run to 1 at its end."""
        spent = self.effort.share_spent(self._seconds, self._schedules)
        return min(1.0, max(spent, self._bred / _LONGEST_RUN))

    def _generation_size(self, *, founding: bool) -> int:
        size = self.breeder.batch
        if founding:
            size = min(size, max(SMALLEST_POPULATION, self._first_size - self._bred))
        elif self.effort.schedule_limit:
            size = min(size, int(_COUNTED_GENERATION * self._first_size))
        return int(min(size, self.effort.schedules_left / _MOST_PASSES))

    def advance(self) -> None:
        """Make one generation, offer its best, and let it compete with the population."""
        if self._bred >= _LONGEST_RUN:
            self._begin()
        breeder, population = self.breeder, self.population
        founding = population is None or self._bred < self._first_size
        count = self._generation_size(founding=founding)
        if count < 1:  # Too few schedules are left for one child, so count them as spent.
            self.effort.schedules = self.effort.schedule_limit or 0
            return
        newcomers = breeder.founders(count) if founding or population is None else breeder.children(population, count)
        self._bred += count
        if not len(newcomers.starts):
            return
        self._offer(newcomers)
        pool = self._with_migrant(newcomers.joined(population) if population else newcomers)
        survivors = self._survival.survivors(pool, self._progress)
        if not founding:
            # The newcomers are the first rows of the pool.
            better_half = survivors[: len(survivors) // 2]
            breeder.credit(float((better_half < len(newcomers.starts)).sum()) / count)
        self.population = pool.rows(survivors)

    def _with_migrant(self, pool: Schedules) -> Schedules:
        """A best schedule that another search has found joins the pool, once."""
        best = self.incumbent.best
        if best is None or best is self._adopted:
            return pool
        self._adopted = best
        migrant = self.as_schedules(best)
        return pool.joined(migrant) if migrant else pool

    def _offer(self, schedules: Schedules) -> None:
        """Give the incumbent the shortest feasible schedule, if it is better than the incumbent's own."""
        if self.tables.has_dues and self.incumbent.best is None:
            self._offer_least_late(schedules)
        makespans = schedules.makespans
        if makespans.min() > self.incumbent.target:
            return
        feasible = np.flatnonzero(self._survival.violations(schedules) == 0)
        if not len(feasible):
            return
        row = feasible[makespans[feasible].argmin()]
        if makespans[row] <= self.incumbent.target and (found := self.solution(schedules, row)):
            self._adopted = found
            self.incumbent.offer(found)

    def _offer_least_late(self, schedules: Schedules) -> None:
        """Of the schedules that keep the budgets, offer the least late, with ties going to the shortest."""
        lateness = self.tables.lateness(schedules)
        affordable = np.flatnonzero((self.tables.balances(schedules.modes) <= 0).all(axis=1))
        if len(affordable):
            row = affordable[np.lexsort((schedules.makespans[affordable], lateness[affordable]))[0]]
            if lateness[row] and (found := self.solution(schedules, row)):
                self.incumbent.offer_late(found, int(lateness[row]))
