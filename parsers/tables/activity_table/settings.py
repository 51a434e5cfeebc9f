"""The rows that are not activities: those whose id is in brackets, such as [capacity], and a row of sums."""

import re
from collections.abc import Collection

from ...text_tools.text import Text, quoted
from ..headings import OWN_COLUMNS, heading_key
from ..table import Cell, Row, Table
from .header import link_columns

OF_RESOURCES = ("resource", "capacity", "kind", "key")
_OF_THE_PROJECT = ("title", "start", "unit", "weekdays", "holidays", "deadline")
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "somme", "suma")


def has_settings(text: Text) -> bool:
    """Whether any row is a setting, such as [capacity]. The brackets may have been left out."""
    names = "|".join((*OF_RESOURCES, *_OF_THE_PROJECT))
    bracketed = rf"(?<!')\[ ?({names}) ?\]"
    bare = r"^(capacity|weekdays|holidays|unit)[,;\t|]"
    return re.search(f"{bracketed}|{bare}", text.content, re.IGNORECASE | re.MULTILINE) is not None


def rough_duration(row: Row) -> int | None:
    """The number that a duration begins with, or None.

    It reports no fault, because it is used to decide whether the row is an activity at all.
    """
    digits = re.match("[0-9]{1,15}", row["duration"].raw)
    return int(digits[0]) if digits else None


class Settings:
    """Divides the rows of a table into settings and activities.

    `rows` holds the settings by name, and `activities` the other rows. `remarks` names the columns that are reported as
    not read.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self.rows: dict[str, Row] = {}
        self.activities: list[Row] = []
        self.remarks: Collection[str] = ()
        for row in table.rows:
            key = heading_key(row["id"].raw)
            if key in (*OF_RESOURCES, *_OF_THE_PROJECT) and (row["id"].raw.startswith("[") or not row["duration"].raw):
                if self.rows.setdefault(key, row) is not row:
                    table.fault(row["id"], f"the setting [{key}] is given twice")
            else:
                self.activities.append(row)
        self._set_total_aside()

    def _set_total_aside(self) -> None:
        """A last row called Total is the spreadsheet's sum if its duration is empty or adds up the others."""
        if len(self.activities) < 3:
            return
        *others, last = self.activities
        label = last["id"].raw
        # A spreadsheet may number its sum like any row. We write no sums, and a row with links is work.
        is_ours = tuple(self.table.header.cells[: len(OWN_COLUMNS)]) == OWN_COLUMNS
        is_work = is_ours or any(last[column].raw for column in link_columns(self.table))
        if "name" in last and heading_key(label) not in TOTALS and not (label and is_work):
            label = last["name"].raw
        if heading_key(label) not in TOTALS:
            return
        total = sum(rough_duration(row) or 0 for row in others)
        if re.fullmatch(rf"({total}([.,]0*)?\s*[A-Za-z]*)?", last["duration"].raw):
            self.activities.pop()
            self.table.text.warn(last["id"].line, f"the row {quoted(label)} is taken for a sum, and is no activity")

    def values(self, name: str) -> list[Cell]:
        """A row's filled cells, wherever they stand."""
        filled = {column: cell for column, cell in self.rows.get(name, {}).items() if column != "id" and cell.raw}
        if name in ("weekdays", "holidays"):
            filled = {c: cell for c, cell in filled.items() if c not in self.remarks or re.search(r"\d", cell.raw)}
            return list(filled.values())
        return [cell for column, cell in filled.items() if column not in self.remarks] or list(filled.values())[:1]

    def value(self, name: str) -> Cell | None:
        """The first value of a setting. Any further values are reported as not read."""
        cells = self.values(name)
        self._report_unread(name, cells[1:])
        return cells[0] if cells else None

    def of_resource(self, name: str, column: str) -> Cell:
        return self.rows[name][column] if name in self.rows else Cell("", 0, 0)

    def refuse_strays(self, resources: Collection[str]) -> None:
        """Report values of resource settings that stand under no resource.

        A number there is a fault, because it means that the row's cells have shifted.
        """
        for name in OF_RESOURCES:
            taken = {"id", *resources, *self.remarks}
            strays = [cell for column, cell in self.rows.get(name, {}).items() if cell.raw and column not in taken]
            for cell in strays:
                if cell.raw[0].isdigit():
                    self.table.fault(cell, f"in the row [{name}], each value belongs under its resource's heading")
            self._report_unread(name, strays)

    def _report_unread(self, name: str, cells: list[Cell]) -> None:
        self.table.text.unread += [f"{quoted(cell.raw)} in the row [{name}], on line {cell.line + 1}" for cell in cells]
