"""`tradeoff`: from an instance to checked trade-offs, by any approach and method."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..decision.vikor import vikor
from ..model import Instance
from ..model.wording import enumerate_some
from ..portfolios.tradeoff.approaches import Preferences, Study
from ..portfolios.tradeoff.archive import Solver
from ..portfolios.tradeoff.objectives import Objectives, Point, objectives_of, waits_for_ever
from ..portfolios.tradeoff.python_solver import PythonSolver
from ..portfolios.tradeoff.result import OBJECTIVES, Choice, TradeoffResult
from ..search_tools.effort import Effort
from ..search_tools.method import run_to_the_end


def trade_off(
    instance: Instance,
    effort: Effort,
    *,
    method: str,
    seed: int,
    preferences: Preferences,
    levelled: Sequence[str] | None,
) -> TradeoffResult:
    """Search for trade-offs between makespan, NPV and variation in resource usage, and rank them by VIKOR."""
    objectives = objectives_of(instance, levelled)
    pool = objectives.pool
    warnings = pool.warnings
    if endless := waits_for_ever(pool):
        why = f"the negative NPV of project {enumerate_some(endless)} shrinks with every delay"
        warnings += (f"{why}, so the search ends at period {pool.horizon} and proves nothing; give a deadline",)
    base = TradeoffResult(instance.source, "infeasible", 0, preferences.approach, method, warnings=warnings)
    if not pool.parts:
        why = "; ".join(f"project {name}: {reason}" for name, reason in pool.excluded.items())
        return replace(base, reason=f"no project can be run: {why}", seconds=effort.elapsed)
    solver: Solver
    if method == "cpsat":
        from ..cpsat.tradeoff import CpSatSolver

        solver = CpSatSolver(objectives, effort, seed)
    else:
        solver = PythonSolver(objectives, effort, seed)
    study = Study(solver, effort, preferences)
    interrupted = run_to_the_end(partial(solver.serve, study.run))
    if not (points := study.solutions()):
        projects = enumerate_some(project.id for project in pool.projects)
        reason = f"the resources and dates leave no schedule for any of the projects {projects}, even alone"
        if not study.proven:
            reason = "the search found no schedule before it was stopped, and has not proven that none exists"
            base = replace(base, status="unknown")
        return replace(base, reason=reason, interrupted=interrupted, seconds=effort.elapsed)
    ranking = vikor([point.vector for point in points], preferences.weights)
    return replace(
        base,
        status="optimal" if study.proven and not endless else "feasible",
        levelled=tuple(pool.parts[0].renewables[position].id for position in objectives.levelled),
        payoff={name: _choice(objectives, point) for name, point in zip(OBJECTIVES, study.payoff())},
        solutions=tuple(_choice(objectives, point)._replace(vikor=q) for point, q in zip(points, ranking.q)),
        compromise=ranking.compromise,
        clear_advantage=ranking.clear_advantage,
        stable=ranking.stable,
        interrupted=interrupted,
        seconds=effort.elapsed,
    )


def _choice(objectives: Objectives, point: Point) -> Choice:
    pool, (makespan, loss, variation) = objectives.pool, point.vector
    selected = tuple(pool.projects[number].id for number in sorted(point.schedules))
    npv = 0.0 - loss  # Plain negation would turn 0.0 into -0.0.
    return Choice(int(makespan), npv, int(variation), selected, pool.checked_schedule(point.schedules))
