"""Reading XER."""

import pytest

import punchplan

from plan_support import early_dates
from support import FIXTURES, corpus_files, needs_corpus, run

DEPOT = FIXTURES / "formats/depot.xer"


def edited(tmp_path, *pairs, encoding="cp1252", **options):
    text = DEPOT.read_text()
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "depot.xer").write_text(text, encoding)
    return punchplan.read_plan(tmp_path / "depot.xer", **options)


def test_all_parts_are_read():
    plan = punchplan.read_plan(DEPOT)
    tasks, names = {task.id: task for task in plan.tasks}, {field.id: field.name for field in plan.custom_fields}
    assert (plan.name, plan.currency, plan.only_in_origin) == ("Bus depot", "EUR", ("the activity steps (1)",))
    assert (tasks[tasks["A110"].parent].name, tasks["A110"].notes) == ("Groundworks", "Rock at 2 m & below")
    values = [(names[own.field], own.value) for task in plan.tasks for own in task.fields]
    assert values == [("Trade", "CIV: Civil"), ("Drawing", "S-101")]
    assert (plan.resources[0].units, plan.resources[0].rate.standard, plan.assignments[0].units) == (4, 30.5, 3)
    assert punchplan.analyse(plan).agreement.share == 1
    assert early_dates(plan)["A240"] == ("03-18 08:00", "03-29 17:00")


def test_decimal_commas(tmp_path):
    assert edited(tmp_path, "30.5", "30,5").resources[0].rate.standard == 30.5


@pytest.mark.parametrize(("name", "encoding"), [("Béton à couler", "cp1252"), ("Заливка плиты", "cp1251")])
def test_the_code_page_is_told_by_the_users_words_and_not_by_currencies(tmp_path, name, encoding):
    currencies = "%T\tCURRTYPE\n%F\tcurr_symbol\n%R\t¤\n%R\t€\n%T\tPROJECT\n"
    plan = edited(tmp_path, "Pour slab", name, "%T\tPROJECT\n", currencies, encoding=encoding)
    assert name in [task.name for task in plan.tasks]
    assert bool(plan.warnings) == (encoding != "cp1252")


@pytest.mark.parametrize("table", ["PROJECT", "CALENDAR", "SCHEDOPTIONS", "PROJWBS", "RSRC", "RSRCRATE", "TASKPRED"])
def test_a_missing_table_is_survived(tmp_path, table):
    assert len(punchplan.analyse(edited(tmp_path, f"%T\t{table}\n", "%T\tOTHER\n")).activities) == 8


def test_a_link_to_an_absent_project_is_named_and_kept(tmp_path):
    plan = edited(tmp_path, "%R\t4\t5\t4\t7\t7", "%R\t4\t5\t999\t7\t3")
    assert "1 link to activities that are not in the file" in plan.warnings[0]
    punchplan.write(plan, tmp_path / "again.xer")
    assert "\t999\t" in (tmp_path / "again.xer").read_text()
    with pytest.raises(punchplan.LossError, match="links to activities that are not in the file"):
        punchplan.write(plan, tmp_path / "plan.xml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Pour slab\t16", "Pour slab\tlong", r":\d+:\d+: expected a number in target_drtn_hr_cnt"),
        ("PR_SS", "PR_XX", "expected one of PR_FS"),
        ("%E\n", "", "cut short"),
        ("(0||0(d|46472)())", "(0||0(d|soon)())", "hours of calendar Five days are damaged"),
        ("Pour slab", "Pour\tslab", "cells, but its table has"),
    ],
)
def test_damage_is_placed(tmp_path, old, new, message):
    with pytest.raises(punchplan.ReadError, match=message):
        edited(tmp_path, old, new)


@needs_corpus
def test_several_projects_together_or_one_picked(tmp_path):
    (path,) = corpus_files("plans/primavera/plan-05*")
    together, picked = punchplan.analyse(path), punchplan.analyse(punchplan.read_plan(path, project="proj 2"))
    assert (len(together.activities), len(picked.activities), picked.agreement.share) == (1862, 931, 1)
    assert run("convert", path, "--project", "proj 2", "-o", tmp_path / "one.xer").status == 0
    assert punchplan.analyse(tmp_path / "one.xer").agreement.compared == 931
    assert "'proj 1' and 'proj 2'" in run("network", path, "--project", "other").err
