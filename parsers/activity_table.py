"""An activity table as planners keep it in a spreadsheet: a row an activity, a column a resource."""

import re
from collections.abc import Iterator
from datetime import date

from ..engine.model import Activity, Calendar, Instance, Link, Mode, ModelError, Resource, limits
from ..engine.model.calendar import EVERY_DAY, Unit, normal_calendar
from ..engine.model.escapes import from_cell, unescape
from ..engine.model.links import LINK_TYPES
from ..engine.model.normal_form import levels_from_steps
from ..engine.model.parts import PerPeriod
from ..engine.model.wording import enumerate_some
from .context import Context
from .dates import DateError, order_shown_by, parse_date
from .table import Cell, Header, Row, Table, find_header, heading_key
from .text import Text, quoted

_HEADINGS = {
    "id": "id no nr number activityid taskid activityno code",
    "name": "name activityname taskname title description activity task",
    "duration": "duration dur durationdays durationweeks originalduration",
    "predecessors": "predecessors predecessor preds dependson after",
    "not_before": "notbefore imposedstart earlieststart startnoearlierthan",
    "finish_by": "finishby imposedfinish latestfinish finishnolaterthan deadline",
}
_COLUMNS = {heading: name for name, headings in _HEADINGS.items() for heading in headings.split()}
_SETTINGS = ("title", "start", "unit", "weekdays", "holidays", "deadline", "resource", "capacity", "kind", "key")
_LINK = re.compile(r"\s*(FS|SS|FF|SF)?\s*(?:([-+])\s*([0-9]{1,15})\s*([a-z]*))?", re.IGNORECASE)
_UNITS: dict[str, Unit] = {
    **dict.fromkeys(("d", "day", "days"), "day"),
    **dict.fromkeys(("w", "wk", "wks", "week", "weeks"), "week"),
}
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "somme", "suma")
_SPREADSHEET_DAYS = range(15_000, 80_000)


def _header(text: Text) -> Header | None:
    return find_header(text, lambda keys: {"id", "duration"} <= {_COLUMNS.get(key) for key in keys})


def recognises(text: Text) -> bool:
    return _header(text) is not None


def read(text: Text, context: Context) -> Instance:
    if (header := _header(text)) is None:
        text.fail(0, "expected an activity table, with the columns id and duration at the least")
    return _Reader(Table(text, header, _COLUMNS), context).instance()


