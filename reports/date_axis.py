"""Where the years, months, weeks or days begin along a chart."""

from calendar import MONDAY
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ..engine.model.arithmetic import ceil_div

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

# How many days one label's room may stand for before the next coarser step is taken. More gives a more crowded axis.
# Set by judgement: a day's number is narrower than three letters, and a year's is wider.
_DAYS_PER_DAY_LABEL = 1.4
_DAYS_PER_WEEK_LABEL = 7
_DAYS_PER_MONTH_LABEL = 30
_DAYS_PER_YEAR_LABEL = 280
_MONTH_STEPS = (1, 2, 3, 6)
_YEAR_STEPS = (1, 2, 5, 10, 20, 50, 100, 1000, 10_000)


class Tick(NamedTuple):
    day: int
    """The number of the day at which it stands, as `date.toordinal` gives it."""
    text: str


def coarse_and_fine_ticks(first: date, last: date, room: float) -> tuple[list[Tick], list[Tick]]:
    """A coarse row of ticks and a fine one: months and days for a short chart, years and months for a long one.

    `room` is how many labels of about three letters fit along the axis.
    """
    days = (last - first).days + 1
    if days <= _DAYS_PER_WEEK_LABEL * room:
        ordinals = range(first.toordinal(), last.toordinal() + 1)
        every_day_fits = days <= _DAYS_PER_DAY_LABEL * room
        shown = (day for day in map(date.fromordinal, ordinals) if every_day_fits or day.weekday() == MONDAY)
        months = [Tick(day.toordinal(), f"{MONTHS[day.month - 1]} {day.year}") for day in _month_starts(first, last, 1)]
        return months, [Tick(day.toordinal(), str(day.day)) for day in shown]
    months_apart = next((step for step in _MONTH_STEPS if days <= _DAYS_PER_MONTH_LABEL * step * room), None)
    years_apart = next(step for step in _YEAR_STEPS if days <= _DAYS_PER_YEAR_LABEL * step * room)
    years = [Tick(day.toordinal(), str(day.year)) for day in _month_starts(first, last, 12 * years_apart)]
    if months_apart is None:
        return years, []
    return years, [Tick(day.toordinal(), MONTHS[day.month - 1]) for day in _month_starts(first, last, months_apart)]


def _month_starts(first: date, last: date, step: int) -> Iterator[date]:
    """`first` itself, and then the first day of every `step`th month, counted from January of the year 0."""
    yield first
    next_month = 12 * first.year + first.month
    for months in range(ceil_div(next_month, step) * step, 12 * last.year + last.month, step):
        yield date(months // 12, months % 12 + 1, 1)
