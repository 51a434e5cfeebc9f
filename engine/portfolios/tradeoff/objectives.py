"""The three objectives, and the point that a portfolio has in them."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from ...model import Instance
from ...model.instance import amend, resource_called
from ...scheduling.compiling import compile_problem
from ...scheduling.problem import NEVER, Problem
from ..pool import Pool, ProjectSchedules, as_candidates, make_pool, require_of_each

Vector = tuple[float, float, float]
"""Makespan, minus the NPV, and variation: less is better in each."""


class Axis(IntEnum):
    """The position of each objective in a `Vector`."""

    MAKESPAN = 0
    NPV = 1
    VARIATION = 2


def as_vector(values: Sequence[float]) -> Vector:
    makespan, minus_npv, variation = values
    return makespan, minus_npv, variation


class Point(NamedTuple):
    """A portfolio's objective values, and the schedules that give them."""

    vector: Vector
    schedules: ProjectSchedules


class Objectives:
    """What is needed to measure a portfolio of the pool.

    Attributes:
        levelled: The positions, among the renewable resources, of those whose variation counts.
        values: `values[project][t]` is the project's NPV if its first work starts at time t.
        firsts: For each project, the earliest time at which it can work.
        scale: The largest size that the sum of all NPVs can have.
    """

    def __init__(self, pool: Pool, levelled: Sequence[int]) -> None:
        self.pool, self.levelled = pool, levelled
        rate = pool.instance.selection.discount_rate if pool.instance.selection else 0
        factors = [(1 / (1 + rate)) ** period for period in range(1, pool.horizon + 2)]
        self.values = [[(project.npv or 0) * factor for factor in factors] for project in pool.projects]
        self.firsts = list(map(_soonest_work, pool.parts))
        self.scale = sum(abs(row[first]) for row, first in zip(self.values, self.firsts)) or 1

    def point(self, schedules: ProjectSchedules) -> Point:
        """Worked out afresh from the schedules, so that no solver's own arithmetic reaches the user."""
        usage = [[0] * (self.pool.horizon + 2) for _ in self.levelled]
        npv = 0.0
        for number, schedule in sorted(schedules.items()):
            placed = list(zip(self.pool.parts[number].chosen(schedule), schedule.starts))
            npv += self.values[number][min((start for option, start in placed if option.duration), default=0)]
            for option, start in placed:
                for offset, length, demands in option.runs:
                    for row, resource in zip(usage, self.levelled):
                        for period in range(start + offset + 1, start + offset + length + 1):
                            row[period] += demands[resource]
        variation = sum(abs(after - before) for row in usage for before, after in pairwise(row))
        return Point((max(schedule.makespan for schedule in schedules.values()), -npv, variation), schedules)


def _soonest_work(part: Problem) -> int:
    """The earliest time at which the project can work, or 0 if all its activities may take no time."""
    starts = (start for start, options in zip(part.early_starts, part.options) if any(o.duration for o in options))
    return min(starts) if any(part.shortest) else 0


def objectives_of(instance: Instance, levelled: Sequence[str] | None = None) -> Objectives:
    """`levelled` names the resources whose variation counts. By default it is the first renewable one."""
    instance = as_candidates(instance)
    if len(instance.projects) > 1:
        require_of_each(instance, "npv", "`tradeoff` needs one")
    renewable = [resource for resource in instance.resources if resource.per_period]
    levelled = [resource.id for resource in renewable[:1]] if levelled is None else list(dict.fromkeys(levelled))
    for name in levelled:
        resource_called(name, renewable, " to level", "renewable ")
    solved_as = _with_levelled_in_play(instance, levelled)
    horizon = _horizon(instance)
    pool = make_pool(instance, dict.fromkeys((project.id for project in instance.projects), horizon), solved_as)
    in_play = [resource.id for resource in solved_as.resources if resource.key and resource.per_period]
    return Objectives(pool, [in_play.index(name) for name in levelled])


def _horizon(instance: Instance) -> int:
    """The latest finish that is worth considering.

    Idle time can be cut out of a schedule, so the ordinary horizon is usually enough. But a project with a negative
    NPV gains by waiting until its due date, so the latest such date is added.
    """
    problem, waiting = compile_problem(instance), _gain_by_waiting(instance)
    dues = (due for activity, due in zip(instance.activities, problem.dues) if activity.project in waiting)
    horizon = problem.horizon + max((due for due in dues if due < NEVER), default=0)
    return horizon if instance.deadline is None else min(horizon, instance.deadline)


def _gain_by_waiting(instance: Instance) -> set[str]:
    """The projects whose negative NPV is discounted, and so shrinks with every delay."""
    discounts = instance.selection and instance.selection.discount_rate
    return {project.id for project in instance.projects if discounts and (project.npv or 0) < 0}


def waits_for_ever(pool: Pool) -> list[str]:
    """The projects that gain by every delay and have no deadline or due date. They make the front endless."""
    instance, waiting = pool.instance, _gain_by_waiting(pool.instance)
    if waiting and instance.deadline is None:
        problem = compile_problem(instance)
        held = zip(instance.activities, problem.shortest, problem.dues)
        waiting -= {activity.project for activity, shortest, due in held if shortest and due < NEVER}
        return [project.id for project in pool.projects if project.id in waiting]
    return []


def _with_levelled_in_play(instance: Instance, levelled: Sequence[str]) -> Instance:
    """The solvers know only key resources, so a levelled secondary one becomes key, with capacity to spare."""
    resources = list(instance.resources)
    for position, resource in enumerate(resources):
        if resource.id in levelled and not resource.key:
            amounts = (mode.demand.get(resource.id, 0) for activity in instance.activities for mode in activity.modes)
            ample = sum(amount if isinstance(amount, int) else max(amount) for amount in amounts)
            resources[position] = resource._replace(key=True, kind="renewable", capacity=ample, total=None)
    return amend(instance, resources=tuple(resources))
