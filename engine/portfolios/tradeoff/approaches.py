"""Goal programming, the epsilon-constraint method, AUGMECON and the whole front, over any solver."""

from dataclasses import dataclass
from random import Random

from ...search_tools.effort import Effort
from .archive import UNLIMITED, Query, Solver
from .objectives import Axis, Point, Vector, as_vector

# Shares of the remaining effort, set by judgement. What one query gets is lost to those after it.
_PAYOFF_SHARE = 0.35  # for the payoff table as a whole, roughly
_PAYOFF_QUERIES = 9  # three objectives, each followed by two tie-breaks
_OPTIMUM_WEIGHT, _TIE_BREAK_WEIGHT = 2, 0.5  # the first query of each three has the most to find
_GOAL_SHARE = 0.8  # the rest goes to breaking ties
_FRONT_SHARE = 0.1  # for each direction

_AUGMENTATION = 1e-3  # AUGMECON's reward for slack: small, so that it only breaks ties in the primary objective
_MINOR_WEIGHT = 0.01  # of the other two objectives, while one end of the front is sought
_ROUNDING = 1e-9  # keeps a limit that should be whole from being rounded down


@dataclass(frozen=True, slots=True)
class Preferences:
    """What the user asks of a study.

    Attributes:
        approach: "front", "goal", "epsilon" or "augmecon".
        weights: The importance of each objective, for goal programming and VIKOR.
        goals: The targets of goal programming, as in a `Vector`. None stands for the objective's best value.
        grid: The number of limits on each constrained objective, for "epsilon" and "augmecon".
        primary: The `Axis` that those two approaches minimise.
    """

    approach: str = "front"
    weights: Vector = (1, 1, 1)
    goals: tuple[float | None, float | None, float | None] = (None, None, None)
    grid: int = 5
    primary: int = Axis.MAKESPAN


def _with(vector: Vector, axis: int, value: float) -> Vector:
    """A copy of the vector with one value replaced."""
    return as_vector([value if own == axis else old for own, old in enumerate(vector)])


def _lexicographic_order(first: Axis) -> list[Axis]:
    return [first, *(axis for axis in Axis if axis != first)]


def _minimise(axis: Axis, limits: Vector) -> Query:
    return Query(_with((0, 0, 0), axis, 1), limits)


class Study:
    """Turns an approach into queries to a solver. After `run`, `proven` says whether every answer was proven."""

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
            if approach == "goal":
                self._goal()
            else:
                self._grid(augmented=approach == "augmecon")
        self.proven = self._all_answered

    def _ask(self, query: Query, share: float) -> tuple[Point | None, bool]:
        proven = self.solver.search(query, share)
        self._all_answered &= proven
        return self.archive.best(query), proven

    def payoff(self) -> list[Point]:
        """For each objective its best point, with ties going to the others in their order."""
        if not self.archive.points:
            return []
        rows = []
        for first in Axis:
            limits = UNLIMITED
            for axis in _lexicographic_order(first):
                if point := self.archive.best(_minimise(axis, limits)):
                    limits = _with(limits, axis, point.vector[axis])
            if point:
                rows.append(point)
        return rows

    def _fill_payoff(self) -> bool:
        """Search for the lexicographic optimum of each objective. False if no schedule is found."""
        asked = 0
        for first in Axis:
            limits = UNLIMITED
            for axis in _lexicographic_order(first):
                query = _minimise(axis, limits)
                weight = _OPTIMUM_WEIGHT if axis == first else _TIE_BREAK_WEIGHT
                self._search_until_any_point(query, _PAYOFF_SHARE * weight / (_PAYOFF_QUERIES - _PAYOFF_SHARE * asked))
                if (point := self.archive.best(query)) is None:
                    return False
                limits = _with(limits, axis, point.vector[axis])
                asked += 1
        return True

    def _search_until_any_point(self, query: Query, share: float) -> None:
        """Search, and search again with twice the share for as long as the archive stays empty."""
        proven = self.solver.search(query, share)
        while not proven and not self.archive.points and not self.effort.spent():
            share = min(1.0, 2 * share)
            proven = self.solver.search(query, share)
        self._all_answered &= proven

    def _payoff_ranges(self) -> tuple[Vector, Vector, Vector]:
        """The payoff table's best and worst values, and its ranges. A range of zero is given as 1."""
        columns = list(zip(*(point.vector for point in self.payoff())))
        best = as_vector([min(column) for column in columns])
        worst = as_vector([max(column) for column in columns])
        ranges = []
        for axis, low, high in zip(Axis, best, worst):
            tolerance = self.archive.tolerance if axis == Axis.NPV else 0
            ranges.append(high - low if high - low > tolerance else 1)
        return best, worst, as_vector(ranges)

    def _goal(self) -> None:
        """Goal programming. Each deviation is divided by its objective's range, or NPV would outweigh the rest."""
        ideal, _, ranges = self._payoff_ranges()
        goals = as_vector([best if goal is None else goal for goal, best in zip(self.preferences.goals, ideal)])
        query = Query(as_vector([weight / size for weight, size in zip(self.preferences.weights, ranges)]), goals=goals)
        self._queries.append(query)
        point, _ = self._ask(query, _GOAL_SHARE)
        if point:
            # Goals that are met leave ties; this takes one that nothing dominates.
            self._ask(Query(as_vector([1 / size for size in ranges]), point.vector), 1)

    def _grid(self, *, augmented: bool) -> None:
        """The epsilon-constraint method, or AUGMECON if `augmented`.

        Each limit runs from the worst value to the best. AUGMECON's early exit skips the tighter limits of a row, but
        only once a limit is proven to be too tight.
        """
        ideal, worst, ranges = self._payoff_ranges()
        primary, points = self.preferences.primary, self.preferences.grid
        outer, inner = (axis for axis in Axis if axis != primary)
        # Makespan and variation move in steps of 1. NPV has no such step, so a small part of its range stands for one.
        primary_step = ranges[Axis.NPV] * _AUGMENTATION if primary == Axis.NPV else 1
        slack = _AUGMENTATION * primary_step if augmented else 0.0
        weights = _with(as_vector([slack / size for size in ranges]), primary, 1)

        def levels(axis: Axis) -> list[float]:
            even = (worst[axis] - (worst[axis] - ideal[axis]) * step / (points - 1) for step in range(points - 1))
            limits = [level if axis == Axis.NPV else int(level + _ROUNDING) for level in even]
            return list(dict.fromkeys([*limits, ideal[axis]]))

        rows, columns = levels(outer), levels(inner)
        for row, outer_limit in enumerate(rows):
            for column, inner_limit in enumerate(columns):
                query = Query(weights, _with(_with(UNLIMITED, outer, outer_limit), inner, inner_limit))
                self._queries.append(query)
                queries_left = (len(rows) - row) * len(columns) - column
                point, proven = self._ask(query, 1 / queries_left)
                if augmented and proven and point is None:
                    break

    def _front(self) -> None:
        """Ask for new points, in one direction after another, until it is proven that none is left."""
        random, turn = Random(0), 0
        while True:
            vectors = [point.vector for point in self.archive.points] or [(0, 0, 0)]
            ranges = [max(column) - min(column) or 1 for column in zip(*vectors)]
            if turn < len(Axis):
                weights = [1 if axis == turn else _MINOR_WEIGHT for axis in Axis]
            else:
                weights = [random.expovariate(1) for _ in Axis]
            query = Query(as_vector([weight / size for weight, size in zip(weights, ranges)]), novel=True)
            if self.solver.search(query, _FRONT_SHARE):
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
