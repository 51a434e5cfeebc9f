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
            return self.weights[0] * vector[0] + self.weights[1] * vector[1] + self.weights[2] * vector[2]
        return sum(weight * max(0, value - goal) for weight, value, goal in zip(self.weights, vector, self.goals))


class Archive:
    """Every point found that no other dominates. A query is answered from here, since less is never worse.

    NPVs that differ by less than `tolerance` count as equal: each term of a sum may be off by `rounding` of the scale.
    """

    def __init__(self, objectives: Objectives, rounding: float = 1e-14) -> None:
        self.tolerance = objectives.scale * rounding * (2 * len(objectives.values) + 2)
        self.points: list[Point] = []
        self.improvements = 0

    def within(self, vector: Vector, limits: Vector) -> bool:
        return vector[0] <= limits[0] and vector[2] <= limits[2] and vector[1] <= limits[1] + self.tolerance

    def covers(self, vector: Vector) -> bool:
        makespan, loss, variation = vector
        loss += self.tolerance
        return any(own[2] <= variation and own[0] <= makespan and own[1] <= loss for own, _ in self.points)

    def add(self, point: Point) -> None:
        if not self.covers(point.vector):
            self.points = [point, *(kept for kept in self.points if not self.within(point.vector, kept.vector))]
            self.improvements += 1

    def offer(self, points: list[Point]) -> None:
        for point in points:
            self.add(point)

    def shared(self) -> tuple[list[Point], float]:
        return self.points, math.inf

    def best(self, query: Query) -> Point | None:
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
