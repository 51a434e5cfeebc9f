"""Resources and their assignments to tasks."""

from datetime import datetime
from typing import Literal, NamedTuple

from .tasks import TimeUnit
from .user_data import NO_AMOUNTS, NO_DETAILS, NOTHING_KEPT, Amounts, Baseline, Details, FieldValue, Kept

SECONDARY_GROUP = "secondary"
"""The group of a resource that is reported, but limits nothing."""


class Availability(NamedTuple):
    """The units that a resource has from `since` to `until`. None leaves that end open."""

    units: float
    since: datetime | None = None
    until: datetime | None = None


class Rate(NamedTuple):
    """The cost of an hour, or of one unit of a material. Table 0 is the usual one."""

    standard: float | None = None
    overtime: float | None = None
    per_use: float | None = None
    since: datetime | None = None
    until: datetime | None = None
    table: int = 0
    kept: Kept = NOTHING_KEPT


NO_RATE = Rate()


class PlanResource(NamedTuple):
    """A resource of a plan. One unit is one person or machine.

    If `availability` is given, it replaces `units`, and the resource has no units outside those times.
    `rate` is the current cost rate, and `rates` are those for other times and tables.
    """

    id: str
    name: str = ""
    kind: Literal["work", "material", "cost"] = "work"
    units: float = 1
    availability: tuple[Availability, ...] = ()
    calendar: str | None = None
    group: str = ""
    rate: Rate = NO_RATE
    rates: tuple[Rate, ...] = ()
    notes: str = ""
    details: Details = NO_DETAILS
    fields: tuple[FieldValue, ...] = ()
    baselines: tuple[Baseline, ...] = ()
    kept: Kept = NOTHING_KEPT

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name else self.id


class Assignment(NamedTuple):
    """A resource's part in a task. With no `resource` it only holds the task's own work and splits.

    For a material, `units` is a quantity: in all, or for each `per` of the task's duration. Its `work` counts 60 for
    one unit, as in MS Project. `delay` is the working time from the task's start to the assignment's. Each of the
    `pauses` is the working time that is done before it, and the working time that it lasts. Work that is `contoured`
    is not spread evenly.
    """

    task: str
    resource: str | None = None
    units: float = 1
    per: TimeUnit | None = None
    work: Amounts = NO_AMOUNTS
    cost: Amounts = NO_AMOUNTS
    delay: float = 0
    levelling_delay: float = 0
    pauses: tuple[tuple[float, float], ...] = ()
    contoured: bool = False
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    notes: str = ""
    details: Details = NO_DETAILS
    fields: tuple[FieldValue, ...] = ()
    baselines: tuple[Baseline, ...] = ()
    kept: Kept = NOTHING_KEPT
