"""Cards read list-directed: blanks or commas, quoted titles, r*c repeats, null values and the slash."""

import re
from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple

from ....engine.model import limits
from ...text_tools.grammar import parser
from ...text_tools.text import Text, quoted
from .cards import Cards, Value
from .statements import CARD_COLUMNS, DATA_COLUMNS

# A card with a blank in column 72, and after it a sequence number such as NET00010.
_SEQUENCE_NUMBER = re.compile(r".{71}\s[A-Za-z ]*[0-9]+\s*")


class _Item(NamedTuple):
    """`word` is None for a null value."""

    word: str | None
    line: int
    columns: tuple[int, int]
    in_quotes: bool = False


class FreeCards(Cards):
    """Reads values in order, wherever they stand. After a slash, all further values of the READ are null."""

    def __init__(self, text: Text, line: int) -> None:
        super().__init__(text, line)
        cards = [content.rstrip() for content in text.lines[line:] if content.strip()]
        self._numbered = all(len(card) <= CARD_COLUMNS and _SEQUENCE_NUMBER.fullmatch(card) for card in cards)

    def data(self, line: int) -> str:
        return self.text.lines[line][: DATA_COLUMNS if self._numbered else None]

    def begin(self, card: str, which: str = "") -> None:
        super().begin(card, which)
        self._expects_value = True
        self._slash: _Item | None = None
        self._first_line = self.line
        self._items = self._line_items()

    def _line_items(self) -> Iterator[_Item]:
        """The values on the current line, with repeats such as 3*0 written out."""
        from lark import UnexpectedInput

        line = self.line
        try:
            tokens: list[Any] = parser(__package__, "fortran", "record").parse(self.data(line)).children
        except UnexpectedInput as error:
            column = error.pos_in_stream or 0
            self.text.fail(line, f"{self.card} card: a quotation mark opens here and never closes", (column, column))
        times = 1
        for token in filter(None, tokens):
            null = _Item(None, line, (token.start_pos, token.end_pos))
            if token.type == "COMMA":
                if self._expects_value:
                    yield null
                self._expects_value = True
            elif token.type == "END":
                self._slash = null
            elif token.type == "TIMES":
                times = self._repeat_count(token)
            elif token.type != "SPACE":
                self._expects_value = False
                if token.type == "NULLS":
                    yield from repeat(null, self._repeat_count(token))
                elif token.type == "QUOTED":
                    word = token[1:-1].replace(token[0] * 2, token[0])
                    yield from repeat(null._replace(word=word, in_quotes=True), times)
                else:
                    yield from repeat(null._replace(word=str(token)), times)
                times = 1

    def _repeat_count(self, token: Any) -> int:
        if len(token) > 5 or not int(token[:-1]):
            message = f"{self.card} card: a repeat count must be from 1 to 9999"
            self.text.fail(self.line, message, (token.start_pos, token.end_pos))
        return int(token[:-1])

    def _next(self, what: str) -> _Item:
        while (item := next(self._items, None)) is None:
            if self._slash:
                return self._slash
            self.line += 1
            if not self.more():
                self.cut_short(what)
            self._items = self._line_items()
        return item

    def title(self) -> str:
        return (self._next("the title").word or "").strip()

    def number(self, what: str) -> Value:
        word, line, columns, in_quotes = self._next(what)
        if word is None:
            return Value(0, line, columns)
        if not in_quotes and re.fullmatch(rf"[-+]?[0-9]{{1,{limits.DIGITS}}}(\.0*)?", word):
            return Value(int(word.partition(".")[0]), line, columns)
        hint = "; a title with blanks in it needs quotes" if not in_quotes and word[0].isalpha() else ""
        if line > self._first_line:
            hint = f"; if the card on line {self._first_line + 1} is complete, end it with /"
        message = f"{self.card} card: expected {what}, a whole number, but found {quoted(word)}{hint}"
        self.text.fail(line, message, columns)

    def end(self) -> None:
        if extra := next((item for item in self._items if item.word not in (None, "0")), None):
            if extra.in_quotes or re.fullmatch(r"[-+]?\d+", extra.word or ""):
                self.text.fail(extra.line, f"{self.card} card: it has more values than it should", extra.columns)
            self.text.warn(extra.line, f"the text from column {extra.columns[0] + 1} on is taken for a comment")
        self.line += 1
