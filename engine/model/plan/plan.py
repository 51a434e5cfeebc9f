"""The model behind every planners' format."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any

from ..calendar import Unit
from ..errors import ModelError
from .calendars import WorkCalendar
from .resources import Assignment, PlanResource
from .rules import Rules, Subproject
from .tasks import PlanLink, Task, TimeUnit
from .user_data import NO_DETAILS, NOTHING_KEPT, CustomField, Details, Kept
from .validation import PlanParts, find_faults

_MS_PROJECT_RULES = Rules()
_LISTS = (
    "calendars",
    "tasks",
    "links",
    "resources",
    "assignments",
    "subprojects",
    "custom_fields",
    "project_assignments",
)


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Plan:
    """A planner's document, as MS Project or Primavera keeps it: tasks with dates, on working calendars.

    `read_plan` gives one. It is immutable, and `dataclasses.replace` makes a changed plan. Its parts are named tuples
    whose fields are the keys of JSON version 2. Durations, lags and work are in minutes, and a moment is a `datetime`
    with no time zone. To build one takes keywords only, of which `start`, `calendar` and `calendars` are required.

    Attributes:
        name: Its title.
        start: The moment at which work with nothing to wait for begins.
        finish_by: The moment from which the backward pass begins, if that is not the last early finish.
        status_date: The moment up to which progress was entered.
        rules: The scheduling rules in which tools differ. The default is MS Project's.
        unit: The unit in which it shows durations: "minute", "hour", "day", "week" or "month".
        minutes_per_day, minutes_per_week, days_per_month: What those units mean. They set no date; calendars do.
        currency: The code of the currency of its costs.
        calendar: The id of the project calendar, among the `calendars`.
        calendars: The working calendars, each with a usual week and exceptions.
        tasks: The rows of the outline, in order. Each summary is followed by the rows under it.
        links: The precedence relations, which name tasks by their ids.
        resources: The people, machines, materials and costs that can be assigned.
        assignments: Which resource works on which task, by their ids, and with how many units.
        subprojects: The settings of each project, if the plan holds several.
        custom_fields: The user's own columns and codes.
        project_summary: The row for the whole project, if the file has one. It takes no part in scheduling.
        project_assignments: The assignments to that row, such as budgets. They take no part either.
        details: The author, the company and the like.
        origin: The format that it was read from. Only that format writes back `kept`, here and in all parts.
        only_in_origin: The user's data that is held in `kept` alone, in words. Any other format loses it.
        kept: What the file says that the model has no field for, under the file's own names.
        period_unit: What a period is in results, "day" or "week", if the user chose it. Equality ignores this field
            and the next three.
        source: Where it was read.
        warnings: What the reader noticed.
        unread: What the reader had to leave out.

    Raises:
        ModelError: If an id is repeated or unknown, a task is out of outline order, a calendar is malformed, a
            duration or a number of units is negative, or the plan is beyond the size limits.
    """

    name: str = ""
    start: datetime
    finish_by: datetime | None = None
    status_date: datetime | None = None
    rules: Rules = _MS_PROJECT_RULES
    unit: TimeUnit = "day"
    minutes_per_day: float = 480
    minutes_per_week: float = 2400
    days_per_month: float = 20
    currency: str = ""
    calendar: str
    calendars: tuple[WorkCalendar, ...]
    tasks: tuple[Task, ...] = ()
    links: tuple[PlanLink, ...] = ()
    resources: tuple[PlanResource, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    subprojects: tuple[Subproject, ...] = ()
    custom_fields: tuple[CustomField, ...] = ()
    project_summary: Task | None = None
    project_assignments: tuple[Assignment, ...] = ()
    details: Details = NO_DETAILS
    origin: str = ""
    only_in_origin: tuple[str, ...] = ()
    kept: Kept = NOTHING_KEPT
    period_unit: Unit | None = field(default=None, compare=False)
    source: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    unread: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for name in _LISTS:
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if faults := find_faults(PlanParts._make(getattr(self, name) for name in PlanParts._fields)):
            raise ModelError(faults)

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}: {len(self.tasks)} tasks from {self.start:%Y-%m-%d}>"

    def minutes_in(self, unit: TimeUnit, *, elapsed: bool = False) -> float:
        """How many minutes make one of a unit: of working time, or of clock time if `elapsed`."""
        if elapsed:
            return ELAPSED_MINUTES[unit]
        day = self.minutes_per_day
        sizes = {"minute": 1, "hour": 60, "day": day, "week": self.minutes_per_week, "month": day * self.days_per_month}
        return sizes[unit]


ELAPSED_MINUTES = {"minute": 1, "hour": 60, "day": 1440, "week": 7 * 1440, "month": 30 * 1440}


def amend_plan(plan: Plan, **parts: Any) -> Plan:
    """Like `dataclasses.replace` without the checks, for changes that keep the plan valid."""
    changed = object.__new__(Plan)
    for member in fields(Plan):
        object.__setattr__(changed, member.name, parts.get(member.name, getattr(plan, member.name)))
    return changed
