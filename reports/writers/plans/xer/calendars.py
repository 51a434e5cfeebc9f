"""Calendars, with their hours as nested records in one cell."""

from collections.abc import Iterable

from .....engine.model.plan import Plan, Shifts, WorkCalendar
from .....engine.model.plan.calendars import INHERITED_WEEK
from .....parsers.plans.xer import codes
from . import defaults
from .tables import Tables, cell, hours

_FROM_SUNDAY = (6, 0, 1, 2, 3, 4, 5)
_MONTHS_A_YEAR = 12


def add_calendars(tables: Tables, plan: Plan) -> None:
    month = plan.minutes_per_day * plan.days_per_month
    sizes = {"day": plan.minutes_per_day, "week": plan.minutes_per_week, "month": month, "year": _MONTHS_A_YEAR * month}
    usual = defaults.CALENDAR | {f"{unit}_hr_cnt": hours(minutes) for unit, minutes in sizes.items()}
    for calendar in plan.calendars:
        values = {
            "clndr_id": calendar.id,
            "clndr_name": cell(calendar.name),
            "base_clndr_id": calendar.base,
            "clndr_data": _data(calendar),
        }
        tables.add("CALENDAR", values, calendar.kept, usual)


def _record(name: object, attributes: str = "", children: Iterable[str] = ()) -> str:
    return f"(0||{name}({attributes})({''.join(children)}))"


def _shifts(shifts: Shifts | None) -> Iterable[str]:
    for number, (since, until) in enumerate(shifts or ()):
        yield _record(number, f"s|{since // 60:02}:{since % 60:02}|f|{until // 60 % 24:02}:{until % 60:02}")


def _data(calendar: WorkCalendar) -> str:
    week = (_record(number, "", _shifts(calendar.week[weekday])) for number, weekday in enumerate(_FROM_SUNDAY, 1))
    days = (
        (day, exception.shifts)
        for exception in calendar.exceptions
        for day in range((exception.first - codes.DAY_ZERO).days, (exception.last - codes.DAY_ZERO).days + 1)
    )
    exceptions = (_record(number, f"d|{day}", _shifts(shifts)) for number, (day, shifts) in enumerate(days))
    parts = [] if calendar.week == INHERITED_WEEK else [_record("DaysOfWeek", "", week)]
    return _record("CalendarData", "", [*parts, _record("Exceptions", "", exceptions)])
