"""Both passes by MS Project's rules."""

from datetime import datetime
from random import Random

import pytest

import punchplan
from punchplan.engine.model.plan import Assignment, Constraint, PlanLink, PlanResource, Progress, Rules, Task
from punchplan.engine.model.plan.working_time import instant_of
from punchplan.engine.plans.schedule import PlanSchedule

from plan_support import DAY, early_dates, link, march, plan_with, random_plan, task
from support import FIXTURES, HALL, needs_mpxj, run, seen_by_mpxj


@pytest.mark.parametrize(
    ("name", "activity", "start", "finish"),
    [
        ("before-start", "1", "02-22 08:00", "02-23 17:00"),
        ("manual-overlap", "2", "03-03 08:00", "03-04 17:00"),
        ("start-10h", "1", "03-01 10:00", "03-05 10:00"),
        ("manual-24h", "1", "03-04 00:00", "03-05 00:00"),
        ("actual-start", "1", "03-15 08:00", "03-16 17:00"),
        ("actual-start", "2", "03-17 08:00", "03-17 17:00"),
        ("hours-chain", "4", "03-01 15:00", "03-01 17:00"),
        ("elapsed-lag-55", "2", "04-26 08:00", "04-26 17:00"),
        ("working-saturday", "1", "03-01 08:00", "03-06 17:00"),
        ("day-9h-calendar-8h", "1", "03-01 08:00", "03-15 09:00"),
        ("day-ends-15h", "2", "03-05 07:00", "03-05 15:00"),
        ("early-shift", "1", "07-05 07:00", "07-09 15:30"),
        ("ss-from-summary", "5", "03-08 08:00", "03-19 17:00"),
        ("mso-conflict", "2", "03-03 08:00", "03-04 17:00"),
        ("manual-summary", "2", "03-15 08:00", "03-16 17:00"),
    ],
)
def test_one_rule_a_file(name, activity, start, finish, tmp_path):
    path = FIXTURES / f"plans/{name}.xml"
    assert early_dates(path)[activity] == (start, finish)
    for extension in ("json", "xml"):
        punchplan.write(path, tmp_path / f"plan.{extension}")
        row = run("network", tmp_path / f"plan.{extension}", "--to", "csv").out.splitlines()
        assert any(line.startswith(f"{activity},") and f"2027-{start[:5]}" in line for line in row)


def test_a_met_date_is_not_called_missed():
    for name in ("day-ends-15h", "early-shift"):
        assert punchplan.analyse(FIXTURES / f"plans/{name}.xml", strict_dates=True).reason is None


def test_a_must_date_beats_its_link_and_leaves_negative_float():
    result = punchplan.analyse(FIXTURES / "plans/mso-conflict.xml")
    assert result.activities[0].total_float < 0
    assert "ahead of 1 predecessor" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("constraint", "start", "finish"),
    [
        (Constraint("start no earlier than", march(10)), "03-10 08:00", "03-11 17:00"),
        (Constraint("finish no earlier than", march(15, 17)), "03-12 08:00", "03-15 17:00"),
        (Constraint("start no later than", march(3)), "03-03 08:00", "03-04 17:00"),
        (Constraint("finish no later than", march(5, 17)), "03-04 08:00", "03-05 17:00"),
        (Constraint("must finish on", march(19, 17)), "03-18 08:00", "03-19 17:00"),
        (Constraint("as late as possible"), "03-25 08:00", "03-26 17:00"),
    ],
)
def test_constraints(constraint, start, finish):
    plan = plan_with([task("1", 5), task("2", 2, constraints=(constraint,)), task("3", 20)], [link("1", "2")])
    assert early_dates(plan)["2"] == (start, finish)


def test_a_lag_in_per_cent_scales_the_predecessor():
    plan = plan_with([task("1", 4), task("2", 1)], [PlanLink("1", "2", "SS", 50, "per cent")])
    assert early_dates(plan)["2"][0] == "03-03 08:00"


