"""Periods as calendar dates."""

from bisect import bisect_left
from datetime import date, timedelta
from typing import Literal, NamedTuple

from .arithmetic import ceil_div

Unit = Literal["week", "day"]
DAYS_IN: dict[str, int] = {"week": 7, "day": 1}
EVERY_DAY = (1, 2, 3, 4, 5, 6, 7)


class Calendar(NamedTuple):
    """Turns the periods of an `Instance` into dates. It does not change how long activities take in periods.

    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.

    Attributes:
        start: The first day of period 1. It must be a `datetime.date`, and not a `datetime`.
        unit: The length of a period: "week" or "day".
        weekdays: The days of the week that are worked, from 1 for Monday to 7 for Sunday.
        holidays: Dates that are not worked. Only a calendar of days may have holidays, or fewer than seven weekdays.
            Its periods are then the working days alone.
    """

    start: date
    unit: Unit = "week"
    weekdays: tuple[int, ...] = EVERY_DAY
    holidays: tuple[date, ...] = ()

    def first_day(self, period: int) -> date | None:
        """The day on which a period begins, or None beyond the year 9999."""
        return self._day((period - 1) * DAYS_IN[self.unit])

    def last_day(self, period: int) -> date | None:
        """The day on which a period ends, or None beyond the year 9999."""
        return self._day(period * DAYS_IN[self.unit] - 1)

    def imposed_start(self, day: date) -> int:
        """The time point that opens the first period beginning on or after the day."""
        return ceil_div(self.days_before(day), DAYS_IN[self.unit])

    def imposed_finish(self, day: date) -> int:
        """The time point that closes the last period ending on or before the day."""
        return (self.days_before(day) + self.works_on(day)) // DAYS_IN[self.unit]

    def works_on(self, day: date) -> bool:
        """Whether the day is a working day."""
        return day.isoweekday() in self.weekdays and day not in self.holidays

    def days_before(self, day: date) -> int:
        """The working days from the start up to the day; negative before the start."""
        weeks, rest = divmod((day - self.start).days, 7)
        first = self.start.weekday()
        count = weeks * len(self.weekdays) + sum((first + n) % 7 + 1 in self.weekdays for n in range(rest))
        holidays_between = bisect_left(self.holidays, day) - bisect_left(self.holidays, self.start)
        return count - holidays_between

    def _day(self, number: int) -> date | None:
        """The working day that has `number` working days before it, or None beyond the year 9999.

        The first guess ignores holidays. Each further guess moves on by the working days that holidays took away.
        """
        offsets = [n for n in range(7) if (self.start.weekday() + n) % 7 + 1 in self.weekdays]
        skipped = 0
        try:
            while True:
                weeks, rest = divmod(number + skipped, len(offsets))
                day = self.start + timedelta(days=7 * weeks + offsets[rest])
                missing = number + 1 - self.days_before(day) - self.works_on(day) if self.holidays else 0
                if missing <= 0:
                    return day
                skipped += missing
        except OverflowError:
            return None


def normal_calendar(calendar: Calendar) -> Calendar:
    """The same calendar with its days sorted, and without holidays that fall on days off."""
    weekdays = tuple(sorted(set(calendar.weekdays)))
    holidays = {day for day in calendar.holidays if day.isoweekday() in weekdays}
    return Calendar(calendar.start, calendar.unit, weekdays, tuple(sorted(holidays)))


def full_year(year: int) -> int:
    """Two-digit years from 50 are 19xx, and those below 50 are 20xx. Other years stay as they are."""
    if not 0 <= year < 100:
        return year
    return year + (1900 if year >= 50 else 2000)


def period_in_words(calendar: Calendar | None, period: int, *, ending: bool) -> str:
    """For messages: "week 31 (1977-02-06)", with the period's last or first day."""
    if calendar is None:
        return f"period {period}"
    day = calendar.last_day(period) if ending else calendar.first_day(period)
    return f"{calendar.unit} {period}" + (f" ({day.isoformat()})" if day else "")
