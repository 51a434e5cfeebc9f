"""Punching one card: by FORMAT, or list-directed."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import islice

from ....engine.model import WriteError
from ....parsers.decks.fortran.statements import Edit, Format

Values = Sequence[int | str | None]
"""None is a blank field."""

_WORDS_PER_LINE = 16  # in free format


def field_width(statement: Format, position: int) -> int:
    """The characters of a title, or the digits of a number, that a card's field holds."""
    field, _ = next(islice(statement.fields(), position, None))
    edit = field.edit
    return edit.width - (edit.decimals + 1 if edit.code == "F" else 0)


def punch(card: str, statement: Format, values: Values) -> list[str]:
    """The lines that the FORMAT `statement` makes of the values. `card` names the card in errors."""
    lines: list[str] = []
    placed = 0
    for value, (field, cards) in zip(values, statement.fields()):
        placed += 1
        lines += [""] * (cards - len(lines))
        word = _word(value, field.edit, field.scale)
        if word is None:
            raise WriteError(
                f"{value} does not fit its {field.edit.width} columns on the {card} card that begins with "
                f"{values[0]}; give a --layout with a wider field, or convert to deck-free"
            )
        line = lines[field.record].ljust(field.column)
        lines[field.record] = line[: field.column] + word + line[field.column + field.edit.width :]
    if placed < len(values):
        raise WriteError(f"the FORMAT of the {card} card has too few fields for the one that begins with {values[0]}")
    return [line.rstrip() for line in lines]


def _word(value: int | str | None, edit: Edit, scale: int) -> str | None:
    """The first spelling of the value that fits the field and reads back exactly, or None if there is none."""
    if value is None or isinstance(value, str):
        return (value or "").ljust(edit.width)
    # Without its point a real field would be read with implied decimals, so the point is always written.
    scaled, exponential = Decimal(value).scaleb(scale), f"{value:.{edit.decimals}E}"
    words = {
        "I": [str(value)],
        "G": [str(value)],
        "F": [f"{float(scaled):#.{edit.decimals}f}", f"{scaled:.0f}.", f"{value}.E0"],
        "E": [exponential, f"{scaled:.0f}."],
    }[edit.code]
    fitting = (word for word in words if len(word) <= edit.width and _reads_as(word, scale) == value)
    return next((word.rjust(edit.width) for word in fitting), None)


def _reads_as(word: str, scale: int) -> Decimal:
    """A scale factor counts only for a real number without an exponent."""
    return Decimal(word).scaleb(-scale if "." in word and "E" not in word else 0)


def punch_free(values: Values) -> list[str]:
    words = ["'" + value.replace("'", "''") + "'" if isinstance(value, str) else str(value or 0) for value in values]
    return [" ".join(words[first : first + _WORDS_PER_LINE]) for first in range(0, len(words), _WORDS_PER_LINE)]