def test_a_task_follows_its_resource_s_calendar():
    crew = {"resources": [PlanResource("r", calendar="3")], "assignments": [Assignment("1", "r")]}
    assert early_dates(plan_with([task("1", 7)], **crew))["1"][1] == "03-07 17:00"
    assert early_dates(plan_with([task("1", 7, fixed="duration")], **crew))["1"][1] == "03-09 17:00"


def test_a_levelling_delay_is_elapsed_time_and_inactive_tasks_drive_nothing():
    tasks = [task("1", 9, active=False), task("2", 1, levelling_delay=5 * 1440)]
    assert early_dates(plan_with(tasks, [link("1", "2")])) == {"2": ("03-08 08:00", "03-08 17:00")}


def test_begun_work_resumes_where_the_file_says():
    progress = Progress(march(1), None, DAY, 2 * DAY, 33, march(1, 17), march(10))
    assert early_dates(plan_with([task("1", 3, progress=progress)]))["1"] == ("03-01 08:00", "03-11 17:00")


def test_a_plan_can_be_scheduled_from_its_finish():
    late = (Constraint("as late as possible"),)
    tasks = [task("1", 2, constraints=late), task("2", 3, constraints=late)]
    plan = plan_with(tasks, [link("1", "2")], finish_by=march(26, 17), rules=Rules(from_finish=True))
    assert early_dates(plan)["1"] == ("03-22 08:00", "03-23 17:00")


def test_floats():
    tasks = [task("1", 2), task("2", 1), task("3", 10), task("4", 1, deadline=march(3, 17))]
    result = punchplan.analyse(plan_with(tasks, [link("1", "2")]))
    assert [(own.total_float, own.free_float) for own in result.activities] == [(7, 0), (7, 7), (0, 0), (2, 2)]


def test_a_link_between_large_summaries_stays_one_link():
    tasks = []
    for name in "ab":
        tasks += [Task(name, summary=True), *(task(f"{name}{n}", 1, parent=name) for n in range(3000))]
    plan = plan_with(tasks, [link("a", "b")])
    assert early_dates(plan)["b2999"][0] == "03-02 08:00"


def test_a_loop_through_a_summary_is_named():
    tasks = [Task("s", summary=True), task("1", 1, parent="s"), task("2", 1)]
    with pytest.raises(punchplan.ModelError, match=r"loop.*Task 1"):
        punchplan.analyse(plan_with(tasks, [link("s", "2"), link("2", "1")]))


@needs_mpxj
def test_the_passes_agree_with_mpxj(tmp_path):
    features = ("calendars", "hours", "types", "lags", "elapsed", "dates", "summaries", "resources")
    plans = {HALL: punchplan.read_plan(HALL)}
    for seed in range(80):
        random = Random(seed)
        plan = random_plan(random, 10, [name for name in features if random.random() < 0.6])
        punchplan.write(plan, tmp_path / f"{seed}.xml")
        plans[tmp_path / f"{seed}.xml"] = plan
    for (path, plan), seen in zip(plans.items(), seen_by_mpxj(plans, scheduler="Microsoft")):
        schedule = PlanSchedule(plan)
        # Going backwards, MPXJ counts a start-to-start lag on another calendar than it did going forwards.
        early_only = any(own.calendar for own in plan.tasks) and any(k.lag and k.type == "SS" for k in plan.links)
        for row in schedule.activities:
            facts, time = seen["tasks"][plan.tasks[row].id], schedule.network.work[row].time
            theirs = [instant_of(datetime.fromisoformat(moment)) for moment in facts["early"] + facts["late"]]
            # Friday's close and Monday's opening are the same working moment.
            gaps = list(map(time.between, (*schedule.early[row], *schedule.late[row]), theirs))
            assert not any(gaps[:2] if early_only else gaps), (path, facts["name"])
