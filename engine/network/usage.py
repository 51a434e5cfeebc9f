"""Program P2: what a schedule asks of each resource, against its production."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..model import Activity, Instance, Piece, Resource
from ..model.parts import Timing, makespan_of, runs_of
from .critical_path import NetworkResult


class Stretch(NamedTuple):
    """Time from `start` to `finish` in which usage and production stay level."""

    start: int
    finish: int
    usage: int
    production: int


class ResourceUsage(NamedTuple):
    """A resource with no per-period capacity has production 0 in its stretches, and its limit as the total."""

    resource: Resource
    stretches: tuple[Stretch, ...]
    total_usage: int
    total_production: int

    @property
    def peak(self) -> int:
        return max((stretch.usage for stretch in self.stretches), default=0)

    @property
    def span(self) -> tuple[int, int] | None:
        """When the resource is first needed and last released."""
        busy = [stretch for stretch in self.stretches if stretch.usage]
        return (busy[0].start, busy[-1].finish) if busy else None

    @property
    def utilisation(self) -> float | None:
        return self.total_usage / self.total_production if self.total_production else None

    @property
    def overloaded_periods(self) -> int:
        if not self.resource.per_period:
            return 0
        return sum(finish - start for start, finish, usage, production in self.stretches if usage > production)


@dataclass(frozen=True, slots=True)
class UsageResult:
    source: str
    timing: Timing
    duration: int
    resources: tuple[ResourceUsage, ...]
    schedule: tuple[Piece, ...]
    warnings: tuple[str, ...] = ()
    interrupted: bool = False


def network_schedule(network: NetworkResult, *, late: bool) -> tuple[Piece, ...]:
    if late:
        return tuple(Piece(t.activity, t.mode, t.late_start, t.late_finish) for t in network.activities)
    return tuple(Piece(t.activity, t.mode, t.early_start, t.early_finish) for t in network.activities)


def resource_usage(instance: Instance, schedule: Sequence[Piece]) -> tuple[ResourceUsage, ...]:
    activities = {activity.id: activity for activity in instance.activities}
    users: dict[str, list[tuple[Activity, Piece]]] = defaultdict(list)
    for piece in schedule:
        activity = activities[piece.activity]
        for resource_id in activity.modes[piece.mode - 1].demand:
            users[resource_id].append((activity, piece))
    duration = makespan_of(schedule)
    return tuple(_usage(resource, users[resource.id], duration) for resource in instance.resources)


def _usage(resource: Resource, users: Sequence[tuple[Activity, Piece]], duration: int) -> ResourceUsage:
    changes: dict[int, int] = defaultdict(int)
    paid: dict[str, int] = defaultdict(int)
    for activity, piece in users:
        amount = activity.modes[piece.mode - 1].demand[resource.id]
        runs = runs_of(amount, piece.finish - piece.start)
        once = isinstance(amount, int) and activity.work is None
        if once and isinstance(amount, int):
            paid[activity.id] = amount
        else:
            paid[activity.id] += sum(length * level for _, length, level in runs)
        for offset, length, level in runs:
            changes[piece.start + offset] += level
            changes[piece.start + offset + length] -= level
    if resource.kind == "nonrenewable":
        return ResourceUsage(resource, (), sum(paid.values()), resource.budget or 0)
    return stretches_of(resource, changes, duration)


def stretches_of(resource: Resource, changes: Mapping[int, int], duration: int) -> ResourceUsage:
    """From the change of usage at each time point."""
    levels = dict(resource.capacity_steps()) if resource.per_period else {0: 0}
    times = sorted({0, duration, *(t for t in changes if changes[t]), *(t for t in levels if t < duration)})
    stretches, usage, production = [], 0, 0
    for start, finish in pairwise(times):
        usage += changes.get(start, 0)
        production = levels.get(start, production)
        stretches.append(Stretch(start, finish, usage, production))
    if resource.kind == "partial":
        periods = resource.periods
        used = sum(s.usage * (bisect_right(periods, s.finish) - bisect_right(periods, s.start)) for s in stretches)
        return ResourceUsage(resource, tuple(stretches), used, resource.capacity_steps()[0][1])
    return ResourceUsage(
        resource,
        tuple(stretches),
        sum((s.finish - s.start) * s.usage for s in stretches),
        sum((s.finish - s.start) * s.production for s in stretches),
    )
