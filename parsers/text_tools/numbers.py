"""Tables of whole numbers. Words are converted in bulk, and only a fault makes us look for its columns."""

import re
from collections.abc import Sequence

from ...engine.model import limits
from ...engine.model.wording import counted
from .text import Text, leading_lines, quoted

_TITLE_LINES = 8


class _Wholes(dict[str, int]):
    """Quicker than int() for small numbers, and stricter: no signs, underscores or foreign digits."""

    def __missing__(self, word: str) -> int:
        if word.isascii() and word.isdigit() and len(word) <= limits.DIGITS:
            return int(word)
        raise KeyError(word)


whole = _Wholes({str(number): number for number in range(1024)}).__getitem__
"""The value of a word of digits. It raises KeyError for any other word."""


def not_whole(word: str, what: str) -> str:
    if word.isdigit() and len(word) > limits.DIGITS:
        return f"{what} is beyond the limit of {limits.DIGITS} digits"
    return f"expected {what}, a whole number of 0 or more, but found {quoted(word)}"


def wholes(text: Text, line: int, words: Sequence[str], what: str = "a value", first: int = 0) -> list[int]:
    """The words as numbers. A bad one is noted as a fault and stands as 0, so that reading can go on."""
    try:
        return list(map(whole, words))
    except KeyError:
        values = []
        for position, word in enumerate(words):
            try:
                values.append(whole(word))
            except KeyError:
                text.word_fault(line, first + position, not_whole(word, what))
                values.append(0)
        return values


def signed(text: Text, line: int, position: int, word: str, what: str) -> int:
    try:
        return -whole(word[1:]) if word.startswith("-") else whole(word.removeprefix("+"))
    except KeyError:
        text.word_fault(line, position, f"expected {what}, a whole number, but found {quoted(word)}")
        return 0


def check_count(text: Text, line: int, position: int, count: int, noun: str, most: int) -> None:
    if count > most:
        text.word_fail(line, position, f"{count:,} {noun} are beyond the limit of {most:,}")


def first_numeric_line(text: Text) -> int | None:
    """Where a file of bare numbers begins, below any title."""
    lines = leading_lines(text, _TITLE_LINES)
    return next((number for number, line in lines if re.fullmatch(r"[\d\s]+", line[:2000])), None)


def skip_title(text: Text) -> int:
    first = first_numeric_line(text) or 0
    if title := [number for number in range(first) if text.lines[number].strip()]:
        text.warn(title[0], f"skipped {counted(len(title), 'line')} of text above the header")
    return first


class Rows:
    """The lines of a file that are not blank, as words, from the header on."""

    def __init__(self, text: Text) -> None:
        self.text = text
        first = skip_title(text)
        self._rows = ((n, line.split()) for n, line in enumerate(text.lines[first:], first) if line.strip())
        self.line = first

    def words(self, what: str) -> list[str]:
        if (row := next(self._rows, None)) is None:
            self.text.fail_at_end(f"the file ends here, but {what} should follow")
        self.line, words = row
        return words

    def numbers(self, count: int, what: str) -> list[int]:
        """A line of exactly so many numbers. With none there is no line."""
        if not count:
            return []
        words = self.words(what)
        self.expect_length(words, count, what)
        values = wholes(self.text, self.line, words)
        self.text.raise_faults()
        return values

    def expect_length(self, words: Sequence[str], count: int, what: str) -> None:
        if len(words) != count:
            message = f"expected {counted(count, 'value')} for {what}, but found {len(words)}"
            self.text.word_fail(self.line, min(count, len(words)), message)

    def finish(self) -> None:
        if (row := next(self._rows, None)) is not None:
            self.text.fault(row[0], "expected the end of the file: all that the header declares has been read")
        self.text.raise_faults()
        warn_if_cut(self.text)


def warn_if_cut(text: Text) -> None:
    """A file that has no end marker and stops on a digit may have been cut within its last number."""
    if text.content[-1:].isdigit() and text.content[-20:].split()[-1] != "0":
        text.warn(len(text.lines) - 1, "the last line has no line end; check that its last number is whole")
