"""Cells that name other rows: A, B; 12FS+2d; ['A', 'B']; ABC; 1-FS=P-1D."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ....engine.model.links import LinkType
from ..activity_table.links import LINK_TYPES
from ..escapes import from_cell
from .durations import Length, length_in

# Ways to say "no links": an empty cell, "-", "0", "n/a", "none", "[]" or "start".
_NONE = re.compile(r"[-–—_./ ]*|0(\.0)?|n/?a|n\.a\.|nan|none|nil|null|\[\s*\]|start", re.IGNORECASE)
_TYPES = "|".join(LINK_TYPES)
# What follows an id: "FS+2d", " (SS 3)", ":FF" or "-50%". The groups are the type, the sign and the amount.
_TYPE_AND_LAG = re.compile(rf"\s*[(:]?\s*({_TYPES})?\s*(?:([-+]|(?<=[FS] ))\s*([0-9][^()]*))?\)?", re.IGNORECASE)
# The first word of "after A", in several languages.
_AFTER = re.compile(r"^(after|nach|après|tras|después de|após|dopo|setelah|sau|после)\s+", re.IGNORECASE)
# The middle word of "A and B", in several languages.
_AND = re.compile(r"\s+(and|und|et|y|e|dan|ve|en|i|и|và)\s+")
# What follows an id in the files of GanttProject: "-FS" or "-FS=P-1D". The groups are those of _TYPE_AND_LAG.
_GANTT_PROJECT = re.compile(r"-(FS|SS|FF|SF)(?:[=>]P(-?)([0-9]+D))?")
# The end of an id is sought within this many characters of the end of its entry.
_LONGEST_SUFFIX = 30
_MOST_COMMAS_IN_A_NAME = 8


class Reference(NamedTuple):
    """The `lag` is negative for a lead, and counts per cent of a duration if it is `in_per_cent`."""

    row: int
    type: LinkType = "FS"
    lag: Length = Length(0)
    in_per_cent: bool = False


def plain_ids(cells: Sequence[str]) -> list[str]:
    """A column of whole numbers that was saved as 1.0, 2.0 has the ids 1, 2."""
    if all(re.fullmatch(r"[0-9]+\.0|", cell) for cell in cells):
        return [cell.removesuffix(".0") for cell in cells]
    return [from_cell(cell) for cell in cells]


class Directory:
    """Finds rows by their ids. Case and spacing count only where they tell two ids apart."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._rows = {name: row for row, name in reversed(list(enumerate(ids))) if name}
        self._loosely = {_loose(name): row for name, row in self._rows.items()}
        if len(self._loosely) < len(self._rows):
            self._loosely = {}
        self._numbered = all(name.isdigit() for name in self._rows)
        self._lettered = all(len(name) == 1 and name.isalpha() for name in self._rows)

    def references_in(self, cell: str) -> list[Reference] | None:
        """The links that a cell lists, or None if any part of the cell names no row."""
        cell = from_cell(cell)
        if (row := self._rows.get(cell)) is not None:
            return [Reference(row)]
        if _NONE.fullmatch(cell) and self._row_of(cell) is None:
            return []
        if cell[0] + cell[-1] in ("[]", "{}", "()"):
            cell = re.sub("['\"]", "", cell[1:-1])
        elif (rest := _AFTER.sub("", cell)) != cell and (references := self.references_in(rest)):
            return references
        pieces = re.split("([;,\n，、；・،])", cell)
        found: list[Reference] = []
        at = 0
        while at < len(pieces):
            references, at = self._next_entry(pieces, at)
            if references is None:
                return None
            found += references
        return found

    def _next_entry(self, pieces: list[str], first: int) -> tuple[list[Reference] | None, int]:
        """Read the entry at `pieces[first]`, and return its links and the index of the next entry.

        Every second piece is a separator. A name may contain separators, so the longest run of pieces that names a row
        wins.
        """
        for last in range(min(len(pieces) - 1, first + 2 * _MOST_COMMAS_IN_A_NAME), first, -2):
            if (row := self._row_of("".join(pieces[first : last + 1]).strip())) is not None:
                return [Reference(row)], last + 2
        entry = pieces[first].strip()
        if not entry:
            return [], first + 2
        single = self._reference(entry)
        return [single] if single else self._oddly_separated(entry), first + 2

    def _oddly_separated(self, entry: str) -> list[Reference] | None:
        """Read a list with no commas or semicolons, such as "A B", "A and B", "1/2" or "ABC"."""
        # The e of "A e B" is Portuguese for "and", unless an id is spelled just so.
        entry = _AND.sub(lambda word: word[0] if word[1] in self._rows else " & ", entry)
        ways = [entry.split(), re.split(r"\s*[-&/|+]\s*", entry), entry.replace("&", " ").split()]
        if self._numbered:
            ways.append(re.split("(?<=[0-9])[a-z](?=[0-9])", entry))
        if self._lettered and (entry.isupper() or all(letter in self._rows for letter in entry)):
            ways.append(list(entry))
        for words in ways:
            if len(words) > 1 and all(found := [self._reference(word) for word in words]):
                return list(filter(None, found))
        return None

    def _row_of(self, name: str) -> int | None:
        row = self._rows.get(name)
        if row is None and self._numbered:
            return self._rows.get(name.removesuffix(".0"))
        return self._loosely.get(_loose(name)) if row is None else row

    def _reference(self, entry: str) -> Reference | None:
        """An id may itself end in FS or -2, so the longest one at the front of the entry wins."""
        for end in range(len(entry), max(0, len(entry) - _LONGEST_SUFFIX), -1):
            suffix = _GANTT_PROJECT.fullmatch(entry, end) or _TYPE_AND_LAG.fullmatch(entry, end)
            if suffix is None or (row := self._row_of(entry[:end])) is None:
                continue
            kind, sign, amount = suffix.groups()
            if kind and not amount and self._lettered and all(letter in self._rows for letter in entry):
                return None  # ADF is three activities, and not A with a French link type.
            if not kind and amount and (amount in self._rows or not sign):
                return None  # 1-3 could be a list, a range or a lead.
            lag = length_in((amount or "0").removesuffix("%").strip())
            if lag is not None:
                lag = lag._replace(amount=-lag.amount) if sign == "-" else lag
                return Reference(row, LINK_TYPES[(kind or "FS").upper()], lag, entry.endswith("%"))
        return None


def _loose(name: str) -> str:
    return "".join(name.casefold().split())


def with_type(reference: Reference, cell: str) -> Reference | None:
    """From a cell of its own, which may be empty. None if it holds no type."""
    if not cell.strip("-"):
        return reference
    kind = LINK_TYPES.get(cell.upper())
    return reference._replace(type=kind) if kind else None


def with_lag(reference: Reference, cell: str) -> Reference | None:
    """From a cell of its own, which may be empty. None if it holds no lag."""
    if not cell.strip("-"):
        return reference
    length = length_in(cell.lstrip("+-").removesuffix("%").strip())
    if length is None:
        return None
    signed = length._replace(amount=-length.amount) if cell.startswith("-") else length
    return reference._replace(lag=signed, in_per_cent=cell.endswith("%"))
