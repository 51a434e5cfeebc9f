"""XML as elements that know their place in the file, with typed access to their children."""

import re
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from xml.parsers import expat

from ...engine.model import limits
from ..text import Text, quoted

_DURATION = re.compile(r"P(?:0+Y)?(?:0+M)?(?:0+D)?T(?:([0-9.]{1,18})H)?(?:([0-9.]{1,18})M)?(?:([0-9.]{1,18})S)?")
_MINUTES_IN = Fraction(60), Fraction(1), Fraction(1, 60)


class Element:
    """A value that is malformed is a fault, where other readers drop it in silence."""

    __slots__ = ("children", "column", "file", "line", "name", "text")

    def __init__(self, file: Text, name: str, line: int, column: int) -> None:
        self.file, self.name, self.line, self.column = file, name, line, column
        self.text = ""
        self.children: dict[str, list[Element]] = {}

    def all(self, *path: str) -> Iterator["Element"]:
        for child in self.children.get(path[0], ()):
            yield from child.all(*path[1:]) if path[1:] else (child,)

    def string(self, name: str) -> str:
        return self.children[name][0].text.strip() if name in self.children else ""

    def flag(self, name: str, *, default: bool = False) -> bool:
        return self.string(name).lower() in ("1", "true") if self.string(name) else default

    def fault(self, message: str, name: str = "") -> None:
        where = self.children.get(name, [self])[0]
        line = min(where.line, len(self.file.lines) - 1)
        self.file.fault(line, message, (where.column, where.column + len(where.name) + 2 + len(where.text.strip())))

    def _refuse(self, name: str, kind: str) -> None:
        self.fault(f"expected {kind} in {name}, but found {quoted(self.string(name))}", name)

    def number(self, name: str, default: int | Fraction = 0) -> Fraction:
        if re.fullmatch(r"[-+]?([0-9]{1,18}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9])?", self.string(name)):
            return Fraction(self.string(name)).limit_denominator(10**6)
        if self.string(name):
            self._refuse(name, "a number")
        return Fraction(default)

    def whole(self, name: str, default: int = 0) -> int:
        if (value := self.number(name, default)).denominator != 1:
            self._refuse(name, "a whole number")
        return int(value)

    def moment(self, name: str) -> datetime | None:
        try:
            return datetime.fromisoformat(self.string(name)).replace(tzinfo=None) if self.string(name) else None
        except ValueError:
            self._refuse(name, "a date such as 1984-07-02T08:00:00")
            return None

    def minute_of_day(self, name: str) -> int | None:
        if match := re.match(r"([0-9]{1,2}):([0-9]{2})", self.string(name)):
            return 60 * int(match[1]) + int(match[2])
        if self.string(name):
            self._refuse(name, "a time such as 08:00:00")
        return None

    def minutes(self, name: str) -> Fraction | None:
        if not self.string(name):
            return None
        try:
            if match := _DURATION.fullmatch(self.string(name)):
                return sum(
                    (Fraction(part or 0) * size for part, size in zip(match.groups(), _MINUTES_IN)),
                    Fraction(),
                )
        except ValueError:
            pass
        self._refuse(name, "working time such as PT40H0M0S")
        return Fraction()


def parse_xml(text: Text) -> Element:
    """A document type is refused, so no entity can be defined, expanded or fetched."""
    parser = expat.ParserCreate("utf-8", namespace_separator=" ")
    content = text.content.lstrip()
    skipped = text.content.count("\n", 0, len(text.content) - len(content))
    stack = [Element(text, "", 0, 0)]

    def line() -> int:
        return min(parser.CurrentLineNumber - 1 + skipped, len(text.lines) - 1)

    def start(name: str, attributes: object) -> None:
        if len(stack) > limits.NESTING:
            text.fail(line(), f"the XML is nested beyond the limit of {limits.NESTING} levels")
        element = Element(text, name.rpartition(" ")[2], line(), parser.CurrentColumnNumber)
        stack[-1].children.setdefault(element.name, []).append(element)
        stack.append(element)

    def characters(data: str) -> None:
        if not stack[-1].children:
            stack[-1].text += data

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda name: stack.pop()
    parser.StartDoctypeDeclHandler = lambda *_: text.fail(
        line(), "a DOCTYPE has no place in MS Project XML, and is not read"
    )
    try:
        parser.Parse(content.encode(errors="replace"), True)
    except expat.ExpatError as error:
        text.fail(line(), f"this is not well-formed XML: {expat.ErrorString(error.code)}", (error.offset, error.offset))
    root = next(stack[0].all("Project"), None)
    return root or text.fail(0, "expected MS Project XML, whose outer element is Project")
