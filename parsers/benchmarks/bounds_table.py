"""Tables of published makespans: PSPLIB's own, and CSV with the columns file, lower and upper."""

import re
from pathlib import PurePosixPath

from ...engine.model.known_bounds import Known, KnownBounds
from ..tables.table import Header, Table, find_header
from ..text_tools.numbers import wholes
from ..text_tools.text import Text

_INFEASIBLE = 16384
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


def _psplib_table(text: Text, heading: int, has_both: bool) -> list[Known]:
    """A row names no file: j30opt.sm is about j301_1.sm and its like, and only that name says so."""
    name = PurePosixPath(text.name.replace("\\", "/").lower().removesuffix(".gz"))
    above = "\n".join(text.lines[:heading]).lower()
    named = re.fullmatch(r"(\w+?)(opt|lb|hrs)", name.stem) or re.search(r"\b([a-z]\d+)(opt|lb|hrs)\.[sm]m", above)
    stated = re.search(r"instance set\s*:\s*(\w+)", above)
    prefix = named[1] if named else stated[1] if stated else name.stem
    kind = re.search(r"type\s*:\s*([sm]m)\b", above)
    extension = name.suffix if name.suffix in (".sm", ".mm") else f".{kind[1]}" if kind else ""
    optimal = named[2] == "opt" if named else stated is not None
    entries: dict[str, Known] = {}
    for line, content in enumerate(text.lines[heading + 1 :], heading + 1):
        words = content.replace(",", " ").replace("*", " ").split()
        if not any(word.isdigit() for word in words[:3]):
            continue
        if len(words) < 3 + has_both:
            text.fault(line, f"expected a parameter, an instance and {'two bounds' if has_both else 'a makespan'}")
            continue
        parameter, instance, upper, *lower = wholes(text, line, words[: 3 + has_both])
        file = f"{prefix}{parameter}_{instance}{extension}"
        if file in entries or (lower and lower[0] > upper):
            text.fault(line, "this instance has had a row already" if file in entries else "LB is above UB")
        bounds = (lower[0] if lower else upper if optimal else None), upper
        entries[file] = Known(file, infeasible=True) if upper == _INFEASIBLE else Known(file, *bounds)
    return list(entries.values())


def _csv_table(table: Table) -> list[Known]:
    entries = []
    for row in table.rows:
        if any(row[name].raw.lower() == "infeasible" for name in ("lower", "upper") if name in row):
            entries.append(Known(row["file"].text, infeasible=True))
        else:
            lower, upper = (table.whole(row.get(name), "a bound") for name in ("lower", "upper"))
            entries.append(Known(row["file"].text, lower, upper))
    return entries
