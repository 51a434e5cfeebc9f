"""The tables of a file, gathered into a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from ....engine.model import ModelError
from ....engine.model.plan import Assignment, Kept, Plan, PlanResource, Subproject, Task, WorkCalendar
from ....engine.model.plan.user_data import kept_of
from ....engine.model.wording import counted, some
from ...context import Context
from ...text_tools.text import Text
from ..mending import known_calendar
from . import codes
from .activities import Attached, read_activity, read_link
from .calendars import read_calendar
from .outline import Breakdown
from .resources import read_assignment, read_resource
from .settings import Settings, projects_of
from .tables import Row, Tables
from .user_data import UserData

_PROJECT_COLUMNS = ("plan_start_date", "plan_end_date", "last_recalc_date", "clndr_id")
_CURRENCY_IN_HEADER = 7


def read_project(text: Text, context: Context) -> Plan:
    return _Reader(text, context).plan()


class _Reader:
    def __init__(self, text: Text, context: Context) -> None:
        self.text, self.context = text, context
        self.tables = tables = Tables(text)
        self.has_several_projects = (
            len({row["proj_id"] for name in ("PROJECT", "TASK") for row in tables.rows(name)}) > 1
        )
        self.projects = projects_of(tables, context.project)
        self.main = next(project for project in self.projects.values() if not project.is_external)
        self.unit = codes.UNITS.get(self.main.row["def_qty_type"], "day")
        self.calendar_rows = self._unique("CALENDAR", "clndr_id")
        self.task_rows = self._unique("TASK", "task_id")
        self.wbs_rows = self._unique("PROJWBS", "wbs_id")
        self.resource_rows = self._unique("RSRC", "rsrc_id")
        self.ids = self._activity_ids()
        self.assignment_rows = tables.take("TASKRSRC", self._has_both_ends)
        owners = {"TASK": self.task_rows, "PROJWBS": self.wbs_rows, "RSRC": self.resource_rows}
        self.user_data = UserData(tables, {**owners, "TASKRSRC": {row["taskrsrc_id"] for row in self.assignment_rows}})

    def _unique(self, table: str, column: str) -> dict[str, Row]:
        rows: dict[str, Row] = {}
        for row in self.tables.take(table):
            if not row[column] or rows.setdefault(row[column], row) is not row:
                row.fault(f"expected a {column} that no other row of {table} has", column)
        self.text.raise_faults()
        return rows

    def _activity_ids(self) -> dict[str, str]:
        ids = {}
        for number, row in self.task_rows.items():
            code = row.text("task_code") or number
            ids[number] = f"{self.projects[row['proj_id']].name}:{code}" if self.has_several_projects else code
        if repeated := {name for name, count in Counter(ids.values()).items() if count > 1}:
            self.text.warnings.append(f"{some('code', sorted(repeated))} used twice, so P6's numbers are added to them")
        return {number: f"{name} #{number}" if name in repeated else name for number, name in ids.items()}

    def _has_both_ends(self, row: Row) -> bool:
        return row["task_id"] in self.task_rows and (not row["rsrc_id"] or row["rsrc_id"] in self.resource_rows)

    def _calendar(self, calendar_id: str | None) -> str | None:
        return known_calendar(self.text, calendar_id, self.calendar_rows)

    def plan(self) -> Plan:
        calendars = [read_calendar(row) for row in self.calendar_rows.values()] or [WorkCalendar("1", "Standard")]
        usual = next(
            (number for number, row in self.calendar_rows.items() if row.flag("default_flag")), calendars[0].id
        )
        subprojects = [self._subproject(project, usual) for project in self.projects.values()]
        assignments = list(self._assignments())
        tops, tasks = self._outline(assignments)
        link_rows = self.tables.take(
            "TASKPRED", lambda row: row["task_id"] in self.ids and row["pred_task_id"] in self.ids
        )
        links = tuple(read_link(row, self.ids, self.unit) for row in link_rows)
        resources = tuple(self._resources())
        settings = self._settings(subprojects, tops)
        self.text.raise_faults()
        try:
            return Plan(
                calendars=tuple(calendar._replace(base=self._calendar(calendar.base)) for calendar in calendars),
                tasks=tuple(tasks),
                links=links,
                resources=resources,
                assignments=tuple(assignments),
                custom_fields=tuple(self.user_data.custom_fields),
                origin=codes.ORIGIN,
                only_in_origin=tuple(self._only_in_origin()),
                **settings,
            )
        except ModelError as error:
            lines = {self.ids[number]: row.line for number, row in self.task_rows.items()}
            for path, message in error.faults:
                names_a_task = path[0] == "tasks" and len(path) > 1
                self.text.fault(lines.get(tasks[int(path[1])].id, 0) if names_a_task else 0, message)
            raise self.text.error() from None

    def _subproject(self, project: Settings, usual_calendar: str) -> Subproject:
        row = project.row
        data_date = row.moment("last_recalc_date")
        return Subproject(
            summary=project.name,
            start=row.moment("plan_start_date") or data_date or self._first_date(row),
            calendar=self._calendar(row["clndr_id"] or None) or usual_calendar,
            finish_by=row.moment("plan_end_date"),
            status_date=data_date,
            rules=project.rules(),
            kept=self._kept_of_project(project),
        )

    def _kept_of_project(self, project: Settings) -> Kept:
        options = (project.options.kept(),) if project.options.cells else ()
        members = {**project.row.kept(_PROJECT_COLUMNS, SCHEDOPTIONS=options)}
        if project.is_external and project.row.flag("export_flag"):
            members["export_flag"] = "N"
        return kept_of(members)

    def _first_date(self, project: Row) -> datetime:
        columns = ("act_start_date", "early_start_date", "target_start_date")
        if dates := [moment for row in self.task_rows.values() for name in columns if (moment := row.moment(name))]:
            return min(dates)
        if self.context.start is None:
            project.fault("the project has no plan_start_date; give --start")
            raise self.text.error()
        return datetime.combine(self.context.start, time())

    def _settings(self, subprojects: list[Subproject], tops: list[Task]) -> dict[str, Any]:
        """Of several projects, the first that was exported gives the plan its calendar and its rules."""
        exported = [own for own, project in zip(subprojects, self.projects.values()) if not project.is_external]
        main, alone = exported[0], len(subprojects) == 1
        calendar = self.calendar_rows.get(main.calendar)
        day, week, month = (calendar and calendar.minutes(f"{unit}_hr_cnt") for unit in ("day", "week", "month"))
        day, header = day or 480, self.tables.header
        return {
            "name": ", ".join(top.name for top, own in zip(tops, subprojects) if own in exported),
            "start": min(own.start for own in exported),
            "finish_by": main.finish_by if alone else None,
            "status_date": main.status_date,
            "rules": main.rules,
            "unit": self.unit,
            "minutes_per_day": day,
            "minutes_per_week": week or 5 * day,
            "days_per_month": round(month / day, 4) if month else 20,
            "currency": header[_CURRENCY_IN_HEADER] if len(header) > _CURRENCY_IN_HEADER else "",
            "calendar": main.calendar,
            "subprojects": () if alone else tuple(subprojects),
            "project_summary": tops[0] if alone else None,
            "kept": kept_of({**self._left_over(), **({"PROJECT": (main.kept,)} if alone else {})}),
        }

    def _resources(self) -> Iterator[PlanResource]:
        rates = self.tables.take_by("RSRCRATE", "rsrc_id", self.resource_rows)
        for number, row in self.resource_rows.items():
            resource = read_resource(row, rates.get(number, ()), self.user_data.fields_of("RSRC", number))
            yield resource._replace(calendar=self._calendar(resource.calendar))

    def _assignments(self) -> Iterator[Assignment]:
        materials = {number for number, row in self.resource_rows.items() if row["rsrc_type"] == "RT_Mat"}
        for row in self.assignment_rows:
            fields = self.user_data.fields_of("TASKRSRC", row["taskrsrc_id"])
            yield read_assignment(row, self.ids[row["task_id"]], material=row["rsrc_id"] in materials, fields=fields)

    def _outline(self, assignments: list[Assignment]) -> tuple[list[Task], list[Task]]:
        """The top summary of each project, and all tasks in outline order.

        The top summary of a single project is not among the tasks.
        """
        activities = self._activities(assignments)
        memos = self.tables.take_by("WBSMEMO", "wbs_id", self.wbs_rows)
        nodes = defaultdict(list)
        for row in self.wbs_rows.values():
            nodes[row["proj_id"] if row["proj_id"] in self.projects else self.main.row["proj_id"]].append(row)
        tops: list[Task] = []
        tasks: list[Task] = []
        alone = len(self.projects) == 1
        for number, project in self.projects.items():
            breakdown = Breakdown(nodes[number], memos, self.user_data, self.unit)
            tops.append(breakdown.top(project.name or "project", project.name))
            if not alone:
                tasks.append(tops[-1])
            tasks += breakdown.outlined(activities[number], None if alone else tops[-1].id)
        return tops, tasks

    def _activities(self, assignments: list[Assignment]) -> dict[str, dict[str, list[Task]]]:
        """By project and WBS node."""
        assigned = defaultdict(list)
        for assignment in assignments:
            assigned[assignment.task].append(assignment)
        expenses = self.tables.take_by("PROJCOST", "task_id", self.task_rows)
        memos = self.tables.take_by("TASKMEMO", "task_id", self.task_rows)
        activities: dict[str, dict[str, list[Task]]] = defaultdict(lambda: defaultdict(list))
        for number, row in self.task_rows.items():
            task_id, fields = self.ids[number], self.user_data.fields_of("TASK", number)
            attached = Attached(assigned[task_id], expenses[number], memos[number], fields, self.user_data.topics)
            task = read_activity(row, task_id, self.projects[row["proj_id"]], attached, self.unit)
            if task.calendar and not self._calendar(task.calendar):
                task = task._replace(calendar=None)
            activities[row["proj_id"]][row["wbs_id"]].append(task)
        return activities

    def _left_over(self) -> dict[str, str | tuple[Kept, ...]]:
        tables = self.tables.by_name
        return {
            codes.HEADER: "\t".join(self.tables.header),
            codes.COLUMNS: (kept_of({name: " ".join(table.columns) for name, table in tables.items()}),),
            **{name: tuple(row.kept() for row in table.rows) for name, table in tables.items() if table.rows},
        }

    def _only_in_origin(self) -> Iterator[str]:
        for name, table in self.tables.by_name.items():
            if table.rows and name not in codes.SETTINGS_TABLES:
                yield f"the {codes.USER_TABLES.get(name, f'rows of the table {name}')} ({len(table.rows):,})"
        if roles := sum(1 for row in self.assignment_rows if row["role_id"]):
            yield f"the roles of {counted(roles, 'assignment')}"
        if outside := len(self.tables.rows("TASKPRED")):
            self.text.warnings.append(
                f"{counted(outside, 'link')} to activities that are not in the file can set no date, "
                "beyond the external dates that P6 stored"
            )
