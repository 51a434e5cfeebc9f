"""The file as tables of rows, with typed access to their cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from datetime import datetime
from functools import lru_cache
from typing import TypeVar

from ....engine.model import limits
from ....engine.model.plan.user_data import COMPUTED, Kept, kept_of
from ...tables.escapes import unescape
from ...text_tools.text import Text, quoted
from . import codes

Value = TypeVar("Value")

# A malformed value in any other column is left out with a warning, and does not refuse the file.
_AFFECT_SCHEDULE = frozenset(
    """plan_start_date plan_end_date last_recalc_date target_drtn_hr_cnt remain_drtn_hr_cnt lag_hr_cnt pred_type
    cstr_type cstr_date cstr_type2 cstr_date2 act_start_date act_end_date resume_date expect_end_date task_type
    max_qty_per_hr target_qty_per_hr remain_qty_per_hr sched_calendar_on_relationship_lag""".split()
)
# As in "12", "-1.5", "1,5" or "2E3".
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,3})?")
# As in "2027-03-01" or "2027-03-01 08:00". Any seconds are ignored.
_MOMENT = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})(?:[ T]+([0-9]{1,2})[:.]([0-9]{2})(?:[:.][0-9.]+)?)?")
# A file repeats a few values very often, so their conversions are cached.
_CACHE_SIZE = 1 << 13


@lru_cache(_CACHE_SIZE)
def number_in(cell: str) -> float | None:
    """XER groups no digits, so a comma can only be a decimal mark."""
    if not _NUMBER.fullmatch(cell) or abs(value := float(cell.replace(",", "."))) > limits.NUMBER:
        return None
    return int(value) if value.is_integer() else value


@lru_cache(_CACHE_SIZE)
def moment_in(cell: str) -> datetime | None:
    if (match := _MOMENT.fullmatch(cell)) is None:
        return None
    year, month, day, hour, minute = (int(part or 0) for part in match.groups())
    try:
        return datetime(year, month, day, hour, minute)
    except ValueError:
        return None


def text_in(cell: str) -> str:
    return unescape(cell.replace('""', '"').replace(codes.LINE_BREAK, "\n").strip())


class Row:
    """`cells` has those that are not empty, by column."""

    __slots__ = ("cells", "file", "line", "table")

    def __init__(self, file: Text, table: "Table", line: int, cells: dict[str, str]) -> None:
        self.file, self.table, self.line, self.cells = file, table, line, cells

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def text(self, column: str) -> str:
        return text_in(self.cells[column]) if column in self.cells else ""

    def flag(self, column: str, *, default: bool = False) -> bool:
        return self.cells[column].upper() == "Y" if column in self.cells else default

    def number(self, column: str) -> float | None:
        return self._typed(column, number_in, "a number")

    def minutes(self, column: str) -> float | None:
        """From hours, to the second."""
        if (hours := self.number(column)) is None:
            return None
        seconds = round(hours * 3600)
        return seconds / 60 if seconds % 60 else seconds // 60

    def moment(self, column: str) -> datetime | None:
        return self._typed(column, moment_in, "a date such as 2027-03-01 08:00")

    def coded(self, column: str, meanings: Mapping[str, Value]) -> Value | None:
        cell = self.cells.get(column)
        if cell is not None and cell not in meanings:
            return self._typed(column, meanings.get, f"one of {', '.join(meanings)}")
        return None if cell is None else meanings[cell]

    def _typed(self, column: str, parse: Callable[[str], Value | None], expected: str) -> Value | None:
        cell = self.cells.get(column)
        if cell is None or not (cell := cell.strip()):
            return None
        value = parse(cell)
        if value is None and column in _AFFECT_SCHEDULE:
            self.fault(f"expected {expected} in {column}, but found {quoted(cell)}", column)
        elif value is None:
            self.file.warn_once(
                column, f"line {self.line + 1}: {quoted(cell)} is no value for {column}, and is left out"
            )
        return value

    def fault(self, message: str, column: str = "") -> None:
        columns = None
        if column in self.table.columns:
            *before, cell = self.file.lines[self.line].split("\t")[: self.table.columns.index(column) + 2]
            first = sum(len(own) + 1 for own in before)
            columns = first, first + len(cell)
        self.file.fault(self.line, message, columns)

    def kept(self, modelled: Collection[str] = (), *, dated: bool = False, **inner: tuple[Kept, ...]) -> Kept:
        """The cells that the plan does not model, and any `inner` rows of other tables that belong to this one.

        For a row that is `dated`, what P6 computed is set apart, so that it can be dropped when the row moves.
        """
        members: dict[str, object] = {column: cell for column, cell in self.cells.items() if column not in modelled}
        if dated and (columns := self.table.dated_columns):
            members[COMPUTED] = (kept_of({name: members.pop(name) for name in columns if name in members}),)
        members.update((name, rows) for name, rows in inner.items() if rows)
        return kept_of(members)


class Table:
    def __init__(self) -> None:
        self.columns: list[str] = []
        self.dated_columns: list[str] = []
        self.rows: list[Row] = []


class Tables:
    """Readers `take` the rows that they model. What is left is kept as it stands."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.header: list[str] = []
        self.by_name: dict[str, Table] = {}
        self._read_lines()

    def rows(self, name: str) -> list[Row]:
        return self.by_name[name].rows if name in self.by_name else []

    def take(self, name: str, wanted: Callable[[Row], bool] | None = None) -> list[Row]:
        """Remove from a table the wanted rows, or all of them, and return them."""
        taken: list[Row] = []
        left: list[Row] = []
        for row in self.rows(name):
            if wanted is None or wanted(row):
                taken.append(row)
            else:
                left.append(row)
        if taken:
            self.by_name[name].rows = left
        return taken

    def take_by(self, name: str, column: str, owners: Collection[str]) -> dict[str, list[Row]]:
        """The rows whose `column` names one of the owners, by owner."""
        grouped: dict[str, list[Row]] = defaultdict(list)
        for row in self.take(name, lambda row: row.cells.get(column) in owners):
            grouped[row.cells[column]].append(row)
        return grouped

    def _read_lines(self) -> None:
        text, table, ended = self.text, None, False
        for number, line in self._joined_lines():
            mark, *cells = line.rstrip(" \t").split("\t")
            mark = mark.strip()
            if mark == "%R" and table and table.columns:
                self._add_row(table, number, cells)
            elif mark == "%T" and cells:
                table, ended = self.by_name.setdefault(cells[0].strip().upper(), Table()), False
            elif mark == "%F" and table:
                table.columns = [cell.strip() for cell in cells if cell.strip()]
                table.dated_columns = [name for name in table.columns if name in codes.DATED_COLUMNS]
            elif mark == codes.HEADER and not self.by_name:
                self.header = [cell.strip() for cell in cells]
            elif mark == "%E":
                table, ended = None, True
            elif line.strip():
                text.fault(number, "expected %T and a table's name, %F and its columns, then %R and a row")
        if not ended:
            text.fail_at_end("the file ends without %E, so it was cut short")
        text.raise_faults()

    def _joined_lines(self) -> list[tuple[int, str]]:
        """A note may hold a bare line end, so a line with no mark goes on from the row before it."""
        lines: list[tuple[int, list[str]]] = []
        for number, line in enumerate(self.text.lines):
            if line.startswith("%R\t") or not lines or re.match(r"\s*%[TFRE]\b", line):
                lines.append((number, [line]))
            elif line.strip():
                _, parts = lines[-1]
                if parts[0].startswith("%R"):
                    parts.append(line)
                else:
                    lines.append((number, [line]))
        return [(number, codes.LINE_BREAK.join(parts)) for number, parts in lines]

    def _add_row(self, table: Table, number: int, cells: list[str]) -> None:
        columns = table.columns
        if len(cells) > len(columns):
            self.text.fault(number, f"this row has {len(cells)} cells, but its table has {len(columns)} columns")
        table.rows.append(Row(self.text, table, number, {name: cell for name, cell in zip(columns, cells) if cell}))
