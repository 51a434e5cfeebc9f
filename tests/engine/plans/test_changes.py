"""--start, --capacity and --deadline on plans."""

import punchplan
from punchplan.engine.model.plan import Assignment, PlanResource

from plan_support import early_dates, plan_with, task
from support import HALL, run


def test_another_start_moves_progress_and_imposed_dates_and_drops_stored_ones():
    moved = punchplan.read_plan(HALL, start="2028-02-28")
    assert early_dates(moved)["2"] == ("02-28 08:00", "03-01 17:00")
    assert moved.status_date.date().isoformat() == "2028-03-14"
    assert punchplan.analyse(moved).agreement.compared == 0


def test_another_capacity_ends_an_overload():
    def hours_over(plan):
        return sum(load.over_hours for _, loads in punchplan.resources(plan).workloads for load in loads)

    assert (hours_over(HALL), hours_over(punchplan.read_plan(HALL, capacity={"3": 5}))) == (64, 0)


def test_a_deadline_counts_working_days():
    assert run("network", HALL, "--deadline", 67, "--strict-dates").status == 0
    assert run("network", HALL, "--deadline", 66, "--strict-dates").status == 3


def test_a_capacity_that_is_taken_in_per_cent_says_so(tmp_path):
    resources = [PlanResource("half", "Half"), PlanResource("whole", "Whole")]
    assignments = [Assignment("1", "half", 0.5), Assignment("1", "whole", 1)]
    punchplan.write(
        plan_with([task("1", 2)], resources=resources, assignments=assignments), tmp_path / "p.json", to="plan"
    )
    plan = punchplan.read_plan(tmp_path / "p.json", capacity={"half": 12, "whole": 12})
    assert [resource.units for resource in plan.resources] == [0.12, 12]
    assert plan.warnings == (
        "resource half has parts of a unit, so its capacity is taken in per cent: 12 is 0.12 units",
    )
