"""`solve`: from an instance to a checked result, by any method, with interruptions or without."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from operator import le
from typing import NamedTuple

from ..checking import find_violations
from ..model import Instance, UnsupportedError
from ..network.imposed_dates import soonest_finishes
from ..network.paths import PositiveCycleError
from ..preemption import annealing
from ..preemption.interruptible import in_users_words, interruptible, without_payers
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

_SECONDS_TO_REPORT = 6e-5  # for each activity: checking and printing a large schedule must fit the time limit too


@dataclass(frozen=True, slots=True)
class Settings:
    method: str = "auto"
    seed: int = 0
    preempt: bool = False
    preemption: bool = True
    mode_change: bool = True
    accelerators: enumeration.Accelerators = field(default_factory=enumeration.Accelerators)
    cooling: annealing.Cooling = field(default_factory=annealing.Cooling)
    progress: Progress | None = None


class _Prepared(NamedTuple):
    problem: Problem
    incumbent: Incumbent
    method: Method
    explain: Callable[[], str]


def shortest_schedule(instance: Instance, effort: Effort, settings: Settings) -> SolveResult:
    """Imposed dates bind as they stand. Ctrl-C ends the search, not the call."""
    _refuse_selection(instance)
    effort.ends -= _SECONDS_TO_REPORT * len(instance.activities)
    solved_as = interruptible(instance) if settings.preempt and settings.preemption else instance
    interrupts = settings.preemption and any(activity.work for activity in solved_as.activities)
    blank = SolveResult(
        instance.source, "infeasible", None, None, 0, method=settings.method, warnings=solved_as.warnings
    )
    try:
        problem, incumbent, method, why = (_preemptive if interrupts else _ordinary)(solved_as, effort, settings)
    except InfeasibleError as error:
        return replace(blank, reason=in_users_words(str(error)), seconds=effort.elapsed)
    reasons = ["the search ruled out every schedule"]

    def search() -> None:
        try:
            method.run()
        except InfeasibleError as error:
            incumbent.raise_bound(incumbent.horizon + 1)
            if isinstance(error, ImpossibleCycleError):
                reasons.append(in_users_words(str(error)))
                return
        if incumbent.best is None and incumbent.settled:
            reasons.append(in_users_words(why()))

    blank = replace(blank, interrupted=run_to_the_end(search), nodes=method.nodes, schedules=effort.schedules)
    if isinstance(method, enumeration.Enumeration) and not settings.accelerators.pruning:
        blank = replace(blank, resource_checks=method.resource_checks)
    if isinstance(method, PreemptiveStrategy) and not incumbent.settled:
        blank = replace(blank, warnings=(*blank.warnings, *method.warnings))
    bound = incumbent.bound if interrupts else max(incumbent.bound, problem.critical_path)
    if (best := incumbent.best) is None:
        if incumbent.settled:
            return replace(blank, reason=reasons[-1], seconds=effort.elapsed)
        stop = "it was interrupted" if blank.interrupted else "its limit"
        reason = f"the search found no schedule before {stop}, and has not proven that none exists"
        return replace(blank, status="unknown", lower_bound=bound, reason=reason, seconds=effort.elapsed)
    schedule = problem.pieces(best)
    faults = find_violations(solved_as, schedule)
    if bound > best.makespan:
        faults.append(f"it is shorter than the bound, {bound}")
    if faults:
        raise AssertionError(f"punchplan's {settings.method} method made a wrong schedule: {faults[0]}")
    return replace(
        blank,
        status="optimal" if bound == best.makespan else "feasible",
        makespan=best.makespan,
        lower_bound=bound,
        schedule=without_payers(schedule),
        seconds=effort.elapsed,
    )


def _ordinary(instance: Instance, effort: Effort, settings: Settings) -> _Prepared:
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


def _preemptive(instance: Instance, effort: Effort, settings: Settings) -> _Prepared:
    if settings.method == "enumeration":
        refuse("enumeration", ["preemptable activities"], ", or --no-preemption")
    works, seed = preemptive_problem(compile_problem(instance), mode_change=settings.mode_change), settings.seed
    if settings.method == "annealing":
        annealing.refuse_beyond_paper(works)
    works.require_budgets()
    incumbent = Incumbent(works.horizon, settings.progress)
    incumbent.raise_bound(_preemptive_bound(works))
    method: Method = PreemptiveStrategy(works, incumbent, effort, seed)
    if settings.method == "annealing":
        method = annealing.Annealing(works, incumbent, effort, seed, settings.cooling)
    elif settings.method == "cpsat":
        from ..cpsat.makespan import CpSatSearch
        from ..cpsat.preemptive import preemptive_model

        ours = partial(PreemptiveStrategy, works)
        method = CpSatSearch(partial(preemptive_model, works), ours, incumbent, effort, seed)
    why = partial(explain, instance, effort, partial(as_units, mode_change=settings.mode_change))
    return _Prepared(works.unbroken, incumbent, method, why)


def _preemptive_bound(works: PreemptiveProblem) -> int:
    """Raises InfeasibleError if links and dates cannot be met even with unlimited resources."""
    if not works.beyond_the_paper:
        require_time_enough(works.unbroken)
        return works.lower_bound()
    # An activity that stretches can meet links that an unbroken one cannot, so its start and finish count apart.
    if not works.has_few_units:
        with suppress(PositiveCycleError):
            soonest = soonest_finishes(works.instance, preempt=False)
            if all(map(le, soonest, works.unbroken.dues)):
                return max([*soonest, works.production_bound()])
    units = Units(works).problem
    require_time_enough(units)
    return paper_bound(units)


def _refuse_selection(instance: Instance) -> None:
    for name in ("max_selected", "max_concurrent") if instance.selection else ():
        most = getattr(instance.selection, name)
        if most is not None and most < len(instance.projects):
            raise UnsupportedError(
                f"solve schedules every project, so it cannot honour {name} = {most}; use `select` or `tradeoff`"
            )
