"""The parts of the default method, each against something independent of it."""

import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Link, Mode, Resource
from punchplan.engine.checking import find_violations
from punchplan.engine.exact import search
from punchplan.engine.generation.progen import generate_progen
from punchplan.engine.model.progen_parameters import ProgenParameters, ResourceParameters
from punchplan.engine.scheduling.bounds import best_bound
from punchplan.engine.scheduling.compiling import compile_problem
from punchplan.engine.scheduling.decoder import Decoder, priority_order
from punchplan.engine.scheduling.evolution.by_events import EventDecoder
from punchplan.engine.scheduling.evolution.population import Evolution
from punchplan.engine.scheduling.evolution.tables import Tables
from punchplan.engine.scheduling.evolution.windows import WindowBreeder
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.scheduling.max_lags.annealing import LagAnnealing
from punchplan.engine.scheduling.max_lags.distances import tightened_distances
from punchplan.engine.scheduling.mode_bound import mode_bound
from punchplan.engine.scheduling.problem import solution_of
from punchplan.engine.scheduling.proof import Prover
from punchplan.engine.scheduling.reasons import require_time_enough
from punchplan.engine.scheduling.reduction import InfeasibleError, reduce_problem
from punchplan.engine.scheduling.sampling import sample
from punchplan.engine.search_tools.effort import Effort

from support import CORPUS, EVERYTHING, needs_corpus, random_instance, run

seeds = st.integers(0, 10**9)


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


@settings(max_examples=150)
@given(seeds, st.integers(5, 10))
def test_every_feature_mixed_agrees_with_cpsat(seed, size):
    instance = random_instance(Random(seed), size)
    optimum = cold_cpsat(instance)
    result = punchplan.solve(instance, strict_dates=True)
    assert (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)
    if optimum is not None:
        assert best_bound(prepared(instance)) <= optimum
        assert mode_bound(prepared(instance), bool) <= optimum


@settings(max_examples=20)
@given(seeds)
def test_method_cpsat_agrees_with_the_default(seed):
    pytest.importorskip("ortools")
    instance = random_instance(Random(seed), 6)
    ours, theirs = (punchplan.solve(instance, method=method) for method in ("auto", "cpsat"))
    assert (theirs.status, theirs.makespan) == (ours.status, ours.makespan)


