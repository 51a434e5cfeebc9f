"""Card layouts as data: FORMAT statements, flattened, for the deck reader and the deck writer alike."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

CARDS = ("project", "activity", "logic", "print", "start", "resource", "usage", "production", "report")
CARD_COLUMNS = 80
DATA_COLUMNS = 72
"""The columns after these hold the sequence number of the card."""
DATA_CODES = frozenset("IFEGA")


class Edit(NamedTuple):
    """One edit descriptor. `code` is I, F, E, G, A, T, X (negative to move left), P (its factor as `width`), /, :,
    BN or BZ.
    """

    code: str
    width: int = 0
    decimals: int = 0


class Field(NamedTuple):
    """Where one value stands: `record` counts cards from the first of the statement, `column` from 0.

    `scale` is the factor of the last kP. `tabs` counts the T descriptors so far; each makes columns absolute again.
    """

    record: int
    column: int
    edit: Edit
    blanks_are_zeros: bool
    scale: int
    tabs: int


class Format(NamedTuple):
    """A FORMAT with its repeats written out. When it is used up, a new card begins at `reversion`."""

    text: str
    edits: tuple[Edit, ...]
    reversion: int

    def _steps(self) -> Iterator[Edit]:
        """The descriptors, followed by the part from `reversion` on, again and again, each time on a new card."""
        yield from self.edits
        while any(edit.code in DATA_CODES for edit in self.edits[self.reversion :]):
            yield Edit(":")
            yield Edit("/")
            yield from self.edits[self.reversion :]

    def fields(self) -> Iterator[tuple[Field, int]]:
        """Each field in turn, with the number of cards used if the list of values ends with it.

        A run of A descriptors, as in 10A4, is one text: that is how FORTRAN IV held a title.
        """
        record = column = scale = tabs = 0
        blanks_are_zeros = after_colon = False
        pending: Field | None = None
        cards = 1
        for edit in self._steps():
            if edit.code in DATA_CODES:
                joins = pending and edit.code == pending.edit.code == "A" and pending.record == record
                if pending and joins and pending.column + pending.edit.width == column:
                    pending = pending._replace(edit=Edit("A", pending.edit.width + edit.width))
                else:
                    if pending:
                        yield pending, cards
                    pending = Field(record, column, edit, blanks_are_zeros, scale, tabs)
                column += edit.width
                cards, after_colon = record + 1, False
            elif edit.code == "/":
                record, column = record + 1, 0
                if not after_colon:
                    cards += 1
            elif edit.code == ":":
                after_colon = True
            elif edit.code == "T":
                column, tabs = edit.width - 1, tabs + 1
            elif edit.code == "P":
                scale = edit.width
            elif edit.code == "X":
                column = max(0, column + edit.width)
            else:
                blanks_are_zeros = edit.code == "BZ"
        if pending:
            yield pending, cards


Layout = Mapping[str, Format]
