"""Time points as the periods and dates that reports print."""

from datetime import date

from ..engine.model import Calendar
from .document import Facts


def unit_of(calendar: Calendar | None) -> str:
    return calendar.unit.upper() if calendar else "PERIOD"


def day_cell(day: date | None) -> date | str:
    """A listing and a page each print a date in their own way. One beyond the year 9999 is a dash in both."""
    return day or "-"


def short_date(day: date | None) -> str:
    """As P1 printed it: " 5. 7.76". A year that two digits would misstate gets four."""
    if day is None:
        return "-"
    return f"{day.day:2}.{day.month:2}." + (f"{day.year % 100:02}" if 1950 <= day.year < 2050 else f"{day.year:04}")


def periods_of(start: int, finish: int, not_before: int = 0) -> tuple[int, int, bool, bool]:
    """The first and last period of work, and for each whether its date is the period's last day.

    A milestone stands at the end of a period, unless it opens the project or waits for its imposed start.
    """
    if finish > start:
        return start + 1, finish, False, True
    return (start + 1, start + 1, False, False) if start <= not_before else (start, start, True, True)


def dates_of(calendar: Calendar, start: int, finish: int, not_before: int = 0) -> tuple[date | None, date | None]:
    first, last, first_ends, last_ends = periods_of(start, finish, not_before)
    return (
        calendar.last_day(first) if first_ends else calendar.first_day(first),
        calendar.last_day(last) if last_ends else calendar.first_day(last),
    )


def duration_facts(calendar: Calendar | None, duration: int) -> Facts:
    total = ("TOTAL DURATION =", f"{duration} {unit_of(calendar)}{'' if duration == 1 else 'S'}")
    if calendar is None:
        return [total]
    finish = calendar.last_day(duration) if duration else calendar.start
    return [("START DATE:", calendar.start), total, ("FINISH DATE:", day_cell(finish))]
