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
    """A time in which a resource's usage and production do not change.

    - `start`, `finish`: time points from 0, so the stretch covers periods `start + 1` to `finish`.
    - `usage`: the units in use in each of those periods.
    - `production`: the units that are available in each, which is the capacity.
    """

    start: int
    finish: int
    usage: int
    production: int


class ResourceUsage(NamedTuple):
    """What a schedule asks of one resource.

    - `resource`: the resource itself.
    - `stretches`: its usage from time 0 to the schedule's end. A nonrenewable resource has none.
    - `total_usage`: the units used, summed over all periods. For a nonrenewable resource it is the amount consumed, and
      for a partially renewable one only that resource's own periods count.
    - `total_production`: the capacity, summed over all periods. A resource with no capacity per period has its limit
      here, and a production of 0 in its stretches.
    """

    resource: Resource
    stretches: tuple[Stretch, ...]
    total_usage: int
    total_production: int

    @property
    def peak(self) -> int:
        """The most units in use in any period."""
        return max((stretch.usage for stretch in self.stretches), default=0)

    @property
    def span(self) -> tuple[int, int] | None:
        """When the resource is first needed and last released, or None if no stretch uses it."""
        busy = [stretch for stretch in self.stretches if stretch.usage]
        return (busy[0].start, busy[-1].finish) if busy else None

    @property
    def utilisation(self) -> float | None:
        """Total usage as a fraction of total production, or None if there is no production."""
        return self.total_usage / self.total_production if self.total_production else None

    @property
    def overloaded_periods(self) -> int:
        """The number of periods in which usage is above production."""
        if not self.resource.per_period:
            return 0
        return sum(finish - start for start, finish, usage, production in self.stretches if usage > production)


@dataclass(frozen=True, slots=True)
class UsageResult:
    """What `resources` returns: each resource's usage against its production. A plan gives a `PlanUsageResult`.

    - `source`: where the project was read from.
    - `timing`: where the activities lie: at their "early" or "late" times, or as "scheduled" by `solve`.
    - `duration`: the schedule's last finish, in periods.
    - `resources`: a `ResourceUsage` for each resource, in the project's order.
    - `schedule`: the pieces whose usage is shown.
    - `warnings`: remarks from reading the project and from making the schedule.
    - `interrupted`: whether Ctrl-C ended the search for a "scheduled" timing early.
    """

    source: str
    timing: Timing
    duration: int
    resources: tuple[ResourceUsage, ...]
    schedule: tuple[Piece, ...]
    warnings: tuple[str, ...] = ()
    interrupted: bool = False


def network_schedule(network: NetworkResult, *, late: bool) -> tuple[Piece, ...]:
    """The schedule with every activity at its early times, or at its `late` ones."""
    if late:
        return tuple(Piece(t.activity, t.mode, t.late_start, t.late_finish) for t in network.activities)
    return tuple(Piece(t.activity, t.mode, t.early_start, t.early_finish) for t in network.activities)


def resource_usage(instance: Instance, schedule: Sequence[Piece]) -> tuple[ResourceUsage, ...]:
    """The usage of each of the instance's resources under a schedule."""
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
        if isinstance(amount, int) and activity.work is None:
            paid[activity.id] = amount  # It is paid once, however many pieces the activity has.
        else:
            paid[activity.id] += sum(length * level for _, length, level in runs)
        for offset, length, level in runs:
            changes[piece.start + offset] += level
            changes[piece.start + offset + length] -= level
    if resource.kind == "nonrenewable":
        return ResourceUsage(resource, (), sum(paid.values()), resource.budget or 0)
    return stretches_of(resource, changes, duration)


def stretches_of(resource: Resource, changes: Mapping[int, int], duration: int) -> ResourceUsage:
    """A resource's usage up to `duration`, given by how much it `changes` at each time point."""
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
