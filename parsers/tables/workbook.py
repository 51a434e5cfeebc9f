"""Workbooks (xlsx, xls and ods). A sheet becomes CSV text, a line a row, so that every reader of tables takes it."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from ...engine.model import ReadError, limits
from ...engine.model.errors import missing_extra
from ..text_tools.text import Fault, Text, quoted
from .stored_sheet import as_text

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_STREAMS = ("Workbook".encode("utf-16-le"), "Book\0".encode("utf-16-le"))
# The opening tag of a cell with content, such as <c r="B12" t="s">. The groups are its column and its row.
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br=["\']([A-Z]{1,3})([0-9]{1,9})["\'][^>]*(?<!/)>')
# The tag of a cell that holds an error, such as <c r="B12" t="e". The group is all that stands before the type.
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c\b[^<>]*?) t="e"')
# The opening tag of a table, row or cell, such as <table:table-cell ...>. The groups are its kind ("", "-row" or
# "-cell") and its attributes.
_ODS_ROW_OR_CELL = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(\s[^>]*)?>")
# The library lays a sheet out whole, from A1 to its farthest cell, at 32 bytes a cell.
_MOST_CELLS = 20_000_000
_MOST_UNPACKED = 4 * limits.FILE_BYTES


class SheetText(Text):
    """Its faults name the sheet and the cell."""

    def __init__(self, name: str, sheet: str, content: str) -> None:
        super().__init__(name, content)
        self.sheet = sheet

    def fresh(self) -> Text:
        return SheetText(self.name, self.sheet, self.content)

    def _render(self, fault: Fault) -> str:
        line = self.lines[fault.line]
        column = re.sub('"[^"]*"', "", line[: fault.first]).count(",")
        is_whole_row = fault.first == 0 and fault.last >= len(line.rstrip())
        place = f"row {fault.line + 1}" if is_whole_row else f"cell {column_letters(column)}{fault.line + 1}"
        return f"{self.name}: sheet {quoted(self.sheet)}, {place}: {fault.message}"


class EditedSheet(SheetText):
    """A table that we wrote and somebody changed. It comes with the table `as_written`, and the `whole` plan's JSON."""

    def __init__(self, edited: SheetText, as_written: SheetText, whole: Text) -> None:
        super().__init__(edited.name, edited.sheet, edited.content)
        self.as_written, self.whole = as_written, whole


def sheet_text(name: str, sheet: str, rows: list[list[str]]) -> SheetText:
    content = io.StringIO()
    one_line_each = ([re.sub("\r\n?|\n", "_x000A_", cell) for cell in row] for row in rows)
    csv.writer(content, lineterminator="\n").writerows(one_line_each)
    return SheetText(name, sheet, content.getvalue())


def column_letters(column: int) -> str:
    """A for 0, and AA for 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def is_workbook(data: bytes) -> bool:
    if data.startswith(_ZIP):
        return b"xl/workbook." in data or b"opendocument.spreadsheet" in data[:200]
    return data.startswith(_COMPOUND_FILE) and any(stream in data for stream in _XLS_STREAMS)


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        try:
            from python_calamine import CalamineWorkbook
        except ImportError:
            raise ReadError(f"{name}: {missing_extra('reading a workbook', 'excel')}") from None
        if data.startswith(_ZIP):
            data = _prepared(data, name)
        self._book = self._guarded(CalamineWorkbook.from_filelike, io.BytesIO(data))
        self.sheet_names: list[str] = list(self._book.sheet_names)

    def _guarded(self, call: Any, *arguments: object) -> Any:
        try:
            return call(*arguments)
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in the library is no Exception.
            raise ReadError(f"{self.name}: the workbook is damaged or locked ({error})") from None

    def rows(self, sheet: str) -> list[list[str]]:
        cells = self._guarded(lambda: self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
        return [[as_text(cell) for cell in row] for row in cells]

    def text(self, sheet: str) -> SheetText:
        if sheet not in self.sheet_names:
            known = ", ".join(map(quoted, self.sheet_names))
            raise ReadError(f"{self.name}: there is no sheet {quoted(sheet)}; the sheets are {known}")
        return sheet_text(self.name, sheet, self.rows(sheet))

    def filled_sheets(self) -> Iterator[SheetText]:
        texts = map(self.text, self.sheet_names)
        return (text for text in texts if text.content.strip(',"\n '))

    def first_sheet(self) -> SheetText:
        if (text := next(self.filled_sheets(), None)) is None:
            raise ReadError(f"{self.name}: the workbook is empty")
        return text


def _prepared(data: bytes, name: str) -> bytes:
    """Refuses huge sheets. The library reads an error such as #REF! as an empty cell, so errors are made text."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
                raise ReadError(f"{name}: unpacked, the workbook is beyond the limit of {_MOST_UNPACKED >> 20:,} MB")
            members = {member: archive.read(member) for member in archive.namelist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise ReadError(f"{name}: the workbook is damaged or locked ({error})") from None
    for member, content in members.items():
        rows, columns = _ods_extent(content) if member == "content.xml" else _xlsx_extent(content)
        if rows * columns > _MOST_CELLS:
            corner = f"{column_letters(columns - 1)}{rows}"
            raise ReadError(f"{name}: a sheet reaches to {corner}, beyond the limit of {_MOST_CELLS:,} cells")
    if not any(b' t="e"' in content for content in members.values()):
        return data
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, _XLSX_ERROR.sub(rb'\1 t="str"', content))
    return mended.getvalue()


def _xlsx_extent(sheet: bytes) -> tuple[int, int]:
    """The numbers of rows and columns from A1 to the farthest cell."""
    rows, letters = 0, b""
    for cell in _XLSX_CELL.finditer(sheet):
        rows = max(rows, int(cell[2]))
        if (len(cell[1]), cell[1]) > (len(letters), letters):
            letters = cell[1]
    return rows, sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_extent(content: bytes) -> tuple[int, int]:
    """The numbers of rows and columns up to the farthest value. One tag may stand for many equal rows or cells."""
    rows = columns = row = column = 0
    for kind, attributes in _ODS_ROW_OR_CELL.findall(content):
        repeated = re.search(rb'-repeated="([0-9]{1,18})"', attributes)
        count = int(repeated[1]) if repeated else 1
        if kind == b"-cell":
            column += count
            if b"value-type" in attributes:
                rows, columns = max(rows, row), max(columns, column)
        elif kind == b"-row":
            row, column = row + count, 0
        else:  # A new sheet begins.
            row = column = 0
    return rows, columns
