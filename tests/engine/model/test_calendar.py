"""Periods as calendar dates."""

from datetime import date

from punchplan import Calendar


def test_calendar_of_the_paper():
    calendar = Calendar(date(1976, 7, 5))
    assert [calendar.first_day(26), calendar.first_day(79)] == [date(1976, 12, 27), date(1978, 1, 2)]
    assert [calendar.last_day(123), calendar.last_day(223)] == [date(1978, 11, 12), date(1980, 10, 12)]
    assert calendar.imposed_start(date(1978, 1, 2)) == calendar.imposed_finish(date(1978, 1, 2)) == 78
    assert (calendar.imposed_start(date(1978, 1, 3)), calendar.imposed_finish(date(1977, 12, 31))) == (79, 77)
    assert calendar.last_day(10**9) is None
