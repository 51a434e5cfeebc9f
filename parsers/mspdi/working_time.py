"""A project's calendar, and its moments and working minutes as periods."""

import math
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from fractions import Fraction

from ...engine.model import Calendar
from ...engine.model.calendar import Unit, normal_calendar
from .elements import Element

_MONDAY_TO_FRIDAY = (1, 2, 3, 4, 5)
_LONGEST_HOLIDAY = 3660
_MORNING, _AFTERNOON = 10, 15


class WorkingTime:
    """Periods are weeks if that is asked for, or if the file counts in weeks and all its times are whole weeks."""

    def __init__(
        self, project: Element, start: date, amounts: Iterable[Fraction], unit: Unit | None, *, in_weeks: bool
    ) -> None:
        calendars = list(project.all("Calendars", "Calendar"))
        own = next(
            (c for c in calendars if c.string("UID") == project.string("CalendarUID")), next(iter(calendars), None)
        )
        base = own and next((c for c in calendars if c.string("UID") == own.string("BaseCalendarUID")), None)
        chain = [calendar for calendar in (base, own) if calendar]
        self.uid = own.string("UID") if own else ""
        self.days = normal_calendar(
            Calendar(start, "day", _weekdays(chain), tuple(day for c in chain for day in _holidays(c)))
        )
        self.day_minutes = project.number("MinutesPerDay", 480)
        if self.day_minutes <= 0 or not self.days.weekdays:
            project.fault("the project's calendar has no working time", "MinutesPerDay")
            project.file.raise_faults()
        week = self.day_minutes * len(self.days.weekdays)
        whole_weeks = not self.days.holidays and all(amount % week == 0 for amount in amounts)
        self.weekly = unit == "week" or (unit is None and in_weeks and whole_weeks)
        self.period_days = len(self.days.weekdays) if self.weekly else 1
        self.calendar = Calendar(start) if self.weekly else self.days
        if self.weekly and self.days.holidays:
            project.file.unread.append("the calendar's holidays, since periods are weeks")
            self.days = self.days._replace(holidays=())

    def periods(self, minutes: Fraction) -> Fraction:
        return minutes / (self.day_minutes * self.period_days)

    def _days_until(self, moment: datetime) -> Fraction:
        part = 0 if moment.hour < _MORNING else 1 if moment.hour > _AFTERNOON else Fraction(1, 2)
        return self.days.days_before(moment.date()) + Fraction(part * self.days.works_on(moment.date()))

    def not_before(self, moment: datetime) -> int:
        return max(0, math.ceil(self._days_until(moment) / self.period_days))

    def not_after(self, moment: datetime) -> int:
        return max(0, math.floor(self._days_until(moment) / self.period_days))


def _weekdays(chain: list[Element]) -> tuple[int, ...]:
    """DayType 1 is Sunday, and 0 marks an exception."""
    working = {day: day in _MONDAY_TO_FRIDAY for day in range(1, 8)}
    for day in (day for calendar in chain for day in calendar.all("WeekDays", "WeekDay")):
        if 1 <= day.whole("DayType") <= 7:
            working[day.whole("DayType") - 1 or 7] = day.flag("DayWorking")
    return tuple(day for day, works in working.items() if works)


def exceptions_of(calendar: Element) -> list[Element]:
    older = [day for day in calendar.all("WeekDays", "WeekDay") if day.string("DayType") == "0"]
    return list(calendar.all("Exceptions", "Exception")) or older


def _holidays(calendar: Element) -> Iterator[date]:
    for exception in exceptions_of(calendar):
        for period in exception.all("TimePeriod"):
            first, last = period.moment("FromDate"), period.moment("ToDate")
            daily = exception.whole("Type", 1) in (1, 7) and exception.whole("Period", 1) <= 1
            if first and last and daily and not exception.flag("DayWorking") and (last - first).days < _LONGEST_HOLIDAY:
                yield from (first.date() + timedelta(days=n) for n in range((last.date() - first.date()).days + 1))
            else:
                calendar.file.unread.append(
                    f"the calendar's recurring or working exception of {period.string('FromDate')[:10]}"
                )
