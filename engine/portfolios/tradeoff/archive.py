"""The points that are not dominated, and the questions that a solver answers with them."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from .objectives import Objectives, Point, Vector

UNLIMITED: Vector = (math.inf, math.inf, math.inf)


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
            makespan, minus_npv, variation = vector
            makespan_weight, npv_weight, variation_weight = self.weights
            return makespan_weight * makespan + npv_weight * minus_npv + variation_weight * variation
        return sum(weight * max(0, value - goal) for weight, value, goal in zip(self.weights, vector, self.goals))


class Archive:
    """Every point found that no other dominates. A dominated point is never a better answer to a query.

    NPVs that differ by less than `tolerance` count as equal: each term of a sum may be off by `rounding` of the scale.
    """

    def __init__(self, objectives: Objectives, rounding: float = 1e-14) -> None:
        self.tolerance = objectives.scale * rounding * (2 * len(objectives.values) + 2)
        self.points: list[Point] = []
        self.improvements = 0

    def within(self, vector: Vector, limits: Vector) -> bool:
        """Whether no objective passes its limit."""
        makespan, minus_npv, variation = vector
        most_makespan, most_minus_npv, most_variation = limits
        return (
            makespan <= most_makespan and variation <= most_variation and minus_npv <= most_minus_npv + self.tolerance
        )

    def covers(self, vector: Vector) -> bool:
        """Whether an archived point dominates or equals the vector."""
        makespan, minus_npv, variation = vector
        minus_npv += self.tolerance
        for (own_makespan, own_minus_npv, own_variation), _ in self.points:
            if own_variation <= variation and own_makespan <= makespan and own_minus_npv <= minus_npv:
                return True
        return False

    def add(self, point: Point) -> None:
        if not self.covers(point.vector):
            self.points = [point, *(kept for kept in self.points if not self.within(point.vector, kept.vector))]
            self.improvements += 1

    def offer(self, points: list[Point]) -> None:
        for point in points:
            self.add(point)

    def shared(self) -> tuple[list[Point], float]:
        """What parallel searches exchange: the points, and an infinite cost since a front has no single value."""
        return self.points, math.inf

    def best(self, query: Query) -> Point | None:
        """The archived point that answers the query best, or None if none is within its limits."""
        allowed = (point for point in self.points if self.within(point.vector, query.limits))
        return min(allowed, key=lambda point: (query.cost(point.vector), point.vector), default=None)


class Solver(Protocol):
    """All that the approaches need. A solver puts what it finds in its archive."""

    archive: Archive

    def serve(self, study: Callable[[], object]) -> None:
        """Make ready, and run the study that will call `search`."""

    def search(self, query: Query, share: float) -> bool:
        """Spend at most this share of the remaining effort. True if the archive then provably holds the answer.

        If it holds none, that proves that there is none; for a `novel` query, that the archive is the whole front.
        """
