"""Writing XER."""

import gzip

import pytest

import punchplan
from punchplan.parsers.plans.xer.tables import Tables, number_in
from punchplan.parsers.text_tools.decoding import decode

from support import corpus_files, needs_corpus


def cells_of(data):
    """Each table's columns, and its rows in any order. Numbers may be spelled otherwise."""

    def row_of(cells):
        return sorted(
            (name, text if number_in(text) is None else f"{number_in(text):.3f}") for name, text in cells.items()
        )

    tables = Tables(decode(data, "")).by_name
    return {name: (table.columns, sorted(row_of(row.cells) for row in table.rows)) for name, table in tables.items()}


@needs_corpus
@pytest.mark.parametrize(
    "path", corpus_files("plans/primavera/plan-0[2378]*", "plans/samples/*.xer"), ids=lambda p: p.name
)
def test_xer_to_xer_keeps_every_table_and_column(path, tmp_path):
    punchplan.write(path, tmp_path / "again.xer")
    original = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    before, after = cells_of(original), cells_of((tmp_path / "again.xer").read_bytes())
    assert list(after) == list(before)
    for name, (columns, rows) in before.items():
        assert after[name][0][: len(columns)] == columns
        assert len(after[name][1]) == len(rows)
        assert name == "CALENDAR" or after[name][1] == rows, name
    assert punchplan.read_plan(tmp_path / "again.xer").calendars == punchplan.read_plan(path).calendars
