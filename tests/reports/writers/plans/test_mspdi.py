"""MS Project XML written whole, with MPXJ as the referee."""

import gzip
import json
import re
from dataclasses import replace
from datetime import timedelta
from xml.etree import ElementTree

import pytest

import punchplan
from punchplan import Instance

from ms_project_support import DAILY, MONDAY, substance
from plan_support import link, march, plan_with, task
from support import DAM, HALL, corpus_files, job, needs_corpus, needs_mpxj, run, seen_by_mpxj


def schema_faults(element, schema):
    names, tags = [name for name, _, _ in schema], [child.tag.partition("}")[2] for child in element]
    if unknown := set(tags) - set(names):
        yield f"unknown: {unknown}"
        return
    if tags != sorted(tags, key=names.index):
        yield f"out of order: {tags}"
    yield from (f"missing: {name}" for name, required, _ in schema if required and name not in tags)
    for child, tag in zip(element, tags):
        kind = schema[names.index(tag)][2]
        if isinstance(kind, list):
            yield from schema_faults(child, kind)
        elif kind in ("Integer", "BigInteger", "Boolean") and not child.text.removeprefix("-").isdecimal():
            yield f"no whole number: {tag}"


@pytest.fixture(scope="module")
def schema():
    return seen_by_mpxj([{"schema": True}])[0]


@needs_mpxj
def test_our_output_follows_the_schema(schema, tmp_path):
    for number, given in enumerate(
        [HALL, punchplan.read(DAM, start="2027-07-05"), *corpus_files("plans/ms-*/plan-[23][46]*")]
    ):
        punchplan.write(given, tmp_path / f"{number}.xml")
        assert list(schema_faults(ElementTree.parse(tmp_path / f"{number}.xml").getroot(), schema)) == []
    damaged = ElementTree.fromstring(HALL.read_text().replace("<CurrencyCode>EUR</CurrencyCode>", ""))
    assert list(schema_faults(damaged, schema)) == ["missing: CurrencyCode"]


@needs_corpus
@needs_mpxj
def test_real_plans_go_to_json_and_back(tmp_path):
    paths = []
    for number, path in enumerate(corpus_files("plans/ms-project/*")):
        original, stored, back = (tmp_path / f"{number}{end}" for end in (".xml", ".json", "-back.xml"))
        original.write_bytes(gzip.decompress(path.read_bytes()))
        punchplan.write(original, stored)
        punchplan.write(stored, back)
        paths += [original, back]
    seen = seen_by_mpxj(paths)
    for facts in (own for file in seen for own in file["tasks"].values()):
        del facts["early"]  # MS Project computes these anew.
    assert sum(before == after for before, after in zip(seen[::2], seen[1::2])) >= 35


def test_the_hall_reads_back_equal(tmp_path):
    hall = punchplan.read_plan(HALL)
    assert punchplan.write(hall, tmp_path / "hall.xml") == ()
    assert punchplan.read_plan(tmp_path / "hall.xml") == hall


def test_users_text_stays_text(tmp_path):
    odd = 'a</Name> & "b"\x01 ]]>'
    punchplan.write(plan_with([task("1", 1, notes=f"{odd}\r\nnext")._replace(name=odd)]), tmp_path / "odd.xml")
    (found,) = punchplan.read_plan(tmp_path / "odd.xml").tasks
    assert (found.name, found.notes) == (odd, f"{odd}\r\nnext")


def test_a_date_that_would_change_is_a_loss(tmp_path):
    plan = plan_with([task("1", 4, calendar="3"), task("2", 1)], [link("1", "2", days=3)])
    plan = replace(plan, rules=plan.rules._replace(lag_calendar="predecessor"), status_date=march(1))
    with pytest.raises(punchplan.LossError, match="the dates of 1 activity, led by 2 from 2027-03-08"):
        punchplan.write(plan, tmp_path / "plan.xml")


@pytest.mark.parametrize(
    ("capacity", "activity", "words"),
    [
        (1, {"name": "x" * 256}, "names of 255 characters"),
        ([1, 2] * 60, {}, "100 availability periods"),
        (1, {"finish_by": 70_000}, "up to the year 2149"),
        (60_000_001, {}, "60,000,000 units"),
        (60_000_000, {"name": "x" * 255, "finish_by": 40_000}, None),
    ],
)
def test_what_ms_project_cannot_take_gets_a_warning(tmp_path, capacity, activity, words):
    instance = {
        "format": "punchplan",
        "version": 1,
        "calendar": {"start": "2027-07-05", "unit": "day"},
        "resources": [{"id": "1", "name": "Crew", "capacity": capacity}],
        "activities": [{"id": "1", "name": "a", "modes": [{"duration": 1}]} | activity],
    }
    (tmp_path / "big.json").write_text(json.dumps(instance))
    result = run("convert", tmp_path / "big.json", "--to", "mspdi")
    assert result.status == 0
    assert words in result.err if words else "MS Project takes" not in result.err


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


@pytest.mark.parametrize("command", ["convert", "solve"])
def test_a_milestone_held_from_both_sides_does_not_miss_its_own_deadline(command):
    tasks = run(command, DAM, "--start", MONDAY, "--to", "mspdi").out.split("<Task>")
    diversion = next(task for task in tasks if "<Name>RIVER DIVERSION<" in task)
    moments = dict(re.findall(r"<(Finish|Deadline|ConstraintDate)>(.*)<", diversion))
    assert moments["Finish"] == moments["Deadline"] == moments["ConstraintDate"]


@pytest.mark.parametrize(
    "document",
    [
        plan_with([task("A010", 2), task("7", 1)], [link("A010", "7")]),
        Instance([], [job("A010", 2), job("7", 1)], calendar=DAILY.calendar),
    ],
    ids=["plan", "instance"],
)
def test_renumbered_tasks_keep_their_own_ids_in_a_field_that_is_no_loss_later(document, tmp_path):
    punchplan.write(document, tmp_path / "plan.xml")
    found = punchplan.read_plan(tmp_path / "plan.xml")
    assert [field.name for field in found.custom_fields] == ["ID before renumbering"]
    assert {own.id: own.fields[0].value for own in found.tasks} == {"1": "A010", "2": "7"}

    in_periods = punchplan.read(tmp_path / "plan.xml")
    assert in_periods.unread == ()
    assert "the ids from before renumbering" in in_periods.warnings[-1]
    to_sdef = run("convert", tmp_path / "plan.xml", "--to", "sdef", "--allow-loss")
    assert "the ids from before renumbering are left out" in to_sdef.err
    assert "custom fields" not in to_sdef.err


def test_tasks_that_keep_their_numbers_get_no_field(tmp_path):
    punchplan.write(plan_with([task("10", 2), task("7", 1)]), tmp_path / "plan.xml")
    assert punchplan.read_plan(tmp_path / "plan.xml").custom_fields == ()
