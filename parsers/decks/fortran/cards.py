"""What the two ways of reading cards have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from ...text_tools.text import Text


class Value(NamedTuple):
    """A number and where it stands. One that could not be read is 0, and is not `readable`."""

    number: int
    line: int
    columns: tuple[int, int]
    readable: bool = True


class Cards(ABC):
    """One FORTRAN READ is `begin`, a call for each value, and `end`. Blank lines between READs are skipped."""

    def __init__(self, text: Text, line: int) -> None:
        self.text = text
        self.line = line
        self.card = ""

    def more(self) -> bool:
        """Move to the next card that is not blank, if there is one."""
        while self.line < len(self.text.lines) and not self.data(self.line).strip():
            self.line += 1
        return self.line < len(self.text.lines)

    def begin(self, card: str, which: str = "") -> None:
        self.card = card
        if not self.more():
            self.text.fail_at_end(f"the deck ends here, but the {card} card{which} should follow")

    def fault(self, value: Value, message: str) -> None:
        """Report a fault in what a value means. A value that could not be read has been reported already."""
        if value.readable:
            self.text.fault(value.line, f"{self.card} card: {message}", value.columns)

    def cut_short(self, what: str) -> NoReturn:
        self.text.fail_at_end(f"the deck ends within a {self.card} card, before {what}")

    @abstractmethod
    def data(self, line: int) -> str:
        """A line without its sequence number."""

    @abstractmethod
    def number(self, what: str) -> Value: ...

    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def end(self) -> None: ...


def read_count(cards: Cards, what: str, least: int, most: int) -> int:
    count = cards.number(what)
    if not count.readable or not least <= count.number <= most:
        cards.fault(count, f"{what} must be from {least} to the limit of {most:,}, not {count.number:,}")
        cards.text.raise_faults()
    return count.number


def read_pairs(cards: Cards, most: int, first: str, second: str) -> Iterator[tuple[Value, Value]]:
    """Read a count of at most `most`, and then that many pairs. `first` and `second` name the values in messages."""
    for _ in range(read_count(cards, "the count", 0, most)):
        yield cards.number(first), cards.number(second)


def not_negative(cards: Cards, value: Value, what: str) -> int:
    if value.number < 0:
        cards.fault(value, f"{what} cannot be negative")
    return max(0, value.number)
