"""Which schedules of a pool survive: the fittest, but not many that are alike."""

import numpy as np

from .tables import Array, Schedules, Tables

SMALLEST_POPULATION = 8

# The numbers were chosen by trial on j120 and MMLIB100, whose activities last 5.5 periods in the mean. Other problems
# are scaled to that: a "step" is a 5.5th of the typical duration.
_STEPS_PER_DURATION = 5.5
# Fitness is the makespan plus these, in steps. The centre of work stays below one step, so it mostly breaks ties.
# Savings can outweigh a step of makespan, since unspent budget may buy more than that later.
_SAVINGS_WEIGHT = 0.1  # taken off for each unit of a budget that is left
_MOST_SAVINGS = 10  # units of one budget
_INFEASIBILITY_WEIGHT = 0.5  # for any violation, however small
_IDLE_WEIGHT = 0.05  # what a period of an activity counts as beside its work, in finding the centre of work
# The penalty for a unit of violation rises while most of the best quarter is infeasible, and else falls.
_LEAST_PENALTY, _MOST_PENALTY = 0.1, 20.0
_PENALTY_RISE, _PENALTY_FALL = 1.15, 0.92
# Two schedules are alike if their finishes differ by less than this many steps, as a root mean square. It falls to
# nothing over a run, so that the search first explores and then converges.
_FIRST_RADIUS = 7
_RADIUS_DECAY = 0.8
_EXTRA_CANDIDATES = 20  # compared for likeness, beyond twice the number that survive


class Survival:
    """Selection by rank with crowding, and a penalty weight that adapts from one generation to the next."""

    def __init__(self, tables: Tables, first_size: int) -> None:
        self.tables, self.first_size = tables, first_size
        self._weights = tables.work.mean(axis=1) + _IDLE_WEIGHT * tables.durations + 1e-6
        self._step = tables.typical_duration / _STEPS_PER_DURATION
        self._penalty = 1.0

    def violations(self, schedules: Schedules) -> Array:
        """For each schedule, the units of budgets that it overdraws, and the steps by which it misses dates."""
        violations = np.maximum(self.tables.balances(schedules.modes), 0).sum(axis=1)
        if self.tables.has_dues:
            violations += self.tables.lateness(schedules) / self._step
        return np.asarray(violations)

    def survivors(self, pool: Schedules, progress: float) -> Array:
        """Rows of the pool, best first. One that is too like a fitter one goes behind all that are not."""
        size = round(SMALLEST_POPULATION + (self.first_size - SMALLEST_POPULATION) * (1 - progress))
        violations = self.violations(pool)
        # Comparing pairs takes quadratic time, so only those with a chance are compared.
        ranked = np.argsort(self._fitness(pool, violations), kind="stable")[: 2 * size + _EXTRA_CANDIDATES]
        crowded = self._like_an_earlier_one(pool.finishes[ranked], _FIRST_RADIUS * (1 - progress) ** _RADIUS_DECAY)
        survivors = np.concatenate([ranked[~crowded], ranked[crowded]])[:size]
        best_quarter = survivors[: max(SMALLEST_POPULATION, size // 4)]
        factor = _PENALTY_RISE if (violations[best_quarter] > 0).mean() > 0.5 else _PENALTY_FALL
        self._penalty = min(_MOST_PENALTY, max(_LEAST_PENALTY, self._penalty * factor))
        return survivors

    def _fitness(self, pool: Schedules, violations: Array) -> Array:
        """Lower is fitter. Among equal makespans, early work and unspent budget count as fitter."""
        tables, makespans = self.tables, pool.makespans.astype(float)
        weights = self._weights.take(pool.modes + tables.first_option)
        centres_of_work = (pool.finishes * weights).sum(axis=1) / weights.sum(axis=1) / np.maximum(1, makespans)
        savings = np.clip(-tables.balances(pool.modes), 0, _MOST_SAVINGS).sum(axis=1)
        penalties = self._penalty * violations + _INFEASIBILITY_WEIGHT * (violations > 0)
        return np.asarray(makespans + self._step * (centres_of_work - _SAVINGS_WEIGHT * savings + penalties))

    def _like_an_earlier_one(self, finishes: Array, radius: float) -> Array:
        """For each row of finishes, whether any row above it lies within the radius."""
        points = (finishes / self._step).astype(np.float32)
        points -= points.mean(axis=0)
        squares = (points * points).sum(axis=1)
        # |a - b|^2 = |a|^2 + |b|^2 - 2ab, for all pairs in one matrix product.
        squared_distances = squares[:, None] + squares - 2 * points @ points.T
        # The half makes up for rounding, so that copies are alike even at radius 0.
        alike = squared_distances <= self.tables.size * radius**2 + 0.5
        return np.asarray(np.tril(alike, -1).any(axis=1))
