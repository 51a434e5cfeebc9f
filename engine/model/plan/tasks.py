"""Tasks and their links. Durations, lags and delays are in minutes."""

from datetime import datetime
from typing import Literal, NamedTuple

from ..links import LinkType
from .user_data import NO_AMOUNTS, NO_DETAILS, NOTHING_KEPT, Amounts, Baseline, Details, FieldValue, Kept

TimeUnit = Literal["minute", "hour", "day", "week", "month"]
ConstraintKind = Literal[
    "as late as possible",
    "start no earlier than",
    "start no later than",
    "finish no earlier than",
    "finish no later than",
    "start on",
    "finish on",
    "must start on",
    "must finish on",
]
NORMAL_PRIORITY, HIGHEST_PRIORITY = 500, 1000


class Constraint(NamedTuple):
    """A date constraint on a task.

    Links can always push a task past "start on" and "finish on". For the other kinds, the plan's `Rules` say whether
    they can. An `external` constraint stands for links to a project that is not in the plan.
    """

    kind: ConstraintKind
    moment: datetime | None = None
    external: bool = False

    @property
    def on_finish(self) -> bool:
        return "finish" in self.kind

    @property
    def holds_back(self) -> bool:
        """Whether it forbids earlier dates."""
        return self.kind.endswith(("no earlier than", " on"))

    @property
    def sets_limit(self) -> bool:
        """Whether it forbids later dates."""
        return self.kind.endswith(("no later than", " on"))

    @property
    def mandatory(self) -> bool:
        return self.kind.startswith("must")


class Progress(NamedTuple):
    """How far a task has got. Begun work was done up to `stop`, and the rest begins no earlier than `resume`."""

    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    actual_duration: float | None = None
    remaining_duration: float | None = None
    per_cent: float = 0
    stop: datetime | None = None
    resume: datetime | None = None


NOT_STARTED = Progress()


class StoredDates(NamedTuple):
    """The dates that the planner's tool computed. We compare ours with them, but never schedule from them."""

    start: datetime | None = None
    finish: datetime | None = None
    late_start: datetime | None = None
    late_finish: datetime | None = None
    total_float: float | None = None


NOTHING_STORED = StoredDates()


class Task(NamedTuple):
    """A row of the outline: an activity, or a `summary` of the rows that name it as their `parent`.

    `duration` is working time, unless it is `elapsed`; `unit` only says how it is shown. A `manual` task stays at its
    `manual_start` and `manual_finish`. Unless its duration is what is `fixed`, a task follows the calendars of the
    resources that work on it. `levelling_delay` is elapsed time. Of two tasks, the lower `priority` waits.

    A milestone that `marks` a start moves on to the next working moment. A `level_of_effort` drives nothing: it
    stretches between the activities that it is linked to, or over all under its summary if it `spans_summary`.
    """

    id: str
    name: str = ""
    parent: str | None = None
    summary: bool = False
    duration: float = 0
    unit: TimeUnit = "day"
    elapsed: bool = False
    estimated: bool = False
    milestone: bool = False
    marks: Literal["start", "finish"] | None = None
    level_of_effort: bool = False
    spans_summary: bool = False
    active: bool = True
    manual: bool = False
    manual_start: datetime | None = None
    manual_finish: datetime | None = None
    calendar: str | None = None
    fixed: Literal["units", "duration", "work"] = "units"
    ignores_resource_calendars: bool = False
    constraints: tuple[Constraint, ...] = ()
    deadline: datetime | None = None
    expected_finish: datetime | None = None
    priority: int = NORMAL_PRIORITY
    levelling_delay: float = 0
    progress: Progress = NOT_STARTED
    work: Amounts = NO_AMOUNTS
    cost: Amounts = NO_AMOUNTS
    fixed_cost: float | None = None
    wbs: str = ""
    notes: str = ""
    details: Details = NO_DETAILS
    fields: tuple[FieldValue, ...] = ()
    baselines: tuple[Baseline, ...] = ()
    stored: StoredDates = NOTHING_STORED
    kept: Kept = NOTHING_KEPT

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name else self.id

    @property
    def has_typed_dates(self) -> bool:
        """Whether it is scheduled manually, with both dates entered by the user."""
        return self.manual and self.manual_start is not None and self.manual_finish is not None

    @property
    def is_begun(self) -> bool:
        """Finished work has begun too."""
        return self.progress.actual_start is not None or self.progress.actual_finish is not None

    @property
    def is_finished(self) -> bool:
        return self.progress.actual_finish is not None

    @property
    def as_late_as_possible(self) -> bool:
        return any(constraint.kind == "as late as possible" for constraint in self.constraints)


class PlanLink(NamedTuple):
    """A least time from one end of `source` to one end of `target`, either of which may be a summary.

    The `lag` is in minutes, or in per cent of the source's duration if that is its `unit`.
    """

    source: str
    target: str
    type: LinkType = "FS"
    lag: float = 0
    unit: TimeUnit | Literal["per cent"] = "day"
    elapsed: bool = False
    kept: Kept = NOTHING_KEPT
