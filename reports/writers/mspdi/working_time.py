"""Periods as MS Project's moments and working hours, and the calendar that makes them so."""

from datetime import date
from decimal import Decimal

from ....engine.model import Calendar, WriteError
from .elements import Members, children

FIRST_YEAR, LAST_YEAR = 1984, 2049
_HOURS = (("08:00:00", "12:00:00"), ("13:00:00", "17:00:00"))


class Clock:
    """A week is five days of eight hours, Monday to Friday. Any seven days in a row hold one."""

    def __init__(self, calendar: Calendar) -> None:
        weekly = calendar.unit == "week"
        self.days = Calendar(calendar.start, "day", (1, 2, 3, 4, 5)) if weekly else calendar
        self.period_days = 5 if weekly else 1
        self.format = 9 if weekly else 7

    def _day(self, number: int) -> date:
        if (day := self.days.first_day(number)) is None:
            raise WriteError("the project runs beyond the year 9999, which MS Project XML cannot hold")
        return day

    def opening(self, time: int, clock: str = "08:00:00") -> str:
        return f"{self._day(time * self.period_days + 1).isoformat()}T{clock}"

    def closing(self, time: int, clock: str = "17:00:00") -> str:
        return f"{self._day(time * self.period_days).isoformat()}T{clock}"

    def span(self, start: int, finish: int, *, closes: bool) -> tuple[str, str]:
        """A milestone's Start equals its Finish. If it `closes` a period, that is the evening before its start."""
        if finish > start:
            return self.opening(start), self.closing(finish)
        moment = self.closing(start) if closes and start else self.opening(start)
        return moment, moment

    def hours(self, periods: int | Decimal) -> str:
        return as_duration(8 * self.period_days * periods)


def as_duration(hours: int | Decimal) -> str:
    """Hundredths of an hour are whole seconds."""
    minutes, seconds = divmod(int(3600 * hours), 60)
    return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"


def calendar_element(days: Calendar) -> Members:
    hours = [("WorkingTime", children(FromTime=since, ToTime=until)) for since, until in _HOURS]
    # DayType 1 is Sunday.
    working = {kind: (kind - 1 or 7) in days.weekdays for kind in range(1, 8)}
    week = [
        ("WeekDay", children(DayType=kind, DayWorking=works, WorkingTimes=hours if works else None))
        for kind, works in working.items()
    ]
    holidays = [
        (
            "Exception",
            children(
                EnteredByOccurrences=False,
                TimePeriod=children(FromDate=f"{day}T00:00:00", ToDate=f"{day}T23:59:59"),
                Occurrences=1,
                Type=1,
                DayWorking=False,
            ),
        )
        for day in days.holidays
    ]
    return children(
        UID=1, Name="Standard", IsBaseCalendar=True, BaseCalendarUID=-1, WeekDays=week, Exceptions=holidays or None
    )
