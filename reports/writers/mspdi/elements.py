"""XML from nested lists of named values."""

from collections.abc import Iterable, Iterator
from html import escape as escape_markup

Members = Iterable[tuple[str, object]]
"""An element's children. A value is a list of members, a plain value, or None for none."""


def xml_lines(name: str, value: object, depth: int) -> Iterator[str]:
    if isinstance(value, list):
        yield f"{' ' * depth}<{name}>"
        for child, content in value:
            yield from xml_lines(child, content, depth + 1)
        yield f"{' ' * depth}</{name}>"
    elif value is not None:
        text = escape_markup(str(int(value) if isinstance(value, bool) else value), quote=False)
        yield f"{' ' * depth}<{name}>{text}</{name}>"


def children(**values: object) -> list[tuple[str, object]]:
    return list(values.items())
