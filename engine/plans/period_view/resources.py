"""Resources with whole capacities, and assignments as demands."""

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from functools import lru_cache

from ...model import Resource, limits
from ...model.normal_form import levels_from_steps
from ...model.plan import Assignment, Outline, Plan, PlanResource, Task
from ...model.plan.resources import SECONDARY_GROUP
from ..periods import Periods
from .conventions import IN_PER_CENT, LIMIT_NOTE, PER_CENT
from .losses import Losses

# Files round their units and work, so an assignment this close to its task's duration has that duration.
_ROUNDING = 0.02


@lru_cache(maxsize=4096)
def exactly(amount: float) -> Fraction:
    """The simple fraction that a file's decimals stand for."""
    return Fraction(amount).limit_denominator(10**6)


def quantity_of(plan: Plan, assignment: Assignment, task: Task) -> float:
    """How much of a material an assignment uses in all."""
    if assignment.per is None:
        return assignment.units
    if assignment.work.total:
        return assignment.work.total / 60
    return assignment.units * task.duration / plan.minutes_in(assignment.per)


class ResourceView:
    """A plan's resources as an instance's `resources`.

    `demands` go by task id and then resource id. `scales` say how many of the view's units make one of the plan's.
    """

    def __init__(self, plan: Plan, outline: Outline, periods: Periods, losses: Losses) -> None:
        self._plan, self._outline, self._periods, self._losses = plan, outline, periods, losses
        self.demands: dict[str, dict[str, int]] = defaultdict(dict)
        self.scales: dict[str, int] = {}
        self.warnings: list[str] = []
        units = self._assigned_units()
        self._calendars = {calendar.id: calendar for calendar in plan.calendars}
        self.resources = [self._resource(resource, units[resource.id]) for resource in plan.resources]

    def _assigned_units(self) -> dict[str, dict[str, Fraction]]:
        """By resource and activity. A summary's assignment goes to each activity under it."""
        plan, outline = self._plan, self._outline
        kinds = {resource.id: resource.kind for resource in plan.resources}
        units: dict[str, dict[str, Fraction]] = {resource: defaultdict(Fraction) for resource in kinds}
        for assignment in plan.assignments:
            row = outline.row_of[assignment.task]
            task, name = plan.tasks[row], f"{assignment.resource or 'none'} on {assignment.task}"
            if assignment.contoured or assignment.pauses or assignment.delay or assignment.levelling_delay:
                self._losses.add_for("the work contours, splits and delays", "assignment", name)
            if assignment.resource is None:
                continue
            works = kinds[assignment.resource] == "work"
            if works and _has_own_duration(assignment, task):
                self._losses.add_for("the own durations", "assignment", name)
            amount = exactly(assignment.units if works else quantity_of(plan, assignment, task))
            for activity in outline.activities(row):
                units[assignment.resource][plan.tasks[activity].id] += amount
        return units

    def _resource(self, resource: PlanResource, units: Mapping[str, Fraction]) -> Resource:
        self._note_losses(resource)
        works, limit = resource.kind == "work", LIMIT_NOTE.fullmatch(resource.notes.strip())
        steps = self._availability(resource) if works else [(1, Fraction(limit[1] if limit else 0))]
        amounts = {*units.values(), *(level for _, level in steps)}
        scale = self.scales[resource.id] = 1 if all(amount.denominator == 1 for amount in amounts) else PER_CENT
        if scale > 1:
            self.warnings.append(f"resource {resource.id} has parts of a unit, so it is counted in per cent")
        if any((amount * scale).denominator != 1 for amount in amounts):
            what = "parts of a per cent, rounded to the safe side, in the units"
            self._losses.add_for(what, "resource", resource.id)
        total = 0
        for task, amount in units.items():
            self.demands[task][resource.id] = demand = math.ceil(amount * scale)
            total += demand
        levels = [(period, math.floor(level * scale)) for period, level in steps]
        has_limit = works or limit is not None
        return Resource(
            resource.id,
            levels_from_steps(levels) if has_limit else total,
            "renewable" if works else "nonrenewable",
            resource.name + IN_PER_CENT if scale > 1 else resource.name,
            key=has_limit and resource.group != SECONDARY_GROUP,
        )

    def _note_losses(self, resource: PlanResource) -> None:
        if resource.rate.standard or resource.rate.per_use or resource.kind == "cost":
            self._losses.add_for("the costs", "resource", resource.id)
        calendar = self._calendars.get(resource.calendar or "")
        if calendar and calendar.id != self._plan.calendar and not calendar.only_inherits:
            self._losses.add_for("the own calendars", "resource", resource.id)

    def _availability(self, resource: PlanResource) -> list[tuple[int, Fraction]]:
        """Each level with its first period."""
        levels = {0: Fraction() if resource.availability else exactly(resource.units)}
        for span in sorted(resource.availability, key=lambda span: span.since or datetime.min):
            levels[self._periods.not_before(span.since) if span.since else 0] = exactly(span.units)
            if span.until:
                levels[self._periods.not_after(span.until)] = Fraction()
        return [(point + 1, level) for point, level in sorted(levels.items()) if point < limits.PERIODS]


def _has_own_duration(assignment: Assignment, task: Task) -> bool:
    """Whether an assignment's work implies another duration than its task's.

    Zero work does not, since many programs write that when they have not worked it out.
    """
    if not assignment.work.total or not task.duration:
        return False
    expected = assignment.units * task.duration
    return abs(assignment.work.total - expected) > _ROUNDING * expected
