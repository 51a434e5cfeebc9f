"""Both passes by Primavera's rules. The data date is Monday 15 March."""

from datetime import datetime
from random import Random

import pytest

import punchplan
from punchplan.engine.model.plan import Constraint, Progress
from punchplan.engine.model.plan.rules import PRIMAVERA_RULES
from punchplan.engine.model.plan.working_time import instant_of
from punchplan.engine.plans.schedule import PlanSchedule

from plan_support import DAY, early_dates, link, march, plan_with, random_plan, task
from support import needs_mpxj, seen_by_mpxj

FINISHED = Progress(march(8), march(11, 17))


def p6_plan(tasks, links=(), finish_by=None, **rules):
    return plan_with(tasks, links, status_date=march(15), finish_by=finish_by, rules=PRIMAVERA_RULES._replace(**rules))


def floats(plan):
    return {own.activity: own.exact_total_float for own in punchplan.analyse(plan).activities}


@pytest.mark.parametrize(
    ("progress", "begun", "after_finished"),
    [
        ("retained logic", "03-23 17:00", "03-22 08:00"),
        ("progress override", "03-16 17:00", "03-15 08:00"),
        ("actual dates", "03-23 17:00", "03-15 08:00"),
    ],
)
def test_work_out_of_sequence(progress, begun, after_finished):
    tasks = [task("1", 5), task("2", 4, progress=Progress(march(11), None, None, 2 * DAY))]
    tasks += [task("3", 4, progress=FINISHED), task("4", 1)]
    dates = early_dates(p6_plan(tasks, [link("1", "2"), link("1", "3"), link("3", "4")], progress=progress))
    assert (dates["2"], dates["4"][0]) == (("03-11 08:00", begun), after_finished)


def test_only_the_unspent_lag_counts():
    plan = p6_plan([task("1", 4, progress=FINISHED), task("2", 1)], [link("1", "2", days=3)])
    assert early_dates(plan)["2"][0] == "03-17 08:00"


@pytest.mark.parametrize(("rule", "day"), [("predecessor", 23), ("successor", 22), ("project", 24), ("elapsed", 20)])
def test_lag_calendars(rule, day):
    tasks = [task("1", 5, calendar="2"), task("2", 1, calendar="3")]
    start = early_dates(p6_plan(tasks, [link("1", "2", days=2)], lag_calendar=rule))["2"][0]
    assert start[:5] == f"03-{day}"


@pytest.mark.parametrize(
    ("kind", "start", "float_before"),
    [("start no later than", "03-22", -3), ("start on", "03-22", -3), ("must start on", "03-17", -3)],
)
def test_only_a_mandatory_date_beats_a_link(kind, start, float_before):
    plan = p6_plan([task("1", 5), task("2", 1, constraints=(Constraint(kind, march(17)),))], [link("1", "2")])
    assert (early_dates(plan)["2"][0][:5], floats(plan)["1"]) == (start, float_before)


def test_as_late_as_possible_moves_nothing_else():
    tasks = [task("1", 1, constraints=(Constraint("as late as possible"),)), task("2", 3), task("3", 1), task("4", 9)]
    dates = early_dates(p6_plan(tasks, [link("1", "3"), link("2", "3")]))
    assert (dates["1"][0], dates["3"][0]) == ("03-17 08:00", "03-18 08:00")


def test_must_finish_by_gives_negative_float_and_the_longest_path_ignores_it():
    plan = p6_plan([task("1", 5), task("2", 4)], finish_by=march(17, 17), critical="longest path")
    assert floats(plan) == {"1": -2, "2": -1}
    assert [own.critical for own in punchplan.analyse(plan).activities] == [True, False]


def test_an_expected_finish_sets_the_duration():
    assert early_dates(p6_plan([task("1", 1, expected_finish=march(19, 17))]))["1"][1] == "03-19 17:00"


@needs_mpxj
def test_the_passes_agree_with_mpxj(tmp_path):
    """The seeds begin after 7, where MPXJ starts a task at its constraint, two hours before its predecessor ends."""
    features = ("calendars", "hours", "types", "lags", "dates")
    paths = {tmp_path / f"{seed}.xer": seed for seed in range(8, 80)}
    for path, seed in paths.items():
        random = Random(seed)
        plan = random_plan(random, 10, [name for name in features if random.random() < 0.6])
        punchplan.write(p6_plan(plan.tasks, plan.links), path)
    for path, seen in zip(paths, seen_by_mpxj(paths, scheduler="Primavera")):
        schedule = PlanSchedule(punchplan.read_plan(path))
        for row in schedule.activities:
            facts, time = seen["tasks"][schedule.plan.tasks[row].id], schedule.network.work[row].time
            theirs = [instant_of(datetime.fromisoformat(moment)) for moment in facts["early"] + facts["late"]]
            assert not any(map(time.between, (*schedule.early[row], *schedule.late[row]), theirs)), (path, facts)


def test_a_lag_in_per_cent_moves_a_level_of_effort_as_the_same_lag_in_days_does():
    tasks = [task("1", 10), task("2", 1, level_of_effort=True)]
    in_days, in_per_cent = (
        early_dates(p6_plan(tasks, [first, link("1", "2", "FF")]))
        for first in (link("1", "2", "SS", 5), link("1", "2", "SS", unit="per cent")._replace(lag=50))
    )
    assert in_per_cent == in_days
