"""Between a plan and an instance in whole periods, by way of MS Project XML."""

import re
from dataclasses import replace

import pytest

import punchplan
from punchplan import Calendar, Instance, LossError, Resource
from punchplan.conversion import convert
from punchplan.engine.plans.period_view.view import period_view

from ms_project_support import DAILY, MONDAY, substance
from plan_support import link, plan_with, task
from support import job, needs_mpxj, parsed, run, seen_by_mpxj


def test_a_project_without_a_calendar_needs_a_start(tmp_path):
    with pytest.raises(punchplan.WriteError, match="--start"):
        punchplan.write(replace(DAILY, calendar=None), tmp_path / "plan.xml")


def test_what_the_model_cannot_hold_follows_the_loss_rule(tmp_path):
    punchplan.write(DAILY, tmp_path / "plan.xml")
    text = (tmp_path / "plan.xml").read_text().replace("<Name>DIG</Name>", "<Name>DIG</Name><Notes>Wet</Notes>")
    (tmp_path / "plan.xml").write_text(text)
    with pytest.raises(LossError, match="the notes of 1 task"):
        punchplan.write(punchplan.read(tmp_path / "plan.xml"), tmp_path / "plan.json")


def edited(instance, old, new, count=-1):
    text = convert(instance, "mspdi").output.text
    assert old in text
    return parsed(text.replace(old, new, count))


def test_the_calendars_own_hours_make_a_day():
    plan = Instance([], [job("1", 5), job("2", 10)], calendar=DAILY.calendar)
    longer = edited(plan, "<ToTime>17:00", "<ToTime>19:00")
    assert ([activity.modes[0].duration for activity in longer.activities], longer.unread) == ([4, 8], ())


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        ("<ToTime>17:00", "<ToTime>15:00", "working hours"),
        ("<ScheduleFromStart>1", "<ScheduleFromStart>0", "backwards"),
        ("1990-01-10T08:00:00</ConstraintDate>", "1990-01-10T13:00:00</ConstraintDate>", "parts of a day"),
        ("</Calendar>", "<WorkWeeks><WorkWeek/></WorkWeeks></Calendar>", "work weeks"),
        ("T08:00:00</StartDate>", "T13:00:00</StartDate>", "the hour of the project's start, 13:00"),
        ("<Name>DIG</Name>", "<Name>DIG</Name><LevelingDelay>4800</LevelingDelay>", "the levelling delays of 1 task"),
        ("<Name>DIG</Name>", "<Name>DIG</Name><ActualStart>1990-01-02T08:00:00</ActualStart>", "the progress"),
        ("<Units>2</Units>", "<Units>3</Units>", "the own durations of 1 assignment"),
        ("<Units>2</Units>", "<Units>2</Units><Delay>4800</Delay>", "splits and delays of 1 assignment"),
        ("<Units>2</Units>", "<Units>2.001</Units>", "parts of a per cent"),
    ],
)
def test_time_and_work_that_the_model_cannot_hold_are_named(old, new, lost):
    assert lost in " ".join(edited(DAILY, old, new, 1).unread)


def test_a_date_within_a_week_makes_the_periods_days():
    plan = Instance([], [job("1", 2, not_before=1)], calendar=Calendar(MONDAY))
    moved = edited(plan, "1990-01-08T08:00:00</ConstraintDate>", "1990-01-10T08:00:00</ConstraintDate>")
    assert (moved.calendar.unit, moved.activities[0].not_before, moved.activities[0].modes[0].duration) == (
        "day",
        7,
        10,
    )


def with_milestone(constraint, moment, work=9):
    """A milestone that nothing but its constraint holds, at the weekend of 6 January."""
    plan = Instance([], [job("1", work), job("2", 0, not_before=4)], calendar=DAILY.calendar)
    text = convert(plan, "mspdi").output.text.replace("<ConstraintType>4<", f"<ConstraintType>{constraint}<")
    return parsed(text.replace("1990-01-08T08:00:00</ConstraintDate>", f"{moment}</ConstraintDate>"))


