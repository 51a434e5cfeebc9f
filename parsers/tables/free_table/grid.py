"""A table's cells, below its title and headings, before anything is known about its columns."""

import csv
import re
from collections import Counter
from itertools import pairwise, zip_longest
from statistics import median_low
from typing import NamedTuple

from ....engine.model import limits
from ....engine.model.plan.tasks import TimeUnit
from ...text_tools.text import Text, leading_lines, quoted
from ..table import DELIMITERS, TITLE_LINES, allow_long_cells, span_of_cell
from ..workbook import column_letters
from .clues import clue_in
from .durations import length_in, unit_named

# The delimiter and the header are sought in this many leading lines.
_LEADING_LINES = 40
_MOST_COLUMNS = 1000
# A row with fewer filled cells than this share of the usual number is a title or a note.
_FULL_ROW = 0.6
_TOO_LONG = f"a table that is read by its content is beyond the limit of {limits.TASKS:,} rows"


class Record(NamedTuple):
    """The cells are as typed, with their blanks."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell.strip() for cell in self.cells if cell.strip()]


class Grid:
    """`columns` holds the trimmed cells of the `rows`, by column. A table with no header has empty `headings`."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.delimiter = _delimiter_of(text)
        records = self._records()
        header = _header_among(records[:_LEADING_LINES])
        self.has_header = header is not None
        self.line = records[header or 0].line if records else 0
        self.titles = [" ".join(record.filled) for record in records[: header or 0]]
        self.rows = records[0 if header is None else header + 1 :]
        self.units = self._take_units()
        if len(self.rows) > limits.TASKS:
            text.fail(self.rows[limits.TASKS].line, _TOO_LONG)
        headings = [] if header is None else self._take_subheadings([cell.strip() for cell in records[header].cells])
        self._leave_out_next_table(headings)
        self.headed_width = max((at + 1 for at, heading in enumerate(headings) if heading), default=0)
        width = max([len(headings), *(len(row.cells) for row in self.rows)])
        if width > _MOST_COLUMNS:
            text.fail(self.line, f"the table is beyond the limit of {_MOST_COLUMNS:,} columns")
        self.headings = headings + [""] * (width - len(headings))
        self.clues = [clue_in(heading) for heading in self.headings]
        self.columns = [[_cell(row, at) for row in self.rows] for at in range(width)]

    def _records(self) -> list[Record]:
        allow_long_cells(self.text)
        lines = self.text.lines
        reader = csv.reader((line + "\n" for line in lines), delimiter=self.delimiter)
        records, line = [], 0
        try:
            for cells in reader:
                spans_lines = reader.line_num > line + 1
                if spans_lines and reader.line_num >= len(lines) and cells[-1].endswith("\n"):
                    self.text.fail(line, "a quotation mark opens here and never closes")
                if any(cell.lstrip().startswith('"') for cell in cells) and line + 1 == reader.line_num:
                    cells = next(csv.reader([lines[line]], delimiter=self.delimiter, skipinitialspace=True))
                while cells and not cells[-1].strip():
                    cells.pop()
                if cells:
                    records.append(Record(line, cells))
                if len(records) > limits.TASKS + TITLE_LINES:
                    self.text.fail(line, _TOO_LONG)
                line = reader.line_num
        except csv.Error as error:
            self.text.fail(line, f"this is not valid CSV: {error}")
        return records

    def _take_units(self) -> dict[int, TimeUnit]:
        """Remove a row of units under the header, and return them by column.

        Such a row may hold only dashes and signs.
        """
        if not self.has_header or not self.rows or any(map(_is_number, self.rows[0].filled)):
            return {}
        cells = self.rows[0].cells
        units = {at: unit for at, cell in enumerate(cells) if len(cell.strip()) > 1 and (unit := unit_named(cell))}
        if units or not "".join(self.rows[0].filled).strip("-%$€£"):
            self.rows.pop(0)
        return units

    def _take_subheadings(self, headings: list[str]) -> list[str]:
        """Join a second row of headings to the first, and remove it from the rows.

        A merged heading, such as Time above Normal and Crash, is saved only in the first of its cells.
        """
        below = [cell.strip() for cell in self.rows[0].cells] if self.rows else []
        pairs = list(zip_longest(headings, below, fillvalue=""))
        splits = (all(left) and right[1] and not right[0] for left, right in pairwise(pairs))
        if not any(splits) or below[0] or any(map(_is_number, below)):
            return headings
        self.rows.pop(0)
        joined, above = [], ""
        for heading, subheading in pairs:
            above = heading or (above if subheading else "")
            joined.append(f"{above} {subheading}".strip())
        return joined

    def _leave_out_next_table(self, headings: list[str]) -> None:
        """GanttProject lists its resources below its tasks, under other headings that begin with the same two."""
        if len(headings) <= 2:
            return
        for at, row in enumerate(self.rows):
            if row.cells[:2] == headings[:2] and row.cells != headings:
                self.text.unread.append(f"the second table, from line {row.line + 1} on")
                del self.rows[at:]
                return

    def label(self, column: int) -> str:
        heading = self.headings[column]
        return quoted(heading) if heading else f"column {column_letters(column)}"

    def fault(self, row: int, column: int, message: str) -> None:
        line = self.rows[row].line
        self.text.fault(line, message, span_of_cell(self.text.lines[line], self.delimiter, column))


def _cell(row: Record, column: int) -> str:
    return row.cells[column].strip() if column < len(row.cells) else ""


def _is_number(cell: str) -> bool:
    return length_in(cell) is not None


def _delimiter_of(text: Text) -> str:
    """The delimiter found in most lines, and then the one that cuts most lines into equally many cells.

    The comma loses a tie, because commas also stand within lists and numbers.
    """
    lines = [re.sub('"[^"]*"', "", line) for _, line in leading_lines(text, _LEADING_LINES)]

    def score(delimiter: str) -> tuple[int, int, bool]:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return counts.total(), max(counts.values(), default=0), delimiter != ","

    return max(DELIMITERS, key=score)


def _header_among(records: list[Record]) -> int | None:
    """The fullest row above the first full row that has a number."""
    if not records:
        return None
    least = max(2, _FULL_ROW * median_low(len(record.filled) for record in records))
    header, most = None, 0
    for at, record in enumerate(records[:TITLE_LINES]):
        filled = record.filled
        if len(filled) < least:
            continue
        if any(map(_is_number, filled)) and "duration" not in map(clue_in, filled):
            break
        if len(filled) > most:
            header, most = at, len(filled)
            if {"duration", "predecessors"} <= set(map(clue_in, filled)):
                break
    return header
