"""Why no schedule exists, in a planner's words."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..exact.search import Answer, Search
from ..model import Activity, Demands, Instance, Links, Resource
from ..model.calendar import period_in_words
from ..model.instance import amend
from ..model.wording import enumerate_some
from ..network.critical_path import contradiction
from ..network.paths import PositiveCycleError
from ..search_tools.effort import Effort, OutOfTimeError
from .compiling import compile_problem
from .formulation import Formulation
from .problem import Problem
from .reduction import InfeasibleError, reduce_problem

# These were set by judgement. Higher limits prove more and give shorter reasons, but delay the answer.
_CONFLICTS_PER_TEST = 400  # for one proof that a smaller instance is infeasible too
_SECONDS = 1.0  # for one explanation, or for the tests of all cycle structures
_LARGEST_CYCLE = 30  # activities; a larger cycle structure is not tested alone
_SHARE_FOR_CYCLES = 0.05  # of the time left, at most

_MOST_ACTIVITIES_NAMED, _MOST_CAPACITIES_NAMED = 12, 5
_DEADLINE = ""  # stands for the deadline, among the ids of the activities that have finish dates

Item = TypeVar("Item")
Translation = Callable[[Instance], Instance]
"""Restates an instance as one whose activities are not interrupted, which the exact search can test."""


class ImpossibleCycleError(InfeasibleError):
    """The activities that some maximum lags tie together have no schedule even by themselves."""


def require_time_enough(problem: Problem, before_reduction: Problem | None = None) -> None:
    """Raise InfeasibleError if links and dates cannot be met even with unlimited resources.

    If that is so only because the reduction removed modes, the reason names the resources that ruled them out.
    """
    if (reason := _lack_of_time(problem, "whatever the resources")) is None:
        return
    if before_reduction and (ruling_out := _resources_that_drop_modes(before_reduction)):
        modes = f"in the modes that {enumerate_some(ruling_out)} allow{'s' if len(ruling_out) == 1 else ''}"
        reason = _lack_of_time(before_reduction, "whatever the resources") or _lack_of_time(
            problem, modes, name_for_loops=True
        )
    raise InfeasibleError(reason)


def _lack_of_time(problem: Problem, condition: str, *, name_for_loops: bool = False) -> str | None:
    """Why the links and dates cannot be met, or None if they can.

    `condition` is a phrase that says when this holds. A loop of links is given it only with `name_for_loops`.
    """
    try:
        early = problem.early_starts
    except PositiveCycleError as error:
        loop = contradiction(problem.instance, error.cycle)
        return f"{condition}, {loop}" if name_for_loops else loop
    late = [node for node in range(problem.size) if early[node] + problem.shortest[node] > problem.dues[node]]
    if not late:
        return None
    node = max(late, key=lambda node: early[node] + problem.shortest[node] - problem.dues[node])
    instance, activity = problem.instance, problem.instance.activities[node]
    finish = period_in_words(instance.calendar, early[node] + problem.shortest[node], ending=True)
    missed = _limit_in_words(instance, activity, problem.dues[node])
    return f"activity {activity.label} cannot finish before {finish}, {condition}, which misses {missed}"


def _resources_that_drop_modes(problem: Problem) -> list[str]:
    options = [option for options in problem.options for option in options]
    short = [
        resource
        for k, resource in enumerate(problem.renewables)
        if any(option.peak(k) > problem.peaks[k] for option in options)
    ]
    for k, budget in enumerate(problem.budgets):
        if sum(max(option.costs[k] for option in modes) for modes in problem.options) > problem.budget_limits[k]:
            short.append(budget)
    return [_supply_in_words(problem.instance, resource) for resource in short]


def require_possible_cycles(problem: Problem, effort: Effort) -> None:
    """Raise ImpossibleCycleError if some activities that maximum lags tie together have no schedule even alone.

    Each such cycle structure is tested without dates and at peak capacities, so that far-off dates cannot slow a proof.
    """
    instance = problem.instance
    peaks = {resource.id: peak for resource, peak in zip(problem.renewables, problem.peaks)}
    resources = tuple(
        resource._replace(capacity=peaks.get(resource.id, resource.capacity), key=resource.key and not resource.periods)
        for resource in instance.resources
    )
    allowed = Effort(
        effort.seconds_left if effort.schedule_limit else min(_SECONDS, effort.seconds_left * _SHARE_FOR_CYCLES)
    )
    cycles = [members for members in problem.network.components if 1 < len(members) <= _LARGEST_CYCLE]
    for members in sorted(cycles, key=len):
        if allowed.out_of_time():
            return
        activities = tuple(
            instance.activities[node]._replace(not_before=0, finish_by=None, project=None) for node in sorted(members)
        )
        links = Links.of(arc.link for node in members for arc in problem.arcs_at[node][1] if arc.target in members)
        alone = Instance(resources, activities, links, calendar=instance.calendar)
        if _proven_infeasible(alone, lambda unchanged: unchanged, allowed):
            raise ImpossibleCycleError(explain(alone, effort))


def _limit_in_words(instance: Instance, activity: Activity, due: int) -> str:
    when = period_in_words(instance.calendar, due, ending=True)
    if due == activity.finish_by:
        return f"the imposed finish of activity {activity.label} in {when}"
    if due == instance.deadline:
        return f"the deadline in {when}"
    return f"the last return of project {activity.project} in {when}"


def explain(instance: Instance, effort: Effort, as_ordinary: Translation = lambda instance: instance) -> str:
    """For an instance that is proven infeasible: strip it down while it stays so, and name what is left.

    Every step is proven, so the reason is true even if time runs out before it is as short as it could be.
    """
    allowed = Effort(effort.seconds_left if effort.schedule_limit else min(_SECONDS, effort.seconds_left))

    def keep_needed(items: Sequence[Item], keeping: Callable[[set[Item]], Instance]) -> Instance:
        """A deletion filter: drop the items in ever smaller blocks, wherever the rest is still proven infeasible."""
        kept, size = list(items), len(items)
        while size and not allowed.out_of_time():
            for first in reversed(range(0, len(kept), size)):
                fewer = kept[:first] + kept[first + size :]
                if not allowed.out_of_time() and _proven_infeasible(keeping(set(fewer)), as_ordinary, allowed):
                    kept = fewer
            size = 0 if size == 1 else max(1, min(size, len(kept)) // 3)
        return keeping(set(kept))

    def only_resources(kept: set[str]) -> Instance:
        return amend(instance, resources=tuple(r._replace(key=r.id in kept) for r in instance.resources))

    def only_dates(kept: set[str]) -> Instance:
        activities = tuple(a if a.id in kept else a._replace(finish_by=None) for a in instance.activities)
        return amend(instance, activities=activities, deadline=instance.deadline if _DEADLINE in kept else None)

    def only_users(kept: set[str]) -> Instance:
        return amend(
            instance, activities=tuple(a if a.id in kept else _without_demands(a) for a in instance.activities)
        )

    instance = keep_needed([resource.id for resource in instance.resources if resource.key], only_resources)
    instance = keep_needed([_DEADLINE, *(a.id for a in instance.activities if a.finish_by is not None)], only_dates)
    instance = keep_needed([activity.id for activity in _users(instance)], only_users)
    return _in_words(instance)


def _without_demands(activity: Activity) -> Activity:
    return activity._replace(modes=tuple(mode._replace(demand=Demands()) for mode in activity.modes))


def _users(instance: Instance) -> list[Activity]:
    """The activities that use a limiting resource in any mode."""
    limiting = {resource.id for resource in instance.resources if resource.key}
    return [a for a in instance.activities if any(not limiting.isdisjoint(mode.demand) for mode in a.modes)]


def _proven_infeasible(instance: Instance, as_ordinary: Translation, effort: Effort) -> bool:
    """Whether a short exact search proves that there is no schedule. False may also mean that it gave up."""
    try:
        problem = reduce_problem(compile_problem(as_ordinary(instance)))
        require_time_enough(problem)
        model = Formulation(problem, problem.horizon, effort.out_of_time)
        return Search(model.store, model.earliest_first).run(_CONFLICTS_PER_TEST) is Answer.NONE_EXISTS
    except InfeasibleError:
        return True
    except OutOfTimeError:
        return False


def _in_words(instance: Instance) -> str:
    """The sentence that names the resources, activities and dates that are left in a stripped-down instance."""
    problem = compile_problem(instance)
    resources = [resource for resource in instance.resources if resource.key]
    users = _users(instance)
    limits = [
        _limit_in_words(instance, activity, due)
        for activity, due in zip(instance.activities, problem.dues)
        if due <= problem.horizon
    ]
    conditions = list(dict.fromkeys(limits))
    if problem.network.cyclic:
        conditions.append("the maximum lags")
    meeting = f" and still meet {enumerate_some(conditions)}" if conditions else ""
    if not resources:
        return f"no choice of modes can keep the links{meeting}"
    supply = enumerate_some(_supply_in_words(instance, resource) for resource in resources)
    who = enumerate_some((_user_in_words(activity, resources) for activity in users), _MOST_ACTIVITIES_NAMED)
    return f"{supply} cannot serve {'activity' if len(users) == 1 else 'activities'} {who}{meeting}"


def _supply_in_words(instance: Instance, resource: Resource) -> str:
    """Such as "resource R1, with 4 a day,"."""
    unit = instance.calendar.unit if instance.calendar else "period"
    steps = resource.capacity_steps()
    if not resource.per_period:
        amount = f"{steps[0][1]} in {'its periods' if resource.periods else 'all'}"
    elif len(steps) == 1:
        amount = f"{steps[0][1]} a {unit}"
    else:
        amount = enumerate_some((f"{level} from {unit} {time + 1}" for time, level in steps), _MOST_CAPACITIES_NAMED)
    total = f", {resource.total} in all" if resource.total is not None else ""
    return f"resource {resource.label}, with {amount}{total},"


def _user_in_words(activity: Activity, resources: Sequence[Resource]) -> str:
    amount = activity.modes[0].demand.get(resources[0].id)
    plain = len(resources) == len(activity.modes) == 1 and isinstance(amount, int)
    return f"{activity.label} needing {amount}" if plain else activity.label
