"""The records of a file, gathered into a plan."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, time

from ....engine.model import ModelError
from ....engine.model.frozen import FrozenDict
from ....engine.model.plan import Assignment, CustomField, Plan, PlanLink, PlanResource, Rate, Rules, Task, WorkCalendar
from ....engine.model.plan.calendar_set import CalendarSet
from ....engine.model.plan.calendars import MINUTES_A_DAY, STANDARD_DAY
from ...context import Context
from ...text_tools.text import Text, quoted
from ..mending import assignments_within, links_within, outlined, with_durations_from_dates
from .calendars import read_calendar
from .columns import CUSTOM_RESOURCE_COLUMNS, CUSTOM_TASK_COLUMNS, FIXED_COLUMNS, RESOURCE_COLUMNS, TASK_COLUMNS
from .languages import UNITS, folded, language_of
from .records import Line, Record, Spelling, lines_of
from .tasks import WorkingDay, custom_values, read_assignment, read_links, read_task

CALENDAR, RESOURCE, TASK = "20", "50", "70"
# From each record that belongs to an earlier one, to the kind of that one. 25 and 26 are a calendar's hours and
# exceptions; 51 is a resource's notes, and 55 to 57 its calendar; 71 is a task's notes, and 75 its assignments.
_PARENTS = {"25": CALENDAR, "26": CALENDAR, **dict.fromkeys(("51", "55", "56", "57"), RESOURCE), "71": TASK, "75": TASK}
# Currency (10), defaults (11), dates and times (12), the project header (30), and the columns of resources (40, 41) and
# of tasks (60, 61), by name and by number.
_SETTINGS = ("10", "11", "12", "30", "40", "41", "60", "61")
# The first line, comments, the rules of recurring tasks, whose occurrences follow anyway, and links to other programs.
_PASSED_OVER = ("MPX", "0", "72", "76", "80", "81")
_DATE_ORDERS = {"0": "mdy", "1": "dmy", "2": "ymd"}
_RESOURCE_DETAILS = {"Initials": "initials", "Code": "code", "Email Address": "email"}
_RESOURCE_FIELD = "Resource "

RecordGroup = list[Line]
"""A calendar, a resource or a task, and then the lines that belong to it."""
# One entry of Resource Names, such as "Mason" or "Mason[50%]". The groups are the name and the units.
_NAMED_RESOURCE = re.compile(r"([^,;\[\]]+)(?:\[([^\]]*)\])?")


def read_project(text: Text, context: Context) -> Plan:
    return _Reader(text, context).plan()


class _Reader:
    def __init__(self, text: Text, context: Context) -> None:
        self.text, self.context = text, context
        self.settings: dict[str, Line] = {}
        self.groups: dict[str, list[RecordGroup]] = defaultdict(list)
        for line in lines_of(text):
            self._add(line)
        text.raise_faults()
        self.spelling = Spelling()
        self.spelling = self._spelling()
        self.calendars = [
            read_calendar(text, self.spelling, str(number), group)
            for number, group in enumerate(self.groups[CALENDAR], 1)
        ] or [WorkCalendar("1", "Standard")]
        self.base_calendars = {calendar.name.casefold(): calendar.id for calendar in self.calendars}
        self.header = self._setting("30")
        self.calendar = self._calendar_called(self.header["Calendar"], self.calendars[0].id)
        self.day = self._working_day()

    def _add(self, line: Line) -> None:
        if line.kind in _SETTINGS:
            self.settings[line.kind] = line
        elif line.kind in (CALENDAR, RESOURCE, TASK):
            self.groups[line.kind].append([line])
        elif line.kind in _PARENTS and self.groups[_PARENTS[line.kind]]:
            self.groups[_PARENTS[line.kind]][-1].append(line)
        elif line.kind in _PARENTS:
            self.text.fault(line.number, f"a record {line.kind} must follow a record {_PARENTS[line.kind]}")
        elif line.kind not in _PASSED_OVER:
            self.text.word_fault(line.number, 0, f"expected the number of an MPX record, but found {quoted(line.kind)}")

    def _setting(self, kind: str) -> Record:
        return Record(
            self.text, self.spelling, self.settings.get(kind, Line(0, kind, [])), FIXED_COLUMNS[kind].split(", ")
        )

    def _spelling(self) -> Spelling:
        spelling = Spelling(
            language_of(self.settings["60"].cells if "60" in self.settings else ()),
            self._setting("10")["Decimal Mark"] or ".",
            _DATE_ORDERS.get(self._setting("12")["Date Order"], self.context.date_order or "mdy"),
            folded(self._setting("12")["PM"]),
        )
        if "12" not in self.settings and not self.context.date_order:
            self.text.warnings.append("the file does not give its order of day and month, so the month is taken first")
        defaults = self._setting("11")
        defaults.spelling = spelling
        day = 60 * (defaults.number("Hours a Day") or 8)
        return spelling._replace(
            unit={str(number): unit for number, unit in enumerate(UNITS)}.get(defaults["Duration Unit"], "day"),
            minutes_per_day=day,
            minutes_per_week=60 * (defaults.number("Hours a Week") or 0) or 5 * day,
        )

    def _calendar_called(self, name: str, otherwise: str) -> str:
        if name and name.casefold() not in self.base_calendars and self.groups[CALENDAR]:
            self.text.warn_once(f"calendar {name}", f"calendar {quoted(name)} is named, but is not in the file")
        return self.base_calendars.get(name.casefold(), otherwise)

    def _working_day(self) -> WorkingDay:
        days = [shifts for shifts in CalendarSet(self.calendars).usual_week(self.calendar) if shifts] or [STANDARD_DAY]
        opening, close = min(shifts[0][0] for shifts in days), max(shifts[-1][1] for shifts in days)
        return WorkingDay(time(*divmod(opening, 60)), time(*divmod(min(close, MINUTES_A_DAY - 1), 60)))

    def _records(self, kind: str, names: str, numbers: str, columns: Mapping[int, str]) -> list[Record]:
        """Headings are translated and numbers are not, so the numbers are taken if there are any."""
        if numbers in self.settings:
            by_number = {str(number): heading for number, heading in columns.items()}
            headings = [by_number.get(cell, "") for cell in self.settings[numbers].cells]
        else:
            by_name = {folded(heading): heading for heading in columns.values()}
            headings = [by_name.get(folded(cell), "") for cell in self.settings.get(names, Line(0, "", [])).cells]
        if self.groups[kind] and not {"Name", "ID"} & set(headings):
            message = (
                f"expected a record {numbers} with the columns' numbers, or a record {names} with English headings"
            )
            self.text.fail(self.groups[kind][0][0].number, message)
        return [Record(self.text, self.spelling, group[0], headings) for group in self.groups[kind]]

    def plan(self) -> Plan:
        resource_records = self._records(RESOURCE, "40", "41", RESOURCE_COLUMNS)
        resources = list(map(self._resource, resource_records, _ids(resource_records), self.groups[RESOURCE]))
        records = self._records(TASK, "60", "61", TASK_COLUMNS)
        tasks = list(map(self._task, records, _ids(records), self.groups[TASK]))
        links = self._links(records, tasks)
        assignments = list(self._assignments(records, tasks, resource_records, resources))
        summary = tasks[0] if records and records[0]["ID"] == "0" else None
        rows = [(record, task) for record, task in zip(records, tasks) if task is not summary and not _is_blank(record)]
        tasks = outlined([task for _, task in rows], [int(record.number("Outline Level") or 1) for record, _ in rows])
        self.text.raise_faults()
        try:
            plan = self._assembled(summary, tasks, links, resources, assignments)
        except ModelError as error:
            for path, message in error.faults:
                names_a_task = path[0] == "tasks" and len(path) > 1
                self.text.fault(rows[int(path[1])][0].line if names_a_task else 0, message)
            raise self.text.error() from None
        return with_durations_from_dates(self.text, plan, {task.id for row, task in rows if not row.has("Duration")})

    def _assembled(
        self,
        summary: Task | None,
        tasks: list[Task],
        links: list[PlanLink],
        resources: list[PlanResource],
        assignments: list[Assignment],
    ) -> Plan:
        header = self.header
        finish = header.moment("Project Finish", self.day.close) if header["From Finish"] == "1" else None
        if header["Comments"] and not (summary and summary.notes):
            summary = (summary or Task("0", header["Title"]))._replace(notes=header["Comments"])
        about = ("Company", "Manager", "Subject", "Author", "Keywords")
        return Plan(
            name=header["Title"],
            start=header.moment("Project Start", self.day.opening) or finish or self._first_start(tasks),
            finish_by=finish,
            rules=Rules(from_finish=finish is not None),
            unit=self.spelling.unit,
            minutes_per_day=self.spelling.minutes_per_day,
            minutes_per_week=self.spelling.minutes_per_week,
            calendar=self.calendar,
            calendars=tuple(self.calendars),
            tasks=tuple(tasks),
            links=links_within(self.text, tasks, links),
            resources=tuple(resources),
            assignments=assignments_within(self.text, tasks, resources, assignments),
            custom_fields=tuple(_fields_in_use([*tasks, *resources, *filter(None, [summary])])),
            project_summary=summary and summary._replace(summary=True),
            details=FrozenDict({heading.lower(): header[heading] for heading in about if header[heading]}),
            origin="mpx",
        )

    def _first_start(self, tasks: Sequence[Task]) -> datetime:
        if starts := [task.stored.start for task in tasks if task.stored.start]:
            return min(starts)
        day = self.context.start
        if day is None and (current := self.header.moment("Current Date", time())):
            day = current.date()
        if day:
            return datetime.combine(day, self.day.opening)
        self.text.fail(self.header.line, "the project has no start date; give --start")

    def _notes(self, group: RecordGroup, kind: str) -> str:
        """Join the cells of the note records again: a note that was not quoted has been split at its commas."""
        return "\n".join(", ".join(line.cells) for line in group if line.kind == kind).replace("\x7f", "\n").strip()

    def _task(self, record: Record, task_id: str, group: RecordGroup) -> Task:
        task = read_task(record, task_id, self.day)
        return task._replace(notes=self._notes(group, "71") or task.notes)

    def _resource(self, record: Record, resource_id: str, group: RecordGroup) -> PlanResource:
        calendar_id = self._calendar_called(record["Base Calendar"], self.calendar)
        if lines := [line for line in group if line.kind in ("55", "56", "57")]:
            own = read_calendar(self.text, self.spelling, str(len(self.calendars) + 1), lines)
            self.calendars.append(own._replace(name=record["Name"], base=self._calendar_called(own.name, calendar_id)))
            calendar_id = own.id
        units = record.number("Max Units")
        return PlanResource(
            resource_id,
            record["Name"],
            units=1 if units is None else units,
            calendar=calendar_id,
            group=record["Group"],
            rate=Rate(
                self._hourly(record, "Standard Rate"),
                self._hourly(record, "Overtime Rate"),
                record.number("Cost Per Use"),
            ),
            notes=self._notes(group, "51") or record["Notes"],
            details=FrozenDict({ours: record[theirs] for theirs, ours in _RESOURCE_DETAILS.items() if record[theirs]}),
            fields=custom_values(record, CUSTOM_RESOURCE_COLUMNS, _RESOURCE_FIELD),
        )

    def _hourly(self, record: Record, heading: str) -> float | None:
        def rate(cell: str) -> float | None:
            amount, _, per = cell.rpartition("/") if "/" in cell else (cell, "", "h")
            price, unit = self.spelling.number(amount), self.spelling.unit_of(per)
            if price is None or (unit is None and per not in ("y", "a")):
                return None
            # A rate with no known unit is for a year, of 52 weeks.
            minutes = self.spelling.minutes_in(unit[0]) if unit else 52 * self.spelling.minutes_per_week
            return round(60 * price / minutes, 6)

        return record.typed(heading, rate, "a rate such as 10/h")

    def _links(self, records: Sequence[Record], tasks: Sequence[Task]) -> list[PlanLink]:
        """A file may give each link in up to four columns."""
        by_row, by_id = _by_row_number(records, [task.id for task in tasks]), {task.id: task.id for task in tasks}
        links: dict[tuple[str, str], PlanLink] = {}
        for heading in ("Predecessors", "Unique ID Predecessors", "Successors", "Unique ID Successors"):
            for record, task in zip(records, tasks):
                for link in read_links(record, heading, task.id, by_id if heading.startswith("Unique") else by_row):
                    links.setdefault((link.source, link.target), link)
        return list(links.values())

    def _assignments(
        self,
        records: Sequence[Record],
        tasks: Sequence[Task],
        resource_records: Sequence[Record],
        resources: list[PlanResource],
    ) -> Iterator[Assignment]:
        """The assignments of all tasks.

        A task with no assignment records may list its resources by name. As in MS Project, an unknown name makes a new
        resource, which is added to `resources`.
        """
        by_row = _by_row_number(resource_records, [resource.id for resource in resources])
        ids, by_name = set(by_row.values()), {resource.name: resource.id for resource in resources}
        for task_record, task, group in zip(records, tasks, self.groups[TASK]):
            lines = [line for line in group if line.kind == "75"]
            for record in (Record(self.text, self.spelling, line, FIXED_COLUMNS["75"].split(", ")) for line in lines):
                known = record["Unique ID"] in ids and record["ID"] not in by_row
                yield read_assignment(record, task.id, record["Unique ID"] if known else by_row.get(record["ID"], "?"))
            if lines:
                continue
            for name, units in _NAMED_RESOURCE.findall(task_record["Resource Names"]):
                if (name := name.strip()) and name not in by_name:
                    by_name[name] = name
                    resources.append(PlanResource(name, name))
                if name:
                    amount = self.spelling.number(units) or 1
                    yield Assignment(task.id, by_name[name], amount / 100 if "%" in units else amount)


def _by_row_number(records: Sequence[Record], ids: Sequence[str]) -> dict[str, str]:
    return {record["ID"] or str(number): own for number, (record, own) in enumerate(zip(records, ids), 1)}


def _ids(records: Sequence[Record]) -> list[str]:
    """Unique ids if all have one, and else the numbers of the rows."""
    for heading in ("Unique ID", "ID"):
        ids = [record[heading] for record in records]
        if all(ids) and len(set(ids)) == len(ids):
            return ids
    return [str(number) for number in range(1, len(records) + 1)]


def _is_blank(record: Record) -> bool:
    return not any(map(record.has, ("Name", "Duration", "Start", "Predecessors")))


def _fields_in_use(rows: Sequence[Task | PlanResource]) -> Iterator[CustomField]:
    used = {value.field for row in rows for value in row.fields}
    yield from (CustomField(name, name) for name in CUSTOM_TASK_COLUMNS.values() if name in used)
    for name in CUSTOM_RESOURCE_COLUMNS.values():
        if _RESOURCE_FIELD + name in used:
            yield CustomField(_RESOURCE_FIELD + name, name, "resource")
