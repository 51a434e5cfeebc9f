"""The projects, and the file around all their parts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import count

from .....engine.model.plan import Kept, Outline, Rules, Subproject, Task
from .....engine.model.plan.user_data import COMPUTED, NOTHING_KEPT, kept_rows
from .....parsers.plans.xer import codes
from ..fitting.draft import PlanDraft
from . import defaults
from .activities import activity_cells, computed_dates
from .calendars import add_calendars
from .resources import add_resource, assignment_defaults
from .tables import Tables, cell, code_of, hours
from .user_data import UserData

_VERSION = "8.4"
"""P6 opens the files of its own and of earlier versions, so we claim an early one."""
_LONGEST_SHORT_NAME = 20
_ASSIGNMENT_DATES = ("restart_date", "reend_date", "target_start_date", "target_end_date")
_NUMBERED = {
    "SCHEDOPTIONS": "schedoptions_id",
    "RSRCRATE": "rsrc_rate_id",
    "TASKPRED": "task_pred_id",
    "TASKMEMO": "memo_id",
    "WBSMEMO": "wbs_memo_id",
    "PROJCOST": "cost_item_id",
}


def write(draft: PlanDraft) -> str:
    return _Writer(draft).text()


def _numbers(kept: Iterable[Kept], column: str) -> list[str]:
    """P6's own numbers where it gave them, and higher ones for the rest."""
    given = [str(row.get(column, "")) for row in kept]
    fresh = count(max((int(number) for number in given if number.isdecimal()), default=0) + 1)
    return [number or str(next(fresh)) for number in given]


