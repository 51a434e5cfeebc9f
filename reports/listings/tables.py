"""Tables and running text in fixed columns."""

from collections.abc import Sequence
from datetime import date, datetime
from itertools import groupby
from typing import NamedTuple

from ...engine.model.wording import width_of
from ..document import Column, Facts, Table
from ..periods import short_date
from ..plan_blocks import Outlined
from ..text import visible

_NARROWEST_TEXT = 22  # Wrapping never makes a text column narrower than this.
_DEEPEST_INDENT = 8  # outline levels


class Panel(NamedTuple):
    """`heading` is printed again on each new page. The lines of one entry stay on one page."""

    heading: list[str]
    entries: list[list[str]]


def wrapped(text: str, width: int) -> list[str]:
    """Broken at blanks where there are any, and measured in terminal columns."""
    if width_of(text) <= width:
        return [text]
    lines = []
    first = 0  # where the current line begins
    used = 0  # the width of the current line
    blank = 0  # where the latest blank is
    for position, character in enumerate(text):
        if character == " ":
            blank = position
        used += width_of(character)
        if used > width and position > first:
            end = blank if blank > first else position
            lines.append(text[first:end])
            first = end + 1 if blank > first else end
            used = width_of(text[first : position + 1])
    return [*lines, text[first:]]


def padded(text: str, width: int, *, right: bool = False) -> str:
    blanks = " " * (width - width_of(text))
    return blanks + text if right else text + blanks


def _printed(value: object) -> str:
    if isinstance(value, str):
        return visible(value)
    if isinstance(value, Outlined):
        return _indent(value) + visible(value.text)
    if isinstance(value, datetime):
        return f"{short_date(value)} {value:%H:%M}"
    return short_date(value) if isinstance(value, date) else str(value)


def _indent(name: Outlined) -> str:
    return "  " * min(name.depth, _DEEPEST_INDENT)


def indented(name: Outlined, width: int) -> list[str]:
    """The name, wrapped, with the same indent on every line."""
    indent = _indent(name)[: width // 2]
    return [indent + line for line in wrapped(visible(name.text), width - len(indent))]


def fact_lines(facts: Facts, width: int) -> list[str]:
    lines: list[str] = []
    for label, value in facts:
        fact = f"{visible(label)} {_printed(value)}"
        if lines and width_of(lines[-1]) + 5 + width_of(fact) <= width:
            lines[-1] += " " * 5 + fact
        else:
            lines += wrapped(fact, width)
    return lines


def table_panels(table: Table, width: int) -> list[Panel]:
    """Too wide a table first gets narrower gaps, then wrapped text, and only then more panels.

    A further panel with nothing but the keys in it is left out, and so is a table with nothing to say.
    """
    if not table.rows and not table.facts:
        return []
    cells = [list(map(_printed, row)) for row in table.rows]
    widths = _natural_widths(table.columns, cells)
    least = [
        min(size, _NARROWEST_TEXT) if column.kind == "text" else size for size, column in zip(widths, table.columns)
    ]
    first, *further = _columns_by_panel(table, least, width)
    further = [shown for shown in further if any(row[index] for index in shown[table.keys :] for row in cells)]
    return [_panel(table, cells, shown, _narrowed(widths, least, shown, width), width) for shown in (first, *further)]


def _natural_widths(columns: Sequence[Column], cells: Sequence[Sequence[str]]) -> list[int]:
    """The width that each column needs without wrapping. Columns under a longer upper heading share out the rest."""
    widths = [
        max([width_of(visible(column.heading)), *(width_of(row[index]) for row in cells)])
        for index, column in enumerate(columns)
    ]
    for members in _groups(columns):
        lacking = len(columns[members[0]].group) - _span(widths, members, 1)
        for position, index in enumerate(members):
            widths[index] += max(0, (lacking + position) // len(members))
    return widths


def _columns_by_panel(table: Table, least: Sequence[int], width: int) -> list[list[int]]:
    """The indices of each panel's columns: the keys, and then as many whole groups as fit at their `least` widths."""
    keys = list(range(table.keys))
    panels = [keys.copy()]
    for members in _groups(table.columns):
        if members[0] >= table.keys:
            if _span(least, panels[-1] + members, 1) > width and panels[-1] != keys:
                panels.append(keys.copy())
            panels[-1] += members
    return panels


def _groups(columns: Sequence[Column]) -> list[list[int]]:
    """The indices of neighbouring columns that share an upper heading. A column with none is a group by itself."""
    runs = groupby(range(len(columns)), key=lambda index: columns[index].group or index)
    return [list(members) for _, members in runs]


def _span(widths: Sequence[int], members: Sequence[int], gap: int) -> int:
    """The width of the columns `members`, side by side."""
    return sum(widths[index] + gap for index in members) - gap


def _narrowed(widths: Sequence[int], least: Sequence[int], shown: Sequence[int], width: int) -> list[int]:
    """The widths, cut until the `shown` columns fit. The column with the most to spare is cut first."""
    narrowed = list(widths)
    for index in sorted(shown, key=lambda index: least[index] - widths[index]):
        excess = max(0, _span(narrowed, shown, 1) - width)
        narrowed[index] -= min(excess, widths[index] - least[index])
    return narrowed


def _panel(table: Table, cells: list[list[str]], shown: list[int], widths: list[int], width: int) -> Panel:
    columns = [table.columns[index] for index in shown]
    widths = [widths[index] for index in shown]
    aligned = [(size, column.kind == "number") for size, column in zip(widths, columns)]
    gap = "  " if _span(widths, range(len(widths)), 2) <= width else " "

    def line(parts: Sequence[str]) -> str:
        return gap.join([padded(part, size, right=right) for part, (size, right) in zip(parts, aligned)])

    def lines_of(value: object, text: str, size: int) -> list[str]:
        return indented(value, size) if isinstance(value, Outlined) else wrapped(text, size)

    def entry(values: Sequence[object], row: Sequence[str]) -> list[str]:
        parts = [lines_of(values[index], row[index], size) for index, size in zip(shown, widths)]
        depth = max(map(len, parts))
        return [line([part[n] if n < len(part) else "" for part in parts]) for n in range(depth)]

    upper = gap.join(columns[members[0]].group.center(_span(widths, members, len(gap))) for members in _groups(columns))
    heading = [*wrapped(visible(table.title), width), *fact_lines(table.facts, width), ""]
    if upper.strip():
        heading.append(upper)
    heading += [
        line([visible(column.heading) for column in columns]),
        gap.join("-" * size for size in widths),
    ]
    legend = [["", *wrapped(table.legend, width)]] if table.legend else []
    return Panel(heading, [*map(entry, table.rows, cells), *legend])
