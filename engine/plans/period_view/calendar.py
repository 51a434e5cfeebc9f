"""The project calendar, as the weekdays and holidays of an instance."""

from collections.abc import Iterator
from datetime import date

from ...model import Calendar
from ...model.calendar import normal_calendar
from ...model.plan import Plan
from ...model.plan.calendars import minutes_in
from ...model.plan.task_calendars import TaskCalendars
from ...model.plan.working_time import DAY, END_OF_TIME, HOUR
from ..periods import Periods
from .losses import Losses

# Days off that go on for longer than this, about ten years, are named as a loss and not listed one by one.
_LONGEST_HOLIDAY = 3660


def view_calendar(plan: Plan, calendars: TaskCalendars, periods: Periods, losses: Losses) -> Calendar:
    lineage = calendars.all.lineage(plan.calendar)
    if any(calendar.work_weeks for calendar in lineage):
        losses.add("the calendar's work weeks, which change its hours for a time")
    if any(exception.recurrence for calendar in lineage for exception in calendar.exceptions):
        losses.add("the rules of the calendar's recurring exceptions")
    if working := [own for calendar in lineage for own in calendar.exceptions if own.shifts]:
        losses.add(f"the calendar's working exceptions, the first on {min(own.first for own in working)}")
    if not periods.has_equal_days:
        losses.add(f"the calendar's working hours; every working day counts as {periods.day_seconds / HOUR:g} hours")
    holidays = tuple(_holidays(periods, losses))
    if periods.unit == "day":
        return normal_calendar(Calendar(periods.first_day, "day", periods.weekdays, holidays))
    if holidays:
        losses.add("the calendar's holidays, since periods are weeks")
    return Calendar(periods.first_day)


def _holidays(periods: Periods, losses: Losses) -> Iterator[date]:
    eras = periods.hours.eras
    for (begin, week), end in zip(eras, [*(begin for begin, _ in eras[1:]), END_OF_TIME + 1]):
        days_off = [weekday for weekday in periods.weekdays if not minutes_in(week[weekday - 1])]
        ordinals = range(begin // DAY + 1, end // DAY + 1)
        if days_off and len(ordinals) > _LONGEST_HOLIDAY:
            losses.add(f"the calendar's days off from {date.fromordinal(ordinals[0])}, which last over ten years")
        elif days_off:
            yield from (day for day in map(date.fromordinal, ordinals) if day.isoweekday() in days_off)