@pytest.mark.parametrize(
    ("constraint", "moment"),
    [(3, "1990-01-05T17:00:00"), (4, "1990-01-08T08:00:00"), (2, "1990-01-08T08:00:00"), (6, "1990-01-05T17:00:00")],
)
def test_a_milestone_keeps_the_files_date(tmp_path, constraint, moment):
    plan, reported = with_milestone(constraint, moment), moment[:10]
    assert plan.warnings == ()
    punchplan.write(plan, tmp_path / "plan.json")
    for command in ("network", "solve"):
        assert reported in run(command, tmp_path / "plan.json", "--to", "csv").out.splitlines()[2].split(",")
    for command in ("convert", "solve"):
        assert f"<Finish>{reported}T" in run(command, tmp_path / "plan.json", "--to", "mspdi").out.split("<Task>")[2]


@pytest.mark.parametrize(("moment", "finish"), [("1990-01-05T17:00:00", "5. 1.90"), ("1990-01-08T08:00:00", "8. 1.90")])
def test_a_project_ends_on_the_date_of_its_last_milestone(tmp_path, moment, finish):
    punchplan.write(with_milestone(4, moment, work=2), tmp_path / "plan.json")
    for command in ("network", "resources", "solve"):
        assert re.search(f"FINISH DATE: +{finish}", run(command, tmp_path / "plan.json").out)
    assert f"<FinishDate>{moment}<" in run("convert", tmp_path / "plan.json", "--to", "mspdi").out


def test_an_evening_milestone_follows_its_new_number_and_a_table_says_that_it_moves():
    activities = [job("work", 9), job("done", 0, not_before=4)]
    plan = Instance([], activities, calendar=DAILY.calendar, evening_milestones=["done"])
    assert parsed(convert(plan, "mspdi").output.text).evening_milestones == {"2"}
    assert "the morning after stands for" in " ".join(convert(plan, "csv").warnings)


def with_parts_of_a_unit():
    resources = [Resource("1", 3, name="CRANE"), Resource("2", 40, "nonrenewable", "STEEL")]
    plan = Instance(resources, [job("1", 2, **{"1": 1, "2": 13})], calendar=DAILY.calendar)
    text = convert(plan, "mspdi").output.text.replace("<Units>1<", "<Units>0.5<").replace("<Units>13<", "<Units>12.5<")
    return parsed(text.replace("Work>PT16H0M", "Work>PT8H0M").replace("Work>PT13H0M", "Work>PT12H30M"))


def test_parts_of_a_unit_are_counted_in_per_cent():
    plan = with_parts_of_a_unit()
    assert [(r.name, r.capacity) for r in plan.resources] == [
        ("CRANE (in per cent)", 300),
        ("STEEL (in per cent)", 4000),
    ]
    assert (dict(plan.activities[0].modes[0].demand), plan.unread) == ({"1": 50, "2": 1250}, ())


@needs_mpxj
def test_parts_of_a_unit_go_back_as_they_came_even_by_way_of_a_table(tmp_path):
    plan = with_parts_of_a_unit()
    punchplan.write(plan, tmp_path / "plan.csv")
    punchplan.write(punchplan.read(tmp_path / "plan.csv"), tmp_path / "ours.xml")
    assert "per cent" not in (tmp_path / "ours.xml").read_text()
    seen = seen_by_mpxj([tmp_path / "ours.xml"], write=tmp_path / "theirs.xml", format="MSPDI")[0]["tasks"]
    assert [own["units"] for own in seen["1"]["assignments"]] == [0.5, 12.5]
    assert substance(punchplan.read(tmp_path / "theirs.xml")) == substance(plan)


def test_each_link_that_is_dropped_is_named_by_both_its_ends():
    tasks = [task("S", 0, summary=True), task("a", 1, parent="S"), task("b", 2, parent="S"), task("c", 1)]
    unread = period_view(plan_with(tasks, [link("S", "c", "SS"), link("S", "b")])).unread
    assert "1 link (S -> c) from a summary's start or to its finish" in unread
    assert "1 link (S -> b) between a summary and a task under it" in unread
