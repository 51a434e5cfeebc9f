"""Rows gathered into tables, and the tables as text."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from .....engine.model.plan import Kept, Plan
from .....engine.model.plan.user_data import NOTHING_KEPT, computed_part, kept_rows
from .....parsers.plans.xer import codes
from .....parsers.tables.escapes import escape

Cells = Mapping[str, object]
"""A value is text as it is to stand in the file, a number, a moment, a truth value, or None for an empty cell."""

# P6 imports the tables in the order of the file, so each must come after those that it refers to.
_ORDER = """CURRTYPE MEMOTYPE OBS UDFTYPE PROJECT CALENDAR SCHEDOPTIONS PROJWBS RSRC ACTVTYPE RSRCRATE TASK WBSMEMO
ACTVCODE PROJCOST TASKMEMO TASKPRED TASKRSRC TASKACTV UDFVALUE""".split()
_CONTROLS = re.compile(r"[\x00-\x1f]")


def cell(text: str) -> str:
    """A user's text. A tab or a line end would end the cell, so they are escaped."""
    return escape(text).replace('"', '""')


def hours(minutes: float | None) -> float | None:
    return None if minutes is None else minutes / 60


def code_of(meanings: Mapping[str, object], meaning: object) -> str:
    return next(code for code, candidate in meanings.items() if candidate == meaning)


class Tables:
    """The tables of an XER file. They begin with the rows that the plan kept, and the columns that its file had."""

    def __init__(self, plan: Plan) -> None:
        layout = next(iter(kept_rows(plan.kept, codes.COLUMNS)), NOTHING_KEPT)
        self._columns = {name: str(columns).split() for name, columns in layout.items()}
        self._rows: dict[str, list[dict[str, str]]] = defaultdict(list)
        currencies = [row for row in kept_rows(plan.kept, "CURRTYPE") if row.get("curr_short_name") == plan.currency]
        self._decimal_mark = currencies[0].get("decimal_symbol") if currencies else "."
        for name in plan.kept.keys() - {codes.COLUMNS, "PROJECT"}:
            self.add_kept(name, plan.kept)

    def __contains__(self, name: str) -> bool:
        return bool(self._rows.get(name))

    def rows(self, name: str) -> list[dict[str, str]]:
        return self._rows.get(name, [])

    def add(self, name: str, values: Cells, kept: Kept = NOTHING_KEPT, defaults: Cells | None = None) -> None:
        """Add a row. The `values` override what was `kept`. The `defaults` are for a row that P6 did not write."""
        from_file = {
            column: text for column, text in (*kept.items(), *computed_part(kept).items()) if isinstance(text, str)
        }
        is_from_p6 = name in self._columns and from_file
        cells = {**({} if is_from_p6 else defaults or {}), **from_file, **values}
        self._rows[name].append({column: self._spelled(value) for column, value in cells.items()})

    def add_kept(self, name: str, owner: Kept) -> None:
        for row in kept_rows(owner, name):
            self.add(name, {}, row)

    def _spelled(self, value: object) -> str:
        if isinstance(value, str):
            return value if value.isprintable() else _CONTROLS.sub(" ", value)
        if isinstance(value, bool):
            return "Y" if value else "N"
        if isinstance(value, datetime):
            return value.isoformat(" ", "minutes")
        if isinstance(value, float):
            return f"{value:.8f}".rstrip("0").removesuffix(".").replace(".", "," if self._decimal_mark == "," else ".")
        return "" if value is None else str(value)

    def number_rows(self, name: str, column: str) -> None:
        """Give a number to each row that has none."""
        rows = self.rows(name)
        last = max((int(row[column]) for row in rows if row.get(column, "").isdecimal()), default=0)
        for number, row in enumerate((row for row in rows if not row.get(column)), last + 1):
            row[column] = str(number)

    def _table_names(self) -> list[str]:
        """The tables of the plan's own file, in their order. Each new one goes before those that may refer to it."""
        names = list(self._columns)
        for name in (*_ORDER, *sorted(self._rows)):
            if name in self and name not in names:
                later = _ORDER[_ORDER.index(name) :] if name in _ORDER else []
                names.insert(next((place for place, other in enumerate(names) if other in later), len(names)), name)
        return names

    def text(self, header: str) -> str:
        lines = [f"{codes.HEADER}\t{header}"]
        for name in self._table_names():
            rows, columns = self.rows(name), dict.fromkeys(self._columns.get(name, ()))
            every_column = name not in self._columns
            columns.update((column, None) for row in rows for column, value in row.items() if value or every_column)
            lines += [f"%T\t{self._spelled(name)}", "\t".join(["%F", *map(self._spelled, columns)])]
            lines += ["\t".join(["%R", *(row.get(column, "") for column in columns)]) for row in rows]
        return "\r\n".join([*lines, "%E", ""])
