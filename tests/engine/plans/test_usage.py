"""P2 on plans."""

from random import Random

import pytest

import punchplan
from punchplan.engine.model.plan import Assignment, Availability, PlanResource

from plan_support import march, plan_with, random_plan, task
from support import FIXTURES, HALL, run


@pytest.mark.parametrize("by", ["day", "week", "month"])
def test_the_hours_add_up_to_the_assigned_work(by):
    for seed in range(10):
        plan = random_plan(Random(seed), 12, ["calendars", "hours", "lags", "resources"])
        for resource, loads in punchplan.resources(plan, by=by).workloads:
            work = sum(own.work.total for own in plan.assignments if own.resource == resource)
            assert sum(load.hours for load in loads) == pytest.approx(work / 60)


def test_an_overload_is_judged_by_the_units_that_exist_at_the_time():
    crew = PlanResource("r", availability=(Availability(2, None, march(3, 0)), Availability(0.5, march(3, 0))))
    plan = plan_with([task("1", 3)], resources=[crew], assignments=[Assignment("1", "r")])
    loads = punchplan.resources(plan, by="day").workloads[0].loads
    assert [load[2:5] for load in loads] == [(8, 16, 0), (8, 16, 0), (8, 4, 4)]


def test_a_material_at_a_rate_is_used_for_the_whole_duration():
    assert punchplan.resources(FIXTURES / "plans/material-rate.xml").resources[0].total_usage == 50
    assert punchplan.read(FIXTURES / "plans/material-rate.xml").activities[0].modes[0].demand == {"1": 50}


def test_csv_has_a_row_for_each_month():
    lines = run("resources", HALL, "--by", "month", "--resource", "3", "--to", "csv").out.splitlines()
    assert [line.split(",")[1] for line in lines[1:]] == ["2027-03-01", "2027-04-01", "2027-05-01", "2027-06-01"]
