import shutil
import subprocess
from datetime import date

import pytest

import punchplan
from punchplan import Link, ReadError

from support import DAM, parsed

GERMAN = """Bauzeitenplan Wehr;;;;;

Predecessors;Kran;Duration;ID;Name;Not before
;1;4;12;Baugrube für Wehr;
;;;;;
;1,0;3;14;Schalung;15.01.1990
"12FS-2; 14SS+1";;2;16;Beton;
;1;;[capacity];;
1990-01-01;;;[start];;
"""


def through_libreoffice(path):
    for source, kind, folder in ((path, "ods", "opened"), (path.parent / "opened/plan.ods", "csv", "saved")):
        profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", path.parent / folder, source]
        subprocess.run(command, check=True, capture_output=True)
    return path.parent / "saved/plan.csv"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_deck_saved_by_libreoffice_gives_the_same_schedule(tmp_path):
    dam = punchplan.read(DAM)
    dam = punchplan.Instance(
        dam.resources, [dam.activities[0]._replace(name="=1+1"), *dam.activities[1:]], dam.links, dam.name, dam.calendar
    )
    punchplan.write(dam, tmp_path / "plan.csv")
    saved = punchplan.read(through_libreoffice(tmp_path / "plan.csv"))
    assert (saved.activities, saved.resources, saved.calendar) == (dam.activities, dam.resources, dam.calendar)
    assert punchplan.solve(saved, schedules=500).schedule == punchplan.solve(dam, schedules=500).schedule != ()


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_a_table_as_a_german_excel_saves_it(encoding):
    table = parsed(GERMAN.replace("\n", "\r\n").encode(encoding))
    assert [(a.id, a.modes[0].duration, a.not_before) for a in table.activities] == [
        ("12", 4, 0),
        ("14", 3, 2),
        ("16", 2, 0),
    ]
    assert table.activities[0].name == "Baugrube für Wehr"
    assert list(table.links) == [Link("12", "16", "FS", -2), Link("14", "16", "SS", 1)]
    assert [(resource.id, resource.capacity) for resource in table.resources] == [("Kran", 1)]


def test_an_ambiguous_date_gets_a_message():
    text = "id,duration,not_before\n1,2,03/04/1990\n"
    with pytest.raises(ReadError, match="--date-order"):
        parsed(text, start=date(1990, 1, 1), unit="day")
    starts = [parsed(text, start=date(1990, 1, 1), unit="day", date_order=order) for order in ("dmy", "mdy")]
    assert [table.activities[0].not_before for table in starts] == [31 + 28 + 31 + 2, 31 + 28 + 3]


def test_an_unknown_predecessor_is_placed():
    with pytest.raises(ReadError, match=r"(?s)input:3.*names no activity"):
        parsed("id,duration,predecessors\n1,2,\n2,2,7SS\n")


@pytest.mark.parametrize(("last", "activities"), [("Total,,9,3", 2), (",Summe,,3", 2), ("Total,,4,3", 3)])
def test_a_row_of_sums_is_no_activity(last, activities):
    table = parsed(f"id,name,duration,crew\n[capacity],,,3\n1,,4,1\n2,,5,2\n{last}\n")
    assert len(table.activities) == activities
    assert any("taken for a sum" in warning for warning in table.warnings) == (activities == 2)


def test_remarks_beside_the_capacities_make_no_resource():
    table = parsed("id,duration,crew,note\n1,4,1,checked\n[capacity],,3,checked\n")
    assert [resource.id for resource in table.resources] == ["crew"]
    assert "note" in table.unread[0]
