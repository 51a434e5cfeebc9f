"""Calendars, with their work weeks and exceptions."""

from collections.abc import Iterator
from datetime import date

from ....engine.model.plan import CalendarException, Recurrence, Shifts, WorkCalendar, WorkWeek
from ....engine.model.plan.calendars import (
    MINUTES_A_DAY,
    STANDARD_DAY,
    WeekShifts,
    in_order,
    minutes_in,
    shifts_between,
)
from ....engine.model.plan.validation import is_valid_recurrence
from . import codes
from .records import Record

_WEEKDAYS = range(1, 8)
_EXCEPTION_DAY = 0


def usual_day(minutes: float) -> Shifts:
    """The hours of a working day whose own are not given: the standard ones, or one shift of the project's length."""
    length = min(MINUTES_A_DAY, max(1, round(minutes)))
    if length == minutes_in(STANDARD_DAY):
        return STANDARD_DAY
    opening = min(STANDARD_DAY[0][0], MINUTES_A_DAY - length)
    return ((opening, opening + length),)


def read_calendar(record: Record, day: Shifts) -> WorkCalendar:
    """`day` stands for the hours of a working day that gives none."""
    base = record.string("BaseCalendarUID")
    return WorkCalendar(
        record.string("UID"),
        record.text("Name"),
        None if record.flag("IsBaseCalendar") else base,
        _week(record, day),
        tuple(_work_weeks(record, day)),
        tuple(_exceptions(record, day)),
        record.kept("Calendar"),
    )


def _week(record: Record, day: Shifts) -> WeekShifts:
    by_type = {own.whole("DayType"): own for own in record.all("WeekDays", "WeekDay")}
    listed = (by_type.get(codes.day_type(weekday)) for weekday in _WEEKDAYS)
    return tuple(None if own is None else _shifts(own, day) for own in listed)


def _shifts(record: Record, day: Shifts) -> Shifts:
    shifts: Shifts = ()
    for times in record.all("WorkingTimes", "WorkingTime"):
        since, until = times.minute_of_day("FromTime"), times.minute_of_day("ToTime")
        if since is None or until is None:
            continue
        if 0 < until < since:
            record.file.warn_once("night", "a shift runs past midnight; its early hours count for the day it begins")
        shifts += shifts_between(since, until)
    if not record.flag("DayWorking", default=bool(shifts)):
        return ()
    return in_order(shifts) or day


def _days(record: Record, what: str) -> tuple[date, date] | None:
    for period in record.all("TimePeriod"):
        first, last = period.moment("FromDate"), period.moment("ToDate")
        if first and last and first.date() <= last.date():
            return first.date(), last.date()
    record.file.unread.append(f"one of the calendar's {what}, whose dates are missing or out of order")
    return None


def _work_weeks(calendar: Record, day: Shifts) -> Iterator[WorkWeek]:
    for record in calendar.all("WorkWeeks", "WorkWeek"):
        if days := _days(record, "work weeks"):
            yield WorkWeek(*days, _week(record, day), record.text("Name"))


def _exceptions(calendar: Record, day: Shifts) -> Iterator[CalendarException]:
    """Files since Project 2007 give each exception twice; the older form is read only where the newer is absent."""
    records = list(calendar.all("Exceptions", "Exception"))
    if not records:
        records = [own for own in calendar.all("WeekDays", "WeekDay") if own.whole("DayType", -1) == _EXCEPTION_DAY]
    for record in records:
        if (days := _days(record, "exceptions")) is None:
            continue
        recurrence = _recurrence(record)
        if recurrence and not is_valid_recurrence(recurrence):
            record.file.unread.append(f"the calendar's recurring exception of {days[0]}, whose rule names no day")
            continue
        yield CalendarException(*days, _shifts(record, day), record.text("Name"), recurrence, record.kept("Exception"))


def _weekdays_in(bits: int) -> tuple[int, ...]:
    """The weekdays of a bit set whose lowest bit is Sunday: 0b0000011 gives (1, 7), Monday and Sunday."""
    return tuple(day for day in _WEEKDAYS if (bits >> (codes.day_type(day) - 1)) & 1)


def _recurrence(record: Record) -> Recurrence | None:
    kind, every = record.whole("Type", codes.DAILY), max(1, record.whole("Period", 1))
    month = record.whole("Month") + 1
    if kind == codes.WEEKLY:
        return Recurrence("week", every, _weekdays_in(record.whole("DaysOfWeek")))
    if kind == codes.BY_WEEKDAYS:
        return Recurrence("week", 1, (1, 2, 3, 4, 5))
    if kind == codes.MONTHLY_BY_DAY:
        return Recurrence("month", every, month_day=record.whole("MonthDay"))
    if kind == codes.YEARLY_BY_DAY:
        return Recurrence("year", month_day=record.whole("MonthDay"), month=month)
    if kind in (codes.MONTHLY_BY_POSITION, codes.YEARLY_BY_POSITION):
        weekdays = record.coded("MonthItem", codes.MONTH_ITEMS, 0)
        position = record.coded("MonthPosition", codes.MONTH_POSITIONS, 0)
        if kind == codes.MONTHLY_BY_POSITION:
            return Recurrence("month", every, weekdays, position)
        return Recurrence("year", 1, weekdays, position, month=month)
    return Recurrence("day", every) if every > 1 else None
