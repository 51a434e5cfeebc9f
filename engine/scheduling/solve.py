"""From an instance to a checked result, by any method."""

from dataclasses import replace
from typing import Protocol

from ..checking import find_violations
from ..effort import Effort
from ..exact.store import OutOfTimeError
from ..model import Instance, UnsupportedError
from .enumeration import Accelerators, Enumeration, refuse_beyond_paper
from .incumbent import Incumbent, Progress
from .problem import compile_problem
from .reasons import explain, require_time_enough
from .reduction import InfeasibleError, reduce_problem
from .result import SolveResult
from .strategy import Strategy

_SECONDS_TO_REPORT = 6e-5  # for each activity: checking and printing a large schedule must fit the time limit too


class Method(Protocol):
    """It reports to its incumbent as it goes, so it can be stopped at any moment."""

    @property
    def nodes(self) -> int: ...

    def run(self) -> None: ...


def shortest_schedule(
    instance: Instance,
    effort: Effort,
    *,
    method: str,
    seed: int,
    accelerators: Accelerators,
    progress: Progress | None,
) -> SolveResult:
    """Imposed dates bind as they stand. Ctrl-C ends the search, not the call."""
    _refuse_other_problems(instance)
    blank = SolveResult(instance.source, "infeasible", None, None, 0, method=method, warnings=instance.warnings)
    problem = compile_problem(instance)
    if method == "enumeration":
        refuse_beyond_paper(problem)
    try:
        problem = reduce_problem(problem)
        require_time_enough(problem)
    except InfeasibleError as error:
        return replace(blank, reason=str(error), seconds=effort.elapsed)
    effort.ends -= _SECONDS_TO_REPORT * problem.size
    incumbent = Incumbent(problem.horizon, progress)
    search: Method
    if method == "enumeration":
        search = Enumeration(problem, incumbent, effort, accelerators)
    elif method == "cpsat":
        from ..cpsat.makespan import CpSatSearch

        search = CpSatSearch(problem, incumbent, effort, seed)
    else:
        search = Strategy(problem, incumbent, effort, seed)
    reason = None
    try:
        search.run()
        if incumbent.best is None and incumbent.settled:
            reason = explain(instance, effort)
    except OutOfTimeError:
        pass
    except KeyboardInterrupt:
        blank = replace(blank, interrupted=True)
    if isinstance(search, Enumeration) and not accelerators.pruning:
        blank = replace(blank, resource_checks=search.resource_checks)
    blank = replace(blank, nodes=search.nodes, schedules=effort.schedules)
    bound = max(incumbent.bound, problem.critical_path)
    if (best := incumbent.best) is None:
        if incumbent.settled:
            reason = reason or "the search ruled out every schedule"
            return replace(blank, reason=reason, seconds=effort.elapsed)
        stop = "it was interrupted" if blank.interrupted else "its limit"
        reason = f"the search found no schedule before {stop}, and has not proven that none exists"
        return replace(blank, status="unknown", lower_bound=bound, reason=reason, seconds=effort.elapsed)
    schedule = problem.pieces(best)
    if violations := find_violations(instance, schedule):
        raise AssertionError(f"punchplan's {method} method made a wrong schedule: {violations[0]}")
    if bound > best.makespan:
        raise AssertionError(f"punchplan's {method} method has a bound of {bound} above {best.makespan}")
    return replace(
        blank,
        status="optimal" if bound == best.makespan else "feasible",
        makespan=best.makespan,
        lower_bound=bound,
        schedule=schedule,
        seconds=effort.elapsed,
    )


def _refuse_other_problems(instance: Instance) -> None:
    if any(activity.work is not None for activity in instance.activities):
        raise UnsupportedError("no method can yet schedule preemptable activities (those with a work content)")
    if selection := instance.selection:
        for name in ("max_selected", "max_concurrent"):
            most = getattr(selection, name)
            if most is not None and most < len(instance.projects):
                raise UnsupportedError(f"solve schedules every project, so it cannot honour {name} = {most}")
