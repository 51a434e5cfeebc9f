"""What each format is said to carry."""

from punchplan.reports.writers.features import FEATURES
from punchplan.reports.writers.registry import WRITERS

from support import ROOT


def test_the_table_in_the_docs_is_true():
    rows = [
        line.strip("|").split("|")
        for line in (ROOT / "docs/formats.md").read_text().splitlines()
        if line.startswith("|")
    ]
    table = {row[0].strip(): [cell.strip(" `") for cell in row[1:]] for row in rows}
    assert set(table["Carries"]) == set(WRITERS) - {"deck-free", "plan", "xlsx"}
    for feature in FEATURES:
        assert table[feature] == ["yes" if feature in WRITERS[name].carries else "" for name in table["Carries"]]
