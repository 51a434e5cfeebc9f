"""A decoded file, and the faults found in it."""

import codecs
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, NoReturn

from ...engine.model import ReadError, limits
from ...engine.model.wording import width_of

# A message shows this much of a line. In a longer line, it starts a little before the fault.
_SHOWN_COLUMNS = 110
_COLUMNS_BEFORE_FAULT = 40
_HEAD = 5000  # characters
_CHUNK = 1 << 18  # characters, or bytes of a LongText


class Fault(NamedTuple):
    """`line` counts from 0, and the columns are a slice of that line."""

    line: int
    first: int
    last: int
    message: str


class Text:
    """A file's content, with what a reader has noted about it. Lines count from 0.

    `faults` are errors, which refuse the file. `warnings` do not, and `unread` lists what the file holds but the result
    does not. `head` is the start of the content, by which formats are recognised.
    """

    def __init__(self, name: str, content: str, encoding: str = "utf-8") -> None:
        self.name = name
        self.content = content
        self.encoding = encoding
        self._begin(content[:_HEAD])

    def _begin(self, head: str) -> None:
        self.head = head
        # Files of bare numbers are spared every search for a heading.
        self.has_words = not head.isascii() or head.lower() != head.upper()
        self.faults: list[Fault] = []
        self.warnings: list[str] = []
        self.unread: list[str] = []
        self._warned_of: set[str] = set()

    @cached_property
    def lines(self) -> list[str]:
        return self.content.split("\n")

    def chunks(self) -> Iterator[str]:
        """The content piece by piece, for a reader that needs no more than that at once."""
        return (self.content[first : first + _CHUNK] for first in range(0, len(self.content), _CHUNK))

    def fresh(self) -> "Text":
        """A copy with no faults or warnings, for an attempt at reading that may be given up."""
        return Text(self.name, self.content, self.encoding)

    def warn(self, line: int, message: str) -> None:
        self.warnings.append(f"line {line + 1}: {message}")

    def warn_once(self, kind: str, message: str) -> None:
        """For a thing that a long file may hold thousands of times."""
        if kind not in self._warned_of:
            self._warned_of.add(kind)
            self.warnings.append(message)

    def fault(self, line: int, message: str, columns: tuple[int, int] | None = None) -> None:
        """Note a fault and go on. Without columns it is the whole line."""
        content = self.lines[line]
        first, last = columns or (len(content) - len(content.lstrip()), len(content.rstrip()))
        if (fault := Fault(line, first, max(last, first + 1), message)) not in self.faults:
            self.faults.append(fault)
        if len(self.faults) > limits.FAULTS_SHOWN:
            self.raise_faults()

    def word_fault(self, line: int, word: int, message: str) -> None:
        """A fault in a line's blank-separated word, or just after the last word if there are too few."""
        spans = [match.span() for match in re.finditer(r"\S+", self.lines[line])]
        end = len(self.lines[line].rstrip()) + 1
        self.fault(line, message, spans[word] if word < len(spans) else (end, end))

    def fail(self, line: int, message: str, columns: tuple[int, int] | None = None) -> NoReturn:
        """Note a fault after which nothing more can be read, and raise all the faults so far."""
        self.fault(line, message, columns)
        raise self.error()

    def word_fail(self, line: int, word: int, message: str) -> NoReturn:
        self.word_fault(line, word, message)
        raise self.error()

    def fail_at_end(self, message: str) -> NoReturn:
        line = self.content.rstrip().count("\n")
        end = len(self.lines[line].rstrip())
        self.fail(line, message, (end, end))

    def raise_faults(self) -> None:
        if self.faults:
            raise self.error()

    def error(self) -> ReadError:
        shown = [self._render(fault) for fault in sorted(self.faults[: limits.FAULTS_SHOWN])]
        if len(self.faults) > limits.FAULTS_SHOWN:
            shown.append(f"{self.name}: stopped after {limits.FAULTS_SHOWN} faults")
        return ReadError("\n".join(shown))

    def _render(self, fault: Fault) -> str:
        line, first, last, message = fault
        columns = f"columns {first + 1}-{last}" if last > first + 1 else f"column {last}"
        left = max(0, first - _COLUMNS_BEFORE_FAULT) if last > _SHOWN_COLUMNS else 0
        excerpt = self.lines[line][left : left + _SHOWN_COLUMNS].expandtabs(1)
        excerpt = "".join(character if character.isprintable() else "?" for character in excerpt)
        padded = excerpt.ljust(_SHOWN_COLUMNS)
        caret = " " * width_of(padded[: first - left]) + "^" * max(1, width_of(padded[first - left : last - left]))
        place = f"{self.name}:{line + 1}:{first + 1}"
        return f"{place}: {message} (line {line + 1}, {columns})\n  {excerpt.rstrip()}\n  {caret}"


class LongText(Text):
    """A long file of sound UTF-8. It stays bytes, and is decoded whole only if a fault must be shown."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.encoding = "utf-8"
        self._data = data
        self._begin(next(self.chunks())[:_HEAD])

    @cached_property
    def content(self) -> str:  # type: ignore[override]
        return "".join(self.chunks()).replace("\r\n", "\n").replace("\r", "\n")

    def chunks(self) -> Iterator[str]:
        pieces = (self._data[first : first + _CHUNK] for first in range(0, len(self._data), _CHUNK))
        return codecs.iterdecode(pieces, "utf-8-sig")


def quoted(word: str) -> str:
    return repr(word if len(word) <= 30 else word[:27] + "...")


def leading_lines(text: Text, count: int) -> Sequence[tuple[int, str]]:
    """The first lines that are not blank, with their numbers."""
    found = []
    for number, line in enumerate(text.lines):
        if line and not line.isspace():
            found.append((number, line))
            if len(found) == count:
                break
    return found
