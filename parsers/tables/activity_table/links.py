"""Predecessors and successors, such as 12FS-2; 14SS+1."""

import re
from collections.abc import Iterator, Sequence

from ....engine.model import Link
from ....engine.model.links import LinkType
from ...text_tools.text import quoted
from ..escapes import unescape
from ..table import Cell, Row, Table
from .header import link_columns
from .times import Times

# As MS Project writes them in English, German, French and Spanish.
_SPELLINGS: dict[LinkType, str] = {"FS": "FS EA FD FC", "SS": "SS AA DD CC", "FF": "FF EE", "SF": "SF AE DF CF"}
LINK_TYPES = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
# What follows the id in a link, such as "FS", "+2" or "SS - 3d". The groups are type, sign, digits and unit.
_LINK = re.compile(rf"\s*({'|'.join(LINK_TYPES)})?\s*(?:([-+])\s*([0-9]{{1,15}})\s*([^\W\d]*))?", re.IGNORECASE)
# The end of an id is sought within this many characters of the end of its entry.
_LONGEST_SUFFIX = 40


class LinkReader:
    """Reads the cells of all predecessor and successor columns."""

    def __init__(self, table: Table, rows: Sequence[Row]) -> None:
        self.table, self.rows = table, rows
        self.columns = link_columns(table)
        self._ids = {row["id"].text for row in rows}
        self._hyphenated = {match[1] for name in self._ids if (match := re.fullmatch(r"(.+)-[0-9]+", name))}

    def links(self, times: Times) -> list[tuple[Link, Cell]]:
        """A link that both a predecessors and a successors column give counts once."""
        forward: list[tuple[Link, Cell]] = []
        backward: list[tuple[Link, Cell]] = []
        for row in self.rows:
            for column in self.columns:
                own, cell = row["id"].text, row[column]
                noun = column.split()[0].removesuffix("s")  # "predecessor" or "successor"
                for other, kind, lag in self._entries(cell, noun, times):
                    if noun == "successor":
                        forward.append((Link(own, other, kind, lag), cell))
                    else:
                        backward.append((Link(other, own, kind, lag), cell))
        given = {link for link, _ in backward}
        return backward + [(link, cell) for link, cell in forward if link not in given]

    def named_by(self, row: Row) -> set[str]:
        """The ids that the row's links name."""
        return {found[0] for column in self.columns for entry in _listed(row[column]) if (found := self._split(entry))}

    def could_hold_links(self, column: str) -> bool:
        """Whether every entry of a column names another row, and at least one row has no entry."""
        filled = [(row["id"].text, entries) for row in self.rows if (entries := _listed(row[column]))]
        named = ((own, self._split(entry)) for own, entries in filled for entry in entries)
        return 0 < len(filled) < len(self.rows) and all(found and found[0] != own for own, found in named)

    def _entries(self, cell: Cell, noun: str, times: Times) -> Iterator[tuple[str, LinkType, int]]:
        for entry in _listed(cell):
            for word in [entry] if self._split(entry) else entry.split():
                if (found := self._split(word)) is None:
                    ids = quoted(self.table.header.cells[self.table.columns["id"]])
                    message = f"expected a {noun} such as 12 or 12FS-2, but {quoted(entry)} names no activity"
                    self.table.fault(cell, f"{message} in the column {ids}")
                    break
                other, suffix = found
                kind, sign, digits, unit = suffix.groups()
                # 1-3 could be a range, 1+2 a list, and A-2 a mistyped id.
                if digits and not kind and not unit and (digits in self._ids or other in self._hyphenated):
                    meaning = quoted(f"{other}FS{sign}{digits}")
                    self.table.text.warn(cell.line, f"{quoted(word)} is read as one link with a lag, like {meaning}")
                times.note_unit(cell, unit or "")
                yield other, LINK_TYPES[(kind or "FS").upper()], int(sign + digits) if digits else 0

    def _split(self, entry: str) -> tuple[str, re.Match[str]] | None:
        """Split an entry into its id and the rest.

        An id may itself end in FS or -2, so the longest known id at the front of the entry wins.
        """
        for end in range(len(entry), max(0, len(entry) - _LONGEST_SUFFIX), -1):
            if (name := unescape(entry[:end])) in self._ids and (rest := _LINK.fullmatch(entry, end)):
                return name, rest
        return None


def _listed(cell: Cell) -> list[str]:
    listed = "" if cell.raw == "-" else cell.raw.removeprefix("'")
    return list(filter(None, map(str.strip, re.split("[;,\n]", listed))))
