"""The outline of a table: from a column of levels, from WBS codes, or from indented names."""

import math
import re
from collections.abc import Iterator, Sequence

from ..headings import heading_key
from ..outline import Outline
from ..table import Row, Table
from .header import WBS
from .links import LinkReader
from .settings import Settings, rough_duration

LEVELS = ("outlinelevel", "gliederungsebene", "niveauhierarchique", "niveldeesquema")


def outline_of(table: Table, settings: Settings, links: LinkReader) -> Outline:
    """Take the outline from a column of levels, or else from the first plausible codes or indents.

    A column with a capacity is a resource, whatever its heading, and is not considered.
    """
    rows = settings.activities
    ids = [row["id"].text for row in rows]
    flat = Outline(ids, [0] * len(ids))
    if len(set(ids)) < len(ids):
        return flat  # The model reports the repeated id.
    columns = (column for column in table.columns if not settings.of_resource("capacity", column).raw[:1].isdigit())
    keys = {column: heading_key(table.header.cells[table.columns[column]]) for column in columns}
    for column in (column for column, key in keys.items() if key in LEVELS):
        if all(re.fullmatch("[0-9]{1,3}", row[column].raw) for row in rows):
            return Outline(ids, [int(row[column].raw) for row in rows])
    codes = [column for column, key in keys.items() if key in WBS] + ["id"]
    outlines = (Outline(ids, depths) for depths in _hinted_depths(table, rows, codes))
    return next((outline for outline in outlines if outline.summaries and _is_plausible(outline, rows, links)), flat)


def _hinted_depths(table: Table, rows: Sequence[Row], codes: Sequence[str]) -> Iterator[list[int]]:
    """Yield each possible list of the rows' depths: one for each column of codes, then one from the indents."""
    for column in codes:
        yield depths_by_code([row[column].text for row in rows])
    if any(re.search(r"\s\s", table.text.lines[row["id"].line]) for row in rows):
        # Primavera indents the ids, and gives a summary no name. One blank more is a slip, not a level.
        named = "name" in table.columns and all(row["name"].raw for row in rows)
        indents = [table.indent(row["name" if named else "id"]) for row in rows]
        least = min(indents)
        yield [(indent - least) // 2 for indent in indents]


def depths_by_code(codes: Sequence[str]) -> list[int]:
    """The outline depth of each WBS code.

    2.1 is below a row 2 or 2.0 that comes before it. Without such a row, the code adds no depth.
    """
    above: list[str] = []
    depths = []
    for code in codes:
        while above and (not code.startswith(f"{above[-1]}.") or code == f"{above[-1]}.0"):
            above.pop()
        depths.append(len(above))
        above.append(code.removesuffix(".0").removesuffix("."))
    return depths


def _is_plausible(outline: Outline, rows: Sequence[Row], links: LinkReader) -> bool:
    """Whether no summary is shorter than a row below it, or linked to one.

    The test is needed because leading blanks may be mere alignment.
    """
    lengths = {row["id"].text: length for row in rows if (length := rough_duration(row)) is not None}
    linked = {row["id"].text: links.named_by(row) for row in rows}
    return not any(
        lengths.get(leaf, 0) > lengths.get(summary, math.inf) or summary in linked[leaf] or leaf in linked[summary]
        for summary in outline.summaries
        for leaf in outline.leaves[summary]
    )
