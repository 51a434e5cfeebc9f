"""The best schedule and bound so far."""

from collections.abc import Callable

from .problem import Solution

Progress = Callable[[int | None, int], None]
"""Told the makespan, or None while there is no schedule, and the lower bound, whenever either improves."""


class Incumbent:
    def __init__(self, horizon: int, progress: Progress | None = None) -> None:
        self.horizon = horizon
        self.best: Solution | None = None
        self.bound = 0
        self.progress = progress

    @property
    def target(self) -> int:
        """The longest makespan that is still of interest."""
        return self.best.makespan - 1 if self.best else self.horizon

    @property
    def settled(self) -> bool:
        """Whether the best schedule is proven optimal, or none is proven to exist."""
        return self.bound > self.target

    def offer(self, solution: Solution) -> None:
        if self.best is None or solution.makespan < self.best.makespan:
            self.best = solution
            self._report()

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        if self.progress:
            self.progress(self.best.makespan if self.best else None, self.bound)
