"""The most profitable portfolio so far, and the bound on it."""

from ...search_tools.method import Progress
from ..pool import ProjectSchedules
from .profits import Profits


class Best:
    """The incumbent, at first the empty portfolio. `profit` and `bound` are in the whole units of `Profits`."""

    def __init__(self, profits: Profits, bound: int, progress: Progress | None = None) -> None:
        self.profits, self.progress = profits, progress
        self.schedules: ProjectSchedules = {}
        self.profit = self.improvements = 0
        self.bound = bound

    @property
    def settled(self) -> bool:
        return self.profit >= self.bound

    def offer(self, schedules: ProjectSchedules) -> None:
        """Keep the portfolio if it earns more, without those of its projects that earn nothing."""
        if (profit := self.profits.total(schedules)) > self.profit:
            self.profit = profit
            self.schedules = {
                number: schedule for number, schedule in schedules.items() if self.profits.at[number][schedule.makespan]
            }
            self.improvements += 1
            self._report()

    def shared(self) -> tuple[ProjectSchedules, float]:
        """What parallel searches exchange: the portfolio, and a cost in which less is better."""
        return self.schedules, -self.profit

    def tighten_bound(self, bound: int) -> None:
        if bound < self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        if self.progress:
            self.progress(self.profits.in_money(self.profit), self.profits.in_money(self.bound))
