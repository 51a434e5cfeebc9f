"""One card, with typed access to its fields."""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime, time
from functools import cache
from typing import TypeVar

from ...text_tools.text import Text, quoted
from .layout import FIRST_YEAR, FORMATS, MONTHS, WIDTHS

Meaning = TypeVar("Meaning")
_TAG_COLUMNS = 4


@cache
def _columns(tag: str) -> dict[str, tuple[int, int]]:
    spans = [(field.column, field.column + field.edit.width) for field, _ in FORMATS[tag].fields()]
    return dict(zip(WIDTHS[tag], spans[1:]))  # The first span is the tag.


class Card:
    def __init__(self, file: Text, line: int, tag: str) -> None:
        self.file, self.line, self.tag = file, line, tag
        self._content, self._columns = file.lines[line], _columns(tag)
        for name, (first, _) in self._columns.items():
            if self._content[first - 1 : first].strip():
                self.file.fault(line, f"{tag} card: expected a blank before the {name}", (first - 1, first))
                break

    def __getitem__(self, name: str) -> str:
        first, last = self._columns[name]
        return self._content[first:last].strip()

    def fault(self, name: str, message: str) -> None:
        self.file.fault(self.line, f"{self.tag} card: {message}", self._columns[name])

    def _matched(self, name: str, pattern: str, expected: str) -> re.Match[str] | None:
        match = re.fullmatch(pattern, self[name], re.IGNORECASE)
        if match is None and self[name]:
            self.fault(name, f"expected the {name}, {expected}, but found {quoted(self[name])}")
        return match

    def whole(self, name: str) -> int | None:
        match = self._matched(name, r"[-+]? *[0-9]+" if name == "lag" else "[0-9]+", "a whole number")
        return int(match[0].replace(" ", "")) if match else None

    def money(self, name: str) -> float | None:
        match = self._matched(name, r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)", "an amount such as 1200.00")
        return float(match[0]) if match else None

    def coded(self, name: str, meanings: Mapping[str, Meaning]) -> Meaning | None:
        match = self._matched(name, "|".join(meanings), " or ".join(meanings))
        return meanings[match[0].upper()] if match else None

    def moment(self, name: str, clock: time) -> datetime | None:
        match = self._matched(name, rf"([0-9]{{1,2}})({'|'.join(MONTHS)})([0-9]{{2}})", "a date such as 05JAN98")
        if match is None:
            return None
        year = FIRST_YEAR + (int(match[3]) - FIRST_YEAR) % 100
        try:
            return datetime.combine(datetime(year, MONTHS.index(match[2].upper()) + 1, int(match[1])), clock)
        except ValueError:
            self.fault(name, f"{quoted(match[0])} is no day of the calendar")
            return None


def cards_of(text: Text) -> Iterator[Card]:
    """Up to the END card."""
    for number, line in enumerate(text.lines):
        tag = line[:_TAG_COLUMNS].strip().upper()
        if tag == "END":
            if "".join(text.lines[number + 1 :]).strip():
                text.unread.append(f"what follows the END card on line {number + 1}")
            return
        if "\t" in line.rstrip():
            text.fault(number, "a tab leaves the columns after it in doubt; use blanks", (line.index("\t"),) * 2)
        elif tag in FORMATS:
            yield Card(text, number, tag)
        elif line.strip():
            text.fault(number, f"expected one of the tags {', '.join(FORMATS)}", (0, _TAG_COLUMNS))
    text.fail_at_end("the file ends without an END card, so it was cut short")
