"""Finding the header, and which heading is which column."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NoReturn

from ....engine.model import limits
from ...text_tools.text import Text
from ..headings import HEADINGS, LINK_COLUMNS, column_of, heading_key
from ..table import Table, allow_long_cells, find_header

# Without an id, these hold one: Activity, Description, Duration is the textbooks' table.
_IN_PLACE_OF_ID = ("activity", "task")
WBS = ("wbs", "wbscode", "outlinenumber", "pspcode")
# These could name a resource too, so they count only in a table with no plainer heading for links.
_LOOSE_LINK_HEADINGS = {
    column: re.compile(f"(immediate|direct)?(ly)?({words})(activity|activities|tasks?)?(ids?|nos?|s)?")
    for column, words in (
        ("predecessors", "predecessor|preceding|precededby|precedence|dependency|dependencies|follows|prerequisite"),
        ("successors", "successor|succeeding|followedby|precedes"),
    )
}


def _is_whole(keys: set[str]) -> bool:
    columns = set(map(column_of, keys))
    return "duration" in columns and ("id" in columns or not keys.isdisjoint((*_IN_PLACE_OF_ID, *WBS)))


def recognises(text: Text) -> bool:
    return find_header(text, _is_whole) is not None


def count_rows(text: Text) -> int:
    """Quickly, so that too long a table is refused before the work is done. Settings, in brackets, do not count."""
    header = find_header(text, _is_whole) or _refuse(text)
    allow_long_cells(text)
    records = csv.reader(islice(text.lines, header.line + 1, None), delimiter=header.delimiter, skipinitialspace=True)
    count = 0
    with suppress(csv.Error):  # The reader proper says where.
        for record in records:
            content = "".join(record).strip()
            if content and not content.startswith("["):
                count += 1
    if count > limits.ACTIVITIES:
        text.fail(header.line, f"{count:,} activities are beyond the limit of {limits.ACTIVITIES:,}")
    return count


def imposes_dates(headings: Sequence[str]) -> bool:
    return any(column_of(heading_key(heading)) in ("not_before", "finish_by") for heading in headings)


def open_table(text: Text) -> Table:
    """Of two columns that could stand in for the id, it is the one that the links name."""
    header = find_header(text, _is_whole) or _refuse(text)
    keys = [heading_key(cell) for cell in header.cells]
    if "id" in map(column_of, keys):
        return Table(text, header, _names(keys, HEADINGS["id"]))
    choices = [_names(keys, own) for own in (_IN_PLACE_OF_ID, WBS) if not set(own).isdisjoint(keys)]
    if len(choices) == 1:
        return Table(text, header, choices[0])
    return Table(text, header, max(choices, key=lambda names: _links_that_fit(Table(text.fresh(), header, names))))


def _names(keys: list[str], id_keys: Sequence[str]) -> dict[str, str]:
    """A column of links goes by its kind and its heading's key, as in "predecessors pred2"."""
    names = {key: f"{column} {key}" for key in keys if (column := column_of(key)) in LINK_COLUMNS} or {
        key: f"{column} {key}" for key in keys for column, loose in _LOOSE_LINK_HEADINGS.items() if loose.fullmatch(key)
    }
    for column, known in {**HEADINGS, "id": id_keys}.items():
        found = [key for key in keys if (key in known or column_of(key) == column) and key not in names]
        if found:
            names[next((key for key in known if key in found), found[0])] = column
    return names


def _links_that_fit(table: Table) -> int:
    ids = {row["id"].raw for row in table.rows}
    cells = (row[column].raw for column in link_columns(table) for row in table.rows)
    return sum(re.split(r"[;,+]|[FS]{2}\b", cell)[0].strip() in ids for cell in cells if cell)


def link_columns(table: Table) -> list[str]:
    return [column for column in table.columns if column not in table.others and column.startswith(LINK_COLUMNS)]


def _refuse(text: Text) -> NoReturn:
    if header := find_header(text, lambda keys: any(map(column_of, keys))):
        columns = {column_of(heading_key(cell)) for cell in header.cells}
        lacking = " or ".join(column for column in ("id", "duration") if column not in columns)
        text.fail(header.line, f"an activity table needs an id and a duration, but no column is headed {lacking}")
    text.fail(0, "expected an activity table, with the columns id and duration at the least")
