"""The projects of a file, their scheduling options, and picking one of them."""

from collections.abc import Sequence
from typing import NamedTuple

from ....engine.model import OptionError
from ....engine.model.plan import Rules
from ....engine.model.plan.rules import PRIMAVERA_RULES
from ....engine.model.wording import enumerate_some
from . import codes
from .tables import Row, Table, Tables


class Settings(NamedTuple):
    """One project. It `is_external` if the file has only those of its activities that another project is linked to."""

    row: Row
    options: Row
    name: str
    is_external: bool

    @property
    def uses_expected_finish(self) -> bool:
        return self.options.flag("sched_use_expect_end_flag", default=True)

    @property
    def uses_external_dates(self) -> bool:
        return self.options["sched_outer_depend_type"] != "SD_None"

    def rules(self) -> Rules:
        options = self.options
        rules = PRIMAVERA_RULES._replace(
            lag_calendar=options.coded("sched_calendar_on_relationship_lag", codes.LAG_CALENDARS) or "predecessor",
            total_float=options.coded("sched_float_type", codes.FLOATS) or "finish",
            critical_float=self.row.minutes("critical_drtn_hr_cnt") or 0,
            open_ends_are_critical=options.flag("sched_open_critical_flag"),
            lag_from_early_start=options.flag("sched_lag_early_start_flag", default=True),
            critical="longest path" if self.row["critical_path_type"] == "CT_DrivPath" else "total float",
        )
        if options.flag("sched_retained_logic", default=not options.flag("sched_progress_override")):
            return rules
        return rules._replace(
            progress="progress override" if options.flag("sched_progress_override") else "actual dates"
        )


def projects_of(tables: Tables, picked: str | None) -> dict[str, Settings]:
    """By P6's number. A project that only its activities name gets default settings."""
    rows = {row["proj_id"]: row for row in tables.take("PROJECT")}
    for task in tables.rows("TASK"):
        if task["proj_id"] not in rows:
            tables.text.warn_once("no project", "the table PROJECT has no row for some activities, so defaults hold")
            rows[task["proj_id"]] = Row(tables.text, Table(), task.line, {"proj_id": task["proj_id"]})
    if not rows:
        tables.text.fail(0, "this XER file holds no project; it may be an export of resources or roles alone")
    names = [row.text("proj_short_name") for row in rows.values()]
    if not all(names) or len(set(names)) < len(names):
        names = [f"{name} {number}".strip() for name, number in zip(names, rows)]
    options = {row["proj_id"]: row for row in tables.take("SCHEDOPTIONS", lambda row: row["proj_id"] in rows)}
    no_options = Row(tables.text, Table(), 0, {})
    exported = {number for number, row in rows.items() if row.flag("export_flag")} or set(rows)
    projects = {
        number: Settings(row, options.get(number, no_options), name, number not in exported)
        for (number, row), name in zip(rows.items(), names)
    }
    return projects if picked is None else _keep_only(tables, projects, _number_of(picked, projects))


def _number_of(picked: str, projects: dict[str, Settings]) -> str:
    by_name = {own.name.casefold(): number for number, own in projects.items()}
    if (number := by_name.get(picked.casefold(), picked)) not in projects:
        names: Sequence[str] = [repr(own.name) for own in projects.values()]
        raise OptionError(f"there is no project {picked!r}; the file has {enumerate_some(names, 20)}")
    return number


def _keep_only(tables: Tables, projects: dict[str, Settings], number: str) -> dict[str, Settings]:
    """Cut the tables down to what P6 would export for one project: its rows, and the activities linked to them."""
    own = {row["task_id"] for row in tables.rows("TASK") if row["proj_id"] == number}
    tables.take("TASKPRED", lambda row: row["task_id"] not in own and row["pred_task_id"] not in own)
    linked = own | {row[end] for row in tables.rows("TASKPRED") for end in ("task_id", "pred_task_id")}
    tables.take("TASK", lambda row: row["task_id"] not in linked)
    for name in tables.by_name.keys() - {"TASK", "TASKPRED", "CALENDAR"}:
        tables.take(name, lambda row: row["proj_id"] not in ("", number))
    needed = {number, *(row["proj_id"] for row in tables.rows("TASK"))}
    return {key: project._replace(is_external=key != number) for key, project in projects.items() if key in needed}
