"""Goal programming, the epsilon-constraint method, AUGMECON and the whole front, over any solver."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from ...search_tools.effort import Effort
from .archive import UNLIMITED, Query, Solver
from .objectives import Point, Vector

_PAYOFF_SHARE = 0.35
_AUGMENTATION = 1e-3


@dataclass(frozen=True, slots=True)
class Preferences:
    """`goals` are in the form of a Vector, with None for the ideal. `grid` is the points on each constrained axis."""

    approach: str = "front"
    weights: Vector = (1, 1, 1)
    goals: tuple[float | None, float | None, float | None] = (None, None, None)
    grid: int = 5
    primary: int = 0


def _vector(values: Sequence[float]) -> Vector:
    return values[0], values[1], values[2]


def _with(vector: Vector, axis: int, value: float) -> Vector:
    return _vector([value if own == axis else old for own, old in enumerate(vector)])


class Study:
    """`proven` turns false at the first question that the solver leaves open."""

    def __init__(self, solver: Solver, effort: Effort, preferences: Preferences) -> None:
        self.solver, self.archive, self.effort, self.preferences = solver, solver.archive, effort, preferences
        self.proven = False
        self._all_answered = True
        self._queries: list[Query] = []

    def run(self) -> None:
        approach = self.preferences.approach
        if approach == "front":
            self._front()
        elif self._fill_payoff():
            self._goal() if approach == "goal" else self._grid(augmented=approach == "augmecon")
        self.proven = self._all_answered

    def _ask(self, query: Query, share: float) -> tuple[Point | None, bool]:
        proven = self.solver.search(query, share)
        self._all_answered &= proven
        return self.archive.best(query), proven

    def payoff(self) -> list[Point]:
        """For each objective its best point, with ties going to the others in their order."""
        rows = []
        for first in range(3 if self.archive.points else 0):
            limits = UNLIMITED
            for axis in (first, *(axis for axis in range(3) if axis != first)):
                if point := self.archive.best(Query(_with((0, 0, 0), axis, 1), limits)):
                    limits = _with(limits, axis, point.vector[axis])
            rows += [point] if point else []
        return rows

    def _fill_payoff(self) -> bool:
        """The lexicographic optima, nine questions. False if there is no schedule to be had."""
        asked = 0
        for first in range(3):
            limits = UNLIMITED
            for axis in (first, *(axis for axis in range(3) if axis != first)):
                query = Query(_with((0, 0, 0), axis, 1), limits)
                # The first question of each three has the most to find.
                share = _PAYOFF_SHARE * (2 if axis == first else 0.5) / (9 - _PAYOFF_SHARE * asked)
                while (
                    not (proven := self.solver.search(query, share))
                    and not self.archive.points
                    and not self.effort.spent()
                ):
                    share = min(1.0, 2 * share)
                self._all_answered &= proven
                if (point := self.archive.best(query)) is None:
                    return False
                limits, asked = _with(limits, axis, point.vector[axis]), asked + 1
        return True

    def _spans(self) -> tuple[Vector, Vector, Vector]:
        """The payoff table's best and worst values, and its ranges. A range of zero stands as 1."""
        columns = list(zip(*(point.vector for point in self.payoff())))
        best, worst = _vector([min(column) for column in columns]), _vector([max(column) for column in columns])
        return (
            best,
            worst,
            _vector(
                [
                    high - low if high - low > self.archive.tolerance * (axis == 1) else 1
                    for axis, (low, high) in enumerate(zip(best, worst))
                ]
            ),
        )

    def _goal(self) -> None:
        """Deviations are divided by the ranges, or NPV would drown the rest."""
        ideal, _, ranges = self._spans()
        goals = _vector([best if goal is None else goal for goal, best in zip(self.preferences.goals, ideal)])
        query = Query(_vector([weight / size for weight, size in zip(self.preferences.weights, ranges)]), goals=goals)
        self._queries.append(query)
        if point := self._ask(query, 0.8)[0]:
            # Goals that are met leave ties; this takes one that nothing dominates.
            self._ask(Query(_vector([1 / size for size in ranges]), point.vector), 1)

    def _grid(self, *, augmented: bool) -> None:
        """Each limit runs from the worst to the best. Only a proof that a limit is too tight skips the tighter ones."""
        ideal, worst, ranges = self._spans()
        primary, points = self.preferences.primary, self.preferences.grid
        outer, inner = (axis for axis in range(3) if axis != primary)
        slack = _AUGMENTATION * (ranges[1] * _AUGMENTATION if primary == 1 else 1) * augmented
        weights = _with(_vector([slack / size for size in ranges]), primary, 1)

        def levels(axis: int) -> list[float]:
            even = (worst[axis] - (worst[axis] - ideal[axis]) * step / (points - 1) for step in range(points - 1))
            return list(dict.fromkeys([*(level if axis == 1 else int(level + 1e-9) for level in even), ideal[axis]]))

        rows, columns = levels(outer), levels(inner)
        for row, outer_limit in enumerate(rows):
            for column, inner_limit in enumerate(columns):
                query = Query(weights, _with(_with(UNLIMITED, outer, outer_limit), inner, inner_limit))
                self._queries.append(query)
                point, proven = self._ask(query, 1 / ((len(rows) - row) * len(columns) - column))
                if augmented and proven and point is None:
                    break

    def _front(self) -> None:
        """Ask for new points, in one direction after another, until it is proven that none is left."""
        random, turn = Random(0), 0
        while True:
            vectors = [point.vector for point in self.archive.points] or [(0, 0, 0)]
            ranges = [max(column) - min(column) or 1 for column in zip(*vectors)]
            pulls = (
                [1 if axis == turn else 0.01 for axis in range(3)]
                if turn < 3
                else [random.expovariate(1) for _ in range(3)]
            )
            if self.solver.search(Query(_vector([pull / size for pull, size in zip(pulls, ranges)]), novel=True), 0.1):
                return
            if self.effort.spent():
                self._all_answered = False
                return
            turn += 1

    def solutions(self) -> list[Point]:
        """Each question's answer as the archive now stands, so that a later find still counts."""
        if self.preferences.approach == "front":
            answers = self.archive.points
        else:
            answers = [point for query in self._queries if (point := self.archive.best(query))] or self.payoff()
        return sorted({point.vector: point for point in answers}.values(), key=lambda point: point.vector)
