"""From an instance to checked trade-offs, by any approach and method."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..decision.vikor import vikor
from ..effort import Effort, run_to_the_end
from ..model import Instance, ModelError, OptionError
from ..model.errors import ModelFault, enumerate_some
from ..model.instance import amend
from ..model.validation import suggestion
from ..portfolio.pool import as_candidates, make_pool
from ..processes import helpers
from ..scheduling.problem import compile_problem
from .approaches import Preferences, Study
from .objectives import Objectives, Point
from .python_solver import Postman, PythonSolver, only_search_locally
from .result import OBJECTIVES, Choice, TradeoffResult

_BOARD_BYTES = 1 << 21


def objectives_of(instance: Instance, levelled: Sequence[str] | None = None) -> Objectives:
    instance = as_candidates(instance)
    if len(instance.projects) > 1 and (
        faults := [
            ModelFault(("projects", number), f"project {project.id} has no npv; `tradeoff` needs one for each project")
            for number, project in enumerate(instance.projects)
            if project.npv is None
        ]
    ):
        raise ModelError(faults)
    renewable = [resource.id for resource in instance.resources if resource.per_period]
    levelled = renewable[:1] if levelled is None else list(dict.fromkeys(levelled))
    for name in levelled:
        if name not in renewable:
            raise OptionError(f"there is no renewable resource {name!r} to level{suggestion(name, renewable)}")
    solved_as = _with_levelled_in_play(instance, levelled)
    horizon = compile_problem(instance).horizon
    if instance.deadline is not None and (instance.deadline < horizon or _pays_to_wait(instance)):
        horizon = instance.deadline
    pool = make_pool(instance, dict.fromkeys((project.id for project in instance.projects), horizon), solved_as)
    in_play = [resource.id for resource in solved_as.resources if resource.key and resource.per_period]
    return Objectives(pool, [in_play.index(name) for name in levelled])


def _pays_to_wait(instance: Instance) -> bool:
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


def trade_off(
    instance: Instance,
    effort: Effort,
    *,
    method: str,
    seed: int,
    preferences: Preferences,
    levelled: Sequence[str] | None,
) -> TradeoffResult:
    objectives = objectives_of(instance, levelled)
    pool = objectives.pool
    warnings = pool.warnings
    if _pays_to_wait(instance) and instance.deadline is None:
        warnings += (
            f"a negative NPV shrinks with every delay, so the search ends at period {pool.horizon}; give a deadline",
        )
    blank = TradeoffResult(instance.source, "infeasible", 0, preferences.approach, method, warnings=warnings)
    if not pool.parts:
        why = "; ".join(f"project {name}: {reason}" for name, reason in pool.excluded.items())
        return replace(blank, reason=f"no project can be run: {why}", seconds=effort.elapsed)
    if method == "cpsat":
        from ..cpsat.tradeoff import CpSatSolver

        study = Study(CpSatSolver(objectives, effort, seed), effort, preferences)
        interrupted = run_to_the_end(study.run)
    else:
        solver = PythonSolver(objectives, effort, seed)
        study = Study(solver, effort, preferences)
        interrupted = run_to_the_end(partial(_run_with_helpers, study, solver, objectives, seed))
    if not (points := study.solutions()):
        projects = enumerate_some(project.id for project in pool.projects)
        reason = f"the resources and dates leave no schedule for any of the projects {projects}, even alone"
        if not study.proven:
            reason = "the search found no schedule before it was stopped, and has not proven that none exists"
            blank = replace(blank, status="unknown")
        return replace(blank, reason=reason, interrupted=interrupted, seconds=effort.elapsed)
    ranking = vikor([point.vector for point in points], preferences.weights)
    return replace(
        blank,
        status="optimal" if study.proven else "feasible",
        levelled=tuple(pool.parts[0].renewables[position].id for position in objectives.levelled),
        payoff={name: _choice(objectives, point) for name, point in zip(OBJECTIVES, study.payoff())},
        solutions=tuple(_choice(objectives, point)._replace(vikor=q) for point, q in zip(points, ranking.q)),
        compromise=ranking.compromise,
        clear_advantage=ranking.clear_advantage,
        stable=ranking.stable,
        interrupted=interrupted,
        seconds=effort.elapsed,
    )


def _run_with_helpers(study: Study, solver: PythonSolver, objectives: Objectives, seed: int) -> None:
    solver.open()
    if solver.complete:
        study.run()
        return
    with helpers(
        partial(only_search_locally, objectives), solver.archive.add_all, study.effort, seed, _BOARD_BYTES
    ) as board:
        solver.post = Postman(board, solver.archive) if board else None
        study.run()


def _choice(objectives: Objectives, point: Point) -> Choice:
    pool, (makespan, loss, variation) = objectives.pool, point.vector
    selected = tuple(pool.projects[number].id for number in sorted(point.plans))
    return Choice(int(makespan), 0.0 - loss, int(variation), selected, pool.checked_schedule(point.plans))
