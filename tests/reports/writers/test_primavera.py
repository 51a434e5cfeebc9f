"""XER and SDEF written, and plans moved between the tools."""

import csv
import gzip
import io
from random import Random

import pytest
from plan_support import early_dates, plan_with, random_plan, task

import punchplan
from punchplan.engine.plans.agreement import days_of
from punchplan.parsers.plans.xer.tables import Tables, number_in
from punchplan.parsers.text_tools.decoding import decode

from support import CORPUS, DAM, FIXTURES, HALL, corpus_files, needs_corpus, needs_mpxj, run, seen_by_mpxj

DEPOT = FIXTURES / "formats/depot.xer"


def days(plan):
    names = {task.id: task.name for task in punchplan.read_plan(plan).tasks}
    return {
        names[own.activity]: days_of(own.early_start_at, own.early_finish_at)
        for own in punchplan.analyse(plan).activities
    }


def cells_of(data):
    """Each table's columns, and its rows in any order. Numbers may be spelled otherwise."""

    def row_of(cells):
        return sorted(
            (name, text if number_in(text) is None else f"{number_in(text):.3f}") for name, text in cells.items()
        )

    tables = Tables(decode(data, "")).by_name
    return {name: (table.columns, sorted(row_of(row.cells) for row in table.rows)) for name, table in tables.items()}


@needs_corpus
@pytest.mark.parametrize(
    "path", corpus_files("plans/primavera/plan-0[2378]*", "plans/samples/*.xer"), ids=lambda p: p.name
)
def test_xer_to_xer_keeps_every_table_and_column(path, tmp_path):
    punchplan.write(path, tmp_path / "again.xer")
    original = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    before, after = cells_of(original), cells_of((tmp_path / "again.xer").read_bytes())
    assert list(after) == list(before)
    for name, (columns, rows) in before.items():
        assert after[name][0][: len(columns)] == columns
        assert len(after[name][1]) == len(rows)
        assert name == "CALENDAR" or after[name][1] == rows, name
    assert punchplan.read_plan(tmp_path / "again.xer").calendars == punchplan.read_plan(path).calendars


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
