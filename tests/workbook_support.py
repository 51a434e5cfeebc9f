"""Making and reading workbooks. A test file that imports this is skipped without the `excel` extra."""

import pytest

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
