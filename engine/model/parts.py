"""The parts of an instance. They are plain immutable records: `Instance` checks them together."""

from collections.abc import Container, Iterable, Mapping
from itertools import groupby
from typing import Literal, NamedTuple

from .arithmetic import ceil_div
from .frozen import FrozenDict
from .levels import Levels

PerPeriod = int | tuple[int, ...]
"""An amount that is the same in every period, or a tuple with an entry for each period."""
ResourceKind = Literal["renewable", "nonrenewable", "doubly", "partial"]
Timing = Literal["early", "late", "scheduled"]
ReportForm = Literal["table", "histogram", "both"]
RESOURCE_KINDS: tuple[ResourceKind, ...] = ("renewable", "nonrenewable", "doubly", "partial")
TIMINGS: tuple[Timing, ...] = ("early", "late", "scheduled")
REPORT_FORMS: tuple[ReportForm, ...] = ("table", "histogram", "both")
PRINTS = ("calendar", "successors", "steps", "dates")


class Demands(FrozenDict[str, PerPeriod]):
    """A mode's demands by resource id: a dict that cannot be changed, and holds no zeros."""

    __slots__ = ()


class Resource(NamedTuple):
    """A resource, and how much there is of it.

    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.

    Attributes:
        id: Text that no other resource has. A mode's `demand` names the resource by it.
        capacity: A whole number of 0 or more, whose meaning depends on `kind`. If it limits each period, it may be a
            tuple with an entry for each period from period 1. The last entry then holds for all later periods.
        kind: "renewable": `capacity` limits the use in each period.
            "nonrenewable": `capacity` limits the use over the whole schedule.
            "doubly" (doubly constrained): `capacity` limits each period, and `total` the whole schedule.
            "partial" (partially renewable): `capacity` limits the sum of the use in the `periods`.
        name: A description for reports.
        key: False makes it a secondary resource, whose use is reported but never limited.
        total: The limit over the whole schedule. Kind "doubly" needs it, and no other kind may have it.
        periods: Period numbers, counted from 1. Kind "partial" needs them, and no other kind may have them.
    """

    id: str
    capacity: PerPeriod
    kind: ResourceKind = "renewable"
    name: str = ""
    key: bool = True
    total: int | None = None
    periods: tuple[int, ...] = ()

    @property
    def label(self) -> str:
        """The id, and the name if there is one, as messages show them."""
        return f"{self.id} ({self.name})" if self.name else self.id

    @property
    def per_period(self) -> bool:
        """Whether the capacity limits each period."""
        return self.kind in ("renewable", "doubly")

    @property
    def budget(self) -> int | None:
        """The limit on the sum of all demands, if there is one."""
        if self.kind == "nonrenewable" and isinstance(self.capacity, int):
            return self.capacity
        return self.total

    @property
    def peak_capacity(self) -> int:
        """The highest level that the capacity ever has."""
        return max(level for _, level in self.capacity_steps())

    def capacity_steps(self) -> list[tuple[int, int]]:
        """Each time point at which the capacity takes a new level, with that level."""
        if isinstance(self.capacity, int):
            return [(0, self.capacity)]
        if isinstance(self.capacity, Levels):
            return list(self.capacity.steps)
        return [(offset, level) for offset, _, level in runs_of(self.capacity, len(self.capacity))]


class Mode(NamedTuple):
    """One way to do an activity.

    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.

    Attributes:
        duration: The number of periods, 0 or more. It must be given, unless the activity has `work`.
        demand: Whole amounts by resource id, such as `{"crew": 2}`. A number is used in every period of the activity,
            but counts only once against a limit over the whole schedule. A tuple has an entry for each period of the
            duration, and its sum counts against such a limit. If the activity has `work`, each amount must be a
            number, and it counts for every period that is worked.
        rate: The work done in one period, 1 or more. It replaces `duration` if the activity has `work`.
    """

    duration: int | None = None
    demand: Mapping[str, PerPeriod] = Demands()
    rate: int | None = None


