"""Calendars. Their hours are in one cell, as nested records of the form (0||name(attributes)(children))."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from ....engine.model import limits
from ....engine.model.plan import CalendarException, Shifts, WorkCalendar
from ....engine.model.plan.calendars import INHERITED_WEEK, WeekShifts, in_order, joined_days, shifts_between
from . import codes
from .tables import Row

MODELLED = ("clndr_id", "clndr_name", "base_clndr_id", "clndr_data")
# The opening of a record, such as "(0||0(s|08:00|f|12:00)(", or its closing "))". The groups of an opening are the name
# and the attributes.
_TOKEN = re.compile(r"\([0-9]+\|\|([^()]*)\(([^()]*)\)\s*\(|\)\s*\)")
# As in "08:00", "8.00" or "5:00 PM".
_CLOCK = re.compile(r"([0-9]{1,2})[:.]([0-9]{2})(?::[0-9]{2})? ?([AaPp][Mm])?")


class _Record(NamedTuple):
    name: str
    attributes: dict[str, str]
    children: list["_Record"]

    def children_of(self, name: str) -> list["_Record"]:
        return next((own.children for own in self.children if own.name == name), [])


def read_calendar(row: Row) -> WorkCalendar:
    calendar = WorkCalendar(
        row["clndr_id"], row.text("clndr_name"), row["base_clndr_id"] or None, kept=row.kept(MODELLED)
    )
    try:
        data = _parsed(row["clndr_data"].replace("\x7f", " "))
        return calendar._replace(week=_week(data), exceptions=tuple(_exceptions(data)))
    except (ValueError, KeyError, OverflowError):
        row.fault(f"the hours of calendar {calendar.name or calendar.id} are damaged", "clndr_data")
        return calendar


def _parsed(cell: str) -> _Record:
    top = _Record("", {}, [])
    open_records = [top]
    if _TOKEN.sub("", cell).strip(" )"):
        raise ValueError(cell)
    for match in _TOKEN.finditer(cell):
        if match[1] is None:  # A record closes.
            open_records = open_records[:-1] or [top]
            continue
        words = [word.strip() for word in match[2].split("|")]
        record = _Record(match[1].strip(), dict(zip(words[::2], words[1::2])), [])
        open_records[-1].children.append(record)
        open_records.append(record)
        if len(open_records) > limits.NESTING:
            raise ValueError(cell)
    if len(open_records) > 1:
        raise ValueError(cell)
    return top.children[0] if top.children else top


def _minute_of(clock: str) -> int:
    if (match := _CLOCK.fullmatch(clock)) is None:
        raise ValueError(clock)
    hour = int(match[1])
    if match[3]:
        hour = hour % 12 + (12 if match[3].upper() == "PM" else 0)
    return 60 * hour + int(match[2])


def _shifts(day: _Record) -> Shifts:
    clocks = ((own.attributes["s"], own.attributes["f"]) for own in day.children if any(own.attributes.values()))
    return in_order(tuple(shift for pair in clocks for shift in shifts_between(*map(_minute_of, pair))))


def _week(data: _Record) -> WeekShifts:
    """Day 1 is Sunday. A calendar that lists no day takes its base's week, or the standard one."""
    days = {int(day.name): _shifts(day) for day in data.children_of("DaysOfWeek")}
    return tuple(days.get(weekday % 7 + 1, ()) for weekday in range(1, 8)) if days else INHERITED_WEEK


def _exceptions(data: _Record) -> list[CalendarException]:
    days: dict[date, Shifts] = {
        codes.DAY_ZERO + timedelta(int(own.attributes["d"])): _shifts(own) for own in data.children_of("Exceptions")
    }
    return joined_days(days)
