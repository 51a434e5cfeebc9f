"""Summary rows in a table."""

import pytest

from punchplan import Link

from support import parsed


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


def test_wbs_codes_may_be_both_the_ids_and_the_outline():
    plan = parsed("WBS,duration,predecessors,crew\n1,7,,\n1.1,4,,1\n1.2,3,1.1,2\n2,1,1,\n[capacity],,,3\n")
    assert sorted(plan.links) == [Link("1.1", "1.2"), Link("1.1", "2"), Link("1.2", "2")]
