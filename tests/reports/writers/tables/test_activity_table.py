"""Writing tables of activities, with LibreOffice as the referee."""

import shutil
import subprocess
from itertools import pairwise

import pytest

import punchplan
from punchplan import Link, Resource

from support import DAM, job


def through_libreoffice(path):
    for source, kind, folder in ((path, "ods", "opened"), (path.parent / "opened/plan.ods", "csv", "saved")):
        profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", path.parent / folder, source]
        subprocess.run(command, check=True, capture_output=True)
    return path.parent / "saved/plan.csv"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_deck_saved_by_libreoffice_gives_the_same_schedule(tmp_path):
    dam = punchplan.read(DAM)
    dam = punchplan.Instance(
        dam.resources, [dam.activities[0]._replace(name="=1+1"), *dam.activities[1:]], dam.links, dam.name, dam.calendar
    )
    punchplan.write(dam, tmp_path / "plan.csv")
    saved = punchplan.read(through_libreoffice(tmp_path / "plan.csv"))
    assert (saved.activities, saved.resources, saved.calendar) == (dam.activities, dam.resources, dam.calendar)
    assert punchplan.solve(saved, schedules=500).schedule == punchplan.solve(dam, schedules=500).schedule != ()


def test_ids_and_names_that_look_like_numbers_stay_readable_and_stay_text(tmp_path):
    ids = ["1.1", "1.10", "007", "1E3", "Mar-5", "2:7", "TRUE"]
    activities = [job(name, 2, Start=1)._replace(name=f"'{name}") for name in ids]
    plan = punchplan.Instance([Resource("Start", 1)], activities, [Link(a, b) for a, b in pairwise(ids)])
    punchplan.write(plan, tmp_path / "plan.csv")
    assert "_x00" not in (tmp_path / "plan.csv").read_text()
    if shutil.which("soffice"):
        assert punchplan.read(through_libreoffice(tmp_path / "plan.csv")) == plan


@pytest.mark.parametrize("heading", ["Outline level", "WBS", "Dependencies"])
def test_our_own_table_has_no_outline_whatever_its_names(tmp_path, heading):
    activities = [job("1", 4, **{heading: 1})._replace(name="A"), job("2", 2, **{heading: 2})._replace(name="   B")]
    plan = punchplan.Instance([Resource(heading, 9)], activities)
    punchplan.write(plan, tmp_path / "plan.csv")
    assert punchplan.read(tmp_path / "plan.csv") == plan
