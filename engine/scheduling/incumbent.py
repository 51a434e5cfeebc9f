"""The best schedule and bound so far."""

from collections.abc import Callable

from ..search_tools.method import Progress
from .problem import Solution


class Incumbent:
    """What all searches on one problem share. They offer it schedules and lower bounds, and it keeps the best.

    A `bound` beyond the `horizon` means that no schedule exists.
    """

    def __init__(self, horizon: int, progress: Progress | None = None) -> None:
        self.horizon = horizon
        self.best: Solution | None = None
        self.bound = self.improvements = 0
        self.progress = progress
        self.least_late: tuple[int, Solution] | None = None
        """Of the schedules that break nothing but dates, the one that misses them by least, with that lateness."""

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
            self.improvements += 1
            self._report()

    def offer_late(self, solution: Solution, lateness: int) -> None:
        """Keep a schedule that misses dates if it is the least late so far. Of two as late, the shorter wins."""
        if self.least_late is not None:
            least_lateness, kept = self.least_late
            if (lateness, solution.makespan) >= (least_lateness, kept.makespan):
                return
        self.least_late = lateness, solution

    def shared(self) -> tuple[Solution, float]:
        """The best schedule and its makespan, to be passed to other processes."""
        assert self.best is not None
        return self.best, self.best.makespan

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        if self.progress:
            self.progress(self.best.makespan if self.best else None, self.bound)


class Relay(Incumbent):
    """The incumbent of a search on another form of the problem. It translates each schedule for the `real` incumbent.

    The form is `exact` if it has the same shortest makespan as the real problem, and is not only a restriction of it.
    """

    def __init__(self, real: Incumbent, translate: Callable[[Solution], Solution], *, exact: bool) -> None:
        super().__init__(real.target)
        self.real, self.translate, self.exact = real, translate, exact
        self.bound = real.bound

    def offer(self, solution: Solution) -> None:
        super().offer(solution)
        self.real.offer(self.translate(solution))

    def raise_bound(self, bound: int) -> None:
        """Pass the bound on only if the form is exact: the real problem may beat the bound of a restriction."""
        super().raise_bound(bound)
        if self.exact:
            self.real.raise_bound(min(bound, self.real.target + 1))