@pytest.mark.parametrize("seed", range(6))
def test_exact_search_alone_while_it_forgets_often(seed, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_TIDYING", 20)
    budget = ResourceParameters((2, 2), factor=1, strength=0.5)
    instance = drawn(12, seed, modes=(1 + seed % 3,) * 2, nonrenewable=budget)
    problem = prepared(instance)
    incumbent = Incumbent(problem.horizon)
    prover = Prover(problem, incumbent, bool)
    while not incumbent.settled:
        prover.descend(15)
        prover.climb(15)
    assert incumbent.best.makespan == incumbent.bound == cold_cpsat(instance)


class Checking(Incumbent):
    """Checks every schedule on offer, and not only the last."""

    def __init__(self, problem):
        super().__init__(problem.horizon)
        self.problem = problem

    def offer(self, solution):
        pieces = self.problem.pieces(solution)
        assert find_violations(self.problem.instance, pieces) == []
        assert solution.makespan == max(piece.finish for piece in pieces)


@pytest.mark.parametrize("features", [EVERYTHING, {"modes", "budgets", "groups", "dates", "projects", "secondary"}])
@given(seeds)
def test_heuristics_offer_only_valid_schedules(features, seed):
    if problem := prepared(random_instance(Random(seed), 8, features)):
        incumbent, effort = Checking(problem), Effort(schedules=150)
        evolution, samples = (
            Evolution(problem, incumbent, effort, seed, 1),
            sample(problem, incumbent, effort, Random(seed)),
        )
        next(samples)
        while not effort.spent():
            evolution.advance()
        assert effort.schedules == 150


def stretched(instance, times, units):
    """With longer periods, and amounts so large that the resources need several machine words."""
    resources = [
        r._replace(capacity=[n * units for n in ([r.capacity] if isinstance(r.capacity, int) else r.capacity)])
        if r.kind == "renewable"
        else r
        for r in instance.resources
    ]
    activities = [
        a._replace(
            modes=[
                Mode(m.duration * times, {r: n * (units if r[0] == "R" else 1) for r, n in m.demand.items()})
                for m in a.modes
            ]
        )
        for a in instance.activities
    ]
    return replace(instance, resources=resources, activities=activities)


BY_EVENTS = EVERYTHING - {"demands", "partial", "cycles", "matrix"}


@given(seeds, st.sampled_from([1, 40, 5000]), st.sampled_from([1, 10**12]))
def test_the_event_decoder_places_as_the_plain_one_does(seed, times, units):
    random = Random(seed)
    if not (problem := prepared(stretched(random_instance(random, 10, BY_EVENTS - {"deadline"}), times, units))):
        return
    tables, rows = Tables(problem), range(6)
    choices = [[random.randrange(len(problem.options[team[0]])) for team in problem.teams] for _ in rows]
    plain = [Decoder(problem, problem.options_for(choice)) for choice in choices]
    keys = [np.argsort(priority_order(d.forwards.ordering, [random.random() for _ in d.chosen])) for d in plain]
    modes = [[options.index(option) for options, option in zip(problem.options, d.chosen)] for d in plain]
    placed = EventDecoder(tables).decode(np.array(keys), np.array(modes), None)
    for row, decoder in enumerate(plain):
        expected = decoder.forward(keys[row].tolist())
        assert placed.starts[row].tolist() == expected if expected else placed.makespans[row] > problem.horizon


@settings(max_examples=40)
@given(seeds, st.sampled_from([1, 40, 5000]))
def test_evolution_by_events_offers_only_valid_schedules(seed, times):
    features = BY_EVENTS - {"deadline", "dates"}
    if problem := prepared(stretched(random_instance(Random(seed), 50, features, longest=9), times, 1)):
        effort = Effort(schedules=100)
        evolution = Evolution(problem, Checking(problem), effort, seed, 1)
        while not effort.spent():
            evolution.advance()
        assert evolution.population.starts.shape[1] == problem.size


@settings(max_examples=30)
@given(seeds, st.integers(2, 40))
def test_every_child_of_a_window_and_its_twin_are_valid(seed, size):
    problem = prepared(random_instance(Random(seed), size, set(), longest=9))
    effort = Effort(schedules=400)
    evolution = Evolution(problem, Incumbent(problem.horizon), effort, seed, 1)
    assert isinstance(evolution.breeder, WindowBreeder)
    while not effort.spent():
        evolution.advance()
    children = evolution.breeder.children(evolution.population, 8).joined(evolution.population)
    twins = children.turned().mirrored()
    assert (twins.makespans == children.makespans).all()
    for schedules in (children, twins):
        for row in range(len(schedules.starts)):
            Checking(problem).offer(evolution.tables.solution(schedules, row))


def with_maximum_lags(instance, random):
    """Lags that the schedule of a priority rule keeps, but only just."""
    starts = {piece.activity: piece.start for piece in punchplan.solve(instance, schedules=1).schedule}
    pairs = [random.sample(sorted(starts), 2) for _ in starts]
    lags = [Link(a, b, "SS", starts[b] - starts[a] - random.randint(0, 6)) for a, b in pairs]
    return replace(instance, links=[*instance.links, *lags])


@settings(max_examples=30)
@given(seeds, st.sampled_from([set(), {"demands", "capacity", "types"}]))
def test_annealing_under_maximum_lags_holds_only_valid_schedules(seed, features):
    random = Random(seed)
    instance = random_instance(random, 30, features, longest=9)
    if punchplan.solve(instance, schedules=1).makespan is None:
        return
    problem = prepared(with_maximum_lags(instance, random))
    annealing = LagAnnealing(problem, Checking(problem), Effort(schedules=300), seed)
    while not annealing.effort.spent() and not annealing.incumbent.settled:
        annealing.advance()
        if annealing.starts is not None:
            starts, ends = annealing.starts, annealing.starts + problem.shortest
            starts = ends.max() - ends if annealing._backward else starts
            annealing.incumbent.offer(solution_of(starts.tolist(), problem.options_for([])))
    assert not annealing.incumbent.settled


@given(seeds)
def test_tightened_distances_hold_in_an_optimal_schedule_and_refute_only_the_impossible(seed):
    instance = random_instance(Random(seed), 7, {"cycles", "types", "demands", "capacity", "lags"})
    if not (problem := prepared(instance)):
        return
    distances, result = tightened_distances(problem, bool), punchplan.solve(instance)
    if distances is None:
        assert cold_cpsat(instance) is None
    elif result.schedule:
        starts = np.array([piece.start for piece in result.schedule])
        assert (starts - starts[:, None] >= distances).all()


def test_the_mode_bound_sees_that_a_budget_pays_for_only_half_of_the_fast_modes():
    modes = [Mode(1, {"money": 2}), Mode(5, {})]
    chain = Instance(
        [Resource("money", 60, "nonrenewable")],
        [Activity(str(number), modes) for number in range(60)],
        [Link(str(number), str(number + 1)) for number in range(59)],
    )
    assert best_bound(prepared(chain)) == 60
    assert 175 <= mode_bound(prepared(chain), bool) <= 30 * 1 + 30 * 5


def test_evolution_beats_sampling_at_equal_schedules():
    problem = prepared(drawn(60, 1))
    evolved, sampled, effort = Incumbent(problem.horizon), Incumbent(problem.horizon), Effort(schedules=4000)
    evolution = Evolution(problem, evolved, effort, 0, 1)
    while not effort.spent():
        evolution.advance()
    effort = Effort(schedules=4000)
    for _ in sample(problem, sampled, effort, Random(0)):
        if effort.spent():
            break
    assert evolved.best.makespan < sampled.best.makespan


@pytest.mark.parametrize("modes", [1, 3])
def test_seed_and_schedules_repeat_exactly(modes):
    instance = drawn(60, 2, modes=(modes, modes))
    first, again, other = (
        punchplan.solve(instance, schedules=1500, seed=s, jobs=j) for s, j in ((1, 1), (1, 2), (2, 1))
    )
    assert replace(first, seconds=0) == replace(again, seconds=0)
    assert (first.schedules, first.status) == (1500, "feasible")
    assert other.schedule != first.schedule


def test_no_process_starts_unless_jobs_are_given(monkeypatch):
    monkeypatch.setattr("os.fork", lambda: pytest.fail("a process was started"))
    assert punchplan.solve(drawn(60, 3), time_limit=0.3).status == "feasible"


def test_ten_thousand_activities():
    instance = drawn(10_000, 1)
    result = punchplan.solve(instance, schedules=3)
    assert len(result.schedule) == 10_002
    assert result.makespan < 2 * result.lower_bound


def test_ctrl_c_prints_the_best_schedule(tmp_path):
    assert (
        run("generate", "progen", "--activities", 90, "--resource-strength", 0.1, "-o", tmp_path / "hard.sm").status
        == 0
    )
    command = [sys.executable, "-m", "punchplan", "solve", tmp_path / "hard.sm", "--time-limit", "100", "-j", "2"]
    # A shell's background job ignores Ctrl-C, and the command would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, before)
    children = f"/proc/{process.pid}/task/{process.pid}/children"
    for _ in range(100):
        time.sleep(0.05)
        with suppress(OSError), open(children) as helpers:
            if helpers.read():
                break
    time.sleep(0.2)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=20)
    assert (process.returncode, err) == (130, "")
    assert "FEASIBLE (NOT PROVEN OPTIMAL)" in out


@needs_corpus
def test_nothing_contradicts_the_published_bounds():
    rows = (CORPUS / "known.csv").read_text().splitlines()[1::9]
    result = run("solve", *(CORPUS / row.split(",")[0] for row in rows), "--schedules", 200, "--to", "json")
    assert len(result.lines) == len(rows)
    for row, line in zip(rows, result.lines):
        _, lower, upper = row.split(",")
        if upper == "infeasible":
            assert line["makespan"] is None
        else:
            assert line["lower_bound"] <= int(upper)
            assert (line["makespan"] or int(lower)) >= int(lower)
