"""Instances, problems and referees, for the tests of the searches."""

from contextlib import suppress

import pytest

import punchplan
from punchplan.engine.checking import find_violations
from punchplan.engine.generation.progen import generate_progen
from punchplan.engine.model.progen_parameters import ProgenParameters, ResourceParameters
from punchplan.engine.scheduling.compiling import compile_problem
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.scheduling.reasons import require_time_enough
from punchplan.engine.scheduling.reduction import InfeasibleError, reduce_problem

from support import exists_schedule


def drawn(size, seed, **changes):
    tight = ResourceParameters((3, 3), factor=0.9, strength=0.2)
    return generate_progen(ProgenParameters(jobs=(size, size), renewable=tight)._replace(**changes), seed)


def cold_cpsat(instance):
    """The optimum or None, from CP-SAT alone: no mode is removed and no schedule or bound of ours is used."""
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    from punchplan.engine.cpsat.schedule_model import ScheduleModel
    from punchplan.engine.network.paths import PositiveCycleError

    problem = compile_problem(instance)
    try:
        schedules = ScheduleModel(problem, 2 * problem.horizon)
    except PositiveCycleError:
        return None
    schedules.model.minimize(schedules.makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(schedules.model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return None if status == cp_model.INFEASIBLE else solver.value(schedules.makespan)


def prepared(instance):
    with suppress(InfeasibleError):
        problem = reduce_problem(compile_problem(instance))
        require_time_enough(problem)
        return problem


class Checking(Incumbent):
    """Checks every schedule on offer, and not only the last."""

    def __init__(self, problem):
        super().__init__(problem.horizon)
        self.problem = problem

    def offer(self, solution):
        pieces = self.problem.pieces(solution)
        assert find_violations(self.problem.instance, pieces) == []
        assert solution.makespan == max(piece.finish for piece in pieces)


def assert_agrees_with_brute_force(instance, **options):
    result = punchplan.solve(instance, strict_dates=True, **options)
    if result.status == "infeasible":
        assert result.reason
        assert not exists_schedule(instance, 16)
    else:
        assert result.status == "optimal"
        assert exists_schedule(instance, result.makespan)
        assert result.makespan == 0 or not exists_schedule(instance, result.makespan - 1)
