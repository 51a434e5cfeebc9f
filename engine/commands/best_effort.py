"""`solve --best-effort` on an instance: the schedule that misses dates and capacities least."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..checking import Miss, find_violations
from ..model import Activity, Instance, Mode, Piece
from ..model.instance import amend
from ..model.normal_form import normal_mode
from ..model.parts import PerPeriod, makespan_of, pieces_by_activity
from ..scheduling.compiling import compile_problem
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import NEVER
from ..scheduling.reasons import require_time_enough
from ..scheduling.reduction import InfeasibleError, usable_modes, without_oversized
from ..scheduling.result import SolveResult
from ..scheduling.strategy import reduce_lateness
from ..search_tools.effort import Effort
from ..search_tools.method import run_to_the_end
from .solve import Settings, shortest_schedule

# The search for a schedule that is on time gets this share of the effort. If it finds one, it is run again with the
# rest. If not, the rest goes to reducing lateness, so a larger share leaves less for that.
_FOR_ON_TIME = 0.4


def least_late_schedule(instance: Instance, effort: Effort, settings: Settings) -> SolveResult:
    """The shortest schedule that is on time, or failing that the least late one, with all that it misses.

    Links are never broken, so if maximum lags cannot be kept there is still no schedule.
    """
    eased, overloads = _with_enough_resources(instance)
    has_dates = min(compile_problem(eased).dues, default=NEVER) < NEVER
    with effort.part(_FOR_ON_TIME if has_dates else 1) as part:
        result = shortest_schedule(eased, part, settings)
    if has_dates and result.status == "feasible" and not result.interrupted:
        again = shortest_schedule(eased, effort, settings)
        if again.makespan is not None and again.makespan <= (result.makespan or 0):
            result = again
    elif has_dates and result.makespan is None and not result.interrupted:
        result = _least_late(eased, result, effort, settings.seed)
    result = replace(result, seconds=effort.elapsed, schedules=effort.schedules)
    if result.makespan is None:
        return result
    dates = list(_missed_dates(instance, result.schedule))
    result = replace(result, lateness=round(sum(miss.amount for miss in dates)), missed=(*dates, *overloads))
    return replace(result, status="relaxed", lower_bound=None) if result.missed else result


def _least_late(instance: Instance, failed: SolveResult, effort: Effort, seed: int) -> SolveResult:
    """Search for the least late schedule, after the search for one that is on time has `failed`."""
    try:
        problem = usable_modes(compile_problem(instance))
        require_time_enough(replace(problem, dues=[NEVER] * problem.size))
    except InfeasibleError:
        return failed
    incumbent = Incumbent(problem.horizon)
    interrupted = run_to_the_end(partial(reduce_lateness, problem, incumbent, effort, seed))
    if (solution := incumbent.best or (incumbent.least_late[1] if incumbent.least_late else None)) is None:
        return replace(failed, interrupted=interrupted)
    schedule = problem.pieces(solution)
    if faults := find_violations(_undated(instance), schedule):
        raise AssertionError(f"punchplan's best effort made a wrong schedule: {faults[0]}")
    return replace(
        failed,
        status="feasible",
        makespan=makespan_of(schedule),
        schedule=schedule,
        reason=None,
        interrupted=interrupted,
    )


def _undated(instance: Instance) -> Instance:
    """The instance without imposed finishes, returns or deadline, so that a late schedule can be checked."""
    return amend(
        instance,
        activities=tuple(activity._replace(finish_by=None) for activity in instance.activities),
        projects=tuple(project._replace(returns=None) for project in instance.projects),
        deadline=None,
    )


def _missed_dates(instance: Instance, schedule: Sequence[Piece]) -> Iterator[Miss]:
    """Each missed date. The deadline and a project's last return count once, however many activities end later."""
    pieces = pieces_by_activity(schedule)
    finishes = {activity.id: pieces[activity.id][-1].finish for activity in instance.activities}
    dates = [
        (own.id, f"the imposed finish of activity {own.label}", own.finish_by, finishes[own.id])
        for own in instance.activities
    ]
    others: list[tuple[str | None, str, int | None, int]] = [
        (None, "the deadline", instance.deadline, makespan_of(schedule))
    ]
    for project in (own for own in instance.projects if own.returns):
        finish = max((finishes[own.id] for own in instance.activities if own.project == project.id), default=0)
        others.append((None, f"the last return of project {project.id}", len(project.returns or ()), finish))
    for activity, what, due, finish in (*dates, *others):
        if due is not None and finish > due:
            yield Miss("date", activity, None, finish - due, f"{what} is {due}, and is missed by {finish - due}")


