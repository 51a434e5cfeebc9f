"""The resources that can run short: what is left of them beside the fixed work, and what the other activities need."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.plan import PlanResource
from ..model.plan.working_time import END_OF_TIME, WorkingTime
from ..plans.forward import Bound
from ..plans.levelling_terms import LevellingTerms, limiting_resources
from ..plans.workload import Level, Use, available_units, levels_of, loads, use_of
from ..search_tools.packing import Packing, Steps
from .axis import Axis

# Units are counted in so many parts, and then in the largest part that all of a resource's amounts are made of.
_PARTS_A_UNIT = 10_000


class Need(NamedTuple):
    """An amount of each resource, by its number, for a stretch of working seconds on `time` from the work's start."""

    time: WorkingTime
    offset: int
    length: int
    amounts: dict[int, int]


def _parts(units: float) -> int:
    return math.floor(units * _PARTS_A_UNIT + 1e-6)


class Supply:
    """`resources` are numbered as in `capacities`, whose steps are at positions on the `axis`.

    An activity that needs more of a resource than there ever is gets all of it, and is named in `oversized`.
    """

    def __init__(self, terms: LevellingTerms) -> None:
        self.terms, network, early = terms, terms.network, terms.unlevelled.linked
        self.floors: dict[int, Bound] = {}
        """The rows that must wait for more than their links and constraints, with their earliest starts."""
        for row in terms.movable:
            task, span = terms.plan.tasks[row], early[row]
            if span and not task.is_begun and (task.as_late_as_possible or span.start < terms.now):
                self.floors[row] = Bound(
                    max(span.start, terms.now), "data date" if span.start < terms.now else "as late as possible"
                )
        uses = self._uses()
        calendars = [strand.time for row in terms.movable for strand in network.work[row].strands if strand.seconds]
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
        peaks = [max(level for _, level in steps) for steps in self.capacities]
        heaviest = list(peaks)
        for need in (need for own in self.needs.values() for need in own):
            for number, amount in need.amounts.items():
                heaviest[number] = max(heaviest[number], amount)
        self.packing = Packing(self.capacities, heaviest)

    def _uses(self) -> dict[str, list[tuple[int, Use]]]:
        """By resource, each movable row that uses it."""
        network, limiting = self.terms.network, {resource.id for resource in limiting_resources(self.terms.plan)}
        uses = defaultdict(list)
        for row in self.terms.movable:
            for assignment in (
                network.assignments.get(network.tasks[row].id, ()) if network.work[row].takes_time else ()
            ):
                if (
                    assignment.resource in limiting
                    and (use := use_of(network, assignment)).stretches
                    and _parts(use.units)
                ):
                    uses[assignment.resource or ""].append((row, use))
        return uses

    def _add(self, resource: PlanResource, uses: Sequence[tuple[int, Use]], fixed_load: Sequence[Level]) -> None:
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
        """Each row's parts for each stretch. Two assignments of one resource to a row may overlap."""
        by_row: dict[tuple[int, WorkingTime], list[Level]] = defaultdict(list)
        for row, use in uses:
            by_row[row, use.time] += [Level(first, last, use.units) for first, last in use.stretches]
        for (row, time), parts in by_row.items():
            early = self.terms.unlevelled.linked[row]
            most = max((level.units for level in available if early and level.end > early.start), default=0)
            levels = parts if len(parts) == 1 else list(levels_of(parts))
            if _parts(wanted := max(level.units for level in levels)) > _parts(most):
                self.oversized.append((row, resource, wanted, most))
            for first, last, units in levels:
                if amount := _parts(min(units, most)):
                    yield row, (time, first, last - first), amount

    def _steps(self, free: Iterator[Level]) -> list[tuple[int, int]]:
        """From position 0 on. What holds at the origin holds before it too."""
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
    return tuple(step for place, step in enumerate(steps) if not place or step[1] != steps[place - 1][1])
