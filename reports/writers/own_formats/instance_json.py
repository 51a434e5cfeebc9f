"""punchplan's own JSON, which carries everything. Values at their defaults are left out."""

from collections.abc import Sequence
from typing import Any

from ....engine.model import Activity, Instance, Links, Resource, limits
from ...text import json_document, json_text
from ..draft import Draft, Output, Target


def write(draft: Draft, target: Target) -> Output:
    return Output(json_document(_members(draft.instance)))


def one_line(instance: Instance) -> str:
    return json_text(_members(instance)) + "\n"


def _record(record: Any, *always: str) -> dict[str, object]:
    """The members of a named tuple that differ from their defaults, and those that are `always` written."""
    defaults = record._field_defaults
    return {
        key: value
        for key, value in zip(record._fields, record)
        if key in always or key not in defaults or value != defaults[key]
    }


def _activity(activity: Activity) -> dict[str, object]:
    members = _record(activity)
    del members["modes"]
    members["modes"] = [_record(mode) for mode in activity.modes]
    return members


def _resources(resources: Sequence[Resource]) -> list[dict[str, object]]:
    """A changing capacity is written as a list with a level for each period.

    If those lists would be too long, it is written as a mapping from the first period of each step to its level.
    """
    changing = [resource for resource in resources if not isinstance(resource.capacity, int)]
    by_steps = sum(resource.capacity_steps()[-1][0] for resource in changing) > limits.PERIODS
    records = [_record(resource, "kind") for resource in resources]
    for record, resource in zip(records, resources):
        if by_steps and not isinstance(resource.capacity, int):
            record["capacity"] = {str(time + 1): level for time, level in resource.capacity_steps()}
    return records


def _members(instance: Instance) -> dict[str, object]:
    links = Links.of(instance.links)
    members: dict[str, object] = {"format": "punchplan", "version": 1}
    if instance.name:
        members["name"] = instance.name
    if calendar := instance.calendar:
        days = {"start": calendar.start.isoformat(), "holidays": [day.isoformat() for day in calendar.holidays]}
        members["calendar"] = {key: days.get(key, value) for key, value in _record(calendar, "unit").items()}
    if instance.deadline is not None:
        members["deadline"] = instance.deadline
    if instance.progen:
        members["progen"] = _record(instance.progen)
    members["resources"] = _resources(instance.resources)
    if instance.projects:
        members["projects"] = [_record(project, "release") for project in instance.projects]
    if instance.selection:
        members["selection"] = _record(instance.selection)
    members["activities"] = [_activity(activity) for activity in instance.activities]
    members["links"] = [
        {"from": source, "to": target, "type": kind, "lag": lag}
        for source, target, kind, lag in zip(links.sources, links.targets, links.types, links.lags)
    ]
    if instance.mode_groups:
        members["mode_groups"] = instance.mode_groups
    if evening := instance.evening_milestones:
        members["evening_milestones"] = [activity.id for activity in instance.activities if activity.id in evening]
    if listing := instance.listing:
        options = members["listing"] = _record(listing)
        if listing.reports:
            options["reports"] = [report._asdict() for report in listing.reports]
    return members
