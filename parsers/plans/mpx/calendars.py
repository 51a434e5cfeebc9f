"""Base calendars and resources' calendars, which have the same three kinds of record."""

from collections.abc import Sequence
from datetime import time

from ....engine.model.plan import CalendarException, Shifts, WorkCalendar
from ....engine.model.plan.calendars import STANDARD_DAY, in_order, shifts_between
from ...text_tools.text import Text
from .records import Line, Record, Spelling

_DAY_OFF, _INHERITED = "0", "2"
# MPX's numbers for Monday to Sunday.
_FROM_MONDAY = (2, 3, 4, 5, 6, 7, 1)
# The records that give a weekday's hours, in a base calendar and in a resource's.
_HOURS = ("25", "56")


def read_calendar(text: Text, spelling: Spelling, calendar_id: str, lines: Sequence[Line]) -> WorkCalendar:
    """The first line has a name and a flag for each day from Sunday. The others give hours and exceptions."""

    def shifts(line: Line, cells: Sequence[str]) -> Shifts:
        records = (Record(text, spelling, line._replace(cells=[cell]), ["Calendar Time"]) for cell in cells)
        clocks = [record.typed("Calendar Time", spelling.clock, "a time such as 08:00") for record in records]
        minutes = [60 * clock.hour + clock.minute for clock in clocks if clock]
        return in_order(tuple(shift for pair in zip(minutes[::2], minutes[1::2]) for shift in shifts_between(*pair)))

    name, *flags = lines[0].cells or [""]
    hours, exceptions = {}, []
    for line in lines[1:]:
        if line.kind in _HOURS:
            day_number = line.cells[0] if line.cells else ""
            hours[day_number] = shifts(line, line.cells[1:])
            continue
        # An exception has its first and last day, a flag that says whether it is worked, and then its hours.
        days = (Record(text, spelling, line._replace(cells=[cell]), ["Calendar Day"]) for cell in line.cells[:2])
        dates = [moment.date() for record in days if (moment := record.moment("Calendar Day", time()))]
        works = line.cells[2:3] == ["1"]
        if dates:
            working_hours = (shifts(line, line.cells[3:]) or STANDARD_DAY) if works else ()
            exceptions.append(CalendarException(min(dates), max(dates), working_hours))

    def day(number: int) -> Shifts | None:
        flag = flags[number - 1] if number <= len(flags) else _INHERITED
        if flag in (_INHERITED, ""):
            return None
        return () if flag == _DAY_OFF else hours.get(str(number)) or STANDARD_DAY

    return WorkCalendar(calendar_id, name, week=tuple(map(day, _FROM_MONDAY)), exceptions=tuple(exceptions))
