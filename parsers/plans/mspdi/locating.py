"""Where an element stands in the file. This slower, second pass runs only to place a fault."""

from collections import Counter
from contextlib import suppress
from xml.parsers import expat

from ...text_tools.text import Text

Place = tuple[tuple[str, int], ...]
"""From the outer element down: each element's name, and how many of that name came before it in its parent."""


class _FoundError(Exception):
    """Stops the pass."""


def locate(text: Text, place: Place) -> tuple[int, int]:
    """The line and column of the element, both from 0, or of the nearest one around it if it is absent."""
    content = text.content.lstrip()
    skipped_lines = text.content.count("\n", 0, len(text.content) - len(content))
    parser = expat.ParserCreate(namespace_separator=" ")
    seen: Counter[str] = Counter()
    depth = matched = 0  # How many elements are open, and how many of those lie on the way to `place`.
    found = (0, 0)

    def start(tag: str, attributes: object) -> None:
        nonlocal depth, matched, found
        depth += 1
        if depth != matched + 1:
            return
        name = tag.rpartition(" ")[2]
        seen[name] += 1
        if depth == 1 or place[depth - 2] == (name, seen[name] - 1):
            matched, found = depth, (parser.CurrentLineNumber - 1 + skipped_lines, parser.CurrentColumnNumber)
            seen.clear()
            if matched > len(place):
                raise _FoundError

    def end(tag: str) -> None:
        nonlocal depth
        if depth == matched:
            raise _FoundError
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    with suppress(_FoundError, expat.ExpatError):
        parser.Parse(content, True)
    return min(found[0], len(text.lines) - 1), found[1]
