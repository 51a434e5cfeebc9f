"""Time points as the periods and dates that reports print."""

from collections.abc import Sequence
from datetime import date

from ..engine.model import Calendar, Instance, Piece
from ..engine.model.instance import closes_period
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


def periods_of(start: int, finish: int, *, closes: bool) -> tuple[int, int]:
    """The first and last period of work. A milestone stands in the period that it `closes`, or else in the next."""
    if finish > start:
        return start + 1, finish
    return (start, start) if closes else (start + 1, start + 1)


def dates_of(calendar: Calendar, start: int, finish: int, *, closes: bool) -> tuple[date | None, date | None]:
    if finish > start:
        return calendar.first_day(start + 1), calendar.last_day(finish)
    day = calendar.last_day(start) if closes else calendar.first_day(start + 1)
    return day, day


def duration_facts(instance: Instance, duration: int, schedule: Sequence[Piece] | None = None) -> Facts:
    """The total duration, with the start and finish dates if there is a calendar.

    The finish date is the morning after the last period if a milestone waits for it. Only the activities of the
    `schedule` count, or all of them if there is none.
    """
    calendar = instance.calendar
    total = ("TOTAL DURATION =", f"{duration} {unit_of(calendar)}{'' if duration == 1 else 'S'}")
    if calendar is None:
        return [total]
    running = None if schedule is None else {piece.activity for piece in schedule}
    waiting = any(
        not closes_period(instance, activity, duration)
        for activity in instance.activities
        if running is None or activity.id in running
    )
    finish = dates_of(calendar, duration, duration, closes=not waiting)[1] if duration else calendar.start
    return [("START DATE:", calendar.start), total, ("FINISH DATE:", day_cell(finish))]
