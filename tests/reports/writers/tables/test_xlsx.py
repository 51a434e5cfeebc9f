"""Writing workbooks."""

import shutil
import subprocess
import zipfile
from datetime import date

import pytest

import punchplan
from punchplan.cli.main import main
from punchplan.conversion import convert
from punchplan.engine.model.plan.plan import amend_plan

from support import FIXTURES
from workbook_support import SHED, cells_of, workbook


def test_a_plan_comes_back_whole_and_shows_real_dates(tmp_path):
    path = tmp_path / "hall.xlsx"
    assert main(["convert", str(FIXTURES / "hall.xml"), "-o", str(path)]) == 0
    assert punchplan.read_plan(path) == punchplan.read_plan(FIXTURES / "hall.xml")
    assert cells_of(path, "Plan")[2][1:5] == ["Set up site", 3, date(2027, 3, 1), date(2027, 3, 3)]
    assert cells_of(path, "Usage")[1][:2] == [date(2027, 3, 1), 120]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_workbook_saved_by_libreoffice_is_the_same_plan(tmp_path):
    plan = punchplan.read_plan(FIXTURES / "hall.xml")
    (path := tmp_path / "hall.xlsx").write_bytes(convert(plan, "xlsx").output.text)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", path]
    subprocess.run(command, check=True, capture_output=True)
    assert punchplan.read_plan(tmp_path / "saved" / "hall.xlsx") == plan


def test_users_text_stays_text(tmp_path):
    plan = punchplan.read_plan(FIXTURES / "hall.xml")
    names = ["=1+1", "{=A1}", "<r><t>x</t></r>", "http://example.org", "a\x1b\nb", "_x0041_", "007"]
    tasks = [task._replace(name=name) for task, name in zip(plan.tasks, names)]
    plan = amend_plan(plan, tasks=(*tasks, *plan.tasks[len(tasks) :]))
    (path := tmp_path / "a.xlsx").write_bytes(convert(plan, "xlsx").output.text)
    assert [row[1].strip() for row in cells_of(path, "Plan")[1:5]] == names[:4]
    assert not any(
        b"<f" in zipfile.ZipFile(path).read(f"xl/worksheets/sheet{n}.xml").replace(b"<fit", b"") for n in "12"
    )
    assert punchplan.read_plan(path) == plan


def test_a_manifest_may_be_a_workbook(tmp_path):
    source = workbook(tmp_path / "a.xlsx", Shed=SHED)
    assert main(["network", str(source), "--manifest", str(tmp_path / "m.xlsx")]) == 0
    headings, row = cells_of(tmp_path / "m.xlsx", "Manifest")
    assert dict(zip(headings, row))["duration"] == 5
