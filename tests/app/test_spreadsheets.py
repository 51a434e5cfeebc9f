import shutil
import subprocess
from datetime import date
from itertools import pairwise

import pytest

import punchplan
from punchplan import Calendar, Link, ReadError, Resource

from support import DAM, job, parsed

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


@pytest.mark.parametrize(
    ("last", "activities"), [("Total,,9,3", 2), (",Summe,,3", 2), ("3,Total,9,3", 2), ("Total,,4,3", 3)]
)
def test_a_row_of_sums_is_no_activity(last, activities):
    table = parsed(f"id,name,duration,crew\n[capacity],,,3\n1,,4,1\n2,,5,2\n{last}\n")
    assert len(table.activities) == activities
    assert any("taken for a sum" in warning for warning in table.warnings) == (activities == 2)


def test_remarks_beside_the_capacities_make_no_resource():
    table = parsed("id,duration,crew,note\n1,4,1,checked\n[capacity],,3,checked\n")
    assert [resource.id for resource in table.resources] == ["crew"]
    assert "note" in table.unread[0]


def test_ids_and_names_that_look_like_numbers_stay_readable_and_stay_text(tmp_path):
    ids = ["1.1", "1.10", "007", "1E3", "Mar-5", "2:7", "TRUE"]
    activities = [job(name, 2, Start=1)._replace(name=f"'{name}") for name in ids]
    plan = punchplan.Instance([Resource("Start", 1)], activities, [Link(a, b) for a, b in pairwise(ids)])
    punchplan.write(plan, tmp_path / "plan.csv")
    assert "_x00" not in (tmp_path / "plan.csv").read_text()
    if shutil.which("soffice"):
        assert punchplan.read(through_libreoffice(tmp_path / "plan.csv")) == plan


@pytest.mark.parametrize(
    "table",
    [
        "id,duration,predecessors\nA,4,\nB,3,ASS+1\nC,2,A;B",
        "id,duration,successors\nA,4,BSS+1;C\nB,3,C\nC,2,",
        "id,duration,predecessors,successors\nA,4,,BSS+1;C\nB,3,ASS+1,\nC,2,A;B,",
        "id,duration,Pred 1,Pred 2\nA,4,,\nB,3,ASS+1,\nC,2,A,B",
        "Activity,Immediate Predecessors,Duration\nA,-,4\nB,ASS+1,3\nC,A;B,2",
        "id,duration,Followed by\nA,4,BSS+1;C\nB,3,C\nC,2,",
        "WBS,Task,Duration,Dependencies\nA,x,4,\nB,y,3,ASS+1\nC,z,2,A;B",
        'N°;Nom;Durée;Prédécesseurs\nA;x;4;\nB;y;3;ADD+1\nC;z;2;"A;B"',
        "Activity,Description,Duration (working days),Depends on\nA,x,4,\nB,y,3,ASS+1\nC,z,2,A;B",
        'Nr.;Vorgangsname;Dauer;Vorgänger\nA;x;4 Tage;\nB;y;3 Tage;AAA+1 Tag\nC;z;2 Tage;"A;B"',
        'ID;Nom de la tâche;Durée;Prédécesseurs\nA;x;4 jours;\nB;y;3 jours;ADD+1 jour\nC;z;2 jours;"A;B"',
        'Id;Nombre de tarea;Duración;Predecesoras\nA;x;4 días;\nB;y;3 días;ACC+1 día\nC;z;2 días;"A;B"',
    ],
)
def test_links_are_found_under_any_usual_heading(table):
    plan = parsed(table + "\n")
    assert sorted(plan.links) == [Link("A", "B", "SS", 1), Link("A", "C"), Link("B", "C")]
    assert ([a.modes[0].duration for a in plan.activities], plan.resources, plan.unread) == ([4, 3, 2], (), ())