def _with_enough_resources(instance: Instance) -> tuple[Instance, list[Miss]]:
    """The instance, eased so that resources alone cannot rule out a schedule, and the overloads that this hides."""
    instance, over_capacity = _with_demands_capped(instance)
    instance, over_budget = _with_budgets_raised(instance)
    return instance, [*over_capacity, *over_budget]


def _with_demands_capped(instance: Instance) -> tuple[Instance, list[Miss]]:
    """If an activity fits in no mode, cut the demands of its least excessive mode down to the peak capacities."""
    peaks = {own.id: own.peak_capacity for own in instance.resources if own.key and own.per_period}
    labels = {resource.id: resource.label for resource in instance.resources}
    overloads: list[Miss] = []

    def excesses(mode: Mode) -> dict[str, int]:
        over = {name: _most(amount) - peaks[name] for name, amount in mode.demand.items() if name in peaks}
        return {name: units for name, units in over.items() if units > 0 and mode.duration != 0}

    def fitted(activity: Activity) -> Activity:
        nearest = min(activity.modes, key=lambda mode: sum(excesses(mode).values()))
        if not (over := excesses(nearest)):
            return activity
        for name, units in over.items():
            need = f"needs {peaks[name] + units} of resource {labels[name]}"
            message = f"activity {activity.label} {need}, and runs with all {peaks[name]}"
            overloads.append(Miss("overload", activity.id, name, units, message))
        demand = {
            name: _capped(amount, peaks[name]) if name in over else amount for name, amount in nearest.demand.items()
        }
        eased = normal_mode(nearest._replace(demand=demand))
        return activity._replace(modes=tuple(eased if mode is nearest else mode for mode in activity.modes))

    activities = tuple(map(fitted, instance.activities))
    return amend(instance, activities=activities), overloads


def _with_budgets_raised(instance: Instance) -> tuple[Instance, list[Miss]]:
    """Raise each budget that is too small to what the cheapest modes need."""
    overloads: list[Miss] = []
    resources = list(instance.resources)
    for place, least in _least_needs(instance).items():
        resource = resources[place]
        if (short := least - (resource.budget or 0)) > 0:
            message = f"resource {resource.label} is short by {short}: the activities need {least} in all"
            overloads.append(Miss("overload", None, resource.id, short, message))
            resources[place] = (
                resource._replace(total=least) if resource.per_period else resource._replace(capacity=least)
            )
    return amend(instance, resources=tuple(resources)), overloads


def _least_needs(instance: Instance) -> dict[int, int]:
    """For each budget, by its place among the resources, what the cheapest modes take."""
    places = [
        place for place, resource in enumerate(instance.resources) if resource.key and resource.budget is not None
    ]
    try:
        options = without_oversized(compile_problem(instance)).options if places else []
    except InfeasibleError:
        return {}  # A mode group has no mode that fits, and the search will say so.
    return {place: sum(min(option.costs[k] for option in own) for own in options) for k, place in enumerate(places)}


def _most(amount: PerPeriod) -> int:
    return amount if isinstance(amount, int) else max(amount, default=0)


def _capped(amount: PerPeriod, most: int) -> PerPeriod:
    return min(amount, most) if isinstance(amount, int) else tuple(min(own, most) for own in amount)
