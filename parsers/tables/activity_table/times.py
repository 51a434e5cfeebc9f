"""A table's unit, calendar and dates."""

import re
from collections.abc import Iterable
from datetime import date

from ....engine.model import Calendar
from ....engine.model.calendar import EVERY_DAY, Unit, normal_calendar, period_in_words
from ...context import Context
from ...text_tools.dates import DateError, order_shown_by, parse_date
from ...text_tools.text import quoted
from ..headings import heading_key, unit_in
from ..table import Cell, Table
from .settings import Settings

_UNITS: dict[str, Unit] = {
    **dict.fromkeys("d day days t tag tage tagen j jour jours dia dias".split(), "day"),
    **dict.fromkeys("w wk wks week weeks woche wochen sem semaine semaines semana semanas".split(), "week"),
}
# What MS Project writes for no date, in English, German, French and Spanish.
_NO_DATE = ("", "NA", "N/A", "NV", "NC", "NOD", "-")
_MIXED = "the table mixes days and weeks; use one of them throughout"
# Spreadsheets store a date as a count of days. These counts are the years from 1941 to 2119.
_SPREADSHEET_DAYS = range(15_000, 80_000)
# Working days by number, such as "1-5" or "1, 2, 4-6".
_WEEKDAY_LIST = re.compile(r"([1-7](-[1-7])?[ ,;]*)+")


class Times:
    """Collects a table's unit and calendar, and then converts its dates to times.

    The order of calls matters: `note_unit` for every unit in the table, then `settle_calendar`, then `time`.
    """

    def __init__(self, table: Table, settings: Settings, dated: Iterable[Cell], context: Context) -> None:
        self.table, self.text, self.settings, self.context = table, table.text, settings, context
        self.unit: Unit | None = None
        self.calendar: Calendar | None = None
        self.deadline, self._start = settings.value("deadline"), settings.value("start")
        self._holidays = [
            cell._replace(raw=word.strip())
            for cell in settings.values("holidays")
            for word in cell.text.split(";")
            if word.strip()
        ]
        cells = filter(None, [*dated, self._start, self.deadline, *self._holidays])
        self._order = context.date_order or order_shown_by(cell.text for cell in cells)
        position = table.columns["duration"]
        heading = Cell(table.header.cells[position], table.header.line, position)
        self.note_unit(heading, unit_in(heading_key(heading.raw)))
        if stated := settings.value("unit"):
            self.note_unit(stated, stated.text)
        self._unit_is_stated = self.unit is not None
        self._first_without_unit: Cell | None = None

    def note_duration(self, cell: Cell, word: str) -> None:
        self.note_unit(cell, word)
        if not word and cell.raw.strip("0"):
            self._first_without_unit = self._first_without_unit or cell

    def _check_durations_without_unit(self) -> None:
        """Warn if only some times have a unit. One lag in weeks does not prove that plain numbers are weeks too."""
        if self._first_without_unit is None or self.unit is None or self._unit_is_stated:
            return
        if self.context.unit is None:
            self.text.warn(
                self._first_without_unit.line, f"durations with no unit count as {self.unit}s, like the times with one"
            )
        elif self.context.unit != self.unit:
            self.table.fault(self._first_without_unit, f"with --unit {self.context.unit}, {_MIXED}")

    def note_unit(self, cell: Cell, word: str) -> None:
        if not word:
            return
        if (unit := _UNITS.get(heading_key(word))) is None:
            message = "a period is a day or a week; without the unit, each counts as one period"
            self.table.fault(cell, f"{quoted(word)} is no unit here: {message}")
        elif self.unit not in (None, unit):
            self.table.fault(cell, _MIXED)
        else:
            self.unit = unit

    def settle_calendar(self) -> None:
        self._check_durations_without_unit()
        weekdays, unit = self.settings.values("weekdays"), self.unit or self.context.unit
        days_off = [*weekdays, *self._holidays]
        start = (self._date(self._start) or date.min) if self._start else self.context.start
        if start is None:
            advice = "add a row [start], or give --start"
            if days_off:
                self.text.unread.append(f"the working days and holidays, which need a start date: {advice}")
            elif self.unit == "day":
                self.text.warnings.append(
                    f"periods are days, but only a project with a start date keeps that: {advice}"
                )
            return
        days = self._weekdays(weekdays)
        holidays = tuple(filter(None, map(self._date, self._holidays)))
        if unit != "day" and (holidays or days != EVERY_DAY):
            advice = "give the durations and lags in days" if self.unit else "add a row [unit] that says day"
            self.table.fault(days_off[0], f"days off need periods that are days; {advice}")
        elif unit == "day" and not weekdays:
            self.text.warnings.append(
                "all seven days count as working days; a row [weekdays] with 1-5 takes weekends off"
            )
        self.calendar = normal_calendar(Calendar(start, unit or "week", days, holidays))

    def _weekdays(self, cells: list[Cell]) -> tuple[int, ...]:
        days: set[int] = set()
        for cell in cells:
            if not _WEEKDAY_LIST.fullmatch(cell.text):
                self.table.fault(cell, "expected the working days by number, from 1 for Monday to 7")
                continue
            for first, last in re.findall(r"([1-7])(?:-([1-7]))?", cell.text):
                # A range may wrap around the end of the week: 7-4 is Sunday to Thursday.
                count = (int(last or first) - int(first)) % 7 + 1
                days.update((int(first) - 1 + n) % 7 + 1 for n in range(count))
        return tuple(sorted(days)) or EVERY_DAY

    def _date(self, cell: Cell) -> date | None:
        try:
            return parse_date(cell.text, self._order)
        except DateError as error:
            self.table.fault(cell, f"{quoted(cell.text)} {error}")
            return None

    def time(self, cell: Cell | None, *, ending: bool) -> int | None:
        """The time for a cell that holds a date or a period number, or None if it is empty.

        With `ending` it is the end of that day or period, and otherwise its start.
        """
        calendar = self.calendar
        if cell is None or cell.raw.upper() in _NO_DATE:
            return None
        if re.fullmatch("[0-9]{1,15}", cell.raw):
            if calendar and int(cell.raw) in _SPREADSHEET_DAYS:
                self.table.fault(cell, f"{cell.raw} may be a period or a spreadsheet's day number; write it as a date")
            return int(cell.raw) if ending else max(0, int(cell.raw) - 1)
        if (day := self._date(cell)) is None:
            return None
        if calendar is None:
            self.table.fail(cell, "a date needs the project's start: add a row [start], or give --start")
        time = max(0, calendar.imposed_finish(day) if ending else calendar.imposed_start(day))
        if day < calendar.start:
            self.text.warn(cell.line, f"{cell.text} is before the project's start, {calendar.start}")
        elif calendar.unit == "week" and day != (calendar.last_day(time) if ending else calendar.first_day(time + 1)):
            period = period_in_words(calendar, time if ending else time + 1, ending=ending)
            edge = "end" if ending else "start"
            self.text.warn(cell.line, f"periods are weeks, so {cell.text} is taken as the {edge} of {period}")
        return time
