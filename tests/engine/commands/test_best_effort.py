"""`solve --best-effort`: missing dates and capacities least."""

from dataclasses import replace
from random import Random

import pytest

import punchplan
from punchplan import Activity, Instance, Mode, Resource

from support import SOLVER, all_schedules, job, random_instance, run


def test_dates_that_clash():
    refused = run("solve", SOLVER / "dates-clash.json")
    assert (refused.status, "--best-effort" in refused.err) == (3, True)
    done = run("solve", SOLVER / "dates-clash.json", "--best-effort", "--to", "json")
    assert (done.status, done.json["status"], done.json["lateness"], len(done.json["missed"])) == (0, "relaxed", 1, 1)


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
