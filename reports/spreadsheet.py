"""Writing xlsx. Every cell is written by its type, so that users' text never becomes a formula."""

import io
import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from ..engine.model import WriteError
from ..engine.model.errors import missing_extra
from ..engine.model.wording import width_of

Value = str | float | date | None

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
HEADING = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "valign": "vcenter"}
_LONGEST_TEXT = 32_000
_FIRST_SOUND_YEAR = 1901  # Spreadsheets have no dates before 1900, and disagree about that year's.
_NARROWEST, _WIDEST = 8, 45
_ROWS_FOR_WIDTH = 500  # Only this many rows are measured for a column's width.
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def cell_value(value: Value) -> Value:
    """The value in a form that a cell can hold."""
    if isinstance(value, date) and value.year < _FIRST_SOUND_YEAR:
        return value.isoformat()
    if isinstance(value, str):
        text = _NOT_IN_XML.sub(" ", value[:_LONGEST_TEXT])
        # The library would take text that begins with "<r>" for ready-made XML.
        return " " + text if text.startswith("<r>") else text
    return round(value, 4) if isinstance(value, float) else value


class Spreadsheet:
    def __init__(self) -> None:
        try:
            import xlsxwriter
        except ImportError:
            raise missing_extra("writing a workbook", "excel") from None
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # With a fixed date, the same content gives the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def put(self, sheet: Any, row: int, column: int, value: Value, **style: object) -> None:
        if row >= MOST_ROWS or column >= MOST_COLUMNS:
            raise WriteError(f"a sheet holds no more than {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns")
        value = cell_value(value)
        if isinstance(value, date):
            style.setdefault("num_format", "yyyy-mm-dd")
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        if value is None or value == "":
            sheet.write_blank(row, column, None, self._formats[key] if style else None)
        elif isinstance(value, str):
            sheet.write_string(row, column, value, self._formats[key])
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self._formats[key])
        else:
            sheet.write_number(row, column, value, self._formats[key])

    def head(self, sheet: Any, headings: Sequence[Value], rows: Sequence[Sequence[Value]], frozen_columns: int) -> None:
        """Write the first row, keep it in view, and make each column as wide as the `rows` need."""
        for column, heading in enumerate(headings):
            cells = [heading, *(cell_value(row[column]) for row in rows[:_ROWS_FOR_WIDTH])]
            is_text = column < frozen_columns or any(isinstance(cell, str) for cell in cells[1:])
            self.put(sheet, 0, column, heading, **HEADING, align="left" if is_text else "center")
            needed = max(width_of(str(cell or "")) for cell in cells) + 3
            sheet.set_column(column, column, min(_WIDEST, max(_NARROWEST, needed)))
        sheet.freeze_panes(1, frozen_columns)
        sheet.repeat_rows(0)

    def finished(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


def table_workbook(name: str, headings: Sequence[str], rows: Sequence[Sequence[Value]]) -> bytes:
    book = Spreadsheet()
    sheet = book.sheet(name)
    book.head(sheet, headings, rows, frozen_columns=1)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            book.put(sheet, number, column, value, align="left" if isinstance(value, str) else "center")
    sheet.autofilter(0, 0, len(rows), len(headings) - 1)
    return book.finished()
