"""Layout files: a card's name, then its FORMAT, for each card that differs from the standard layout."""

import re
from functools import cache
from importlib.resources import files
from itertools import islice

from ...engine.model.cards import CARDS, Format, Layout
from ...engine.model.wording import suggestion
from ..text import Text, quoted
from .formats import FormatError, parse_format

_ENTRY = re.compile(r"\s*\"?([A-Za-z]+)\"?(?:\s+card)?\s*[:=]?\s*\"?(?:\d+\s*)?(?:format\s*)?(?=\()", re.IGNORECASE)
# What each card's READ asks for: A is text and N a number. The cards with lists go on in numbers.
_VALUES = {"project": "ANNNNN", "activity": "NANNNNNNN", "print": "NNNN", "start": "NN", "resource": "NAN"}


@cache
def standard_layout() -> Layout:
    return _entries(Text("standard.layout", files(__package__).joinpath("standard.layout").read_text("utf-8")))


def read_layout(text: Text) -> Layout:
    entries = _entries(text)
    if not entries:
        text.fail(0, "the layout names no card; expected lines such as: activity (I5,1X,A34,I4,2(2I3,I5))")
    return {**standard_layout(), **entries}


def _entries(text: Text) -> dict[str, Format]:
    layout: dict[str, Format] = {}
    lines = enumerate(re.split("[#!]", line, maxsplit=1)[0].rstrip() for line in text.lines)
    for number, line in lines:
        if not line.strip(" \t{}") or re.match(r"[Cc*]\s", line):
            continue
        if not (entry := _ENTRY.match(line)):
            text.fault(number, "expected a card's name and its FORMAT, such as: print (4I2)")
            continue
        card, statement = entry[1].lower(), line[entry.end() :]
        while statement.count("(") > statement.count(")") and (more := next(lines, None)):
            statement = statement.rstrip("&") + more[1].lstrip().lstrip("&")
        if card not in CARDS:
            hint = suggestion(card, CARDS) or f"; the cards are {', '.join(CARDS)}"
            text.fault(number, f"there is no card {quoted(entry[1])}{hint}", entry.span(1))
        elif card in layout:
            text.fault(number, f"the {card} card is given twice", entry.span(1))
        else:
            try:
                layout[card] = _fitted(card, parse_format(statement.rstrip('",')))
            except FormatError as error:
                column = min(entry.end() + error.position, len(line))
                text.fault(number, f"{card} card: {error}", (column, column))
    text.raise_faults()
    return layout


def _fitted(card: str, statement: Format) -> Format:
    wanted = _VALUES.get(card, "N" * 200)
    found = "".join("A" if field.edit.code == "A" else "N" for field, _ in islice(statement.fields(), len(wanted)))
    for position, (want, have) in enumerate(zip(wanted, found.ljust(len(wanted), "-")), 1):
        if want != have and not (have == "-" and card not in _VALUES and position > 4):
            kind = "a title, which needs an A field" if want == "A" else "a number, which needs an I, F or E field"
            raise FormatError(f"value {position} on this card is {kind}")
    return statement
