"""Tables of published makespans: PSPLIB's own, and CSV with the columns file, lower and upper."""

import re
from pathlib import PurePosixPath

from ...engine.model.file_names import plain_name
from ...engine.model.known_bounds import KnownBound, KnownBounds
from ..tables.table import Header, Table, find_header
from ..text_tools.numbers import wholes
from ..text_tools.text import Text

# PSPLIB's tables give this makespan for an infeasible instance.
_INFEASIBLE = 16384
# As in "Par Inst Makespan" or "Parameter Instance UB LB".
_HEADING = re.compile(r"\s*par\w*[\s,]+inst\w*[\s,]+(makespan|ub[\s,]+lb)\b", re.IGNORECASE)
_COLUMNS = {
    "file": "file",
    "instance": "file",
    "lower": "lower",
    "lb": "lower",
    "upper": "upper",
    "ub": "upper",
}
_HEADER_LINES = 80
# The name of a table, such as "j30opt" or "j60lb". The groups are the instance set and the kind of bound.
_TABLE_NAME = re.compile(r"(\w+?)(opt|lb|hrs)")
# The same within a text, where it has its extension: "j30opt.sm".
_TABLE_NAME_IN_TEXT = re.compile(r"\b([a-z]\d+)(opt|lb|hrs)\.[sm]m")


def _heading(text: Text) -> tuple[int, bool] | None:
    """The line of PSPLIB's column headings, and whether it has both bounds."""
    for number, line in enumerate(text.lines[:_HEADER_LINES]):
        if match := _HEADING.match(line):
            return number, match[1].lower() != "makespan"
    return None


def _csv_header(text: Text) -> Header | None:
    return find_header(text, lambda keys: {"file", "upper"} <= {_COLUMNS.get(key) for key in keys})


def recognises(text: Text) -> bool:
    return _heading(text) is not None or _csv_header(text) is not None


def read(text: Text) -> KnownBounds:
    if heading := _heading(text):
        entries = _psplib_table(text, *heading)
    elif header := _csv_header(text):
        entries = _csv_table(Table(text, header, _COLUMNS))
    else:
        text.fail(0, "expected a PSPLIB solution table, or CSV with the columns file, lower and upper")
    if not entries and not text.faults:
        text.fail_at_end("the table has no rows")
    text.raise_faults()
    return KnownBounds(entries)


def _instance_set(text: Text, heading: int) -> tuple[str, str, bool]:
    """The prefix and the extension of the instances' file names, and whether the makespans are optimal.

    A row names no file. That j30opt.sm is about j301_1.sm and its like shows only in its name or above its headings.
    """
    name = PurePosixPath(plain_name(text.name).replace("\\", "/").lower())
    above = "\n".join(text.lines[:heading]).lower()
    if named := _TABLE_NAME.fullmatch(name.stem) or _TABLE_NAME_IN_TEXT.search(above):
        prefix, optimal = named[1], named[2] == "opt"
    elif stated := re.search(r"instance set\s*:\s*(\w+)", above):
        prefix, optimal = stated[1], True
    else:
        prefix, optimal = name.stem, False
    if name.suffix in (".sm", ".mm"):
        return prefix, name.suffix, optimal
    kind = re.search(r"type\s*:\s*([sm]m)\b", above)
    return prefix, f".{kind[1]}" if kind else "", optimal


def _psplib_table(text: Text, heading: int, has_both: bool) -> list[KnownBound]:
    prefix, extension, optimal = _instance_set(text, heading)
    width = 4 if has_both else 3
    entries: dict[str, KnownBound] = {}
    for line, content in enumerate(text.lines[heading + 1 :], heading + 1):
        words = content.replace(",", " ").replace("*", " ").split()
        if not any(word.isdigit() for word in words[:3]):
            continue
        if len(words) < width:
            text.fault(line, f"expected a parameter, an instance and {'two bounds' if has_both else 'a makespan'}")
            continue
        parameter, instance, upper, *lower = wholes(text, line, words[:width])
        file = f"{prefix}{parameter}_{instance}{extension}"
        if file in entries or (lower and lower[0] > upper):
            text.fault(line, "this instance has had a row already" if file in entries else "LB is above UB")
        if upper == _INFEASIBLE:
            entries[file] = KnownBound(file, infeasible=True)
        elif lower:
            entries[file] = KnownBound(file, lower[0], upper)
        else:
            entries[file] = KnownBound(file, upper if optimal else None, upper)
    return list(entries.values())


def _csv_table(table: Table) -> list[KnownBound]:
    entries = []
    for row in table.rows:
        if any(row[name].raw.lower() == "infeasible" for name in ("lower", "upper") if name in row):
            entries.append(KnownBound(row["file"].text, infeasible=True))
        else:
            lower, upper = (table.whole(row.get(name), "a bound") for name in ("lower", "upper"))
            entries.append(KnownBound(row["file"].text, lower, upper))
    return entries
