"""Layout files: a card's name, then its FORMAT, for each card that differs from the standard layout."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import islice, pairwise

from ....engine.model.wording import suggestion
from ...text_tools.text import Text, quoted
from .formats import FormatError, parse_format
from .statements import CARDS, DATA_COLUMNS, Format, Layout

# The name of a card: activity, "activity": or activity card =
_NAME = r"\s*\"?([A-Za-z]+)\"?(?:\s+card)?\s*[:=]?"
# What may stand before the opening bracket, as in 100 FORMAT (
_LABEL_AND_KEYWORD = r"\s*\"?(?:\d+\s*)?(?:format\s*)?(?=\()"
_NAME_ALONE = re.compile(_NAME, re.IGNORECASE)
_STATEMENT = re.compile(_LABEL_AND_KEYWORD, re.IGNORECASE)
_ENTRY = re.compile(_NAME + _LABEL_AND_KEYWORD, re.IGNORECASE)
# A line that continues a statement in fixed-form source: a mark in column 6, or a tab and a digit.
_CONTINUATION = re.compile(r" {5}[^\s0]|\t[1-9]")
# As in "   MAIN0120", at the end of a line.
_SEQUENCE_NUMBER = re.compile(r"\s+[A-Za-z]*[0-9]{4,8}$")
_TITLE_WIDTHS = {"project": 40, "activity": 34, "resource": 30}
# What each card's READ asks for: A is text and N a number. The cards with lists go on in numbers.
_VALUES = {"project": "ANNNNN", "activity": "NANNNNNNN", "print": "NNNN", "start": "NN", "resource": "NAN"}
# For a card with a list, this many fields are checked to be numeric. The first few of them must exist.
_LIST_VALUES_CHECKED = 200
_LIST_VALUES_NEEDED = 4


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
    lines = ((number, line) for number, line in enumerate(text.lines) if not _is_comment(line))
    for number, line in lines:
        line = _without_remark(line)
        if (named := _NAME_ALONE.fullmatch(line)) and (following := next(lines, None)):
            # The name stands above a statement that was pasted whole.
            number, line = following[0], _without_remark(following[1][:DATA_COLUMNS])
            entry = _STATEMENT.match(line)
        else:
            named = entry = _ENTRY.match(line)
        if not named or not entry:
            text.fault(number, "expected a card's name and its FORMAT, such as: print (4I2)")
            continue
        statement = _continued(line[entry.end() :], lines, fixed_form="format" in entry[0].lower())
        card = named[1].lower()
        # The name can be pointed at only if it is on the line that a fault would show.
        place = named.span(1) if named is entry else None
        if card not in CARDS:
            hint = suggestion(card, CARDS) or f"; the cards are {', '.join(CARDS)}"
            text.fault(number, f"there is no card {quoted(named[1])}{hint}", place)
        elif card in layout:
            text.fault(number, f"the {card} card is given twice", place)
        else:
            try:
                layout[card] = _checked(card, _parsed(card, statement.rstrip('",')))
            except FormatError as error:
                column = min(entry.end() + error.position, len(line))
                text.fault(number, f"{card} card: {error}", (column, column))
    text.raise_faults()
    return layout


def _without_remark(line: str) -> str:
    return re.split("[#!]", line, maxsplit=1)[0].rstrip()


def _is_comment(line: str) -> bool:
    """Whether a line is a comment or blank.

    No card's name begins with C, so such a line is a comment card, unless it looks like an entry with a mistyped name.
    """
    if _CONTINUATION.match(line):
        return False
    if line[:1] in ("C", "c", "*"):
        return not ((entry := _ENTRY.match(line)) and suggestion(entry[1].lower(), CARDS))
    return not _without_remark(line).strip(" \t{}")


def _continued(statement: str, lines: Iterator[tuple[int, str]], *, fixed_form: bool) -> str:
    """The statement, with as many more lines as close its brackets.

    Under the word FORMAT, a mark in column 6 continues it as in fixed-form source, unless the line before ends in &.
    """
    statement = _SEQUENCE_NUMBER.sub("", statement) if fixed_form else statement
    while statement.count("(") > statement.count(")") and (following := next(lines, None)):
        line = following[1]
        mark = _CONTINUATION.match(line)
        if mark and not statement.endswith("&") and (fixed_form or mark[0][-1] in "+*$#!"):
            line = line[mark.end() : DATA_COLUMNS]
        statement = statement.rstrip("&") + _without_remark(line).lstrip().lstrip("&")
    return statement


def _parsed(card: str, statement: str) -> Format:
    """A bare A is as wide as the standard layout's title, or ends where a tab puts the next field."""
    parsed = parse_format(statement, _TITLE_WIDTHS.get(card, 1))
    for (title, _), (after, _) in pairwise(islice(parsed.fields(), 3)):
        room = after.column - title.column
        if title.edit.code == "A" and after.record == title.record and 0 < room < title.edit.width:
            return parse_format(statement, room)
    return parsed


def _checked(card: str, statement: Format) -> Format:
    """The statement, if its fields are of the kinds that the card needs. Otherwise it raises FormatError."""
    wanted = _VALUES.get(card, "N" * _LIST_VALUES_CHECKED)
    found = "".join("A" if field.edit.code == "A" else "N" for field, _ in islice(statement.fields(), len(wanted)))
    for position, (want, have) in enumerate(zip(wanted, found.ljust(len(wanted), "-")), 1):
        list_has_ended = have == "-" and card not in _VALUES and position > _LIST_VALUES_NEEDED
        if want != have and not list_has_ended:
            kind = "a title, which needs an A field" if want == "A" else "a number, which needs an I, F or E field"
            raise FormatError(f"value {position} on this card is {kind}")
    return statement
