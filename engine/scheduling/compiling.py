"""From an instance to a problem."""

from collections.abc import Sequence
from itertools import pairwise

from ..model import Instance, Mode
from ..model.graph import strong_components, successor_lists
from ..model.instance import positions, release_times
from ..model.parts import PerPeriod, runs_of
from .problem import NEVER, Arc, Option, Problem, Run


def compile_problem(instance: Instance) -> Problem:
    """The instance as the searches see it. An activity with a work content is taken to run without interruption."""
    limiting = [resource for resource in instance.resources if resource.key]
    renewables = [resource for resource in limiting if resource.per_period]
    budgets = [resource for resource in limiting if resource.budget is not None]
    partials = [resource for resource in limiting if resource.kind == "partial"]

    def option(number: int, mode: Mode, duration: int) -> Option:
        amount = mode.demand.get
        times_paid = 1 if mode.rate is None else duration
        costs = [amount(resource.id, 0) for resource in budgets]
        return Option(
            number,
            duration,
            _runs([amount(resource.id, 0) for resource in renewables], duration),
            tuple([cost * times_paid if isinstance(cost, int) else sum(cost) for cost in costs]),
            tuple([amount(resource.id, 0) for resource in partials]),
        )

    options = [
        [option(number, *pair) for number, pair in enumerate(zip(activity.modes, activity.durations()))]
        for activity in instance.activities
    ]
    position = positions(instance)
    arcs = [Arc(position[link.source], position[link.target], link) for link in instance.links]
    pairs = [(position[a], position[b]) for group in instance.mode_groups for a, b in pairwise(group)]
    # With each pair linked both ways, the strong components are the sets that mode groups join.
    mode_groups = strong_components(successor_lists(len(options), pairs + [pair[::-1] for pair in pairs]))
    releases, dues = release_times(instance), _dues(instance)
    return Problem(instance, options, releases, dues, arcs, renewables, budgets, partials, mode_groups)


def _dues(instance: Instance) -> list[int]:
    """Each activity's latest finish: the earliest of the deadline, its project's last return and its own date."""
    last_return: dict[str | None, int] = {p.id: len(p.returns) for p in instance.projects if p.returns}
    deadline = NEVER if instance.deadline is None else instance.deadline
    return [
        min(deadline, last_return.get(a.project, NEVER), NEVER if a.finish_by is None else a.finish_by)
        for a in instance.activities
    ]


def _runs(amounts: Sequence[PerPeriod], duration: int) -> tuple[Run, ...]:
    """Cut the duration wherever any demand changes, and keep the stretches that use anything."""
    level = tuple([amount for amount in amounts if isinstance(amount, int)])
    if len(level) == len(amounts):
        return (Run(0, duration, level),) if duration and any(level) else ()
    edges = sorted({duration, *(offset for amount in amounts for offset, _, _ in runs_of(amount, duration))})
    runs = [
        Run(begin, end - begin, tuple(a if isinstance(a, int) else a[begin] for a in amounts))
        for begin, end in pairwise(edges)
    ]
    return tuple(run for run in runs if any(run.demands))
