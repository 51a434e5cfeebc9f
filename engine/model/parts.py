"""The parts of an instance. They are plain immutable records: `Instance` checks them together."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Literal, NamedTuple

from .frozen import FrozenDict
from .levels import Levels

PerPeriod = int | tuple[int, ...]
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
    id: str
    capacity: PerPeriod
    kind: ResourceKind = "renewable"
    name: str = ""
    key: bool = True
    total: int | None = None
    periods: tuple[int, ...] = ()

    @property
    def label(self) -> str:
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
        return max(level for _, level in self.capacity_steps())

    def capacity_steps(self) -> list[tuple[int, int]]:
        """Each time point at which the capacity takes a new level, with that level."""
        if isinstance(self.capacity, int):
            return [(0, self.capacity)]
        if isinstance(self.capacity, Levels):
            return list(self.capacity.steps)
        return [(offset, level) for offset, _, level in runs_of(self.capacity, len(self.capacity))]


class Mode(NamedTuple):
    """One way to do an activity: in a `duration`, or at a `rate` if the activity has a work content."""

    duration: int | None = None
    demand: Mapping[str, PerPeriod] = Demands()
    rate: int | None = None


class Activity(NamedTuple):
    id: str
    modes: tuple[Mode, ...]
    project: str | None = None
    name: str = ""
    not_before: int = 0
    finish_by: int | None = None
    work: int | None = None

    @property
    def label(self) -> str:
        return f"{self.id} ({self.name})" if self.name else self.id

    def durations(self) -> list[int]:
        """How long each mode takes without interruption."""
        work = self.work or 0
        return [-(-work // mode.rate) if mode.rate else mode.duration or 0 for mode in self.modes]


class Project(NamedTuple):
    """`due`, `tardiness_cost` and `mpm_time` come from PSPLIB's header and bind nothing."""

    id: str
    release: int = 0
    name: str = ""
    returns: tuple[float, ...] | None = None
    npv: float | None = None
    due: int | None = None
    tardiness_cost: int | None = None
    mpm_time: int | None = None


class Selection(NamedTuple):
    max_selected: int | None = None
    max_concurrent: int | None = None
    discount_rate: float = 0.0


class ProgenHeader(NamedTuple):
    """What ProGen notes at the top of a file. It binds nothing."""

    horizon: int | None = None
    base_file: str | None = None
    seed: int | None = None


class Report(NamedTuple):
    resource: str
    form: ReportForm = "both"


class ListingOptions(NamedTuple):
    """What a deck's control cards ask to have printed. None means that the card was absent."""

    prints: tuple[str, ...] | None = None
    timing: Timing | None = None
    reports: tuple[Report, ...] | None = None


class Piece(NamedTuple):
    """An uninterrupted stretch of an activity. Modes count from 1, time points from 0."""

    activity: str
    mode: int
    start: int
    finish: int


def tightest(*limits: int | None) -> int | None:
    """The earliest of some latest finishes, of which None sets no limit."""
    return min((limit for limit in limits if limit is not None), default=None)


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
