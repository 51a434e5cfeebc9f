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

_CONFLICTS_A_TEST = 400
_SECONDS = 1.0
_LARGEST_CYCLE = 30
_SHARE_FOR_CYCLES = 0.05

Item = TypeVar("Item")
Translation = Callable[[Instance], Instance]


class ImpossibleCycleError(InfeasibleError):
    """The activities that some maximum lags tie together have no schedule even by themselves."""


def require_time_enough(problem: Problem, before_reduction: Problem | None = None) -> None:
    """Raise InfeasibleError if links and dates cannot be met even with unlimited resources.

    If that is so only because modes were dropped, the reason names the resources for which they were.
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
    try:
        early = problem.early_starts
    except PositiveCycleError as error:
        return (f"{condition}, " if name_for_loops else "") + contradiction(problem.instance, error.cycle)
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
        own for k, own in enumerate(problem.renewables) if any(option.peak(k) > problem.peaks[k] for option in options)
    ]
    for k, budget in enumerate(problem.budgets):
        if sum(max(option.costs[k] for option in own) for own in problem.options) > problem.budget_limits[k]:
            short.append(budget)
    return [_supply(problem.instance, resource) for resource in short]


def require_possible_cycles(problem: Problem, effort: Effort) -> None:
    """Test each cycle structure alone, undated and at peak capacities, so that far-off dates cannot slow the proof."""
    instance = problem.instance
    peaks = {resource.id: peak for resource, peak in zip(problem.renewables, problem.peaks)}
    resources = tuple(
        own._replace(capacity=peaks.get(own.id, own.capacity), key=own.key and not own.periods)
        for own in instance.resources
    )
    allowed = Effort(
        effort.seconds_left if effort.schedule_limit else min(_SECONDS, effort.seconds_left * _SHARE_FOR_CYCLES)
    )
    for members in sorted((own for own in problem.network.components if 1 < len(own) <= _LARGEST_CYCLE), key=len):
        if allowed.out_of_time():
            return
        activities = tuple(
            instance.activities[node]._replace(not_before=0, finish_by=None, project=None) for node in sorted(members)
        )
        links = Links.of(arc.link for node in members for arc in problem.arcs_at[node][1] if arc.target in members)
        alone = Instance(resources, activities, links, calendar=instance.calendar)
        if _proven_infeasible(alone, lambda own: own, allowed):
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

    def needed(items: Sequence[Item], keeping: Callable[[set[Item]], Instance]) -> Instance:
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
        return amend(instance, activities=activities, deadline=instance.deadline if "" in kept else None)

    def only_users(kept: set[str]) -> Instance:
        return amend(instance, activities=tuple(a if a.id in kept else _idle(a) for a in instance.activities))

    instance = needed([resource.id for resource in instance.resources if resource.key], only_resources)
    instance = needed(["", *(a.id for a in instance.activities if a.finish_by is not None)], only_dates)
    instance = needed([activity.id for activity in _users(instance)], only_users)
    return _in_words(instance)


def _idle(activity: Activity) -> Activity:
    return activity._replace(modes=tuple(mode._replace(demand=Demands()) for mode in activity.modes))


def _users(instance: Instance) -> list[Activity]:
    limiting = {resource.id for resource in instance.resources if resource.key}
    return [a for a in instance.activities if any(not limiting.isdisjoint(mode.demand) for mode in a.modes)]


def _proven_infeasible(instance: Instance, as_ordinary: Translation, effort: Effort) -> bool:
    try:
        problem = reduce_problem(compile_problem(as_ordinary(instance)))
        require_time_enough(problem)
        model = Formulation(problem, problem.horizon, effort.out_of_time)
        return Search(model.store, model.earliest_first).run(_CONFLICTS_A_TEST) is Answer.NONE_EXISTS
    except InfeasibleError:
        return True
    except OutOfTimeError:
        return False


def _in_words(instance: Instance) -> str:
    problem = compile_problem(instance)
    resources = [resource for resource in instance.resources if resource.key]
    users = _users(instance)
    limits = [
        _limit_in_words(instance, activity, due)
        for activity, due in zip(instance.activities, problem.dues)
        if due <= problem.horizon
    ]
    demands = list(dict.fromkeys(limits))
    if problem.network.cyclic:
        demands.append("the maximum lags")
    meeting = f" and still meet {enumerate_some(demands)}" if demands else ""
    if not resources:
        return f"no choice of modes can keep the links{meeting}"
    supply = enumerate_some(_supply(instance, resource) for resource in resources)
    who = enumerate_some((_user(activity, resources) for activity in users), 12)
    return f"{supply} cannot serve {'activity' if len(users) == 1 else 'activities'} {who}{meeting}"


def _supply(instance: Instance, resource: Resource) -> str:
    unit = instance.calendar.unit if instance.calendar else "period"
    steps = resource.capacity_steps()
    if not resource.per_period:
        amount = f"{steps[0][1]} in {'its periods' if resource.periods else 'all'}"
    elif len(steps) == 1:
        amount = f"{steps[0][1]} a {unit}"
    else:
        amount = enumerate_some((f"{level} from {unit} {time + 1}" for time, level in steps), 5)
    total = f", {resource.total} in all" if resource.total is not None else ""
    return f"resource {resource.label}, with {amount}{total},"


def _user(activity: Activity, resources: Sequence[Resource]) -> str:
    amount = activity.modes[0].demand.get(resources[0].id)
    plain = len(resources) == len(activity.modes) == 1 and isinstance(amount, int)
    return f"{activity.label} needing {amount}" if plain else activity.label
