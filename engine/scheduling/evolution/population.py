"""Who survives. The population starts large and spread out, and narrows as the effort runs out."""

import math

import numpy as np

from ...effort import Effort
from ..incumbent import Incumbent
from ..problem import Problem, Solution
from . import by_events, by_periods
from .breeders import ArrayBreeder, Breeder, LoneBreeder
from .tables import Array, Schedules, Tables

_SMALLEST, _LARGEST = 8, 500
_LONGEST_RUN = 200_000  # children; with more effort than that, the search starts afresh


class Evolution:
    """`share` is how much of the remaining time this search can expect."""

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> None:
        self.incumbent, self.effort, self.share = incumbent, effort, share
        self.tables = tables = Tables(problem)
        self.breeder = self.make_breeder(np.random.default_rng(abs(seed)))
        self._weights = tables.work.mean(axis=1) + 0.05 * tables.durations + 1e-6
        self._period = tables.typical_duration / 5.5
        self._begin()

    def make_breeder(self, random: np.random.Generator) -> Breeder:
        if by_periods.suits(self.tables.problem):
            return ArrayBreeder(self.tables, self.effort, random, by_periods.PeriodDecoder(self.tables))
        if by_events.suits(self.tables.problem):
            decoder = by_events.EventDecoder(self.tables, self.effort.out_of_time)
            return ArrayBreeder(self.tables, self.effort, random, decoder)
        return LoneBreeder(self.tables, self.effort, random)

    def solution(self, schedules: Schedules, row: int) -> Solution | None:
        return self.tables.solution(schedules, row)

    def as_schedules(self, solution: Solution) -> Schedules | None:
        return self.tables.schedules(solution)

    def _begin(self) -> None:
        effort = self.effort
        self.population: Schedules | None = None
        self._penalty = 1.0
        self._bred = 0
        self._adopted: Solution | None = self.incumbent.best
        self._seconds, self._schedules = effort.seconds_left, effort.schedules_left
        children = self._schedules / 2 if effort.schedule_limit else self._seconds * self.share * self.breeder.rate
        self._first_size = int(np.clip(1.2 * math.sqrt(max(0, min(children, _LONGEST_RUN))), _SMALLEST, _LARGEST))

    @property
    def _progress(self) -> float:
        effort = self.effort
        if effort.schedule_limit:
            spent = 1 - effort.schedules_left / self._schedules
        else:
            spent = 1 - effort.seconds_left / self._seconds if 0 < self._seconds < math.inf else 0
        return min(1.0, max(spent, self._bred / _LONGEST_RUN))

    def advance(self) -> None:
        """Make one batch of schedules."""
        if self._bred >= _LONGEST_RUN:
            self._begin()
        breeder, population, effort = self.breeder, self.population, self.effort
        # A number of schedules is best spent in many small generations, and time in fewer that keep numpy busy.
        batch = min(breeder.batch, self._first_size) if effort.schedule_limit else breeder.batch
        founding = population is None or self._bred < self._first_size
        if founding:
            batch = min(batch, max(_SMALLEST, self._first_size - self._bred))
        count = int(min(batch, effort.schedules_left // 3 if effort.schedule_limit else batch))
        if count < 1:
            effort.schedules = effort.schedule_limit or 0
            return
        newcomers = breeder.founders(count) if founding or population is None else breeder.children(population, count)
        self._bred += count
        if not len(newcomers.starts):
            return
        self._offer(newcomers)
        pool = newcomers.joined(population) if population else newcomers
        if (best := self.incumbent.best) is not None and best is not self._adopted:
            self._adopted, migrant = best, self.as_schedules(best)
            pool = pool.joined(migrant) if migrant else pool
        survivors = self._survivors(pool)
        if not founding:
            breeder.credit(float((survivors[: len(survivors) // 2] < len(newcomers.starts)).sum()) / count)
        self.population = pool.rows(survivors)

    def _faults(self, schedules: Schedules) -> tuple[Array, Array]:
        """How far each schedule overdraws budgets or misses dates, and how much of the budgets it leaves."""
        tables = self.tables
        balances = tables.balances(schedules.modes) if len(tables.limits) else np.zeros((len(schedules.modes), 0))
        faults = np.maximum(balances, 0).sum(axis=1)
        if tables.has_dues:
            faults += np.maximum(schedules.finishes - tables.dues, 0).sum(axis=1) / self._period
        return faults, np.clip(-balances, 0, 10).sum(axis=1)

    def _offer(self, schedules: Schedules) -> None:
        makespans = schedules.makespans
        if self.tables.has_dues and self.incumbent.best is None:
            self._offer_least_late(schedules)
        if makespans.min() <= self.incumbent.target:
            sound = np.flatnonzero(self._faults(schedules)[0] == 0)
            row = sound[makespans[sound].argmin()] if len(sound) else None
            if row is not None and makespans[row] <= self.incumbent.target and (found := self.solution(schedules, row)):
                self._adopted = found
                self.incumbent.offer(found)

    def _offer_least_late(self, schedules: Schedules) -> None:
        tables = self.tables
        lateness = np.maximum(schedules.finishes - tables.dues, 0).sum(axis=1)
        affordable = np.flatnonzero(
            (tables.balances(schedules.modes) <= 0).all(axis=1) if len(tables.limits) else lateness >= 0
        )
        if len(affordable):
            row = affordable[np.lexsort((schedules.makespans[affordable], lateness[affordable]))[0]]
            if lateness[row] and (found := self.solution(schedules, row)):
                self.incumbent.offer_late(found, int(lateness[row]))

    def _survivors(self, pool: Schedules) -> Array:
        """The fittest, best first, but one that is too like a fitter one goes behind all that are not.

        Among equal makespans, early work and unspent budget count as fitter. Faults cost a penalty that follows
        the best quarter, so that about half of it stays sound.
        """
        tables, progress = self.tables, self._progress
        size = round(_SMALLEST + (self._first_size - _SMALLEST) * (1 - progress))
        makespans = pool.makespans.astype(float)
        weights = self._weights.take(pool.modes + tables.first_option)
        centres = (pool.finishes * weights).sum(axis=1) / weights.sum(axis=1) / np.maximum(1, makespans)
        faults, savings = self._faults(pool)
        fitness = makespans + self._period * (centres - 0.1 * savings + self._penalty * faults + 0.5 * (faults > 0))
        ranked = np.argsort(fitness, kind="stable")[: 2 * size + 20]
        points = (pool.finishes[ranked] / self._period).astype(np.float32)
        points -= points.mean(axis=0)
        lengths = (points * points).sum(axis=1)
        distances = lengths[:, None] + lengths - 2 * points @ points.T
        crowded = np.tril(distances <= tables.size * (6 * (1 - progress)) ** 2 + 0.5, -1).any(axis=1)
        survivors = np.concatenate([ranked[~crowded], ranked[crowded]])[:size]
        sound = (faults[survivors[: max(_SMALLEST, size // 4)]] == 0).mean()
        self._penalty = min(20.0, max(0.1, self._penalty * (1.15 if sound < 0.5 else 0.92)))
        return survivors
