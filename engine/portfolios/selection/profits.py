"""Returns as whole numbers, and what no portfolio can beat."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate

from ...model import Instance, limits
from ...scheduling.bounds import paper_bound, time_to_produce
from ..pool import Pool, ProjectSchedules, as_candidates, make_pool, require_of_each

_MOST_DECIMALS = 9
_FIRST_PLACES_PRICED = 6  # each place that is tried may tighten the upper bound, and costs one pass over its table


def last_paying_times(instance: Instance) -> dict[str, int]:
    """For each project, the last finish within the deadline that has a positive return, or 0."""
    ends = {}
    for project in instance.projects:
        returns = (project.returns or ())[: None if instance.deadline is None else max(1, instance.deadline)]
        ends[project.id] = next((time for time in range(len(returns), 0, -1) if returns[time - 1] > 0), 0)
    return ends


class Profits:
    """Each project's returns as whole numbers, in units of 1 / `scale`.

    Attributes:
        at: `at[project][finish]` is the return, and 0 where the project does not pay or may not end.
        from_on: `from_on[project][finish]` is the most that it can earn by ending then or later.
        soonest: A lower bound on each project's finish.
        potentials: The most that each project can earn.
        rises: Whether each project can ever earn more by ending later.
    """

    def __init__(self, pool: Pool) -> None:
        lists = [(project.returns or ())[: max(1, *part.dues)] for project, part in zip(pool.projects, pool.parts)]
        fractions = {value for returns in lists for value in returns if isinstance(value, float)}
        decimals = max((-int(Decimal(repr(value)).as_tuple().exponent) for value in fractions), default=0)
        digits = len(str(int(max((max(returns, default=0) for returns in lists), default=0))))
        self.scale: int = 10 ** max(0, min(decimals, _MOST_DECIMALS, limits.DIGITS - digits))
        # Returns are listed from period 1. A finish at time 0 earns the first of them too.
        self.at: list[list[int]] = [
            [max(0, round(value * self.scale)) for value in (*returns[:1], *returns)]
            + [0] * (pool.horizon + 2 - len(returns))
            for returns in lists
        ]
        self.from_on = [list(accumulate(reversed(row), max))[::-1] for row in self.at]
        self.soonest = [paper_bound(part) for part in pool.parts]
        self.potentials = [row[soonest] for row, soonest in zip(self.from_on, self.soonest)]
        self.rises = [
            row[soonest:] != best[soonest:] for row, best, soonest in zip(self.at, self.from_on, self.soonest)
        ]

    def total(self, schedules: ProjectSchedules) -> int:
        return sum(self.at[number][schedule.makespan] for number, schedule in schedules.items())

    def in_money(self, units: int) -> float:
        return units // self.scale if units % self.scale == 0 else units / self.scale

    def upper_bound(self, pool: Pool) -> int:
        """A profit that no portfolio can exceed.

        The project in place k, the k-th to end, cannot end before the resources have supplied the k smallest work
        contents. Giving each place its own project is an assignment problem, which any feasible dual solution bounds.
        """
        if not pool.parts:
            return 0
        places = [0] * pool.max_selected
        for resource, steps in enumerate(pool.parts[0].capacities):
            total_work = accumulate(sorted(sum(part.least_work[resource]) for part in pool.parts))
            places = [max(time, time_to_produce(steps, work)) for time, work in zip(places, total_work)]
        table = [
            [row[min(len(row) - 1, max(soonest, time))] for time in places]
            for row, soonest in zip(self.from_on, self.soonest)
        ]
        priced = {0, *range(1, min(_FIRST_PLACES_PRICED, len(places))), len(places) // 2, len(places)}
        return min(_dual_bound(table, place) for place in priced)


def _dual_bound(table: Sequence[Sequence[int]], place: int) -> int:
    """The value of one dual solution of the assignment problem with profits `table[project][place]`.

    Each project is priced by its profit in the given place, and each place at the most that any project earns there
    beyond its price.
    """
    prices = [row[place] if place < len(row) else 0 for row in table]
    best_unplaced = max(sorted(prices)[: len(table) - len(table[0])], default=0)
    prices = [max(0, price - best_unplaced) for price in prices]
    return sum(prices) + sum(
        max(0, *(profit - price for profit, price in zip(column, prices))) for column in zip(*table)
    )


def candidate_pool(instance: Instance) -> Pool:
    """The pool for `select`: the projects that can end at a time when they pay."""
    instance = as_candidates(instance)
    require_of_each(instance, "returns", "`select` needs them")
    ends = last_paying_times(instance)
    pool = make_pool(instance, ends)
    excluded = {**pool.excluded, **{name: "none of its returns is above 0" for name, end in ends.items() if not end}}
    return replace(pool, excluded=excluded).only([n for n, project in enumerate(pool.projects) if ends[project.id]])
