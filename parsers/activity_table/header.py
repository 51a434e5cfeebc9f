"""Finding the header, and which heading is which column."""

from typing import NoReturn

from ...engine.model.headings import HEADINGS, LINK_COLUMNS, column_of, heading_key
from ..table import Table, find_header
from ..text import Text

# Without an id, these hold one: Activity, Description, Duration is the textbooks' table.
_IN_PLACE_OF_ID = ("activity", "task")


def _is_whole(keys: set[str]) -> bool:
    columns = set(map(column_of, keys))
    return "duration" in columns and ("id" in columns or not keys.isdisjoint(_IN_PLACE_OF_ID))


def recognises(text: Text) -> bool:
    return find_header(text, _is_whole) is not None


def open_table(text: Text) -> Table:
    """A column of links goes by its kind and its heading's key, as in "predecessors pred2"."""
    header = find_header(text, _is_whole) or _refuse(text)
    keys = [heading_key(cell) for cell in header.cells]
    names = {key: f"{column} {key}" for key in keys if (column := column_of(key)) in LINK_COLUMNS}
    for column, known in HEADINGS.items():
        found = [key for key in keys if column_of(key) == column and key not in names]
        if column == "id" and not found:
            found = [key for key in keys if key in _IN_PLACE_OF_ID]
        if found:
            names[next((key for key in known if key in found), found[0])] = column
    return Table(text, header, names)


def _refuse(text: Text) -> NoReturn:
    if header := find_header(text, lambda keys: any(map(column_of, keys))):
        columns = {column_of(heading_key(cell)) for cell in header.cells}
        lacking = " or ".join(column for column in ("id", "duration") if column not in columns)
        text.fail(header.line, f"an activity table needs an id and a duration, but no column is headed {lacking}")
    text.fail(0, "expected an activity table, with the columns id and duration at the least")
