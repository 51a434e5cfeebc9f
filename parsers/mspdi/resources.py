"""Resources, their availability, and assignments as demands."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from fractions import Fraction

from ...engine.model import Resource, limits
from ...engine.model.escapes import unescape
from ...engine.model.headings import IN_PER_CENT
from ...engine.model.normal_form import levels_from_steps
from ...engine.model.parts import PerPeriod
from .elements import Element
from .losses import Losses
from .working_time import WorkingTime, exceptions_of

_MATERIAL = 0
_UNASSIGNED = ("", "0", "-65535")
_LIMIT = re.compile(r"Limit: ([0-9]{1,15}(\.[0-9]{1,2})?)")
# Files round their units and work, so an assignment this close to its task's duration has that duration.
_ROUNDING = Fraction(1, 50)


def read_resources(
    project: Element,
    time: WorkingTime,
    tasks: Mapping[str, Element],
    leaves: Mapping[str, Sequence[str]],
    losses: Losses,
) -> tuple[list[Resource], dict[str, dict[str, PerPeriod]]]:
    """The resources, and the demands by task."""
    listed = (r for r in project.all("Resources", "Resource") if not r.flag("IsNull") and r.string("UID") != "0")
    elements = {resource.string("UID"): resource for resource in listed}
    units: dict[str, dict[str, Fraction]] = {uid: defaultdict(Fraction) for uid in elements}
    for assignment in project.all("Assignments", "Assignment"):
        task, resource = assignment.string("TaskUID"), assignment.string("ResourceUID")
        if assignment.whole("WorkContour") or assignment.number("Delay") or assignment.number("LevelingDelay"):
            losses.add("the work contours, splits and delays", assignment)
        if resource in _UNASSIGNED:
            continue
        if task not in tasks or resource not in elements:
            assignment.fault("this assignment's task or resource is not in the file")
            continue
        for leaf in leaves[task]:
            units[resource][leaf] += assignment.number("Units", 1)
        if not _is_material(elements[resource]) and _has_own_duration(assignment, tasks[task]):
            losses.add("the own durations", assignment)
    resources, demands = [], defaultdict[str, dict[str, PerPeriod]](dict)
    for uid, element in elements.items():
        _note_unread(element, project, time, losses)
        built, amounts = _resource(element, units[uid], time, losses)
        resources.append(built)
        for task, amount in amounts.items():
            demands[task][uid] = amount
    return resources, demands


def _is_material(resource: Element) -> bool:
    return resource.whole("Type", 1) == _MATERIAL


def _has_own_duration(assignment: Element, task: Element) -> bool:
    """No work at all is what many programs write when they have not worked it out."""
    work, duration = assignment.minutes("Work"), task.minutes("Duration")
    if not work or not duration:
        return False
    expected = assignment.number("Units", 1) * duration
    return abs(work - expected) > _ROUNDING * expected


def _note_unread(resource: Element, project: Element, time: WorkingTime, losses: Losses) -> None:
    if resource.number("StandardRate") or resource.number("CostPerUse") or resource.flag("IsCostResource"):
        losses.add("the costs", resource)
    own = (c for c in project.all("Calendars", "Calendar") if c.string("UID") == resource.string("CalendarUID"))
    if any(exceptions_of(c) or any(c.all("WeekDays", "WeekDay")) for c in own if c.string("UID") != time.uid):
        losses.add("the own calendars", resource)


def _resource(
    element: Element, units: Mapping[str, Fraction], time: WorkingTime, losses: Losses
) -> tuple[Resource, dict[str, int]]:
    """A resource with parts of a unit anywhere is counted in per cent, and its name says so."""
    uid, material, limit = element.string("UID"), _is_material(element), _LIMIT.fullmatch(element.string("Notes"))
    steps = [(1, Fraction(limit[1] if limit else 0))] if material else _availability(element, time)
    amounts = [*units.values(), *(level for _, level in steps)]
    scale = 1 if all(amount.denominator == 1 for amount in amounts) else 100
    if scale > 1:
        element.file.warn(element.line, f"resource {uid} has parts of a unit, so it is counted in per cent")
    if any((amount * scale).denominator != 1 for amount in amounts):
        losses.add("parts of a per cent, rounded to the safe side, in the units", element)
    demands = {task: math.ceil(amount * scale) for task, amount in units.items()}
    levels = [(period, math.floor(level * scale)) for period, level in steps]
    capacity = sum(demands.values()) if material and not limit else levels_from_steps(levels)
    name = unescape(element.string("Name")) + IN_PER_CENT * (scale > 1)
    key = element.string("Group") != "secondary" and (not material or limit is not None)
    return Resource(uid, capacity, "nonrenewable" if material else "renewable", name, key), demands


def _availability(element: Element, time: WorkingTime) -> list[tuple[int, Fraction]]:
    """Availability periods override MaxUnits, and outside them there is nothing."""
    spans = list(element.all("AvailabilityPeriods", "AvailabilityPeriod"))
    levels = {0: Fraction() if spans else element.number("MaxUnits", 1)}
    for span in sorted(spans, key=lambda span: span.moment("AvailableFrom") or datetime.min):
        since, until = span.moment("AvailableFrom"), span.moment("AvailableTo")
        levels[time.not_before(since) if since else 0] = span.number("AvailableUnits", 1)
        # MS Project writes the last day that it knows for "no end".
        if until and (until.year, until.month, until.day) not in ((2049, 12, 31), (2149, 12, 31)):
            levels[time.not_after(until)] = Fraction()
    return [(point + 1, level) for point, level in sorted(levels.items()) if point < limits.PERIODS]
