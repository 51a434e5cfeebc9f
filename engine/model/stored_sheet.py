"""How a workbook that we write holds its whole plan: as packed JSON on a hidden sheet, below a fingerprint."""

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time

from . import limits

PLAN_SHEET, STORED_SHEET = "Plan", "punchplan"
_CHARACTERS_A_CELL = 8000


def as_text(cell: object) -> str:
    """A number has the 15 digits that a spreadsheet shows."""
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "minutes")
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def fingerprint(rows: Iterable[Sequence[str]]) -> str:
    """Of a sheet's cells, but for blanks and escaped underscores, which spreadsheets do not all keep."""
    cells = (("".join(cell.replace("_x005F", "").split()) for cell in row) for row in rows)
    filled = [[(column, cell) for column, cell in enumerate(row) if cell] for row in cells]
    return "1:" + hashlib.sha256(json.dumps(list(filter(None, filled))).encode()).hexdigest()


def packed(document: str) -> list[str]:
    letters = base64.b64encode(zlib.compress(document.encode())).decode()
    return [letters[first : first + _CHARACTERS_A_CELL] for first in range(0, len(letters), _CHARACTERS_A_CELL)]


def unpacked(cells: Iterable[str]) -> str:
    """Raises ValueError if the cells are damaged."""
    unpacker = zlib.decompressobj()
    try:
        document = unpacker.decompress(base64.b64decode("".join(cells)), limits.FILE_BYTES)
    except zlib.error as error:
        raise ValueError(error) from None
    if not unpacker.eof:
        raise ValueError("the stored plan is cut short")
    return document.decode()
