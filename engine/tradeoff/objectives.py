"""The three objectives, and the point that a portfolio has in them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..model import Instance
from ..model.instance import amend, resource_called
from ..pool import Plans, Pool, as_candidates, make_pool, require_of_each
from ..scheduling.compiling import compile_problem

Vector = tuple[float, float, float]
"""Makespan, minus the NPV, and variation: less is better in each."""

NPV_UNITS = 10**9


class Point(NamedTuple):
    vector: Vector
    plans: Plans


class Objectives:
    """`levelled` are positions among the renewable resources. `values[project][t]` is its NPV if it first works from t.

    NPVs that differ by less than `tolerance` count as equal: the same sum can round two ways.
    """

    def __init__(self, pool: Pool, levelled: Sequence[int]) -> None:
        self.pool, self.levelled = pool, levelled
        rate = pool.instance.selection.discount_rate if pool.instance.selection else 0
        factors = [(1 / (1 + rate)) ** period for period in range(1, pool.horizon + 2)]
        self.values = [[(project.npv or 0) * factor for factor in factors] for project in pool.projects]
        self.unit = (sum(abs(row[0]) for row in self.values) or 1) / NPV_UNITS
        self.tolerance = self.unit * (2 * len(pool.projects) + 2)

    def point(self, plans: Plans) -> Point:
        """Worked out afresh from the schedules, so that no solver's own arithmetic reaches the user."""
        usage = [[0] * (self.pool.horizon + 2) for _ in self.levelled]
        npv = 0.0
        for number, plan in sorted(plans.items()):
            placed = list(zip(self.pool.parts[number].chosen(plan), plan.starts))
            npv += self.values[number][min((start for option, start in placed if option.duration), default=0)]
            for option, start in placed:
                for offset, length, demands in option.runs:
                    for row, resource in zip(usage, self.levelled):
                        for period in range(start + offset + 1, start + offset + length + 1):
                            row[period] += demands[resource]
        variation = sum(abs(after - before) for row in usage for before, after in pairwise(row))
        return Point((max(plan.makespan for plan in plans.values()), -npv, variation), plans)


def objectives_of(instance: Instance, levelled: Sequence[str] | None = None) -> Objectives:
    instance = as_candidates(instance)
    if len(instance.projects) > 1:
        require_of_each(instance, "npv", "`tradeoff` needs one")
    renewable = [resource for resource in instance.resources if resource.per_period]
    levelled = [resource.id for resource in renewable[:1]] if levelled is None else list(dict.fromkeys(levelled))
    for name in levelled:
        resource_called(name, renewable, " to level", "renewable ")
    solved_as = _with_levelled_in_play(instance, levelled)
    horizon = compile_problem(instance).horizon
    if instance.deadline is not None and (instance.deadline < horizon or pays_to_wait(instance)):
        horizon = instance.deadline
    pool = make_pool(instance, dict.fromkeys((project.id for project in instance.projects), horizon), solved_as)
    in_play = [resource.id for resource in solved_as.resources if resource.key and resource.per_period]
    return Objectives(pool, [in_play.index(name) for name in levelled])


def pays_to_wait(instance: Instance) -> bool:
    discounts = instance.selection and instance.selection.discount_rate
    return bool(discounts) and any((project.npv or 0) < 0 for project in instance.projects)


def _with_levelled_in_play(instance: Instance, levelled: Sequence[str]) -> Instance:
    """The solvers know only key resources, so a secondary one that is to be levelled becomes key, and ample."""
    resources = list(instance.resources)
    for position, resource in enumerate(resources):
        if resource.id in levelled and not resource.key:
            amounts = (mode.demand.get(resource.id, 0) for activity in instance.activities for mode in activity.modes)
            ample = sum(amount if isinstance(amount, int) else max(amount) for amount in amounts)
            resources[position] = resource._replace(key=True, kind="renewable", capacity=ample, total=None)
    return amend(instance, resources=tuple(resources))
