"""The lines of a file as records, and their values in the file's own spelling."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, time
from typing import NamedTuple, TypeVar

from ....engine.model import limits
from ....engine.model.calendar import full_year
from ....engine.model.plan.plan import ELAPSED_MINUTES
from ....engine.model.plan.tasks import TimeUnit
from ...text_tools.text import Text, quoted
from .languages import ENGLISH, MONTHS, NO_VALUE, UNITS, YES, Language, folded

Value = TypeVar("Value")

# A malformed value in any other column is left out with a warning, and does not refuse the file.
_AFFECT_SCHEDULE = frozenset(
    """Duration, Actual Start, Actual Finish, Constraint Date, Constraint Type, Delay, Outline Level, Units, Max Units,
    Project Start, Hours a Day, Predecessors, Successors, Unique ID Predecessors, Unique ID Successors, Calendar Day,
    Calendar Time""".replace("\n    ", " ").split(", ")
)
# A time at the end of a cell: "8:00", "08:00:00", "8h30" or "5:00 PM". The groups are hour, minute and the word after
# them.
_CLOCK = re.compile(r"(?<![0-9./-])([0-9]{1,2})[:.h]([0-9]{2})(?::[0-9]{2})? ?([^\W\d][\w.]*)?$")
_ENGLISH_UNITS: dict[str, TimeUnit] = {
    **dict.fromkeys(("min", "mins"), "minute"),
    **dict.fromkeys(("hr", "hrs", "hours"), "hour"),
    **dict.fromkeys(("dy", "day", "days"), "day"),
    **dict.fromkeys(("wk", "wks", "weeks"), "week"),
    **dict.fromkeys(("mo", "mons", "months"), "month"),
}
# As in "$1,200.50" or "(12 DM)". The groups are what stands before the digits, the digits, and what follows them.
_AMOUNT = re.compile(r"([^0-9.,]*)([0-9.,][0-9.,\xa0' ]*)([^0-9]*)")
# As in "3d" or "-1,5 ew". The groups are the number and the unit.
_LENGTH = re.compile(r"([-+]? ?[0-9.,][0-9., ]*)([^0-9]*)")


class Line(NamedTuple):
    number: int
    kind: str
    cells: list[str]


def lines_of(text: Text) -> Iterator[Line]:
    """The records of the file. The character after the opening word MPX is the delimiter."""
    delimiter = text.head.lstrip().replace('"', "")[3:4]
    if delimiter not in (",", ";", "\t", "|"):
        text.fail(0, "expected MPX and then the character that parts the cells, such as a comma")
    for number, line in enumerate(text.lines):
        if line.strip(f" {delimiter}"):
            try:
                kind, *cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                text.fail(number, f"this line cannot be parted into cells: {error}")
            yield Line(number, kind.strip(), [cell.strip() for cell in cells])


class Length(NamedTuple):
    minutes: float
    unit: TimeUnit
    elapsed: bool


class Spelling(NamedTuple):
    """How one file writes its values. Each function gives None for a cell that is not of its kind."""

    language: Language = ENGLISH
    decimal_mark: str = "."
    date_order: str = "mdy"
    afternoon: str = "pm"
    unit: TimeUnit = "day"
    minutes_per_day: float = 480
    minutes_per_week: float = 2400

    def number(self, cell: str) -> float | None:
        """Currency symbols and marks between thousands are passed over. Brackets mean a negative amount."""
        if (match := _AMOUNT.fullmatch(cell)) is None:
            return None
        other_mark = "," if self.decimal_mark == "." else "."
        # Remove blanks and apostrophes, and the other mark where exactly three digits follow it.
        digits = re.sub(rf"[\xa0' ]|[{other_mark}](?=[0-9]{{3}}(?![0-9]))", "", match[2]).replace(",", ".")
        if not re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", digits) or (value := float(digits)) > limits.NUMBER:
            return None
        value = -value if "-" in match[1] or "(" in match[1] else value
        return int(value) if value.is_integer() else value

    def unit_of(self, word: str) -> tuple[TimeUnit, bool] | None:
        """The unit, and whether it is elapsed."""
        word = folded(word).rstrip("?")
        if not word:
            return self.unit, False
        for language in (self.language, ENGLISH):
            for name, unit in zip(language.words("units"), UNITS):
                if word in (name, language.elapsed.format(name)):
                    return unit, word != name
        spelled_out = _ENGLISH_UNITS.get(word.removeprefix("e"))
        return None if spelled_out is None else (spelled_out, word.startswith("e"))

    def minutes_in(self, unit: TimeUnit, *, elapsed: bool = False) -> float:
        working = {"day": self.minutes_per_day, "week": self.minutes_per_week, "month": 20 * self.minutes_per_day}
        return ELAPSED_MINUTES[unit] if elapsed else working.get(unit, ELAPSED_MINUTES[unit])

    def length(self, cell: str) -> Length | None:
        match = _LENGTH.fullmatch(cell)
        amount, unit = (self.number(match[1]), self.unit_of(match[2])) if match else (None, None)
        if amount is None or unit is None:
            return None
        return Length(round(amount * self.minutes_in(unit[0], elapsed=unit[1]), 1), *unit)

    def clock(self, cell: str) -> time | None:
        if (match := _CLOCK.search(cell)) is None or int(match[1]) > 24 or int(match[2]) > 59:
            return None
        hour = int(match[1]) % 24
        if match[3] and folded(match[3]) != "uhr":
            hour = hour % 12 + (12 if folded(match[3]) in (self.afternoon, "pm", "p.m.") else 0)
        return time(hour, int(match[2]))

    def moment(self, cell: str, usual: time) -> datetime | None:
        """A date with no time of day has the `usual` one. The name of a weekday is passed over."""
        clock = self.clock(cell)
        day_part = _CLOCK.sub("", cell) if clock else cell
        numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", day_part)]
        words = re.findall(r"[a-z]{3,}", folded(day_part))
        months = [n for word in words for n, starts in enumerate(MONTHS, 1) if word.startswith(tuple(starts.split()))]
        order = "ymd" if numbers and numbers[0] > 31 else self.date_order
        if len(numbers) == 2 and months:
            # A weekday comes first, and may begin like a month, as "martes" does.
            parts = dict(zip(order.replace("m", ""), numbers), m=months[-1])
        elif len(numbers) == 3:
            parts = dict(zip(order, numbers))
        else:
            return None
        try:
            return datetime.combine(datetime(full_year(parts["y"]), parts["m"], parts["d"]), clock or usual)
        except ValueError:
            return None


class Record:
    """A line's cells, by their English headings."""

    def __init__(self, file: Text, spelling: Spelling, line: Line, headings: Sequence[str]) -> None:
        self.file, self.spelling, self.line = file, spelling, line.number
        self.cells = dict(zip(headings, line.cells))

    def __getitem__(self, heading: str) -> str:
        """Byte 7F stands for a line break."""
        return self.cells.get(heading, "").replace("\x7f", "\n").strip()

    def has(self, heading: str) -> bool:
        return self[heading].lower() not in NO_VALUE

    def flag(self, heading: str) -> bool:
        return folded(self[heading]) in YES

    def typed(self, heading: str, parse: Callable[[str], Value | None], expected: str) -> Value | None:
        if not self.has(heading):
            return None
        if (value := parse(self[heading])) is None:
            self.report_malformed(heading, expected)
        return value

    def report_malformed(self, heading: str, expected: str) -> None:
        """Report a malformed cell: as a fault if it affects the schedule, and otherwise as a warning."""
        cell = self[heading]
        if heading in _AFFECT_SCHEDULE:
            first = self.file.lines[self.line].find(cell, 2)
            columns = (first, first + len(cell)) if first >= 0 else None
            self.file.fault(self.line, f"expected {expected} in {heading}, but found {quoted(cell)}", columns)
        else:
            self.file.warn_once(
                heading, f"line {self.line + 1}: {quoted(cell)} is no value for {heading}, and is left out"
            )

    def number(self, heading: str) -> float | None:
        return self.typed(heading, self.spelling.number, "a number")

    def length(self, heading: str) -> Length | None:
        return self.typed(heading, self.spelling.length, "a duration such as 3d")

    def minutes(self, heading: str) -> float | None:
        length = self.length(heading)
        return length.minutes if length else None

    def moment(self, heading: str, usual: time) -> datetime | None:
        return self.typed(heading, lambda cell: self.spelling.moment(cell, usual), "a date with its year")

    def choice(self, heading: str, member: str) -> int | None:
        """Its place in one of the language's lists of words, or in the English one."""

        def place(cell: str) -> int | None:
            lists = (language.words(member) for language in (self.spelling.language, ENGLISH))
            return next((words.index(folded(cell)) for words in lists if folded(cell) in words), None)

        return self.typed(heading, place, f"words such as {quoted(ENGLISH.words(member)[0])}")
