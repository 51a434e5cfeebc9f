"""Users' text, made safe for where it is going."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime

from ..parsers.tables.escapes import to_cell

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode

Cell = str | float | None


def visible(text: str) -> str:
    """Control characters spelled out, so that none can act on a terminal or break a column."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def iso_moment(moment: datetime, *, exact: bool = False) -> str:
    """As in 2027-03-01T08:00. Only an `exact` one shows its seconds, if it has any."""
    return moment.isoformat(timespec="seconds" if exact and moment.second else "minutes")


def json_text(value: object) -> str:
    """One line of JSON. The encoder escapes only the ASCII controls, so the others are done here."""
    text = _encode(value)
    return text if text.isascii() else _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def json_document(members: dict[str, object]) -> str:
    """A key a line, and a line for each object in a list: easy to read, and to compare."""
    lines = []
    for key, value in members.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            rows = ",\n  ".join(map(json_text, value))
            lines.append(f" {json_text(key)}: [\n  {rows}\n ]")
        else:
            lines.append(f" {json_text(key)}: {json_text(value)}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def csv_text(rows: Iterable[Sequence[Cell]], protect: Callable[[str], str] = to_cell) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in rows:
        writer.writerow(
            [protect(cell.encode(errors="replace").decode()) if isinstance(cell, str) else cell for cell in row]
        )
    return buffer.getvalue()
