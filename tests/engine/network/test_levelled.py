"""A schedule that is exported to MS Project XML keeps its dates."""

import re
from datetime import timedelta

import pytest

import punchplan
from punchplan import Instance, Link

from ms_project_support import DAILY, MONDAY
from support import TINY, job, needs_mpxj, run, seen_by_mpxj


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


@pytest.mark.parametrize("finish_by", [None, 2])
def test_a_levelled_milestone_stands_at_the_end_of_its_predecessor(tmp_path, finish_by):
    plan = Instance([], [job("1", 2), job("2", 0, finish_by=finish_by)], [Link("1", "2")], calendar=DAILY.calendar)
    punchplan.write(plan, tmp_path / "plan.json")
    milestone = run("solve", tmp_path / "plan.json", "--to", "mspdi").out.split("<Task>")[2]
    assert set(re.findall(r"1990-01-..T..", milestone)) == {"1990-01-02T17"}


def test_a_levelled_milestone_has_the_same_date_when_reopened(tmp_path):
    plan = Instance([], [job("dig", 4), job("done", 0)], [Link("dig", "done")], calendar=DAILY.calendar)
    punchplan.write(plan, tmp_path / "plan.json")
    assert run("solve", tmp_path / "plan.json", "--to", "mspdi", "-o", tmp_path / "level.xml").status == 0
    assert punchplan.read(tmp_path / "level.xml").evening_milestones == {"2"}
    assert "1990-01-08" not in run("network", tmp_path / "level.xml", "--to", "csv").out
