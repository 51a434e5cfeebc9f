"""Reading workbooks."""

import csv
import io
import shutil
import zipfile

import pytest

import punchplan
from punchplan import ReadError
from punchplan.cli.main import main

from support import FIXTURES
from workbook_support import SHED, workbook, xlsxwriter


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


def test_an_error_in_a_cell_is_no_empty_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*SHED, ["C", 1, "B"]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C4", "=#REF!", None, "#REF!")
    with pytest.raises(ReadError, match=r"cell C4: .*'#REF!'"):
        punchplan.read(tmp_path / "a.xlsx")


def test_candidates_and_results_come_from_workbooks(tmp_path, capsys):
    folder = shutil.copytree(FIXTURES, tmp_path / "fixtures")
    with (folder / "candidates.csv").open() as table:
        pool = punchplan.read(workbook(folder / "pool.xlsx", Cover=[["A pool"]], Pool=list(csv.reader(table))))
    assert pool == punchplan.read(FIXTURES / "candidates.csv")
    runs = [["method", "makespan"], *(["a", n] for n in (10, 12, 11)), *(["b", n] for n in (14, 15, 17))]
    assert main(["compare", str(workbook(tmp_path / "runs.xlsx", Runs=runs)), "--by", "method", "--to", "json"]) == 0
    assert "makespan" in capsys.readouterr().out
