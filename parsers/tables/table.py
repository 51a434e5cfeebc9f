"""CSV tables, as spreadsheets save them in any locale."""

import csv
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, NoReturn

from ...engine.model import limits
from ..text_tools.text import Text, leading_lines, quoted
from .escapes import from_cell
from .headings import heading_key

DELIMITERS = ",;\t|"
TITLE_LINES = 12
_LONGEST_HEADER = 1 << 17  # characters; the csv module takes cells of that length at the least
_GROUP_MARKS = " \xa0\u202f'’"
# As in "1,234" or "1.234", where the mark may be a decimal point or may separate thousands.
_AMBIGUOUS_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# As in "12", "-1.5", "1,5", ".5" or "2e3".
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
# The blank or apostrophe in "1 234" or "1'234".
_THOUSANDS_BLANK = re.compile(rf"(?<=\d)[{_GROUP_MARKS}](?=\d{{3}}\b)")


class Cell(NamedTuple):
    """`raw` is the cell as it stands, trimmed; `line` and `column` say where."""

    raw: str
    line: int
    column: int

    @property
    def text(self) -> str:
        return from_cell(self.raw)


Row = dict[str, Cell]


class Header(NamedTuple):
    line: int
    delimiter: str
    cells: Sequence[str]


def find_header(text: Text, wanted: Callable[[set[str]], bool]) -> Header | None:
    """The first line, below any title, whose headings are the wanted ones."""
    if not text.has_words:
        return None
    lines = [entry for entry in leading_lines(text, 4 * TITLE_LINES) if entry[1].strip(DELIMITERS + ' "')]
    for number, line in lines[:TITLE_LINES]:
        for delimiter in sorted(DELIMITERS, key=line.count, reverse=True):
            if delimiter in line and len(line) < _LONGEST_HEADER:
                cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
                if wanted({heading_key(cell) for cell in cells}):
                    return Header(number, delimiter, cells)
    return None


def allow_long_cells(text: Text) -> None:
    """A list of predecessors may be longer than the csv module likes. Its limit is global, so we only raise it."""
    if len(text.content) > csv.field_size_limit():
        csv.field_size_limit(max(csv.field_size_limit(), max(map(len, text.lines))))


def span_of_cell(line: str, delimiter: str, column: int) -> tuple[int, int] | None:
    """Where a cell stands in its line."""
    mark = re.escape(delimiter)
    # A cell begins the line or follows a delimiter. It is quoted, as in "a, ""b"" c", or runs to the next delimiter.
    pattern = rf'(?:^|(?<={mark}))( *"(?:[^"]|"")*"[^{mark}]*|[^{mark}]*)'
    spans = [match.span(1) for match in re.finditer(pattern, line[:10_000])]
    return spans[column] if column < len(spans) else None


class Table:
    """Rows as cells by column. `names` maps headings, in the form of `heading_key`, to the columns' names.

    A column that is not among them goes by its heading as written, and is listed in `others`.
    """

    def __init__(self, text: Text, header: Header, names: Mapping[str, str]) -> None:
        self.text = text
        self.header = header
        self.columns: dict[str, int] = {}
        self.others: list[str] = []
        for position, heading in enumerate(header.cells):
            name = names.get(heading_key(heading), heading)
            if name in self.columns:
                self.fault(Cell(heading, header.line, position), f"the column {quoted(heading)} comes twice")
            elif name:
                self.columns[name] = position
                if heading_key(heading) not in names:
                    self.others.append(name)
        self.rows = self._rows()

    def _rows(self) -> list[Row]:
        allow_long_cells(self.text)
        first = line = self.header.line + 1
        reader = csv.reader(
            (content + "\n" for content in self.text.lines[first:]),
            delimiter=self.header.delimiter,
            skipinitialspace=True,
        )
        named = set(self.columns.values())
        rows = []
        try:
            for record in reader:
                next_line = first + reader.line_num
                spans_lines = next_line > line + 1
                if spans_lines and next_line >= len(self.text.lines) and record[-1].endswith("\n"):
                    self.text.fail(line, "a quotation mark opens here and never closes")
                values = [value.strip() for value in record]
                for position, value in enumerate(values):
                    if value and position not in named:
                        self.fault(Cell(value, line, position), f"{quoted(value)} stands in a column with no heading")
                if any(values):
                    values += [""] * len(self.header.cells)
                    rows.append({name: Cell(values[at], line, at) for name, at in self.columns.items()})
                line = next_line
        except csv.Error as error:
            self.text.fail(line, f"this is not valid CSV: {error}")
        return rows

    def _span(self, cell: Cell) -> tuple[int, int] | None:
        return span_of_cell(self.text.lines[cell.line], self.header.delimiter, cell.column)

    def indent(self, cell: Cell) -> int:
        """How many blanks stood before the cell's text."""
        start, end = self._span(cell) or (0, 0)
        written = self.text.lines[cell.line][start:end].replace('"', "")
        return len(written) - len(written.lstrip())

    def fault(self, cell: Cell, message: str) -> None:
        self.text.fault(cell.line, message, self._span(cell))

    def fail(self, cell: Cell, message: str) -> NoReturn:
        self.fault(cell, message)
        raise self.text.error()

    def number(self, cell: Cell, what: str, *, whole: bool = False) -> float | None:
        """None for an empty cell, and after a fault. 1,234 and 1.234 can mean two things, so they are faults."""
        if not cell.raw:
            return None
        word = _THOUSANDS_BLANK.sub("", cell.text).replace("−", "-")
        if _AMBIGUOUS_NUMBER.fullmatch(word) and (whole or "," in word or self.header.delimiter != ","):
            self.fault(
                cell,
                f"{quoted(cell.raw)} may hold a decimal or a thousands mark; write {what} without either",
            )
            return None
        # Remove thousands marks where they are beyond doubt: 1,234,567 and 1,234.5, or 1.234.567 and 1.234,5.
        for group, point in ((",", "."), (".", ",")):
            if re.fullmatch(rf"[-+]?\d{{1,3}}(([{group}]\d{{3}}){{2,}}|([{group}]\d{{3}})+[{point}]\d+)", word):
                word = word.replace(group, "")
        if _NUMBER.fullmatch(word):
            value = float(word.replace(",", "."))
            if abs(value) <= limits.NUMBER and (value.is_integer() or not whole):
                return int(value) if value.is_integer() else value
        self.fault(cell, f"expected {what}, a {'whole ' if whole else ''}number, but found {quoted(cell.raw)}")
        return None

    def whole(self, cell: Cell | None, what: str) -> int | None:
        value = None if cell is None else self.number(cell, what, whole=True)
        return None if value is None else int(value)
