"""Calendar arithmetic against a count of minutes that knows nothing of eras or bisection."""

from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from punchplan import ModelError
from punchplan.engine.model.plan import CalendarException, Recurrence, WorkCalendar, WorkWeek
from punchplan.engine.model.plan.calendar_set import CalendarSet
from punchplan.engine.model.plan.calendars import STANDARD_WEEK
from punchplan.engine.model.plan.working_time import instant_of

FIRST = date(2027, 2, 22)
DAYS = 21
ORIGIN = instant_of(datetime(2027, 2, 22))

edges = st.lists(st.sampled_from([0, 7, 480, 725, 780, 1020, 1439, 1440]), unique=True, max_size=6).map(sorted)
shifts = edges.map(lambda minutes: tuple(zip(minutes[::2], minutes[1::2])))
weeks = st.tuples(*[st.none() | shifts] * 7)
stretches = st.tuples(st.integers(0, DAYS), st.integers(0, 8)).map(
    lambda pair: (FIRST + timedelta(pair[0]), FIRST + timedelta(sum(pair)))
)
exceptions = st.builds(lambda days, own: CalendarException(*days, own), stretches, shifts)
work_weeks = st.builds(lambda days, week: WorkWeek(*days, week), stretches, weeks)


def calendars(name, base=None):
    parts = weeks, st.lists(work_weeks, max_size=2).map(tuple), st.lists(exceptions, max_size=3).map(tuple)
    return st.builds(lambda *own: WorkCalendar(name, "", base, *own), *parts)


def shifts_of(day, lineage):
    for exception in reversed([own for calendar in lineage for own in calendar.exceptions]):
        if exception.first <= day <= exception.last:
            return exception.shifts
    in_force = [own.week for calendar in lineage for own in calendar.work_weeks if own.first <= day <= own.last]
    for week in [*in_force[-1:], *(calendar.week for calendar in reversed(lineage)), STANDARD_WEEK]:
        if week[day.weekday()] is not None:
            return week[day.weekday()]


def working_minutes(*lineage):
    return [
        1440 * number + minute
        for number in range(DAYS)
        for since, until in shifts_of(FIRST + timedelta(number), lineage)
        for minute in range(since, until)
    ]


def at(minute):
    return ORIGIN + 60 * minute


@given(calendars("base"), calendars("own", "base"), st.integers(0, DAYS * 1440), st.integers(1, 4000))
def test_adding_subtracting_and_measuring(base, own, minute, amount):
    time, worked = CalendarSet([base, own])["own"], working_minutes(base, own)
    before, after = [m for m in worked if m < minute], [m for m in worked if m >= minute]
    assert time.between(at(0), at(minute)) == 60 * len(before) == -time.between(at(minute), at(0))
    if after:
        amount_ahead = min(amount, len(after))
        assert time.next_start(at(minute)) == at(after[0])
        assert time.add(at(minute), 60 * amount_ahead) == at(after[amount_ahead - 1] + 1)
    if before:
        amount_back = min(amount, len(before))
        assert time.last_finish(at(minute)) == at(before[-1] + 1)
        assert time.add(at(minute), -60 * amount_back) == at(before[-amount_back])
    spans = time.spans(at(0), at(minute))
    assert [instant for begin, end in spans for instant in range(begin, end, 60)] == list(map(at, before))


@given(calendars("a"), calendars("b"))
def test_common_and_joined_time(first, second):
    both = CalendarSet([first, second])
    one, other = set(working_minutes(first)), set(working_minutes(second))
    assert both["a"].common_with(both["b"]).between(at(0), at(DAYS * 1440)) == 60 * len(one & other)
    assert both["a"].joined_with(both["b"]).between(at(0), at(DAYS * 1440)) == 60 * len(one | other)


@pytest.mark.parametrize(
    ("recurrence", "days"),
    [
        (Recurrence("day", 40), ["01-01", "02-10", "03-22"]),
        (Recurrence("week", 6, (2, 7)), ["02-07", "02-09", "03-21", "03-23"]),
        (Recurrence("month", month_day=31), ["01-31", "02-28", "03-31"]),
        (Recurrence("month", 2, (5,), -1), ["01-29", "03-26"]),
        (Recurrence("year", 1, (1, 2, 3, 4, 5), 2, month=2), ["02-02"]),
    ],
)
def test_recurring_days(recurrence, days):
    assert [f"{day:%m-%d}" for day in recurrence.days(date(2027, 1, 1), date(2027, 3, 31))] == days


def test_work_that_outlasts_the_calendar_is_an_error():
    with pytest.raises(ModelError, match="9999"):
        CalendarSet([WorkCalendar("1")])["1"].add(ORIGIN, 10**12)
