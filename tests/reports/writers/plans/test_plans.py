"""XER and SDEF written and read back, and real plans converted."""

import csv
import io

import pytest

import punchplan
from punchplan.engine.plans.agreement import days_of

from plan_support import early_dates, plan_with, task
from support import CORPUS, DAM, FIXTURES, HALL, needs_corpus, needs_mpxj, run, seen_by_mpxj

DEPOT = FIXTURES / "formats/depot.xer"


@pytest.mark.parametrize("to", ["xer", "sdef"])
def test_the_dam_comes_back_with_the_same_dates(to, tmp_path):
    punchplan.write(DAM, tmp_path / f"dam.{to}", allow_loss=to == "sdef")
    punchplan.write(punchplan.read_plan(tmp_path / f"dam.{to}", unit="week"), tmp_path / "dam.deck")
    before, after = punchplan.read(DAM), punchplan.read(tmp_path / "dam.deck")
    assert after.calendar == before.calendar
    assert [own[:3] for own in punchplan.analyse(after).activities] == [
        own[:3] for own in punchplan.analyse(before).activities
    ]
    assert to == "sdef" or (after.resources, after.activities) == (before.resources, before.activities)


@pytest.mark.parametrize("odd", ['a\tb\n%R\t"c" ""', "<b>x</b>  &amp;", "Ω 建", "Brücke"])
def test_users_text_stays_text(odd, tmp_path):
    punchplan.write(plan_with([task("1", 1, notes=odd)._replace(name=odd)], name=odd), tmp_path / "odd.xer")
    plan = punchplan.read_plan(tmp_path / "odd.xer")
    assert (plan.name, plan.tasks[0].name, plan.tasks[0].notes) == (odd, odd, odd)
    punchplan.write(plan, tmp_path / "odd.sdef", allow_loss=True)
    assert len(punchplan.read_plan(tmp_path / "odd.sdef").tasks) == 1


@needs_mpxj
@pytest.mark.parametrize("to", ["xer", "sdef"])
def test_mpxj_reads_what_we_write_and_we_read_what_it_writes(to, tmp_path):
    sources = [HALL, DEPOT, punchplan.read(DAM, start="2027-07-05")]
    jobs = [{"path": tmp_path / f"{n}.{to}", "write": tmp_path / f"{n}-theirs.{to}"} for n in range(len(sources))]
    for source, job in zip(sources, jobs):
        punchplan.write(source, job["path"], allow_loss=True)
    for job, seen in zip(jobs, seen_by_mpxj(jobs, format=to.upper())):
        plan = punchplan.read_plan(job["path"])
        tasks = {task.id: task for task in plan.tasks}
        for own in punchplan.analyse(plan).activities:
            facts, links = seen["tasks"][own.activity], [k for k in plan.links if k.target == own.activity]
            assert facts["name"] == tasks[own.activity].name
            assert sorted(facts["links"]) == sorted([k.source, k.type, k.lag / 60] for k in links)
            ours = [str(day) for day in days_of(own.early_start_at, own.early_finish_at)]
            assert [facts["start"][:10], facts["finish"][:10]] == ours
        weeks = {own["name"]: [bool(day) for day in own["week"]] for own in seen["calendars"].values()}
        assert all(weeks[own.name] == [bool(day) for day in own.week] for own in plan.calendars)
        assert early_dates(job["write"]) == early_dates(plan)


@needs_corpus
@needs_mpxj
def test_all_real_plans_convert_in_one_command(tmp_path):
    inputs = [path for path in (CORPUS / "plans").iterdir() if path.is_dir()]
    assert run("convert", *inputs, "--to", "json", "-o", tmp_path / "json").status == 0
    options = "--pin-dates", "--allow-loss", "--manifest", tmp_path / "log.csv"
    assert run("convert", *inputs, "--to", "mspdi", "-o", tmp_path / "xml", *options).status == 0
    rows = list(csv.DictReader(io.StringIO((tmp_path / "log.csv").read_text())))
    assert {row["format"] for row in rows} == {"mspdi", "xer", "mpx", "mpp", "pmxml", "planner", "ganttproject"}
    assert not [row["source"] for row in rows if "lost: the dates" in row["warnings"]]
