"""Workbooks, read and written."""

import csv
import io
import shutil
import subprocess
import zipfile
from datetime import date

import pytest

import punchplan
from punchplan import ReadError
from punchplan.cli.main import main
from punchplan.conversion import convert
from punchplan.engine.model.plan.plan import amend_plan

from support import FIXTURES

calamine = pytest.importorskip("python_calamine")
xlsxwriter = pytest.importorskip("xlsxwriter")

SHED = [["Code", "Days", "After"], ["A", 3, None], ["B", 2, "A"]]


def workbook(path, corner=1, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number + corner, corner, row)
    return path


def cells_of(path, sheet):
    return calamine.CalamineWorkbook.from_path(str(path)).get_sheet_by_name(sheet).to_python()


def with_replaced(data, old, new):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return changed.getvalue()


def test_the_sheet_with_the_table_is_found_or_picked(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Cover=[["A shed"]], Shed=SHED, Barn=[*SHED, ["C", 4, "B"]])
    first = punchplan.read(path)
    assert punchplan.analyse(first).duration == 5
    assert "the sheet 'Shed' is read, and not 'Barn'" in " ".join(first.warnings)
    assert punchplan.analyse(punchplan.read(path, sheet="Barn")).duration == 9
    with pytest.raises(ReadError, match="the sheets are 'Cover', 'Shed', 'Barn'"):
        punchplan.read(path, sheet="Hut")


def test_an_error_names_the_sheet_and_the_cell(tmp_path):
    with pytest.raises(ReadError, match=r"sheet 'Shed', cell D5: .*'Q' names no activity"):
        punchplan.read(workbook(tmp_path / "a.xlsx", Shed=[*SHED, ["C, late", 4, "Q"]]))


def test_a_cell_in_the_far_corner_is_refused_and_a_declared_size_is_ignored(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Shed=SHED)
    data = path.read_bytes()
    path.write_bytes(with_replaced(data, b'ref="B2:D4"', b'ref="A1:XFD1048576"'))
    assert punchplan.analyse(punchplan.read(path)).duration == 5
    path.write_bytes(with_replaced(data, b'r="D4"', b'r="XFD1048576"'))
    with pytest.raises(ReadError, match="reaches to XFD1048576"):
        punchplan.read(path)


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


def test_a_stored_workbook_still_opens():
    assert punchplan.read_plan(FIXTURES / "xlsx-v1" / "hall.xlsx") == punchplan.read_plan(FIXTURES / "hall.xml")


def test_changes_to_the_table_are_made_in_the_stored_plan(tmp_path):
    hall = punchplan.read_plan(FIXTURES / "hall.xml")
    rows, stored = (cells_of(FIXTURES / "xlsx-v1" / "hall.xlsx", sheet) for sheet in ("Plan", "punchplan"))
    rows = [[cell.isoformat() if isinstance(cell, date) else cell for cell in row] for row in rows]
    rows[2][1], rows[20][2] = "Fence the site", 8
    new = dict.fromkeys(rows[0], "") | {"ID": "25", "Name": "Party", "Duration (days)": 1, "Outline level": 1}
    rows.append(list((new | {"Predecessors": "24", "Resource names": "Crane; Cook"}).values()))
    plan = punchplan.read_plan(workbook(tmp_path / "a.xlsx", corner=0, Plan=rows, punchplan=stored))
    assert (plan.calendars, plan.resources[:-1], plan.unread) == (hall.calendars, hall.resources, ())
    assert plan.tasks[1] == hall.tasks[1]._replace(name="Fence the site")
    assert plan.tasks[2:19] == hall.tasks[2:19]
    assert set(plan.links) == {*hall.links, plan.links[-1]}
    names = {resource.id: resource.name for resource in plan.resources}
    assert [names[own.resource] or own.resource for own in plan.assignments if own.task == "25"] == ["Crane", "Cook"]
    assert punchplan.analyse(plan).exact_duration == punchplan.analyse(hall).exact_duration + (8 - 6) + 1


def test_an_error_in_a_cell_is_no_empty_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*SHED, ["C", 1, "B"]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C4", "=#REF!", None, "#REF!")
    with pytest.raises(ReadError, match=r"cell C4: .*'#REF!'"):
        punchplan.read(tmp_path / "a.xlsx")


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


def test_candidates_and_results_come_from_workbooks(tmp_path, capsys):
    folder = shutil.copytree(FIXTURES, tmp_path / "fixtures")
    with (folder / "candidates.csv").open() as table:
        pool = punchplan.read(workbook(folder / "pool.xlsx", Cover=[["A pool"]], Pool=list(csv.reader(table))))
    assert pool == punchplan.read(FIXTURES / "candidates.csv")
    runs = [["method", "makespan"], *(["a", n] for n in (10, 12, 11)), *(["b", n] for n in (14, 15, 17))]
    assert main(["compare", str(workbook(tmp_path / "runs.xlsx", Runs=runs)), "--by", "method", "--to", "json"]) == 0
    assert "makespan" in capsys.readouterr().out


def test_a_manifest_may_be_a_workbook(tmp_path):
    source = workbook(tmp_path / "a.xlsx", Shed=SHED)
    assert main(["network", str(source), "--manifest", str(tmp_path / "m.xlsx")]) == 0
    headings, row = cells_of(tmp_path / "m.xlsx", "Manifest")
    assert dict(zip(headings, row))["duration"] == 5
