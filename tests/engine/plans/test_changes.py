"""--start, --capacity and --deadline on plans."""

import punchplan

from plan_support import early_dates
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
