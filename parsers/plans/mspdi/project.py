"""The records of a file, gathered into a plan."""

from datetime import datetime, time
from typing import Any

from ....engine.model import ModelError, ReadError, limits
from ....engine.model.plan import Assignment, Kept, Plan, PlanLink, PlanResource, Rules, Task, WorkCalendar
from ....engine.model.plan.calendars import STANDARD_DAY, STANDARD_WEEK, Shifts
from ....engine.model.plan.user_data import kept_of
from ...context import Context
from ...text_tools.text import Text
from ..mending import assignments_within, known_calendar, links_within, outlined, with_durations_from_dates
from . import codes
from .calendars import read_calendar, usual_day
from .locating import Place
from .records import Record, fault_at
from .resources import read_assignment, read_resource
from .schema import BLANK_ROWS_AT_END, BLANK_ROWS_BEFORE, UNASSIGNED_RESOURCE
from .splits import with_pauses
from .stream import records_of
from .tasks import is_blank, read_links, read_task, unit_of
from .user_data import custom_fields_of

_NO_CALENDAR = (None, "", "0", codes.NO_CALENDAR)


def read_project(text: Text, context: Context) -> Plan:
    reader = _Reader(text)
    for record in records_of(text):
        reader.add(record)
    # The last record is the project itself.
    return reader.plan(record, context)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.calendar_records: list[Record] = []
        self.tasks: list[Task] = []
        self.levels: list[int] = []
        self.without_duration: set[str] = set()
        self.links: list[PlanLink] = []
        self.resources: list[PlanResource] = []
        self.assignments: list[Assignment] = []
        self.project_summary: Task | None = None
        self.blank_rows: list[Kept] = []
        self.unassigned: list[Kept] = []
        self.places: dict[str, list[Place]] = {"calendars": [], "tasks": [], "resources": []}

    def add(self, record: Record) -> None:
        match record.name:
            case "Calendar":
                # Its hours may depend on the project's settings, which are handed on last.
                self.calendar_records.append(record)
                self.places["calendars"].append(record.place)
            case "Task":
                self._add_task(record)
            case "Resource" if record.string("UID") == "0":
                self.unassigned = [record.kept("Resource", CalendarUID=record.string("CalendarUID"))]
            case "Resource" if not record.flag("IsNull"):
                self.resources.append(read_resource(record))
                self.places["resources"].append(record.place)
            case "Assignment":
                self.assignments.append(read_assignment(record))

    def _add_task(self, record: Record) -> None:
        if is_blank(record):
            self.blank_rows.append(kept_of({"UID": record.string("UID")}))
            return
        task, has_duration = read_task(record)
        self.links += read_links(record)
        if task.id == codes.PROJECT_SUMMARY:
            self.project_summary = task._replace(summary=True, calendar=None)
            return
        if self.blank_rows:
            task = task._replace(kept=kept_of({**task.kept, BLANK_ROWS_BEFORE: tuple(self.blank_rows)}))
            self.blank_rows = []
        if not has_duration:
            self.without_duration.add(task.id)
        if len(self.tasks) == limits.TASKS:
            raise ReadError(f"{self.text.name}: the plan has more than the limit of {limits.TASKS:,} tasks")
        self.tasks.append(task)
        self.levels.append(record.whole("OutlineLevel", 1))
        self.places["tasks"].append(record.place)

    def plan(self, project: Record, context: Context) -> Plan:
        settings = self._settings(project, context)
        calendars = self._calendars(usual_day(settings["minutes_per_day"]))
        known = {calendar.id for calendar in calendars}
        own_calendar = project.string("CalendarUID")
        tasks = outlined(
            [task._replace(calendar=self._calendar_id(task.calendar, known)) for task in self.tasks], self.levels
        )
        resources = [
            resource._replace(calendar=self._calendar_id(resource.calendar, known)) for resource in self.resources
        ]
        rows = [*tasks, *filter(None, [self.project_summary])]
        links = links_within(self.text, tasks, self.links)
        assignments = assignments_within(self.text, rows, resources, self.assignments)
        self.text.raise_faults()
        try:
            plan = Plan(
                calendar=own_calendar if own_calendar in known else calendars[0].id,
                calendars=calendars,
                tasks=tuple(tasks),
                links=links,
                resources=tuple(resources),
                assignments=tuple(own for own in assignments if own.task != codes.PROJECT_SUMMARY),
                custom_fields=tuple(custom_fields_of(project)),
                project_summary=self.project_summary,
                project_assignments=tuple(own for own in assignments if own.task == codes.PROJECT_SUMMARY),
                origin=codes.ORIGIN,
                only_in_origin=("the outline codes",) if self._uses_outline_codes() else (),
                kept=project.kept("Project", **{BLANK_ROWS_AT_END: tuple(self.blank_rows)}, **self._unassigned()),
                **settings,
            )
            return with_pauses(with_durations_from_dates(self.text, plan, self.without_duration))
        except ModelError as error:
            for path, message in error.faults:
                places = self.places.get(str(path[0]), ()) if len(path) > 1 else ()
                fault_at(self.text, places[int(path[1])] if places else (), message)
            raise self.text.error() from None

    def _unassigned(self) -> dict[str, Any]:
        return {UNASSIGNED_RESOURCE: tuple(self.unassigned)}

    def _uses_outline_codes(self) -> bool:
        rows: list[Task | PlanResource] = [*self.tasks, *self.resources]
        return any("OutlineCode" in row.kept for row in rows)

    def _settings(self, project: Record, context: Context) -> dict[str, Any]:
        minutes_per_day = project.number("MinutesPerDay") or 480
        finish = None if project.flag("ScheduleFromStart", default=True) else project.moment("FinishDate")
        honoured = project.flag("HonorConstraints", default=True)
        return {
            "name": project.text("Title") or project.text("Name"),
            "start": self._start(project, context),
            "finish_by": finish,
            "status_date": project.moment("StatusDate"),
            "rules": Rules(
                from_finish=finish is not None,
                must_dates_beat_links=honoured,
                limits_beat_links=honoured,
                critical_float=project.whole("CriticalSlackLimit") * minutes_per_day,
                open_ends_are_critical=project.flag("MultipleCriticalPaths"),
            ),
            "unit": unit_of(project.whole("DurationFormat"))[0],
            "minutes_per_day": minutes_per_day,
            "minutes_per_week": project.number("MinutesPerWeek") or 5 * minutes_per_day,
            "days_per_month": project.number("DaysPerMonth") or 20,
            "currency": project.text("CurrencyCode"),
            "details": project.details(codes.PROJECT_DETAILS),
        }

    def _start(self, project: Record, context: Context) -> datetime:
        if start := project.moment("StartDate"):
            return start
        if not project.flag("ScheduleFromStart", default=True) and (finish := project.moment("FinishDate")):
            return finish  # The backward pass finds the true start.
        rows = filter(None, [self.project_summary, *self.tasks])
        if starts := [task.stored.start for task in rows if task.stored.start]:
            return min(starts)
        if context.start is None:
            project.fault("the project has no StartDate; give --start")
            raise self.text.error()
        return datetime.combine(context.start, time())

    def _calendars(self, day: Shifts) -> tuple[WorkCalendar, ...]:
        read = [read_calendar(record, day) for record in self.calendar_records] or [WorkCalendar("1", "Standard")]
        known = {calendar.id for calendar in read}
        usual_week = [day if shifts == STANDARD_DAY else () for shifts in STANDARD_WEEK]
        calendars = []
        for calendar in read:
            base = self._calendar_id(calendar.base, known - {calendar.id} if calendar.base == calendar.id else known)
            week = [usual if own is None and base is None else own for own, usual in zip(calendar.week, usual_week)]
            calendars.append(calendar._replace(base=base, week=tuple(week)))
        return tuple(calendars)

    def _calendar_id(self, calendar: str | None, known: set[str]) -> str | None:
        stands_for_none = calendar in _NO_CALENDAR and calendar not in known
        return None if stands_for_none else known_calendar(self.text, calendar, known)
