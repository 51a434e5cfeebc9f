"""Cards read by FORMAT."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import islice, pairwise

from ....engine.model import limits
from ...text_tools.text import Text, quoted
from .cards import Cards, Value
from .layout import standard_layout
from .statements import CARD_COLUMNS, DATA_COLUMNS, Field, Format, Layout

# The cards that hold a count and then a list, which may continue on further cards.
_LIST_CARDS = ("logic", "usage", "production", "report")
_INTEGER = re.compile(r"[-+]?[0-9]+")
# As in "12", "1.5", "15E-1", "1.5D2" or "15-1". Group 1 is the mantissa, and group 2 or 3 the exponent.
_REAL = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[ED]([-+]?[0-9]{1,3})|([-+][0-9]{1,3}))?", re.IGNORECASE)
# A FORMAT may repeat without end. This many of its fields are worked out once and cached.
_LEADING_FIELDS = 64
_LONGEST_NUMBER = 40  # characters


@cache
def _leading_fields(statement: Format) -> tuple[tuple[Field, int], ...]:
    return tuple(islice(statement.fields(), _LEADING_FIELDS))


def _all_fields(statement: Format, leading: tuple[tuple[Field, int], ...]) -> Iterator[tuple[Field, int]]:
    yield from leading
    yield from islice(statement.fields(), len(leading), None)


class FixedCards(Cards):
    """Reads each value from the columns that the FORMAT of its card gives it."""

    def __init__(self, text: Text, line: int, layout: Layout) -> None:
        super().__init__(text, line)
        self.layout = layout
        self._narrow_encoding = text.encoding if "0".encode(text.encoding) == b"0" else "utf-8"
        self._leading = {card: _leading_fields(statement) for card, statement in layout.items()}
        reach = max(f.column + f.edit.width for fields in self._leading.values() for f, _ in fields)
        self.columns = max(DATA_COLUMNS, reach)
        # In the standard layout a comma means that the deck is in free format.
        self._heeds_commas = layout is not standard_layout()
        self._sequence: tuple[str, int] | None = None
        self._warned_of_sequence = reach > DATA_COLUMNS

    def data(self, line: int) -> str:
        return self.text.lines[line][: self.columns]

    def begin(self, card: str, which: str = "") -> None:
        super().begin(card, which)
        self._fields = _all_fields(self.layout[card], self._leading[card])
        self._record, self._cards_used = 0, 1
        self._open_card()

    def _open_card(self) -> None:
        """Start to read the card at `line`."""
        content = self.text.lines[self.line].rstrip()
        self._in_bytes = not content.isascii() and self._counts_bytes(content)
        self._content = self._as_bytes(content) if self._in_bytes else content
        self._spans_read: list[tuple[int, int]] = []
        self._tabs = self._comma_shift = 0
        if "\t" in content:
            column = content.index("\t")
            message = f"{self.card} card: a tab leaves the columns after it in doubt; use blanks"
            self.text.fail(self.line, message, (column, column))
        if len(self._content) > DATA_COLUMNS and not self._warned_of_sequence:
            self._check_sequence(self._content[DATA_COLUMNS:CARD_COLUMNS])

    def _as_bytes(self, content: str) -> str:
        return content.encode(self._narrow_encoding, "replace").decode("latin-1")

    def _counts_bytes(self, content: str) -> bool:
        """Whether the columns of a card that is not ASCII count bytes rather than characters.

        An editor lines up text by characters, and a FORTRAN program by bytes. The way under which more numbers are
        right-aligned in their fields is taken.
        """
        fields = [field for field, _ in self._leading[self.card][:9] if field.record == self._record]
        after_title = next((b for a, b in pairwise(fields) if a.edit.code == "A" and b.edit.code != "A"), None)

        def misfits(view: str) -> tuple[int, bool]:
            def cut(field: Field) -> str:
                return view[field.column : field.column + field.edit.width].ljust(field.edit.width)

            numbers = [cut(field) for field in fields if field.edit.code != "A"]
            ragged = sum(not re.fullmatch(r" *\S*", number) or not number.isascii() for number in numbers)
            return ragged, after_title is not None and cut(after_title).isspace()

        return misfits(self._as_bytes(content)) < misfits(content)

    def _check_sequence(self, field: str) -> None:
        """Warn once if the sequence numbers, such as NET00010 and NET00020, do not rise."""
        if match := re.fullmatch(r"(.*?)([0-9]+) *", field):
            label, number = match[1].strip(), int(match[2])
            previous, self._sequence = self._sequence, (label, number)
            if previous and previous[0] == label and previous[1] >= number:
                self.text.warn(self.line, "the sequence numbers in columns 73-80 are out of order")
                self._warned_of_sequence = True

    def _next(self, what: str) -> tuple[Field, str]:
        """The next field and its text. It moves on to another card if the FORMAT says so."""
        if (entry := next(self._fields, None)) is None:
            self.text.fail(self.line, f"{self.card} card: its FORMAT has no field left for {what}")
        field, self._cards_used = entry
        if field.record > self._record:
            self._close_card()
            self.line += field.record - self._record
            self._record = field.record
            if self.line >= len(self.text.lines) or (self.card in _LIST_CARDS and not self.more()):
                self.cut_short(what)
            self._open_card()
        if field.tabs != self._tabs:
            self._tabs, self._comma_shift = field.tabs, 0
        first = max(0, field.column - self._comma_shift)
        word = self._content[first : first + field.edit.width]
        width = field.edit.width
        if field.edit.code != "A" and "," in word and self._heeds_commas:
            # A comma ends a number early, and the next field begins right after it.
            word = word.partition(",")[0]
            width = len(word) + 1
            self._comma_shift += field.edit.width - width
            self.text.warn_once("comma", f"line {self.line + 1}: a comma ends a number early, as in FORTRAN")
            field = field._replace(edit=field.edit._replace(width=len(word)))
        self._spans_read.append((first, first + width))
        return field, word

    def title(self) -> str:
        title = self._next("the title")[1].strip()
        return title.encode("latin-1").decode(self._narrow_encoding, "ignore") if self._in_bytes else title

    def number(self, what: str) -> Value:
        field, word = self._next(what)
        columns = self._spans_read[-1]
        if field.blanks_are_zeros:
            # The card itself, not its trimmed content: blanks that were punched count, and padding does not.
            punched = len(self.text.lines[self.line]) - columns[0]
            digits = word.ljust(min(punched, field.edit.width)).lstrip().replace(" ", "0")
        else:
            digits = word.replace(" ", "")
        number = _number(digits, field) if digits else 0
        if number is not None:
            if not field.blanks_are_zeros and " " in word.strip():
                self.text.warn(self.line, f"{what} has a blank in it, {quoted(word)}, and is read as {number}")
            return Value(number, self.line, columns)
        if "*" in word:
            problem = f"{what} is asterisks: the number was too wide for its field when the card was punched"
        else:
            problem = f"expected {what}, a whole number, but found {quoted(word.strip())}"
        self.fault(Value(0, self.line, columns), problem)
        return Value(0, self.line, columns, readable=False)

    def _close_card(self) -> None:
        """Report text that lies in no field, which FORTRAN would skip in silence.

        On a card with a list, such text means that the count is wrong.
        """
        blank_sequence_number = " " * (CARD_COLUMNS - DATA_COLUMNS)
        beyond_card = self._content[max(CARD_COLUMNS, self.columns) :]
        unread = list(self._content[: self.columns] + blank_sequence_number + beyond_card)
        for first, last in self._spans_read:
            unread[first:last] = " " * len(unread[first:last])
        if not (stray := re.search(r"\S(?:.*\S)?", "".join(unread))):
            return
        if self.card in _LIST_CARDS and self._lies_in_later_field(stray.start()):
            if stray[0].strip("0 ."):
                self.fault(Value(0, self.line, stray.span()), "it lists more than its count says")
        elif self.card in ("print", "start") and self._lies_beyond_fields(stray.start()) and stray[0][0].isdigit():
            self.fault(Value(0, self.line, stray.span()), "it has more numbers than this card should")
        else:
            self.text.warn(self.line, f"{quoted(stray[0])} in column {stray.start() + 1} lies outside every field")

    def _lies_in_later_field(self, column: int) -> bool:
        fields = (field for field, _ in self._leading[self.card] if field.record == min(self._record, 1))
        return any(field.column <= column < field.column + field.edit.width for field in fields)

    def _lies_beyond_fields(self, column: int) -> bool:
        return all(last <= column for _, last in self._spans_read)

    def end(self) -> None:
        self._close_card()
        self.line += self._cards_used - self._record


def _number(digits: str, field: Field) -> int | None:
    """The value of a field under FORTRAN's rules for implied decimals and scale factors, or None if it is not a whole
    number.
    """
    value: int | Decimal
    if len(digits) > _LONGEST_NUMBER:
        return None
    if field.edit.code == "I" or (field.edit.code == "G" and _INTEGER.fullmatch(digits)):
        if not _INTEGER.fullmatch(digits):
            return None
        value = int(digits)
    elif match := _REAL.fullmatch(digits):
        implied = 0 if "." in match[1] else field.edit.decimals
        exponent = match[2] or match[3]
        value = Decimal(match[1]).scaleb((int(exponent) if exponent else -field.scale) - implied)
    else:
        return None
    return int(value) if abs(value) <= limits.NUMBER and value == int(value) else None
