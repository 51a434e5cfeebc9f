"""Calendars, with their work weeks and exceptions."""

from datetime import date, datetime, time

from .....engine.model.plan import CalendarException, Recurrence, Shifts, WorkCalendar, WorkWeek
from .....engine.model.plan.calendars import WeekShifts
from .....parsers.plans.mspdi import codes
from .elements import Children, children, code_of, record

_FROM_SUNDAY = (7, 1, 2, 3, 4, 5, 6)


def calendar_element(calendar: WorkCalendar) -> Children:
    values = {
        "UID": calendar.id,
        "Name": calendar.name or None,
        "IsBaseCalendar": calendar.base is None,
        "BaseCalendarUID": calendar.base or codes.NO_CALENDAR,
        "WeekDays": _week_days(calendar.week),
        "Exceptions": [("Exception", _exception(exception)) for exception in calendar.exceptions] or None,
        "WorkWeeks": [("WorkWeek", _work_week(week)) for week in calendar.work_weeks] or None,
    }
    return record("Calendar", calendar.kept, values)


def clock(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}:00"


def _working_times(shifts: Shifts) -> Children | None:
    return [("WorkingTime", children(FromTime=clock(since), ToTime=clock(until))) for since, until in shifts] or None


def _week_days(week: WeekShifts) -> Children | None:
    days: Children = []
    for weekday in _FROM_SUNDAY:
        if (shifts := week[weekday - 1]) is not None:
            day = children(
                DayType=codes.day_type(weekday), DayWorking=bool(shifts), WorkingTimes=_working_times(shifts)
            )
            days.append(("WeekDay", day))
    return days or None


def _period(first: date, last: date) -> Children:
    return children(FromDate=datetime.combine(first, time()), ToDate=datetime.combine(last, time(23, 59, 59)))


def _work_week(week: WorkWeek) -> Children:
    return children(TimePeriod=_period(week.first, week.last), Name=week.name or None, WeekDays=_week_days(week.week))


def _exception(exception: CalendarException) -> Children:
    first, last, recurrence = exception.first, exception.last, exception.recurrence
    values = {
        "TimePeriod": _period(first, last),
        "Name": exception.name or None,
        "DayWorking": bool(exception.shifts),
        "WorkingTimes": _working_times(exception.shifts),
        **(_recurrence(recurrence) if recurrence else {"Type": codes.DAILY}),
    }
    occurrences = sum(1 for _ in recurrence.days(first, last)) if recurrence else 1
    return record("Exception", exception.kept, values, {"EnteredByOccurrences": False, "Occurrences": occurrences})


def _recurrence(recurrence: Recurrence) -> dict[str, int]:
    if recurrence.unit == "day":
        return {"Type": codes.BY_DAYS, "Period": recurrence.every}
    if recurrence.unit == "week":
        # A bit for each day, from Sunday at the lowest: Monday and Wednesday are 0b1010.
        bits = sum(1 << (codes.day_type(weekday) - 1) for weekday in set(recurrence.weekdays))
        return {"Type": codes.WEEKLY, "Period": recurrence.every, "DaysOfWeek": bits}
    yearly = recurrence.unit == "year"
    values = {"Month": recurrence.month - 1} if yearly else {"Period": recurrence.every}
    if recurrence.month_day is not None:
        kind = codes.YEARLY_BY_DAY if yearly else codes.MONTHLY_BY_DAY
        return values | {"Type": kind, "MonthDay": recurrence.month_day}
    return values | {
        "Type": codes.YEARLY_BY_POSITION if yearly else codes.MONTHLY_BY_POSITION,
        "MonthItem": code_of(codes.MONTH_ITEMS, recurrence.weekdays),
        "MonthPosition": code_of(codes.MONTH_POSITIONS, recurrence.position),
    }


def can_be_written(recurrence: Recurrence) -> bool:
    """MS Project has no rule for every second year, or for a position within an arbitrary set of weekdays."""
    if recurrence.unit in ("day", "week"):
        return True
    has_item = recurrence.month_day is not None or recurrence.weekdays in codes.MONTH_ITEMS.values()
    return has_item and (recurrence.unit == "month" or recurrence.every == 1)
