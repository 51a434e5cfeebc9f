"""MS Project XML, with MPXJ as the referee, for projects that count in periods."""

import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

import punchplan
from punchplan import Calendar, Instance, Link, LossError, Resource
from punchplan.conversion import convert

from support import DAM, TINY, job, needs_mpxj, parsed, run, seen_by_mpxj

MONDAY = date(1990, 1, 1)
DAILY = Instance(
    [Resource("1", (3, 3, 3, 1, 1, 4), name="CREW"), Resource("2", 40, "nonrenewable", "STEEL")],
    [
        job("1", 4, **{"1": 2})._replace(name="DIG"),
        job("2", 3, not_before=6, **{"1": 1, "2": 15})._replace(name="POUR"),
        job("3", 2, finish_by=20)._replace(name="CURE"),
        job("4", 5, **{"2": 7})._replace(name="BUILD"),
        job("5", 0)._replace(name="DONE"),
    ],
    [
        Link("1", "2", "SS", 1),
        Link("2", "3", "FF", 2),
        Link("1", "4", "SF", 7),
        Link("3", "5"),
        Link("4", "5", "FS", -1),
    ],
    "WEIR",
    Calendar(MONDAY, "day", (1, 2, 3, 4, 5), (date(1990, 1, 3),)),
)


def substance(instance):
    return instance.resources, instance.activities, sorted(instance.links), instance.calendar


@needs_mpxj
@pytest.mark.parametrize("weekly", [True, False])
def test_mpxj_reads_what_we_write_and_we_read_what_it_writes(tmp_path, weekly):
    instance, days = (punchplan.read(DAM, start=MONDAY), 5) if weekly else (DAILY, 1)
    punchplan.write(instance, tmp_path / "ours.xml")
    seen = seen_by_mpxj([tmp_path / "ours.xml"], write=tmp_path / "theirs.xml", format="MSPDI")[0]["tasks"]
    for activity in instance.activities:
        task, mode = seen[activity.id], activity.modes[0]
        assert (task["name"], task["hours"]) == (activity.name, mode.duration * days * 8)
        assert {own["resource"]: own["units"] for own in task["assignments"]} == dict(mode.demand)
        links = [[k.source, k.type, k.lag * days * 8] for k in instance.links if k.target == activity.id]
        assert sorted(task["links"]) == sorted(links)
        if weekly and activity.not_before:
            assert task["constraint"] == f"{MONDAY + timedelta(weeks=activity.not_before)}T08:00"
    if not weekly:
        # With weekends and the 3rd off, the seventh working day is the 10th and the twentieth the 29th.
        assert (seen["2"]["constraint"], seen["3"]["constraint"]) == ("1990-01-10T08:00", "1990-01-29T17:00")
    assert substance(punchplan.read(tmp_path / "theirs.xml")) == substance(instance)


@needs_mpxj
def test_a_levelled_export_stays_levelled_when_mpxj_schedules_it_anew(tmp_path):
    assert run("solve", TINY, "--start", MONDAY, "--to", "mspdi", "-o", tmp_path / "level.xml").status == 0
    reopened = punchplan.read(tmp_path / "level.xml")
    early = punchplan.resources(reopened, timing="early")
    assert early.duration == 7
    assert punchplan.check(TINY, early.schedule).valid
    seen = seen_by_mpxj([tmp_path / "level.xml"], scheduler="Microsoft")[0]["tasks"]
    for piece in early.schedule:
        if piece.finish > piece.start:
            assert seen[piece.activity]["start"] == f"{MONDAY + timedelta(weeks=piece.start)}T08:00"


def test_a_project_without_a_calendar_needs_a_start(tmp_path):
    with pytest.raises(punchplan.WriteError, match="--start"):
        punchplan.write(replace(DAILY, calendar=None), tmp_path / "plan.xml")


def test_what_the_model_cannot_hold_follows_the_loss_rule(tmp_path):
    punchplan.write(DAILY, tmp_path / "plan.xml")
    text = (tmp_path / "plan.xml").read_text().replace("<Name>DIG</Name>", "<Name>DIG</Name><Notes>Wet</Notes>")
    (tmp_path / "plan.xml").write_text(text)
    with pytest.raises(LossError, match="the notes of 1 task"):
        punchplan.write(punchplan.read(tmp_path / "plan.xml"), tmp_path / "plan.json")


def test_a_document_type_is_refused(tmp_path):
    text = '<?xml version="1.0"?><!DOCTYPE Project [<!ENTITY a "b">]><Project xmlns="http://schemas.microsoft.com/project"/>'
    (tmp_path / "plan.xml").write_text(text)
    with pytest.raises(punchplan.ReadError, match=r"(?i)doc.*type"):
        punchplan.read(tmp_path / "plan.xml")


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


@pytest.mark.parametrize("finish_by", [None, 2])
def test_a_levelled_milestone_stands_at_the_end_of_its_predecessor(tmp_path, finish_by):
    plan = Instance([], [job("1", 2), job("2", 0, finish_by=finish_by)], [Link("1", "2")], calendar=DAILY.calendar)
    punchplan.write(plan, tmp_path / "plan.json")
    milestone = run("solve", tmp_path / "plan.json", "--to", "mspdi").out.split("<Task>")[2]
    assert set(re.findall(r"1990-01-..T..", milestone)) == {"1990-01-02T17"}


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


@pytest.mark.parametrize("command", ["convert", "solve"])
def test_a_milestone_held_from_both_sides_does_not_miss_its_own_deadline(command):
    tasks = run(command, DAM, "--start", MONDAY, "--to", "mspdi").out.split("<Task>")
    diversion = next(task for task in tasks if "<Name>RIVER DIVERSION<" in task)
    moments = dict(re.findall(r"<(Finish|Deadline|ConstraintDate)>(.*)<", diversion))
    assert moments["Finish"] == moments["Deadline"] == moments["ConstraintDate"]


@pytest.mark.parametrize(("moment", "finish"), [("1990-01-05T17:00:00", "5. 1.90"), ("1990-01-08T08:00:00", "8. 1.90")])
def test_a_project_ends_on_the_date_of_its_last_milestone(tmp_path, moment, finish):
    punchplan.write(with_milestone(4, moment, work=2), tmp_path / "plan.json")
    for command in ("network", "resources", "solve"):
        assert re.search(f"FINISH DATE: +{finish}", run(command, tmp_path / "plan.json").out)
    assert f"<FinishDate>{moment}<" in run("convert", tmp_path / "plan.json", "--to", "mspdi").out


def test_a_levelled_milestone_has_the_same_date_when_reopened(tmp_path):
    plan = Instance([], [job("dig", 4), job("done", 0)], [Link("dig", "done")], calendar=DAILY.calendar)
    punchplan.write(plan, tmp_path / "plan.json")
    assert run("solve", tmp_path / "plan.json", "--to", "mspdi", "-o", tmp_path / "level.xml").status == 0
    assert punchplan.read(tmp_path / "level.xml").evening_milestones == {"2"}
    assert "1990-01-08" not in run("network", tmp_path / "level.xml", "--to", "csv").out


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