class _Reader:
    """A row whose id is in brackets, such as [capacity], is a setting and not an activity."""

    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.text, self.context = table, table.text, context
        self.settings: dict[str, Row] = {}
        self.rows: list[Row] = []
        for row in table.rows:
            key = heading_key(row["id"].raw)
            if key in _SETTINGS and (row["id"].raw.startswith("[") or not row["duration"].raw):
                if self.settings.setdefault(key, row) is not row:
                    table.fault(row["id"], f"the setting [{key}] is given twice")
            else:
                self.rows.append(row)
        self._set_total_aside()
        self.units: set[Unit] = {
            unit
            for word, unit in _UNITS.items()
            if heading_key(table.header.cells[table.columns["duration"]]) == f"duration{word}"
        }
        dated = [row[name] for row in self.rows for name in ("not_before", "finish_by") if name in row]
        dated += [cell for name in ("start", "deadline") if (cell := self._setting(name))]
        self.order = context.date_order or order_shown_by(cell.text for cell in dated)

    def _set_total_aside(self) -> None:
        """A last row called Total is the spreadsheet's sum if its duration is empty or adds up the others."""
        if len(self.rows) < 3:
            return
        *others, last = self.rows
        label = last["id"].raw or (last["name"].raw if "name" in last else "")
        if heading_key(label) not in _TOTALS:
            return
        total = sum(int(digits[0]) for row in others if (digits := re.match("[0-9]{1,15}", row["duration"].raw)))
        if re.fullmatch(rf"({total}([.,]0*)?\s*[A-Za-z]*)?", last["duration"].raw):
            self.rows.pop()
            self.text.warn(last["id"].line, f"the row {quoted(label)} is taken for a sum, and is no activity")

    def _setting(self, name: str) -> Cell | None:
        """Its value is the row's first other cell that is filled."""
        return next((cell for column, cell in self.settings.get(name, {}).items() if column != "id" and cell.raw), None)

    def instance(self) -> Instance:
        columns = self._resource_columns()
        durations = [self._duration(row["duration"]) for row in self.rows]
        ids = {row["id"].text for row in self.rows}
        links = [link for row in self.rows for link in self._links(row, ids)]
        calendar = self._calendar()
        activities = [
            Activity(
                row["id"].text,
                (
                    Mode(
                        duration,
                        {from_cell(column): self.table.whole(row[column], "a demand") or 0 for column in columns},
                    ),
                ),
                name=row["name"].text if "name" in row else "",
                not_before=self._time(row.get("not_before"), calendar, ending=False) or 0,
                finish_by=self._time(row.get("finish_by"), calendar, ending=True),
            )
            for row, duration in zip(self.rows, durations)
        ]
        resources = [self._resource(column, activities) for column in columns]
        title, deadline = self._setting("title"), self._time(self._setting("deadline"), calendar, ending=True)
        if not self.rows:
            self.text.fault(self.table.header.line, "the table has no activities")
        self.text.raise_faults()
        try:
            return Instance(
                resources, activities, [link for link, _ in links], title.text if title else "", calendar, deadline
            )
        except ModelError as error:
            for (part, *rest), message in error.faults:
                places = {"activities": [row["id"] for row in self.rows], "links": [cell for _, cell in links]}.get(
                    str(part)
                )
                self.table.fault(places[int(rest[0])] if places else Cell("", self.table.header.line, 0), message)
            self.text.raise_faults()
            raise

    def _resource_columns(self) -> list[str]:
        """Those with a capacity, and any other that holds numbers. What is left is named, and not read."""

        def is_resource(column: str) -> bool:
            cells = [row[column].raw for row in self.rows if row[column].raw]
            numbers = sum(bool(re.fullmatch(r"[0-9]+([.,]0*)?", cell)) for cell in cells)
            settings = [row[column].raw for name, row in self.settings.items() if name in _SETTINGS[6:]]
            only_remarks = bool(cells) and not any(cell[:1].isdigit() for cell in (*cells, *settings))
            declared = any(settings) and not only_remarks
            return declared or from_cell(column) in self.context.capacities or 2 * numbers > len(cells)

        columns = [column for column in self.table.others if is_resource(column)]
        if unread := [c for c in self.table.others if c not in columns and any(row[c].raw for row in self.rows)]:
            dates = "; imposed dates go under not_before and finish_by" * bool(
                {"start", "finish"} & set(map(heading_key, unread))
            )
            self.text.unread.append(f"the columns {enumerate_some(map(quoted, unread))}, which are no resources{dates}")
        return columns

    def _with_unit(self, cell: Cell, word: str) -> None:
        if word and word.lower() not in _UNITS:
            self.table.fault(cell, f"{quoted(word)} is no unit here: a period is a day or a week")
        elif word and self.units - {_UNITS[word.lower()]}:
            self.table.fault(cell, "the table mixes days and weeks; use one of them throughout")
        elif word:
            self.units.add(_UNITS[word.lower()])

    def _duration(self, cell: Cell) -> int:
        amount = re.fullmatch(r"(.*[0-9])\s*([A-Za-z]+)\??", cell.raw)
        self._with_unit(cell, amount[2] if amount else "")
        if not cell.raw:
            self.table.fault(cell, "expected a duration, which is 0 for a milestone")
        return self.table.whole(cell._replace(raw=amount[1]) if amount else cell, "a duration") or 0

    def _links(self, row: Row, ids: set[str]) -> Iterator[tuple[Link, Cell]]:
        """Since an id may itself end in FS or -2, the longest known id at the front of each entry wins."""
        if "predecessors" not in row or row["predecessors"].raw == "-":
            return
        cell = row["predecessors"]
        for entry in filter(None, map(str.strip, re.split("[;,\n]", cell.raw.removeprefix("'")))):
            for word in [entry] if self._split(entry, ids) else entry.split():
                if (found := self._split(word, ids)) is None:
                    self.table.fault(
                        cell, f"expected a predecessor such as 12 or 12FS-2, but {quoted(entry)} names no activity"
                    )
                    break
                source, rest = found
                self._with_unit(cell, rest[4] or "")
                kind = next(kind for kind in LINK_TYPES if kind == (rest[1] or "FS").upper())
                yield Link(source, row["id"].text, kind, int(rest[2] + rest[3]) if rest[3] else 0), cell

    @staticmethod
    def _split(entry: str, ids: set[str]) -> tuple[str, re.Match[str]] | None:
        for end in range(len(entry), max(0, len(entry) - 40), -1):
            if (name := unescape(entry[:end])) in ids and (rest := _LINK.fullmatch(entry, end)):
                return name, rest
        return None

    def _date(self, cell: Cell, word: str | None = None) -> date | None:
        try:
            return parse_date(word or cell.text, self.order)
        except DateError as error:
            self.table.fault(cell, f"{quoted(word or cell.text)} {error}")
            return None

    def _calendar(self) -> Calendar | None:
        start, unit, weekdays, holidays = map(self._setting, ("start", "unit", "weekdays", "holidays"))
        if unit:
            self._with_unit(unit, unit.text)
        day = (self._date(start) or date.min) if start else self.context.start
        if day is None:
            return None
        days = tuple(int(digit) for digit in re.findall("[0-9]", weekdays.text)) if weekdays else EVERY_DAY
        off = tuple(filter(None, (self._date(holidays, word) for word in holidays.text.split(";")))) if holidays else ()
        if weekdays and not (days and set(days) <= set(EVERY_DAY)):
            self.table.fault(weekdays, "expected the working days by number, from 1 for Monday to 7")
            days = EVERY_DAY
        return normal_calendar(Calendar(day, next(iter(self.units), self.context.unit or "week"), days, off))

    def _time(self, cell: Cell | None, calendar: Calendar | None, *, ending: bool) -> int | None:
        """A date, or the number of the first or last period."""
        if cell is None or not cell.raw:
            return None
        if re.fullmatch("[0-9]{1,15}", cell.raw):
            if calendar and int(cell.raw) in _SPREADSHEET_DAYS:
                self.table.fault(cell, f"{cell.raw} may be a period or a spreadsheet's day number; write it as a date")
            return int(cell.raw) if ending else max(0, int(cell.raw) - 1)
        if (day := self._date(cell)) and calendar is None:
            self.table.fault(cell, "a date needs the project's start: add a row [start], or give --start")
            self.text.raise_faults()
        return (
            max(0, calendar.imposed_finish(day) if ending else calendar.imposed_start(day))
            if day and calendar
            else None
        )

    def _resource(self, column: str, activities: list[Activity]) -> Resource:
        name, capacity, kind, key = (
            self.settings[s][column] if s in self.settings else Cell("", 0, 0) for s in _SETTINGS[6:]
        )
        for cell, choices in ((kind, ("renewable", "nonrenewable")), (key, ("key", "secondary"))):
            if cell.raw.lower() not in ("", *choices):
                self.table.fault(cell, f"expected {' or '.join(choices)}")
        resource = Resource(
            from_cell(column),
            0,
            "nonrenewable" if kind.raw.lower() == "nonrenewable" else "renewable",
            name.text,
            key.raw.lower() != "secondary",
        )
        if capacity.raw or resource.id in self.context.capacities:
            return resource._replace(capacity=self._capacity(capacity))
        self.text.warnings.append(
            f"{quoted(column)} has no capacity, so it limits nothing; add a row [capacity], or give --capacity"
        )
        amounts = (activity.modes[0].demand[resource.id] for activity in activities)
        return resource._replace(key=False, capacity=sum(units for units in amounts if isinstance(units, int)))

    def _capacity(self, cell: Cell) -> PerPeriod:
        """A number, or levels such as: 6; 3 from 9; 8 from 13."""
        if "from" not in cell.raw.lower():
            return self.table.whole(cell, "a capacity") or 0
        matches = [
            re.fullmatch(r"\s*([0-9]{1,15})(?:\s+from\s+([0-9]{1,9}))?\s*", step)
            for step in cell.raw.lower().split(";")
        ]
        steps = [(int(match[2] or 1), int(match[1])) for match in matches if match]
        periods = [0, *(period for period, _ in steps), limits.PERIODS + 1]
        if len(steps) < len(matches) or periods != sorted(set(periods)):
            self.table.fault(
                cell, f"expected levels in rising periods up to {limits.PERIODS:,}, such as: 6; 3 from 9; 8 from 13"
            )
            return 0
        return levels_from_steps(steps)