@pytest.mark.parametrize("weekdays", ["1,2,3,4,5", "1 2 3 4 5", "1-5"])
def test_a_setting_may_have_a_value_in_each_cell(weekdays):
    settings = f"[start],2027-01-04\n[unit],day\n[weekdays],{weekdays}\n[holidays],2027-01-05,2027-01-06\n"
    plan = parsed(f"id,name,duration,predecessors,not_before,finish_by\n1,a,5\n{settings}")
    assert plan.calendar == Calendar(date(2027, 1, 4), "day", (1, 2, 3, 4, 5), (date(2027, 1, 5), date(2027, 1, 6)))


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("id,duration,predecesors\n1,4,\n2,3,1\n[title],Shed", "did you mean predecessors"),
        ("id,duration,crew,crane\n1,5,2,1\n[capacity],3,1,", "under its resource's heading"),
        ("id,Duration (hours)\n1,4\n[title],Shed", "'hours' is no unit"),
        ("id,duration\n1,4w\n[start],2027-01-04\n[holidays],2027-01-05", "give the durations and lags in days"),
        ("id,name,size,weight\n1,a,4,7\n2,b,9,3", "which column holds the durations"),
        ("id,duration\n1,4\n[start],2027-01-04\n[weekdays],1-5", r"plan.csv:4.*\[unit\]"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(table, said):
    with pytest.raises(ReadError, match=said):
        parsed(table + "\n", "plan.csv")


@pytest.mark.parametrize(
    ("rows", "said", "is_loss"),
    [
        ("1,4 days,,", "periods are days", False),
        ("1,4 days,,\n[start],2027-01-04", "all seven days", False),
        ("1,4,2027-01-06,\n[start],2027-01-04", "start of week 2 (2027-01-11)", False),
        ("1,4,2026-01-06,\n[start],2027-01-04", "before the project's start", False),
        ("1,4,,\n[holidays],2027-01-05", "need a start date", True),
        ("1,4,,\n[start],2027-01-04,2027-02-01", "'2027-02-01' in the row [start]", True),
        ("1,4,,5", "a lag goes after its predecessor", True),
    ],
)
def test_nothing_in_a_table_is_dropped_or_moved_in_silence(rows, said, is_loss):
    plan = parsed(f"id,duration,not_before,lag\n{rows}\n")
    assert said in " ".join(plan.warnings)
    assert bool(plan.unread) == is_loss


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("id,duration,needs\nA,4,\nB,3,A", "predecessors = 'needs'"),
        ("id,duration,predecessors\n1,4,\n2,3,1SS+1w", "durations with no unit count as weeks"),
        ("id,duration,predecessors\n1,4,\n2,3,\n3,1,\n4,2,1-3", "one link with a lag, like '1FS-3'"),
        ("id,duration,predecessors\nA,4,\nA-1,3,\nB,2,A-2", "one link with a lag, like 'AFS-2'"),
    ],
)
def test_what_could_be_meant_another_way_gets_a_warning(table, said):
    assert said in " ".join(parsed(table + "\n").warnings)


def test_plain_durations_in_days_do_not_mix_with_a_lag_in_weeks():
    with pytest.raises(ReadError, match="mixes days and weeks"):
        parsed("id,duration,predecessors\n1,4,\n2,3,1SS+1w\n[title],Shed\n", unit="day")


def test_na_is_no_date_and_an_unread_column_settles_the_order():
    table = "id,duration,Deadline,Finish\n1,2,NA,25/04/1990\n2,2,03/04/1990,\n"
    plan = parsed(table, start=date(1990, 1, 1), unit="day")
    assert [activity.finish_by for activity in plan.activities] == [None, 31 + 28 + 31 + 3]


@pytest.mark.parametrize(
    ("heading", "marks", "indent"),
    [
        ("Outline level", "1 2 2 1 2", ""),
        ("WBS", "1 1.1 1.2 2 2.1", ""),
        ("WBS", "1.0 1.1 1.2 2.0 2.1", ""),
        ("", "", "   "),
    ],
)
def test_a_summary_row_is_no_work_and_hands_on_its_links_and_dates(heading, marks, indent):
    rows = ["1,Base,7,,3", f"2,{indent}Dig,4,,", f"3,{indent}Pour,3,2,", "4,Frame,2,1,", f"5,{indent}Erect,2,,"]
    marked = [f"{row},{mark}" for row, mark in zip(rows, marks.split())] or rows
    plan = parsed("\n".join([f"id,name,duration,predecessors,not_before,{heading}", *marked]))
    assert [(a.name, a.not_before) for a in plan.activities] == [("Dig", 2), ("Pour", 2), ("Erect", 0)]
    assert sorted(plan.links) == [Link("2", "3"), Link("2", "5"), Link("3", "5")]
    assert "2 summary rows ('1' and '4')" in " ".join(plan.unread)


@pytest.mark.parametrize(
    "rows", ["1,Excavate,2,\n2,     Dig,4,", "1,Excavate,4,\n2,     Dig,2,1", "1,Cut,4,\n2, Dig,2,"]
)
def test_blanks_that_only_align_make_no_summary(rows):
    plan = parsed(f"id,name,duration,predecessors\n{rows}\n")
    assert (len(plan.activities), plan.unread) == (2, ())


@pytest.mark.parametrize("heading", ["Outline level", "WBS", "Dependencies"])
def test_our_own_table_has_no_outline_whatever_its_names(tmp_path, heading):
    activities = [job("1", 4, **{heading: 1})._replace(name="A"), job("2", 2, **{heading: 2})._replace(name="   B")]
    plan = punchplan.Instance([Resource(heading, 9)], activities)
    punchplan.write(plan, tmp_path / "plan.csv")
    assert punchplan.read(tmp_path / "plan.csv") == plan


def test_wbs_codes_may_be_both_the_ids_and_the_outline():
    plan = parsed("WBS,duration,predecessors,crew\n1,7,,\n1.1,4,,1\n1.2,3,1.1,2\n2,1,1,\n[capacity],,,3\n")
    assert sorted(plan.links) == [Link("1.1", "1.2"), Link("1.1", "2"), Link("1.2", "2")]
