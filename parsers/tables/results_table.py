"""A table of results to compare: a row for each run, as CSV or as a JSON manifest."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from ...engine.model import OptionError
from ...engine.model.wording import enumerate_some, suggestion
from ..own_formats import instance_json
from ..own_formats.json_text import load
from ..text_tools.text import Text
from .headings import heading_key
from .table import Table, find_header

# Columns that identify a run. They may hold numbers, but are not measures.
_LABELS = ("instance", "source", "file", "id", "row", "seed", "sha256", "output")
_MANIFEST_MEASURES = ("makespan", "profit", "npv", "variation", "gap_percent", "seconds")
_BLANKS = ("", "na", "n/a", "nan", "-")

Samples = dict[str, dict[str, list[float]]]
# A number in any locale, such as "-12", "1,5", "1 234.5" or "2e-3".
_LOOKS_NUMERIC = re.compile(r"[-+]?[0-9][-+0-9.,eE' \xa0\u202f]*")


def _table(text: Text, by: str) -> Table:
    if instance_json.recognises(text):
        text = _manifest_as_csv(text)
    header = find_header(text, lambda keys: heading_key(by) in keys) or find_header(
        text, lambda keys: len(keys - {""}) > 1
    )
    if header is None:
        text.fail(0, "expected a table of results, with a row of headings")
    return Table(text, header, {heading_key(by): by})


def _manifest_as_csv(text: Text) -> Text:
    rows: Any = load(text)
    if not isinstance(rows, list) or not all(
        isinstance(row, dict) and isinstance(row.get("result"), dict) for row in rows
    ):
        text.fail(0, "expected a manifest: a list of rows, each with a result")
    flat = [{"sha256": row.get("sha256"), **row["result"]} for row in rows]
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, list({key: None for row in flat for key in row}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(flat)
    return Text(text.name, buffer.getvalue())


def _numeric_columns(table: Table, by: str) -> list[str]:
    def is_numeric(column: str) -> bool:
        cells = [row[column].raw for row in table.rows if row[column].raw.lower() not in _BLANKS]
        return 2 * sum(bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in cells) > len(cells)

    columns = [
        column for column in table.columns if column != by and heading_key(column) not in _LABELS and is_numeric(column)
    ]
    return [column for column in columns if column in _MANIFEST_MEASURES] if "sha256" in table.columns else columns


def _labels(typed: Iterable[str]) -> dict[str, str]:
    """Map each typed label to its commonest spelling. Spellings may differ in case, Unicode form or a closing stop."""
    spellings: dict[str, str] = {}
    return {
        label: spellings.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        for label, _ in Counter(typed).most_common()
    }


def _gather(table: Table, measure: str, row_groups: Sequence[str], groups: dict[str, list[float]]) -> list[str]:
    """Add a column's values to their groups, and return a warning if some are blank."""
    blank = []
    for row, group in zip(table.rows, row_groups):
        cell = row[measure]
        if not group or cell.raw.lower() in _BLANKS:
            blank.append(cell.line + 1)
        elif (value := table.number(cell, f"a value of {measure}")) is not None:
            groups.setdefault(group, []).append(value)
    warning = f"{table.text.name}: a blank {measure} or group is left out, on line {enumerate_some(blank)}"
    return [warning] if blank else []


def read_samples(texts: Sequence[Text], by: str, measures: Sequence[str] | None) -> tuple[Samples, list[str]]:
    """Return each measure's values by group, and warnings.

    The column `by` names the group of each row. If there are several tables and that column gives fewer than two
    groups, each table is a group, named after its file.
    """
    tables = [_table(text, by) for text in texts]
    labels = _labels(row[by].text for table in tables if by in table.columns for row in table.rows)
    by_file = len(tables) > 1 and len(set(labels.values()) - {""}) < 2
    if not by_file and (lacking := next((table for table in tables if by not in table.columns), None)):
        hint = suggestion(by, lacking.columns)
        raise OptionError(f"{lacking.text.name} has no column {by!r} to group by{hint}; name one with --by")
    samples: Samples = {measure: {} for measure in measures or _numeric_columns(tables[0], by)}
    warnings = [f"{text.name}: {warning}" for text in texts for warning in text.warnings]
    warnings += [f"{typed!r} is taken for {label!r}" for typed, label in labels.items() if typed != label]
    for table in tables:
        name = table.text.name
        row_groups = [name if by_file else labels[row[by].text] for row in table.rows]
        for measure, groups in samples.items():
            if measure in table.columns:
                warnings += _gather(table, measure, row_groups, groups)
            elif measures:
                raise OptionError(f"{name} has no column {measure!r}{suggestion(measure, table.columns)}")
            else:
                warnings.append(f"{name} has no column {measure!r}")
        table.text.raise_faults()
    names = list({group: None for groups in samples.values() for group in groups})
    if partial := [measure for measure, groups in samples.items() if len(groups) < len(names) or not groups]:
        warnings.append(f"{enumerate_some(partial)} cannot be compared, having no value in some group")
    complete = {
        measure: {name: groups[name] for name in names} for measure, groups in samples.items() if measure not in partial
    }
    if not complete:
        texts[0].fail(0, "the table has no column with numbers for every group")
    return complete, warnings
