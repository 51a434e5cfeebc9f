"""Choosing modes that the budgets can pay for."""

from collections.abc import Callable, Sequence
from random import Random

from .problem import Option, Problem
from .reduction import group_costs

# These were set by judgement. More rounds and passes find affordable modes more often, and take longer to give up.
_PRICE_ROUNDS = 12
_PRICE_GROWTH = 1.5  # the factor on the price of an overdrawn budget, in each round
_PRICE_INCREMENT = 0.25  # added to it as well, as a share of the score that one unit of budget is worth
_REPAIR_PASSES = 40
_UPHILL_EVERY = 5  # one pass in this many accepts one more unit of overdraft, to leave a local minimum


class ModeChooser:
    """Draws mode assignments. An assignment, or choice, holds an index into each group's options.

    `costs`, `durations` and `workloads` are by group and option, summed over the group. A workload is in periods of a
    whole resource, summed over the renewable resources.
    """

    def __init__(self, problem: Problem, random: Random) -> None:
        self.problem = problem
        self.random = random
        self.costs = [group_costs(problem, group) for group in problem.mode_groups]
        peaks = [max(1, peak) for peak in problem.peaks]

        def workload(option: Option) -> float:
            return sum(option.work(resource) / peak for resource, peak in enumerate(peaks))

        together = [list(zip(*(problem.options[member] for member in group))) for group in problem.mode_groups]
        self.durations = [[sum(option.duration for option in options) for options in rows] for rows in together]
        self.workloads = [[sum(map(workload, options)) for options in rows] for rows in together]

    def draw(self, duration_weight: float, noise: float, out_of_time: Callable[[], bool]) -> list[int] | None:
        """A choice that keeps the budgets, or None if none is found.

        `duration_weight` is the weight of duration: 0 prefers the least workload, and 1 the shortest duration.
        Each mode's score is raised at random by up to the share `noise`.
        """
        scores = [
            [
                (duration_weight * duration + (1 - duration_weight) * workload) * (1 + noise * self.random.random())
                for duration, workload in zip(durations, workloads)
            ]
            for durations, workloads in zip(self.durations, self.workloads)
        ]
        return self._priced(scores, out_of_time)

    def _priced(self, scores: Sequence[Sequence[float]], out_of_time: Callable[[], bool]) -> list[int] | None:
        """Raise the price of each overdrawn budget until the best-scoring modes nearly fit, then repair."""
        limits = self.problem.budget_limits
        prices = [0.0] * len(limits)
        increment = sum(map(max, scores)) / max(1, sum(limits)) * _PRICE_INCREMENT
        for _ in range(_PRICE_ROUNDS):
            choice = [
                min(range(len(row)), key=lambda i: row[i] + sum(p * c for p, c in zip(prices, costs[i])))
                for row, costs in zip(scores, self.costs)
            ]
            overdrawn = self._overdrawn(choice)
            if max(overdrawn, default=0) <= 0:
                return choice
            if out_of_time():
                break
            prices = [
                price * _PRICE_GROWTH + increment if over > 0 else price for price, over in zip(prices, overdrawn)
            ]
        return self._repair(choice, out_of_time)

    def _overdrawn(self, choice: Sequence[int]) -> list[int]:
        """By how much the choice exceeds each budget. Negative where some is left."""
        return [
            sum([costs[index][k] for costs, index in zip(self.costs, choice)]) - limit
            for k, limit in enumerate(self.problem.budget_limits)
        ]

    def _repair(self, choice: list[int], out_of_time: Callable[[], bool]) -> list[int] | None:
        """Change one group at a time while that makes the overdraft no worse. None if it never clears."""
        overdrawn = self._overdrawn(choice)
        excess = sum(over for over in overdrawn if over > 0)
        flexible = [group for group, costs in enumerate(self.costs) if len(costs) > 1]
        for attempt in range(1, _REPAIR_PASSES + 1):
            tolerance = 1 if attempt % _UPHILL_EVERY == 0 else 0
            self.random.shuffle(flexible)
            for group in flexible:
                if not excess:
                    return choice
                costs = self.costs[group]
                index = self.random.randrange(len(costs))
                changed = [over + new - old for over, new, old in zip(overdrawn, costs[index], costs[choice[group]])]
                changed_excess = sum(over for over in changed if over > 0)
                if changed_excess <= excess + tolerance:
                    choice[group], overdrawn, excess = index, changed, changed_excess
            if out_of_time():
                break
        return None if excess else choice