class _Writer:
    def __init__(self, draft: PlanDraft) -> None:
        self.plan = plan = draft.plan
        self.outline, self.tables = Outline(plan.tasks), Tables(plan)
        self.user_data = UserData(plan, self.tables)
        self.dates = self._new_dates(draft)
        activities = [task for task in plan.tasks if not task.summary]
        self.numbers = dict(
            zip((task.id for task in activities), _numbers((task.kept for task in activities), "task_id"))
        )
        self.project_of: dict[str, str] = {}

    def _new_dates(self, draft: PlanDraft) -> Mapping[str, dict[str, object]]:
        """Dates that P6 stored go back as they came. An activity that has none gets ours."""
        tasks = self.plan.tasks
        dates: dict[str, dict[str, object]] = defaultdict(dict)
        if any(not task.summary and COMPUTED not in task.kept for task in tasks) and (schedule := draft.schedule()):
            for row, free_float in schedule.free_floats().items():
                if COMPUTED not in tasks[row].kept:
                    dates[tasks[row].id] = computed_dates(schedule, row, free_float)
        return dates

    def text(self) -> str:
        plan, tables = self.plan, self.tables
        if plan.origin != codes.ORIGIN:
            tables.add(
                "CURRTYPE",
                defaults.CURRENCY | dict.fromkeys(("curr_symbol", "curr_type", "curr_short_name"), cell(plan.currency)),
            )
            tables.add("OBS", defaults.OBS)
        add_calendars(tables, plan)
        self._add_projects()
        self._add_links()
        self._add_resources()
        for name, column in _NUMBERED.items():
            tables.number_rows(name, column)
        about = [
            _VERSION,
            f"{plan.start:%Y-%m-%d}",
            "Project",
            "admin",
            "admin",
            "dbxDatabaseNoName",
            "Project Management",
        ]
        header = (
            str(plan.kept.get(codes.HEADER, "")).split("\t") if codes.HEADER in plan.kept else [*about, plan.currency]
        )
        return tables.text("\t".join(map(cell, header)))

    def _add_projects(self) -> None:
        plan = self.plan
        if not plan.subprojects:
            kept = next(iter(kept_rows(plan.kept, "PROJECT")), NOTHING_KEPT)
            whole = Subproject("", plan.start, plan.calendar, plan.finish_by, plan.status_date, plan.rules, kept)
            top = (plan.project_summary or Task(""))._replace(name=plan.name, summary=True)
            if lines := [f"{name.capitalize()}: {text}" for name, text in plan.details.items()]:
                top = top._replace(notes="\n".join(filter(None, [top.notes, *lines])))
            self._add_project(whole, str(kept.get("proj_id", "1")), top, plan.tasks)
        for project, number in zip(plan.subprojects, _numbers((each.kept for each in plan.subprojects), "proj_id")):
            first = self.outline.row_of[project.summary]
            self._add_project(project, number, plan.tasks[first], plan.tasks[first + 1 : self.outline.ends[first]])

    def _add_project(self, project: Subproject, number: str, top: Task, tasks: Iterable[Task]) -> None:
        rules, short_name = project.rules, cell(top.name[:_LONGEST_SHORT_NAME].strip())
        values = {
            "proj_id": number,
            "clndr_id": project.calendar,
            "plan_start_date": project.start,
            "plan_end_date": project.finish_by,
            "last_recalc_date": project.status_date or project.start,
            "critical_drtn_hr_cnt": hours(rules.critical_float),
            "critical_path_type": "CT_DrivPath" if rules.critical == "longest path" else "CT_TotFloat",
        }
        usual = {"proj_short_name": short_name, "def_qty_type": "QT_Week" if self.plan.unit == "week" else "QT_Hour"}
        self.tables.add("PROJECT", values, project.kept, defaults.PROJECT | usual)
        if project.kept:
            self.tables.add_kept("SCHEDOPTIONS", project.kept)
        else:
            self.tables.add("SCHEDOPTIONS", defaults.OPTIONS | {"proj_id": number} | _options(rules))
        root = str(top.kept.get("wbs_id", f"{number}000000" if self.plan.origin == codes.ORIGIN else "1"))
        nodes: dict[str | None, str] = {None: root, top.id: root}  # the wbs_id of each summary
        self._add_node(top, {"wbs_id": root, "proj_id": number, "proj_node_flag": True}, 0, short_name)
        for place, task in enumerate(tasks, 1):
            if task.summary:
                nodes[task.id] = task.id.removeprefix(codes.WBS_PREFIX)
                position = {"wbs_id": nodes[task.id], "proj_id": number, "parent_wbs_id": nodes[task.parent]}
                self._add_node(task, position, place, cell(task.wbs.rpartition(".")[2]) or str(place))
            else:
                self._add_activity(task, project, {"proj_id": number, "wbs_id": nodes[task.parent]})

    def _add_node(self, task: Task, position: Mapping[str, object], place: int, code: str) -> None:
        usual = defaults.NODE | {"seq_num": place, "wbs_short_name": code}
        self.tables.add("PROJWBS", {**position, "wbs_name": cell(task.name)}, task.kept, usual)
        self._add_user_data(task, str(position["wbs_id"]), str(position["proj_id"]))

    def _add_activity(self, task: Task, project: Subproject, position: Mapping[str, str]) -> None:
        number, project_number = self.numbers[task.id], position["proj_id"]
        self.project_of[task.id] = project_number
        code = task.id.removeprefix(f"{project.summary}:") if project.summary else task.id
        cells = activity_cells(task, code.removesuffix(f" #{number}"))
        values = {
            "task_id": number,
            **position,
            "clndr_id": task.calendar or project.calendar,
            **cells,
            **self.dates[task.id],
        }
        self.tables.add("TASK", values, task.kept, defaults.ACTIVITY | {"phys_complete_pct": task.progress.per_cent})
        self._add_user_data(task, number, project_number)
        self.tables.add_kept("PROJCOST", task.kept)
        if task.fixed_cost and "PROJCOST" not in task.kept:
            amount = task.fixed_cost
            spent = amount if task.is_finished else min(amount, amount * task.progress.per_cent / 100)
            amounts = {"target_cost": amount, "cost_per_qty": amount, "act_cost": spent, "remain_cost": amount - spent}
            self.tables.add("PROJCOST", defaults.EXPENSE | {"proj_id": project_number, "task_id": number} | amounts)

    def _add_user_data(self, task: Task, number: str, project: str) -> None:
        self.user_data.add_notes(task, number, project)
        self.user_data.add_fields(task.fields, number, project)

    def _add_links(self) -> None:
        for link in self.plan.links:
            values = {
                "task_id": self.numbers[link.target],
                "pred_task_id": self.numbers[link.source],
                "proj_id": self.project_of[link.target],
                "pred_proj_id": self.project_of[link.source],
                "pred_type": code_of(codes.LINK_TYPES, link.type),
                "lag_hr_cnt": hours(link.lag),
            }
            self.tables.add("TASKPRED", values, link.kept, defaults.LINK)

    def _add_resources(self) -> None:
        plan = self.plan
        for place, resource in enumerate(plan.resources):
            add_resource(self.tables, plan, resource, place)
            self.user_data.add_fields(resource.fields, resource.id, None)
        resources = {resource.id: resource for resource in plan.resources}
        for assignment, number in zip(
            plan.assignments, _numbers((assignment.kept for assignment in plan.assignments), "taskrsrc_id")
        ):
            task, dates = plan.tasks[self.outline.row_of[assignment.task]], self.dates[assignment.task]
            values = {
                "taskrsrc_id": number,
                "task_id": self.numbers[assignment.task],
                "proj_id": self.project_of[assignment.task],
                "rsrc_id": assignment.resource,
                "target_lag_drtn_hr_cnt": hours(assignment.delay),
                "act_start_date": assignment.actual_start,
                "act_end_date": assignment.actual_finish,
                **{column: dates[column] for column in _ASSIGNMENT_DATES if column in dates},
            }
            usual = assignment_defaults(assignment, resources.get(assignment.resource or ""), task.duration)
            self.tables.add("TASKRSRC", values, assignment.kept, usual)
            self.user_data.add_fields(assignment.fields, number, self.project_of[assignment.task])


def _options(rules: Rules) -> dict[str, object]:
    return {
        "sched_open_critical_flag": rules.open_ends_are_critical,
        "sched_lag_early_start_flag": rules.lag_from_early_start,
        "sched_retained_logic": rules.progress == "retained logic",
        "sched_progress_override": rules.progress == "progress override",
        "sched_float_type": code_of(codes.FLOATS, rules.total_float),
        "sched_calendar_on_relationship_lag": code_of(codes.LAG_CALENDARS, rules.lag_calendar),
    }
