"""Choosing modes that the budgets can pay for."""

from collections.abc import Callable, Sequence
from random import Random

from .problem import Option, Problem
from .reduction import team_costs

_REPAIR_PASSES = 40


class ModeChooser:
    """A choice holds an index into each team's options."""

    def __init__(self, problem: Problem, random: Random) -> None:
        self.problem = problem
        self.random = random
        self.costs = [team_costs(problem, team) for team in problem.teams]
        peaks = [max(1, peak) for peak in problem.peaks]

        def burden(option: Option) -> float:
            return sum(option.work(resource) / peak for resource, peak in enumerate(peaks))

        together = [list(zip(*(problem.options[member] for member in team))) for team in problem.teams]
        self.lengths = [[sum(option.duration for option in options) for options in rows] for rows in together]
        self.burdens = [[sum(map(burden, options)) for options in rows] for rows in together]

    def draw(self, haste: float, noise: float, out_of_time: Callable[[], bool]) -> list[int] | None:
        """Modes that weigh a short duration (`haste` 1) against little work (0), mended to fit the budgets."""
        scores = [
            [
                (haste * length + (1 - haste) * burden) * (1 + noise * self.random.random())
                for length, burden in zip(lengths, burdens)
            ]
            for lengths, burdens in zip(self.lengths, self.burdens)
        ]
        return self._priced(scores, out_of_time)

    def _priced(self, scores: Sequence[Sequence[float]], out_of_time: Callable[[], bool]) -> list[int] | None:
        """Raise the price of each overdrawn budget until the best-scoring modes nearly fit, then repair."""
        limits = self.problem.budget_limits
        prices = [0.0] * len(limits)
        step = sum(map(max, scores)) / max(1, sum(limits))
        for _ in range(12):
            choice = [
                min(range(len(row)), key=lambda i: row[i] + sum(p * c for p, c in zip(prices, costs[i])))
                for row, costs in zip(scores, self.costs)
            ]
            overdrawn = self._overdrawn(choice)
            if max(overdrawn, default=0) <= 0:
                return choice
            if out_of_time():
                break
            prices = [p * 1.5 + step / 4 if over > 0 else p for p, over in zip(prices, overdrawn)]
        return self._repair(choice, out_of_time)

    def _overdrawn(self, choice: Sequence[int]) -> list[int]:
        return [
            sum([costs[index][k] for costs, index in zip(self.costs, choice)]) - limit
            for k, limit in enumerate(self.problem.budget_limits)
        ]

    def _repair(self, choice: list[int], out_of_time: Callable[[], bool]) -> list[int] | None:
        """Change one team at a time while that makes the overdraft no worse. None if it never clears."""
        overdrawn = self._overdrawn(choice)
        excess = sum(over for over in overdrawn if over > 0)
        flexible = [team for team, costs in enumerate(self.costs) if len(costs) > 1]
        for attempt in range(_REPAIR_PASSES):
            self.random.shuffle(flexible)
            for team in flexible:
                if not excess:
                    return choice
                costs = self.costs[team]
                index = self.random.randrange(len(costs))
                changed = [o + new - old for o, new, old in zip(overdrawn, costs[index], costs[choice[team]])]
                changed_excess = sum(over for over in changed if over > 0)
                if changed_excess <= excess + (attempt % 5 == 4):
                    choice[team], overdrawn, excess = index, changed, changed_excess
            if out_of_time():
                break
        return None if excess else choice
