"""Which rows are summaries: by levels, by WBS codes under any heading, by indents, or by ids such as D above D1."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ....engine.model.plan.outline import parents_by_level
from ..activity_table.summaries import depths_by_code
from .entries import Entries
from .roles import ROW_NUMBERS


def parents_of(entries: Entries) -> dict[int, int]:
    """Maps each row that lies under a summary to that summary's row."""
    rows, levels = entries.rows, entries.roles.cells("level")
    if all(re.fullmatch("[0-9]{1,3}", levels[row]) for row in rows):
        return _parents(rows, [int(levels[row]) for row in rows])
    outlines = (_parents(rows, depths) for depths in _hinted_depths(entries))
    return next((parents for parents in outlines if parents and _is_plausible(entries, parents)), {})


def _parents(rows: list[int], depths: list[int]) -> dict[int, int]:
    return {row: rows[parent] for row, parent in zip(rows, parents_by_level(depths)) if parent is not None}


def _hinted_depths(entries: Entries) -> Iterator[list[int]]:
    """Yield each possible list of the rows' depths: from codes, then from indents, then from ids."""
    roles, grid, rows = entries.roles, entries.grid, entries.rows
    known_columns = [
        at for role in ("wbs", "id", "name") if (at := roles.columns.get(role, ROW_NUMBERS)) != ROW_NUMBERS
    ]
    for column in [*known_columns, *(at for at in roles.free_columns() if grid.clues[at] in ("", "id", "name"))]:
        codes = [grid.columns[column][row] for row in rows]
        # Decimal numbers look like codes, but their first children would not all be numbered 1.
        firsts = [after for code, after in pairwise(codes) if after.startswith(f"{code}.")]
        if column in known_columns or (len(set(codes)) == len(codes) and all(code.endswith(".1") for code in firsts)):
            yield depths_by_code(codes)
    # Two leading blanks make one level.
    for column in reversed(known_columns):
        typed = ["".join(grid.rows[row].cells[column : column + 1]) for row in rows]
        yield [(len(cell) - len(cell.lstrip())) // 2 for cell in typed]
    # A row D with no duration is the summary of the rows D1, D2 and so on that follow it.
    depths, heading = [], None
    for row in rows:
        is_below = heading is not None and re.match(rf"{re.escape(heading)}\W?[0-9]", entries.ids[row]) is not None
        depths.append(int(is_below))
        if not is_below:
            heading = entries.ids[row] if entries.lengths[row] is None else None
    yield depths


def _is_plausible(entries: Entries, parents: dict[int, int]) -> bool:
    """Whether no summary is shorter than a row below it, or linked to one."""
    linked = {frozenset((link.source, link.target)) for link in entries.links}
    for row, parent in parents.items():
        length, whole = entries.lengths[row], entries.lengths[parent]
        is_longer = length and whole and length.unit == whole.unit and length.amount > whole.amount
        if is_longer or frozenset((row, parent)) in linked:
            return False
    return True
