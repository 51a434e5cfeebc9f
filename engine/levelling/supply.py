"""The resources that can run short: the capacity that fixed work leaves, and what the movable activities need."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..model.plan import PlanResource
from ..model.plan.working_time import END_OF_TIME, WorkingTime
from ..plans.forward import Bound
from ..plans.levelling_terms import LevellingTerms, limiting_resources
from ..plans.workload import Level, Use, available_units, levels_of, loads, use_of
from ..search_tools.packing import Packing, Steps
from .axis import Axis

# Units become integers by counting in this many parts. A resource's amounts are then divided by the greatest common
# divisor of its demands.
_PARTS_A_UNIT = 10_000


class Need(NamedTuple):
    """What an activity needs for `length` working seconds on `time`, from `offset` seconds after its start.

    `amounts` go by the resource's number in the supply.
    """

    time: WorkingTime
    offset: int
    length: int
    amounts: dict[int, int]


def _parts(units: float) -> int:
    """Units as whole parts, rounded down. The small addend keeps a float's error from losing a part."""
    return math.floor(units * _PARTS_A_UNIT + 1e-6)


def _floors(terms: LevellingTerms) -> dict[int, Bound]:
    """The earliest starts of rows that the status date holds back, or that are to start as late as possible."""
    floors = {}
    for row in terms.movable:
        task, span = terms.plan.tasks[row], terms.unlevelled.linked[row]
        if span is None or task.is_begun:
            continue
        if span.start < terms.now:
            floors[row] = Bound(terms.now, "data date")
        elif task.as_late_as_possible:
            floors[row] = Bound(span.start, "as late as possible")
    return floors


class Supply:
    """The capacities and needs of a plan, as integers on one axis.

    - `resources`: those that can run short. A resource's number is its index here.
    - `capacities`: by number, what the fixed work leaves, as steps at positions on the `axis`.
    - `needs`: by row, the needs of each movable activity that has any.
    - `floors`: the earliest starts of the rows that must wait for more than their links and constraints.
    - `origin`: the instant before which no movable activity starts.
    - `oversized`: the activities that need more of a resource than there ever is. Each gets all of it instead.
    """

    def __init__(self, terms: LevellingTerms) -> None:
        self.terms, network, early = terms, terms.network, terms.unlevelled.linked
        self.floors = _floors(terms)
        uses = self._uses()
        calendars = [part.time for row in terms.movable for part in network.work[row].parts if part.seconds]
        calendars += [use.time for own in uses.values() for _, use in own]
        self.origin = max(
            terms.now,
            min((span.start for row in terms.movable if (span := early[row])), default=terms.unlevelled.start),
        )
        self.axis = Axis(calendars or [network.calendars.project], self.origin)
        self.resources: list[PlanResource] = []
        self.capacities: list[Steps] = []
        self.oversized: list[tuple[int, PlanResource, float, float]] = []
        """Each with its row, the resource, the units that it asks for and the most that there are."""
        self._needs: dict[int, dict[tuple[WorkingTime, int, int], dict[int, int]]] = defaultdict(dict)
        fixed_spans = [
            span if row in terms.fixed and not terms.plan.tasks[row].summary else None
            for row, span in enumerate(terms.unlevelled.early)
        ]
        fixed_loads = loads(network, fixed_spans)
        for resource in limiting_resources(terms.plan):
            if resource.id in uses:
                self._add(resource, uses[resource.id], fixed_loads.get(resource.id, []))
        self.needs = {row: [Need(*key, amounts) for key, amounts in own.items()] for row, own in self._needs.items()}
        self.packing = Packing(self.capacities, self._heaviest())

    def _heaviest(self) -> list[int]:
        """For each resource, its peak capacity or its largest need, whichever is more."""
        heaviest = [max(level for _, level in steps) for steps in self.capacities]
        for needs in self.needs.values():
            for need in needs:
                for number, amount in need.amounts.items():
                    heaviest[number] = max(heaviest[number], amount)
        return heaviest

    def _uses(self) -> dict[str, list[tuple[int, Use]]]:
        """By resource, each movable row that uses it."""
        network, limiting = self.terms.network, {resource.id for resource in limiting_resources(self.terms.plan)}
        uses = defaultdict(list)
        for row in self.terms.movable:
            if not network.work[row].takes_time:
                continue
            for assignment in network.assignments.get(network.tasks[row].id, ()):
                if assignment.resource in limiting:
                    use = use_of(network, assignment)
                    if use.stretches and _parts(use.units):
                        uses[assignment.resource or ""].append((row, use))
        return uses

    def _add(self, resource: PlanResource, uses: Sequence[tuple[int, Use]], fixed_load: Sequence[Level]) -> None:
        """Give a resource a number and record its needs, unless it has enough for all of them at once."""
        available = [level for level in available_units(resource) if level.end > self.origin]
        taken = (Level(begin, end, -units) for begin, end, units in fixed_load if end > self.origin)
        steps = self._steps(levels_of([*available, *taken]))
        demands = list(self._demands(resource, uses, available))
        if sum(parts for _, _, parts in demands) <= min(level for _, level in steps):
            return
        part = math.gcd(*(parts for _, _, parts in demands))
        for row, key, parts in demands:
            self._needs[row].setdefault(key, {})[len(self.resources)] = parts // part
        self.resources.append(resource)
        self.capacities.append(_without_repeats([(position, level // part) for position, level in steps]))

    def _demands(
        self, resource: PlanResource, uses: Sequence[tuple[int, Use]], available: Sequence[Level]
    ) -> Iterator[tuple[int, tuple[WorkingTime, int, int], int]]:
        """Yield (row, (calendar, offset, length), parts) for each stretch of use, and note oversized ones.

        Where two assignments of the resource to one row overlap, their units are added.
        """
        by_row: dict[tuple[int, WorkingTime], list[Level]] = defaultdict(list)
        for row, use in uses:
            by_row[row, use.time] += [Level(first, last, use.units) for first, last in use.stretches]
        for (row, time), parts in by_row.items():
            early = self.terms.unlevelled.linked[row]
            most = max((level.units for level in available if early and level.end > early.start), default=0)
            levels = parts if len(parts) == 1 else list(levels_of(parts))
            wanted = max(level.units for level in levels)
            if _parts(wanted) > _parts(most):
                self.oversized.append((row, resource, wanted, most))
            for first, last, units in levels:
                if amount := _parts(min(units, most)):
                    yield row, (time, first, last - first), amount

    def _steps(self, free: Iterator[Level]) -> list[tuple[int, int]]:
        """Free units as (position, parts) steps from position 0 on. The level at the origin holds before it too."""
        origin = self.axis.position(self.origin)
        levels = {0: 0}
        for begin, end, units in free:
            first, last = self.axis.position(begin), self.axis.position(end)
            if first < last and origin < last:
                levels[first if first > origin else 0] = _parts(units)
                if end < END_OF_TIME:
                    levels[last] = 0
        return sorted(levels.items())


def _without_repeats(steps: Sequence[tuple[int, int]]) -> Steps:
    """Drop each step that has the same level as the one before."""
    changes = [(at, level) for (_, before), (at, level) in pairwise(steps) if level != before]
    return (*steps[:1], *changes)
