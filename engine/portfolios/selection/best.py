"""The most profitable portfolio so far, and the bound on it."""

from ...search_tools.method import Progress
from ..pool import Plans
from .profits import Profits


class Best:
    """At first it holds the empty portfolio."""

    def __init__(self, profits: Profits, bound: int, progress: Progress | None = None) -> None:
        self.profits, self.progress = profits, progress
        self.plans: Plans = {}
        self.profit = self.improvements = 0
        self.bound = bound

    @property
    def settled(self) -> bool:
        return self.profit >= self.bound

    def offer(self, plans: Plans) -> None:
        if (profit := self.profits.total(plans)) > self.profit:
            self.profit = profit
            self.plans = {number: plan for number, plan in plans.items() if self.profits.at[number][plan.makespan]}
            self.improvements += 1
            self._report()

    def shared(self) -> tuple[Plans, float]:
        return self.plans, -self.profit

    def tighten_bound(self, bound: int) -> None:
        if bound < self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        if self.progress:
            self.progress(self.profits.in_money(self.profit), self.profits.in_money(self.bound))
