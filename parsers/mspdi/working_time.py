"""A project's calendar, and its moments and working minutes as periods."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction

from ...engine.model import Calendar
from ...engine.model.calendar import Unit, normal_calendar
from .elements import Element

_MONDAY_TO_FRIDAY = (1, 2, 3, 4, 5)
_LONGEST_HOLIDAY = 3660
_MORNING, _AFTERNOON = 10, 15


class WorkingTime:
    """Periods are weeks if that is asked for, or if the file counts in weeks and all its times are whole weeks.

    `amounts` are its durations and lags in working minutes, and `moments` its imposed dates.
    """

    def __init__(
        self,
        project: Element,
        start: date,
        amounts: Sequence[Fraction],
        moments: Iterable[datetime],
        unit: Unit | None,
        *,
        in_weeks: bool,
    ) -> None:
        calendars = list(project.all("Calendars", "Calendar"))
        own = next(
            (c for c in calendars if c.string("UID") == project.string("CalendarUID")), next(iter(calendars), None)
        )
        base = own and next((c for c in calendars if c.string("UID") == own.string("BaseCalendarUID")), None)
        chain = [calendar for calendar in (base, own) if calendar]
        if any(any(calendar.all("WorkWeeks", "WorkWeek")) for calendar in chain):
            project.file.unread.append("the calendar's work weeks, which change its hours for a time")
        self.uid = own.string("UID") if own else ""
        week = _week(chain)
        holidays = tuple(day for calendar in chain for day in _holidays(calendar))
        self.days = normal_calendar(Calendar(start, "day", tuple(week), holidays))
        self.day_minutes = project.number("MinutesPerDay", 480)
        if self.day_minutes <= 0 or not week:
            project.fault("the project's calendar has no working time", "MinutesPerDay")
            project.file.raise_faults()
        self._heed_hours(project, set(filter(None, week.values())), amounts)
        whole_weeks = (
            not self.days.holidays
            and all(amount % (self.day_minutes * len(week)) == 0 for amount in amounts)
            and all(max(Fraction(), self._days_until(moment)) % len(week) == 0 for moment in moments)
        )
        self.weekly = unit == "week" or (unit is None and in_weeks and whole_weeks)
        self.period_days = len(self.days.weekdays) if self.weekly else 1
        self.calendar = Calendar(start) if self.weekly else self.days
        if self.weekly and self.days.holidays:
            project.file.unread.append("the calendar's holidays, since periods are weeks")
            self.days = self.days._replace(holidays=())

    def _heed_hours(self, project: Element, lengths: set[int], amounts: Sequence[Fraction]) -> None:
        """MS Project schedules by the calendar's hours; MinutesPerDay only says how it shows a duration."""
        if lengths - {self.day_minutes}:
            length, *others = lengths
            if not others and all(amount % length == 0 for amount in amounts):
                self.day_minutes = Fraction(length)
            else:
                hours = f"{float(self.day_minutes / 60):g}"
                project.file.unread.append(f"the calendar's working hours; every working day counts as {hours} hours")

    def splits_a_period(self, moment: datetime) -> bool:
        return self.not_before(moment) != self.not_after(moment)

    def follows_work(self, moment: datetime) -> bool:
        """Whether some of that day's work is done by then."""
        return moment.hour >= _MORNING and self.days.works_on(moment.date())

    def periods(self, minutes: Fraction) -> Fraction:
        return minutes / (self.day_minutes * self.period_days)

    def _days_until(self, moment: datetime) -> Fraction:
        part = 0 if moment.hour < _MORNING else 1 if moment.hour > _AFTERNOON else Fraction(1, 2)
        return self.days.days_before(moment.date()) + Fraction(part * self.days.works_on(moment.date()))

    def not_before(self, moment: datetime) -> int:
        return max(0, math.ceil(self._days_until(moment) / self.period_days))

    def not_after(self, moment: datetime) -> int:
        return max(0, math.floor(self._days_until(moment) / self.period_days))


def _week(chain: list[Element]) -> dict[int, int]:
    """The working days with their minutes, or 0 where none are given. DayType 1 is Sunday, and 0 marks an exception."""
    week = dict.fromkeys(_MONDAY_TO_FRIDAY, 0)
    for day in (day for calendar in chain for day in calendar.all("WeekDays", "WeekDay")):
        if 1 <= day.whole("DayType") <= 7:
            number = day.whole("DayType") - 1 or 7
            week.pop(number, None)
            if day.flag("DayWorking"):
                week[number] = sum(map(_minutes_in, day.all("WorkingTimes", "WorkingTime")))
    return week


def _minutes_in(shift: Element) -> int:
    """A shift that ends at the time when it began lasts the whole day."""
    since, until = shift.minute_of_day("FromTime"), shift.minute_of_day("ToTime")
    return 0 if since is None or until is None else (until - since - 1) % 1440 + 1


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
