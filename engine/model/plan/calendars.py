"""Calendars as a planner writes them: a usual week, other weeks for a time, and exceptions."""

from calendar import monthrange
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Literal, NamedTuple

from .user_data import NOTHING_KEPT, Kept

MINUTES_A_DAY = 1440

Shifts = tuple[tuple[int, int], ...]
"""One day's working times, each from and until a minute of the day. A day off has none."""
WeekShifts = tuple[Shifts | None, ...]
"""Seven days from Monday. None leaves a day as the base calendar or the usual week has it."""

STANDARD_DAY: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
WHOLE_DAY: Shifts = ((0, MINUTES_A_DAY),)
STANDARD_WEEK: tuple[Shifts, ...] = (*[STANDARD_DAY] * 5, (), ())
INHERITED_WEEK: WeekShifts = (None,) * 7
LAST_POSITION = -1


class Recurrence(NamedTuple):
    """An exception that comes back `every` so many days, weeks, months or years.

    A weekly one falls on the `weekdays` (1 is Monday). A monthly or yearly one falls on `month_day` if that is given.
    Otherwise it falls on the first, second, third, fourth or last (-1) day of the month that is among the `weekdays`,
    as `position` says. A yearly one does so in `month`.
    """

    unit: Literal["day", "week", "month", "year"]
    every: int = 1
    weekdays: tuple[int, ...] = ()
    position: int = 1
    month_day: int | None = None
    month: int = 1

    def days(self, first: date, last: date) -> Iterator[date]:
        """The days from `first` to `last` on which it falls."""
        if self.unit == "day":
            return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1, self.every))
        found = self._weekly(first, last) if self.unit == "week" else self._monthly(first, last)
        return (day for day in found if first <= day <= last)

    def _weekly(self, first: date, last: date) -> Iterator[date]:
        """Weeks are counted from Sunday, as in MS Project."""
        first_sunday = first.toordinal() - first.isoweekday() % 7
        days_after_sunday = sorted(weekday % 7 for weekday in self.weekdays)
        for sunday in range(first_sunday, last.toordinal() + 1, 7 * self.every):
            for offset in days_after_sunday:
                if first.toordinal() <= sunday + offset <= last.toordinal():
                    yield date.fromordinal(sunday + offset)

    def _monthly(self, first: date, last: date) -> Iterator[date]:
        yearly = self.unit == "year"
        first_month = 12 * first.year + (self.month if yearly else first.month) - 1
        for months in range(first_month, 12 * last.year + last.month, self.every * (12 if yearly else 1)):
            year, month_index = divmod(months, 12)
            yield self._day_in(year, month_index + 1)

    def _day_in(self, year: int, month: int) -> date:
        length = monthrange(year, month)[1]
        if self.month_day is not None:
            return date(year, month, min(self.month_day, length))
        days = (date(year, month, number) for number in range(1, length + 1))
        fitting = [day for day in days if day.isoweekday() in self.weekdays]
        return fitting[-1] if self.position == LAST_POSITION else fitting[self.position - 1]


class CalendarException(NamedTuple):
    """Days from `first` to `last` that have shifts of their own, or none. A `recurrence` picks some of those days."""

    first: date
    last: date
    shifts: Shifts = ()
    name: str = ""
    recurrence: Recurrence | None = None
    kept: Kept = NOTHING_KEPT


class WorkWeek(NamedTuple):
    """A week that replaces the usual one from `first` to `last`."""

    first: date
    last: date
    week: WeekShifts = INHERITED_WEEK
    name: str = ""


class WorkCalendar(NamedTuple):
    """A calendar of a plan. Days that it does not set come from its `base`, or else from the standard week."""

    id: str
    name: str = ""
    base: str | None = None
    week: WeekShifts = INHERITED_WEEK
    work_weeks: tuple[WorkWeek, ...] = ()
    exceptions: tuple[CalendarException, ...] = ()
    kept: Kept = NOTHING_KEPT

    @property
    def only_inherits(self) -> bool:
        return self.week == INHERITED_WEEK and not self.work_weeks and not self.exceptions


def minutes_in(shifts: Shifts) -> int:
    return sum(until - since for since, until in shifts)


def in_order(shifts: Shifts) -> Shifts:
    """The same working time as sorted shifts that do not overlap."""
    joined: list[tuple[int, int]] = []
    for since, until in sorted(shifts):
        if joined and since < joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], until))
        elif since < until:
            joined.append((since, until))
    return tuple(joined)


def shifts_between(since: int, until: int) -> Shifts:
    """The shifts from one clock time to another, both in minutes.

    A shift over midnight gives its early hours to the same day. Equal times mean all 24 hours.
    """
    since, until = since % MINUTES_A_DAY, until % MINUTES_A_DAY
    if since < until:
        return ((since, until),)
    return WHOLE_DAY if since == until else in_order(((0, until), (since, MINUTES_A_DAY)))


def joined_days(days: Mapping[date, Shifts]) -> list[CalendarException]:
    """Days in a row that have the same shifts become one exception."""
    exceptions: list[CalendarException] = []
    for day, shifts in sorted(days.items()):
        if exceptions and (day - exceptions[-1].last).days == 1 and exceptions[-1].shifts == shifts:
            exceptions[-1] = exceptions[-1]._replace(last=day)
        else:
            exceptions.append(CalendarException(day, day, shifts))
    return exceptions
