"""The order of day and month in typed dates."""

from datetime import date

import pytest

from punchplan import ReadError

from support import parsed


def test_an_ambiguous_date_gets_a_message():
    text = "id,duration,not_before\n1,2,03/04/1990\n"
    with pytest.raises(ReadError, match="--date-order"):
        parsed(text, start=date(1990, 1, 1), unit="day")
    starts = [parsed(text, start=date(1990, 1, 1), unit="day", date_order=order) for order in ("dmy", "mdy")]
    assert [table.activities[0].not_before for table in starts] == [31 + 28 + 31 + 2, 31 + 28 + 3]


def test_na_is_no_date_and_an_unread_column_settles_the_order():
    table = "id,duration,Deadline,Finish\n1,2,NA,25/04/1990\n2,2,03/04/1990,\n"
    plan = parsed(table, start=date(1990, 1, 1), unit="day")
    assert [activity.finish_by for activity in plan.activities] == [None, 31 + 28 + 31 + 3]
