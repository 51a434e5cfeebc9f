"""Where the years, months, weeks or days begin along a chart."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Tick(NamedTuple):
    day: int
    """The number of the day at which it stands, as `date.toordinal` gives it."""
    text: str


def tiers(first: date, last: date, room: float) -> tuple[list[Tick], list[Tick]]:
    """A coarse row of ticks and a fine one. There is `room` for so many labels of about three letters."""
    days = (last - first).days + 1
    if days <= 7 * room:
        ordinals = range(first.toordinal(), last.toordinal() + 1)
        shown = (day for day in map(date.fromordinal, ordinals) if days <= 1.4 * room or day.weekday() == 0)
        months = [Tick(day.toordinal(), f"{MONTHS[day.month - 1]} {day.year}") for day in _month_starts(first, last, 1)]
        return months, [Tick(day.toordinal(), str(day.day)) for day in shown]
    months_apart = next((step for step in (1, 2, 3, 6) if days <= 30 * step * room), None)
    years_apart = next(step for step in (1, 2, 5, 10, 20, 50, 100, 1000, 10_000) if days <= 280 * step * room)
    years = [Tick(day.toordinal(), str(day.year)) for day in _month_starts(first, last, 12 * years_apart)]
    if months_apart is None:
        return years, []
    return years, [Tick(day.toordinal(), MONTHS[day.month - 1]) for day in _month_starts(first, last, months_apart)]


def _month_starts(first: date, last: date, step: int) -> Iterator[date]:
    """The first day itself, and then every `step`th month's."""
    yield first
    next_month = 12 * first.year + first.month
    for months in range(next_month + -next_month % step, 12 * last.year + last.month, step):
        yield date(months // 12, months % 12 + 1, 1)
