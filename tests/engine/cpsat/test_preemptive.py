"""The time-indexed CP-SAT model, against the default method."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan.engine.preemption.problem import preemptive_problem
from punchplan.engine.scheduling.compiling import compile_problem

from preemption_support import FREEDOMS, OF_THE_PAPER, random_works
from support import EVERYTHING, seeds


@given(seeds, st.booleans())
def test_default_agrees_with_the_time_indexed_model(seed, mode_change):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    from punchplan.engine.cpsat.preemptive import TimeIndexedModel

    instance = random_works(Random(seed), 5, OF_THE_PAPER)
    built, solver = (
        TimeIndexedModel(preemptive_problem(compile_problem(instance), mode_change=mode_change), 45),
        cp_model.CpSolver(),
    )
    built.model.minimize(built.makespan)
    solver.parameters.num_workers = 1
    optimum = solver.value(built.makespan) if solver.solve(built.model) == cp_model.OPTIMAL else None
    result = punchplan.solve(instance, no_mode_change=not mode_change, strict_dates=True)
    assert (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)


@settings(max_examples=30)
@given(seeds)
def test_every_feature_mixed_agrees_with_method_cpsat_and_freedom_never_costs(seed):
    pytest.importorskip("ortools")
    instance = random_works(Random(seed), 4, EVERYTHING)
    results = [
        punchplan.solve(instance, strict_dates=True, **options) for options in (*FREEDOMS.values(), {"method": "cpsat"})
    ]
    assert {result.status for result in results} <= {"optimal", "infeasible"}
    unbroken, broken, changing, cpsat = (999 if result.makespan is None else result.makespan for result in results)
    assert unbroken >= broken >= changing == cpsat
