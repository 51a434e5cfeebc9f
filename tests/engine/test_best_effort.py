"""Imposed dates on instances: meeting them, saying why they cannot be met, and missing them least."""

from dataclasses import replace
from random import Random

import pytest

import punchplan
from punchplan import Activity, Instance, Link, Mode, Project, Resource

from support import FIXTURES, all_schedules, job, random_instance, run

SOLVER = FIXTURES / "solver"


@pytest.mark.parametrize(("name", "most"), [("dates-2000", 490), ("queue-1000", 3038), ("maxlags-10000", 956)])
def test_large_instances_get_a_schedule_from_a_few_tries(name, most):
    assert punchplan.solve(SOLVER / f"{name}.json.gz", schedules=7).makespan <= most


def test_dates_that_clash():
    refused = run("solve", SOLVER / "dates-clash.json")
    assert (refused.status, "--best-effort" in refused.err) == (3, True)
    done = run("solve", SOLVER / "dates-clash.json", "--best-effort", "--to", "json")
    assert (done.status, done.json["status"], done.json["lateness"], len(done.json["missed"])) == (0, "relaxed", 1, 1)


def test_a_far_off_date_does_not_hide_that_lags_cannot_be_kept():
    assert punchplan.solve(SOLVER / "creep.json", schedules=100).status == "infeasible"


def test_time_is_not_blamed_for_modes_that_a_resource_rules_out():
    instance = punchplan.read(SOLVER / "reason-whatever-the-resources.json")
    modes = instance.activities[0].modes
    looped = replace(
        instance,
        activities=[Activity("pour", modes), job("cure", 1)],
        links=[Link("pour", "cure"), Link("cure", "pour", "SS", -3)],
    )
    for reason in (punchplan.solve(instance).reason, punchplan.solve(looped).reason):
        assert "in the modes that resource crew" in reason
        assert "whatever" not in reason
    pool = replace(
        instance, activities=[instance.activities[0]._replace(project="A")], projects=[Project("A", returns=[9] * 9)]
    )
    assert "in the modes that resource crew" in str(punchplan.select(pool))


def test_an_activity_that_needs_too_much_runs_alone_and_a_short_budget_is_listed():
    resources = [Resource("crew", 2), Resource("steel", 3, "nonrenewable")]
    instance = Instance(resources, [Activity("1", [Mode(2, {"crew": 5, "steel": 4})]), job("2", 1, crew=1)])
    result = punchplan.solve(instance, best_effort=True)
    assert (result.status, result.makespan, result.lateness) == ("relaxed", 3, 0)
    assert [miss[:4] for miss in result.missed] == [("overload", "1", "crew", 3), ("overload", None, "steel", 1)]


@pytest.mark.parametrize("seed", range(20))
def test_the_lateness_is_the_least_that_brute_force_finds(seed):
    random = Random(seed)
    undated = random_instance(random, 4, {"capacity"})
    dues = [random.randint(1, 5) for _ in undated.activities]
    instance = replace(undated, activities=[own._replace(finish_by=due) for own, due in zip(undated.activities, dues)])
    durations = [own.modes[0].duration for own in undated.activities]
    least = min(
        sum(max(0, start + duration - due) for (_, start), duration, due in zip(placed, durations, dues))
        for placed in all_schedules(undated, sum(durations) + 5)
    )
    result = punchplan.solve(instance, strict_dates=True, best_effort=True, schedules=600)
    assert (result.lateness, result.status) == (least, "relaxed" if least else "optimal")