class Activity(NamedTuple):
    """A job to be scheduled, such as `Activity("dig", (Mode(3, {"crew": 2}),))`.

    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.
    Times are time points, which count from 0: period 1 runs from time 0 to time 1.

    Attributes:
        id: Text that no other activity has. Links and schedules name the activity by it.
        modes: The ways in which it can be done; at least one. Schedules number them from 1.
        project: The id of its `Project`, if it has one.
        name: A description for reports.
        not_before: The imposed start: the earliest time at which it may start.
        finish_by: The imposed finish: the latest time at which it may finish, or None for no limit.
        work: Its work content. If this is given, the activity may be interrupted, and each of its modes has a `rate`
            in place of a `duration`.
    """

    id: str
    modes: tuple[Mode, ...]
    project: str | None = None
    name: str = ""
    not_before: int = 0
    finish_by: int | None = None
    work: int | None = None

    @property
    def label(self) -> str:
        """The id, and the name if there is one, as messages show them."""
        return f"{self.id} ({self.name})" if self.name else self.id

    def durations(self) -> list[int]:
        """How long each mode takes without interruption."""
        work = self.work or 0
        return [ceil_div(work, mode.rate) if mode.rate else (mode.duration or 0) for mode in self.modes]


class Project(NamedTuple):
    """A group of activities, which name it as their `project`.

    A project with `returns` or an `npv` is a candidate: a schedule may leave it out, but only as a whole.
    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.

    Attributes:
        id: Text that no other project has.
        release: The earliest time point at which any of its activities may start.
        name: A description for reports.
        returns: For `select`: `returns[t - 1]` is the profit if the project ends at time t. It may not end after the
            last entry.
        npv: For `tradeoff`: its net present value, which is discounted by the first period in which it works.
        due: The due date in a PSPLIB header. It is kept for writing the file back, and constrains nothing.
        tardiness_cost: The cost of lateness in that header. It constrains nothing either.
        mpm_time: The length of the critical path in that header. It constrains nothing either.
    """

    id: str
    release: int = 0
    name: str = ""
    returns: tuple[float, ...] | None = None
    npv: float | None = None
    due: int | None = None
    tardiness_cost: int | None = None
    mpm_time: int | None = None


class Selection(NamedTuple):
    """The settings for choosing among candidate projects.

    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.

    Attributes:
        max_selected: The most projects that may be chosen, or None for no limit.
        max_concurrent: The most projects that may work in the same period, or None for no limit.
        discount_rate: The rate for each period by which a project's `npv` is discounted; 0.15 means 15 per cent.
    """

    max_selected: int | None = None
    max_concurrent: int | None = None
    discount_rate: float = 0.0


class ProgenHeader(NamedTuple):
    """What ProGen notes at the top of a file. It is kept for writing the file back, and constrains nothing."""

    horizon: int | None = None
    base_file: str | None = None
    seed: int | None = None


class Report(NamedTuple):
    """A deck's request to print the use of one resource."""

    resource: str
    form: ReportForm = "both"


class ListingOptions(NamedTuple):
    """What a deck's control cards ask to have printed. None means that the card was absent."""

    prints: tuple[str, ...] | None = None
    timing: Timing | None = None
    reports: tuple[Report, ...] | None = None


class Piece(NamedTuple):
    """One row of a schedule: an uninterrupted stretch of an activity.

    An activity has one piece, or several if it is interrupted. Building one checks nothing; `check` does.

    Attributes:
        activity: The activity's id.
        mode: The number of its mode, counted from 1.
        start: The time point at which the piece starts, counted from 0.
        finish: The time point at which it ends. With start 3 and finish 5, it works in periods 4 and 5.
    """

    activity: str
    mode: int
    start: int
    finish: int


def tightest(*limits: int | None) -> int | None:
    """The earliest of some latest finishes. None stands for no limit."""
    return min((limit for limit in limits if limit is not None), default=None)


def unused_id(wanted: str, taken: Container[str]) -> str:
    """An id for an added activity: the wanted one, with as many primes as it needs to differ from those taken."""
    while wanted in taken:
        wanted += "'"
    return wanted


def makespan_of(schedule: Iterable[Piece]) -> int:
    return max((piece.finish for piece in schedule), default=0)


def pieces_by_activity(schedule: Iterable[Piece]) -> dict[str, list[Piece]]:
    """Each activity's pieces, in order of time."""
    pieces: dict[str, list[Piece]] = {}
    for piece in sorted(schedule, key=lambda piece: piece.start):
        pieces.setdefault(piece.activity, []).append(piece)
    return pieces


def runs_of(amount: PerPeriod, duration: int) -> list[tuple[int, int, int]]:
    """A per-period amount as (offset, length, level) for each stretch at one level."""
    if isinstance(amount, int):
        return [(0, duration, amount)] if duration else []
    runs, offset = [], 0
    for level, periods in groupby(amount):
        length = len(list(periods))
        runs.append((offset, length, level))
        offset += length
    return runs
