"""How a workbook that we write holds its whole plan: packed on a hidden sheet, with the table as it was written."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from ...engine.model import limits

PLAN_SHEET, STORED_SHEET = "Plan", "punchplan"
_VERSION = "punchplan workbook 1"
_CHARACTERS_A_CELL = 8000


class Stored(NamedTuple):
    """`plan` is the JSON text of the plan. `table` is the table as it was written, against which changes are found."""

    plan: str
    table: list[list[str]]

    def is_shown_by(self, rows: Iterable[Sequence[str]]) -> bool:
        return _comparable(rows) == _comparable(self.table)

    def cells(self) -> list[str]:
        letters = base64.b64encode(zlib.compress(json.dumps(self).encode())).decode()
        firsts = range(0, len(letters), _CHARACTERS_A_CELL)
        return [_VERSION, *(letters[first : first + _CHARACTERS_A_CELL] for first in firsts)]


def stored_in(cells: Sequence[str]) -> Stored | None:
    """None if the cells are damaged, or of a later version."""
    try:
        content = zlib.decompressobj().decompress(base64.b64decode("".join(cells[1:])), limits.FILE_BYTES)
        plan, table = json.loads(content)
        stored = Stored(str(plan), [[str(cell) for cell in row] for row in table])
    except (zlib.error, ValueError, TypeError, RecursionError):
        return None
    return stored if cells[0] == _VERSION else None


def as_text(cell: object) -> str:
    """A number has the 15 digits that a spreadsheet shows."""
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "minutes")
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell is None else str(cell)


def _comparable(rows: Iterable[Sequence[str]]) -> list[list[tuple[int, str]]]:
    """The filled cells, without blanks and escaped underscores, which spreadsheets do not all keep."""
    cells = (("".join(cell.replace("_x005F", "").split()) for cell in row) for row in rows)
    return list(filter(None, ([(column, cell) for column, cell in enumerate(row) if cell] for row in cells)))
