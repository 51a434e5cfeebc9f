"""`solve`: from an instance to a checked result, by any method, with interruptions or without."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from operator import le
from typing import NamedTuple

from ..checking import find_violations
from ..model import Instance, UnsupportedError
from ..model.bulk import in_bulk
from ..network.imposed_dates import soonest_finishes
from ..network.paths import PositiveCycleError
from ..preemption import annealing
from ..preemption.added_ids import AddedIds
from ..preemption.interruptible import Interruptible, interruptible
from ..preemption.problem import PreemptiveProblem, preemptive_problem
from ..preemption.strategy import PreemptiveStrategy
from ..preemption.units import Units, as_units
from ..scheduling import enumeration
from ..scheduling.bounds import paper_bound
from ..scheduling.compiling import compile_problem
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import Problem
from ..scheduling.reasons import ImpossibleCycleError, explain, require_time_enough
from ..scheduling.reduction import InfeasibleError, reduce_problem
from ..scheduling.result import SolveResult
from ..scheduling.strategy import Strategy
from ..search_tools.effort import Effort
from ..search_tools.method import Method, Progress, refuse, run_to_the_end

# Kept back from the search for each activity, because checking and printing the schedule must fit the time limit too.
_SECONDS_TO_REPORT = 6e-5


@dataclass(frozen=True, slots=True)
class Settings:
    """The options of `solve` for an instance.

    - `method`: "auto", "enumeration", "annealing" or "cpsat".
    - `seed`: the seed for random choices.
    - `preempt`: whether ordinary activities may be interrupted too, and not only those with work content.
    - `preemption`: if False, no activity is interrupted, whatever `preempt` says.
    - `mode_change`: whether an activity that may be interrupted may also change its mode.
    - `accelerators`, `cooling`: the options of the enumeration and of the annealing.
    - `progress`: is told of the best makespan and the bound as the search goes on.
    """

    method: str = "auto"
    seed: int = 0
    preempt: bool = False
    preemption: bool = True
    mode_change: bool = True
    accelerators: enumeration.Accelerators = field(default_factory=enumeration.Accelerators)
    cooling: annealing.Cooling = field(default_factory=annealing.Cooling)
    progress: Progress | None = None


class _Prepared(NamedTuple):
    """A search that is ready to run. If it proves that there is no schedule, `explain` gives the reason."""

    problem: Problem
    incumbent: Incumbent
    method: Method
    explain: Callable[[], str]


def shortest_schedule(instance: Instance, effort: Effort, settings: Settings) -> SolveResult:
    """Search for the least makespan, and check the schedule. Ctrl-C ends the search, and the call still returns.

    Imposed dates bind as they stand, so any that are to be moved must go through `settle_dates` first.
    """
    _refuse_selection(instance)
    effort.ends -= _SECONDS_TO_REPORT * len(instance.activities)
    added_ids, restated = AddedIds(instance), Interruptible(instance, payers={})
    if settings.preempt and settings.preemption:
        restated = interruptible(instance, added_ids)
    solved_as = restated.instance
    is_preemptive = settings.preemption and any(activity.work for activity in solved_as.activities)
    base = SolveResult(
        instance.source, "infeasible", None, None, 0, method=settings.method, warnings=solved_as.warnings
    )
    prepare = partial(_prepare_preemptive, added_ids=added_ids) if is_preemptive else _prepare_ordinary
    try:
        problem, incumbent, method, why = prepare(solved_as, effort, settings)
    except InfeasibleError as error:
        return replace(base, reason=added_ids.in_users_words(str(error)), seconds=effort.elapsed)
    reasons = ["the search ruled out every schedule"]

    def search() -> None:
        try:
            method.run()
        except InfeasibleError as error:
            incumbent.raise_bound(incumbent.horizon + 1)
            if isinstance(error, ImpossibleCycleError):
                reasons.append(added_ids.in_users_words(str(error)))
                return
        if incumbent.best is None and incumbent.settled:
            reasons.append(added_ids.in_users_words(why()))

    interrupted = run_to_the_end(search)
    base = replace(base, interrupted=interrupted, nodes=method.nodes, schedules=effort.schedules)
    if isinstance(method, enumeration.Enumeration) and not settings.accelerators.pruning:
        base = replace(base, resource_checks=method.resource_checks)
    if isinstance(method, PreemptiveStrategy) and not incumbent.settled:
        base = replace(base, warnings=(*base.warnings, *method.warnings))
    bound = incumbent.bound if is_preemptive else max(incumbent.bound, problem.critical_path)
    if (best := incumbent.best) is None:
        if incumbent.settled:
            return replace(base, reason=reasons[-1], seconds=effort.elapsed)
        stop = "it was interrupted" if base.interrupted else "its limit"
        reason = f"the search found no schedule before {stop}, and has not proven that none exists"
        return replace(base, status="unknown", lower_bound=bound, reason=reason, seconds=effort.elapsed)
    schedule = problem.pieces(best)
    faults = find_violations(solved_as, schedule)
    if bound > best.makespan:
        faults.append(f"it is shorter than the bound, {bound}")
    if faults:
        raise AssertionError(f"punchplan's {settings.method} method made a wrong schedule: {faults[0]}")
    return replace(
        base,
        status="optimal" if bound == best.makespan else "feasible",
        makespan=best.makespan,
        lower_bound=bound,
        schedule=restated.without_payers(schedule),
        seconds=effort.elapsed,
    )


@in_bulk
def _prepare_ordinary(instance: Instance, effort: Effort, settings: Settings) -> _Prepared:
    problem, seed = compile_problem(instance), settings.seed
    if settings.method == "annealing":
        raise UnsupportedError(
            "the annealing is for activities that may be interrupted; use --method auto, or --preempt"
        )
    if settings.method == "enumeration":
        enumeration.refuse_beyond_paper(problem)
    whole, problem = problem, reduce_problem(problem)
    require_time_enough(problem, whole)
    incumbent = Incumbent(problem.horizon, settings.progress)
    method: Method = Strategy(problem, incumbent, effort, seed)
    if settings.method == "enumeration":
        method = enumeration.Enumeration(problem, incumbent, effort, settings.accelerators)
    elif settings.method == "cpsat":
        from ..cpsat.makespan import CpSatSearch
        from ..cpsat.schedule_model import ScheduleModel

        incumbent.raise_bound(paper_bound(problem))
        method = CpSatSearch(partial(ScheduleModel, problem), partial(Strategy, problem), incumbent, effort, seed)
    return _Prepared(problem, incumbent, method, partial(explain, instance, effort))


def _prepare_preemptive(instance: Instance, effort: Effort, settings: Settings, added_ids: AddedIds) -> _Prepared:
    if settings.method == "enumeration":
        refuse("enumeration", ["preemptable activities"], ", or --no-preemption")
    preemptive = preemptive_problem(compile_problem(instance), mode_change=settings.mode_change, added_ids=added_ids)
    seed = settings.seed
    if settings.method == "annealing":
        annealing.refuse_beyond_paper(preemptive)
    preemptive.require_budgets()
    incumbent = Incumbent(preemptive.horizon, settings.progress)
    incumbent.raise_bound(_preemptive_bound(preemptive))
    method: Method = PreemptiveStrategy(preemptive, incumbent, effort, seed)
    if settings.method == "annealing":
        method = annealing.Annealing(preemptive, incumbent, effort, seed, settings.cooling)
    elif settings.method == "cpsat":
        from ..cpsat.makespan import CpSatSearch
        from ..cpsat.preemptive import preemptive_model

        default_method = partial(PreemptiveStrategy, preemptive)
        method = CpSatSearch(partial(preemptive_model, preemptive), default_method, incumbent, effort, seed)
    why = partial(explain, instance, effort, partial(as_units, mode_change=settings.mode_change))
    return _Prepared(preemptive.unbroken, incumbent, method, why)


def _preemptive_bound(preemptive: PreemptiveProblem) -> int:
    """A lower bound on the makespan. Raises InfeasibleError if even unlimited resources cannot meet the dates."""
    if not preemptive.beyond_the_paper:
        require_time_enough(preemptive.unbroken)
        return preemptive.lower_bound()
    # An activity that stretches can meet links that an unbroken one cannot, so starts and finishes are separate.
    if not preemptive.has_few_units:
        with suppress(PositiveCycleError):
            soonest = soonest_finishes(preemptive.instance, preempt=False)
            if all(map(le, soonest, preemptive.unbroken.dues)):
                return max([*soonest, preemptive.production_bound()])
    units = Units(preemptive).problem
    require_time_enough(units)
    return paper_bound(units)


def _refuse_selection(instance: Instance) -> None:
    """Raise UnsupportedError if the instance has a limit on its projects that only selection can honour."""
    if not instance.selection:
        return
    for name in ("max_selected", "max_concurrent"):
        most = getattr(instance.selection, name)
        if most is not None and most < len(instance.projects):
            raise UnsupportedError(
                f"solve schedules every project, so it cannot honour {name} = {most}; use `select` or `tradeoff`"
            )
