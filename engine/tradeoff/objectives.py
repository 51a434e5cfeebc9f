"""The three objectives, the points that are not dominated, and the questions that a solver answers."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from ..portfolio.pool import Plans, Pool

Vector = tuple[float, float, float]
"""Makespan, minus the NPV, and variation: less is better in each."""

UNLIMITED: Vector = (math.inf, math.inf, math.inf)
NPV_UNITS = 10**9


class Point(NamedTuple):
    vector: Vector
    plans: Plans


class Objectives:
    """`levelled` are positions among the renewable resources. `values[project][t]` is its NPV if it first works from t.

    NPVs that differ by less than `tolerance` count as equal: the same sum can round two ways.
    """

    def __init__(self, pool: Pool, levelled: Sequence[int]) -> None:
        self.pool, self.levelled = pool, levelled
        rate = pool.instance.selection.discount_rate if pool.instance.selection else 0
        factors = [(1 / (1 + rate)) ** period for period in range(1, pool.horizon + 2)]
        self.values = [[(project.npv or 0) * factor for factor in factors] for project in pool.projects]
        self.unit = (sum(abs(row[0]) for row in self.values) or 1) / NPV_UNITS
        self.tolerance = self.unit * (2 * len(pool.projects) + 2)

    def point(self, plans: Plans) -> Point:
        """Worked out afresh from the schedules, so that no solver's own arithmetic reaches the user."""
        usage = [[0] * (self.pool.horizon + 2) for _ in self.levelled]
        npv = 0.0
        for number, plan in sorted(plans.items()):
            placed = list(zip(self.pool.parts[number].chosen(plan), plan.starts))
            npv += self.values[number][min((start for option, start in placed if option.duration), default=0)]
            for option, start in placed:
                for offset, length, demands in option.runs:
                    for row, resource in zip(usage, self.levelled):
                        for period in range(start + offset + 1, start + offset + length + 1):
                            row[period] += demands[resource]
        variation = sum(abs(after - before) for row in usage for before, after in pairwise(row))
        return Point((max(plan.makespan for plan in plans.values()), -npv, variation), plans)


class Query(NamedTuple):
    """Minimise the weighted sum of the objectives, or with `goals`, of what each exceeds its goal by.

    No objective may pass its limit. With `novel`, only a point that no archived one dominates or equals will do.
    """

    weights: Vector
    limits: Vector = UNLIMITED
    goals: Vector | None = None
    novel: bool = False

    def cost(self, vector: Vector) -> float:
        if self.goals is None:
            return self.weights[0] * vector[0] + self.weights[1] * vector[1] + self.weights[2] * vector[2]
        return sum(weight * max(0, value - goal) for weight, value, goal in zip(self.weights, vector, self.goals))


class Archive:
    """Every point found that no other dominates. A query is answered from here, since less is never worse."""

    def __init__(self, objectives: Objectives) -> None:
        self.tolerance = objectives.tolerance
        self.points: list[Point] = []
        self.additions = 0

    def within(self, vector: Vector, limits: Vector) -> bool:
        return vector[0] <= limits[0] and vector[2] <= limits[2] and vector[1] <= limits[1] + self.tolerance

    def covers(self, vector: Vector) -> bool:
        makespan, loss, variation = vector
        loss += self.tolerance
        return any(own[2] <= variation and own[0] <= makespan and own[1] <= loss for own, _ in self.points)

    def add(self, point: Point) -> None:
        if not self.covers(point.vector):
            self.points = [point, *(kept for kept in self.points if not self.within(point.vector, kept.vector))]
            self.additions += 1

    def add_all(self, points: list[Point]) -> None:
        for point in points:
            self.add(point)

    def best(self, query: Query) -> Point | None:
        allowed = (point for point in self.points if self.within(point.vector, query.limits))
        return min(allowed, key=lambda point: (query.cost(point.vector), point.vector), default=None)


class Solver(Protocol):
    """All that the approaches need. A solver puts what it finds in its archive."""

    archive: Archive

    def search(self, query: Query, share: float) -> bool:
        """Spend at most this share of the remaining effort. True if the archive then provably holds the answer.

        If it holds none, that proves that there is none; for a `novel` query, that the archive is the whole front.
        """
