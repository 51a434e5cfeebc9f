"""JSON with its faults placed: the standard decoder reads, and a second pass finds where a value stands."""

import json
import re
from collections.abc import Sequence
from typing import Any

from ...engine.model import limits
from ..text_tools.text import Text

Path = Sequence[str | int]

# It only finds where values end. `len` stands in for `int`, which refuses very long numbers.
_DECODER = json.JSONDecoder(parse_int=len)
_BETWEEN = re.compile(r"[\s,:]*")


class Repeated(dict[str, Any]):
    """An object in which `key` came twice."""

    key = ""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    repeated = Repeated(members)
    seen: set[str] = set()
    for key, _ in pairs:
        if key in seen:
            repeated.key = key
        seen.add(key)
    return repeated


def _number(word: str) -> float:
    """Spreadsheets and data frames write 3 as 3.0."""
    value = float(word)
    return int(value) if value.is_integer() and abs(value) <= limits.NUMBER else value


def load(text: Text) -> Any:
    try:
        return json.loads(text.content, object_pairs_hook=_object, parse_float=_number)
    except json.JSONDecodeError as error:
        message = error.msg.removesuffix(" at").removesuffix(" starting")
        text.fail(error.lineno - 1, f"this is not valid JSON: {message}", (error.colno - 1, error.colno))
    except RecursionError:
        text.fail(0, "the JSON is nested far too deeply, beyond the limit of what any instance needs")
    except ValueError:
        long_number = re.search(r"\d{1000}", text.content)
        line, columns = _place(text, *(long_number.span() if long_number else (0, 1)))
        text.fail(line, f"a number is beyond the limit of {limits.DIGITS} digits", columns)


class Locator:
    """Reports faults at the line and columns of a value, given by its path of keys and indices."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self._members: dict[int, dict[str | int, tuple[int, int, int]]] = {}

    def fault(self, path: Path, message: str, *, at_key: bool = False) -> None:
        """Point at the value, or at the nearest thing that holds it if it is absent."""
        begin = key_begin = self._skip(0)
        end = begin + 1
        for step in path:
            if step not in (members := self._members_at(begin)):
                break
            key_begin, begin, end = members[step]
        if at_key:
            begin, end = key_begin, _DECODER.raw_decode(self.text.content, key_begin)[1]
        line, columns = _place(self.text, begin, end)
        self.text.fault(line, message, columns)

    def _skip(self, position: int) -> int:
        between = _BETWEEN.match(self.text.content, position)
        return between.end() if between else position

    def _members_at(self, begin: int) -> dict[str | int, tuple[int, int, int]]:
        """For each member of the object or list at `begin`: where its key begins, where its value begins, and where it
        ends.
        """
        content = self.text.content
        if begin not in self._members:
            members = self._members[begin] = {}
            position = self._skip(begin + 1)
            while content[begin] in "[{" and content[position] not in "]}":
                key: str | int = len(members)
                value = position
                if content[begin] == "{":
                    key, after_key = _DECODER.raw_decode(content, position)
                    value = self._skip(after_key)
                end = _DECODER.raw_decode(content, value)[1]
                members[key] = position, value, end
                position = self._skip(end)
        return self._members[begin]


def _place(text: Text, begin: int, end: int) -> tuple[int, tuple[int, int]]:
    line = text.content.count("\n", 0, begin)
    first = begin - text.content.rfind("\n", 0, begin) - 1
    return line, (first, min(len(text.lines[line]), first + end - begin))
