"""Tables of activities, as people type them and spreadsheets save them."""

from datetime import date

import pytest

from punchplan import Calendar, Link, ReadError

from support import parsed

GERMAN = """Bauzeitenplan Wehr;;;;;

Predecessors;Kran;Duration;ID;Name;Not before
;1;4;12;Baugrube für Wehr;
;;;;;
;1,0;3;14;Schalung;15.01.1990
"12FS-2; 14SS+1";;2;16;Beton;
;1;;[capacity];;
1990-01-01;;;[start];;
"""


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
