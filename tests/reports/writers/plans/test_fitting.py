"""Plans keep their dates when they move between the tools."""

from random import Random

import pytest

import punchplan
from punchplan.engine.plans.agreement import days_of

from plan_support import random_plan
from support import FIXTURES

DEPOT = FIXTURES / "formats/depot.xer"


def days(plan):
    names = {task.id: task.name for task in punchplan.read_plan(plan).tasks}
    return {
        names[own.activity]: days_of(own.early_start_at, own.early_finish_at)
        for own in punchplan.analyse(plan).activities
    }


def test_dates_that_would_move_are_named_and_can_be_pinned(tmp_path):
    with pytest.raises(punchplan.LossError, match=r"A120 from 2027-03-15.* to 2027-03-08.*--pin-dates"):
        punchplan.write(DEPOT, tmp_path / "depot.xml")
    notes = punchplan.write(DEPOT, tmp_path / "depot.xml", allow_loss=True, pin_dates=True)
    assert "pinned 2 activities (A120 and A210), which the target's rules would have moved" in notes
    assert days(tmp_path / "depot.xml") == days(DEPOT)


def test_random_plans_keep_their_dates_there_and_back(tmp_path):
    features = ("calendars", "hours", "types", "lags", "elapsed", "dates", "summaries", "milestones", "resources")
    for seed in range(40):
        random = Random(seed)
        paths = [tmp_path / f"{seed}{end}" for end in (".xml", ".xer", "-back.xml")]
        plan = random_plan(random, 10, [name for name in features if random.random() < 0.6])
        for source, target in zip([plan, *paths], paths):
            punchplan.write(source, target, pin_dates=True)
        assert days(paths[0]).items() <= days(paths[2]).items()
