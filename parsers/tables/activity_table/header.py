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
# They match keys such as "immediatepredecessors" and "precedingactivityids".
_LOOSE_LINK_HEADINGS = {
    column: re.compile(f"(immediate|direct)?(ly)?({words})(activity|activities|tasks?)?(ids?|nos?|s)?")
    for column, words in (
        ("predecessors", "predecessor|preceding|precededby|precedence|dependency|dependencies|follows|prerequisite"),
        ("successors", "successor|succeeding|followedby|precedes"),
    )
}
# What ends the first id in a cell of links: the FS of "12FS+2", or the semicolon of "12; 14".
_END_OF_FIRST_ID = re.compile(r"[;,+]|[FS]{2}\b")


def _has_id_and_duration(keys: set[str]) -> bool:
    """Whether these heading keys make the header of an activity table."""
    columns = set(map(column_of, keys))
    return "duration" in columns and ("id" in columns or not keys.isdisjoint((*_IN_PLACE_OF_ID, *WBS)))


def recognises(text: Text) -> bool:
    return find_header(text, _has_id_and_duration) is not None


def count_rows(text: Text) -> int:
    """Count the activities quickly, so that too long a table is refused before it is read.

    Settings, whose ids are in brackets, do not count.
    """
    header = find_header(text, _has_id_and_duration) or _refuse(text)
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
    """Find the header and read the rows. If two columns could hold the ids, take the one that the links name."""
    header = find_header(text, _has_id_and_duration) or _refuse(text)
    keys = [heading_key(cell) for cell in header.cells]
    if "id" in map(column_of, keys):
        return Table(text, header, _column_names(keys, HEADINGS["id"]))
    choices = [_column_names(keys, id_keys) for id_keys in (_IN_PLACE_OF_ID, WBS) if not set(id_keys).isdisjoint(keys)]
    if len(choices) == 1:
        return Table(text, header, choices[0])
    return Table(text, header, max(choices, key=lambda names: _links_that_fit(Table(text.fresh(), header, names))))


def _column_names(keys: list[str], id_keys: Sequence[str]) -> dict[str, str]:
    """Map heading keys to column names.

    There may be several columns of links, so the name of each is its kind and its key, as in "predecessors pred2".
    """
    names = {key: f"{column} {key}" for key in keys if (column := column_of(key)) in LINK_COLUMNS}
    if not names:
        for key in keys:
            for column, loose in _LOOSE_LINK_HEADINGS.items():
                if loose.fullmatch(key):
                    names[key] = f"{column} {key}"
    for column, known in {**HEADINGS, "id": id_keys}.items():
        found = [key for key in keys if (key in known or column_of(key) == column) and key not in names]
        if found:
            names[next((key for key in known if key in found), found[0])] = column
    return names


def _links_that_fit(table: Table) -> int:
    """Count the cells of links whose first entry is an id in the table."""
    ids = {row["id"].raw for row in table.rows}
    cells = (row[column].raw for column in link_columns(table) for row in table.rows)
    return sum(_END_OF_FIRST_ID.split(cell)[0].strip() in ids for cell in cells if cell)


def link_columns(table: Table) -> list[str]:
    return [column for column in table.columns if column not in table.others and column.startswith(LINK_COLUMNS)]


def _refuse(text: Text) -> NoReturn:
    if header := find_header(text, lambda keys: any(map(column_of, keys))):
        columns = {column_of(heading_key(cell)) for cell in header.cells}
        lacking = " or ".join(column for column in ("id", "duration") if column not in columns)
        text.fail(header.line, f"an activity table needs an id and a duration, but no column is headed {lacking}")
    text.fail(0, "expected an activity table, with the columns id and duration at the least")
