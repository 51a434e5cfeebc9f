"""The one model behind every format and method."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from .calendar import Calendar, normal_calendar
from .errors import ModelError, OptionError
from .links import Link, Links
from .normal_form import normal_activity, normal_link, normal_project, normal_resource
from .parts import Activity, ListingOptions, ProgenHeader, Project, Resource, Selection
from .validation import Parts, find_faults
from .wording import enumerate_some, suggestion


@dataclass(frozen=True, slots=True)
class Instance:
    """An immutable scheduling problem. Building one raises ModelError, with every fault, unless it is sound.

    `source`, `warnings` and `unread` say where it was read, what the reader noticed, and what the file holds that the
    model has no place for. Equality ignores them.

    A time point is both one period's end and the next one's opening. A milestone that waits for its imposed start is
    dated at the opening, unless it is among the `evening_milestones`. Ids of any other activity are not kept there.
    """

    resources: Sequence[Resource]
    activities: Sequence[Activity]
    links: Sequence[Link] = Links()
    name: str = ""
    calendar: Calendar | None = None
    deadline: int | None = None
    projects: Sequence[Project] = ()
    selection: Selection | None = None
    mode_groups: Sequence[Sequence[str]] = ()
    progen: ProgenHeader | None = None
    listing: ListingOptions | None = None
    source: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    unread: tuple[str, ...] = field(default=(), compare=False)
    evening_milestones: Collection[str] = field(default=frozenset(), kw_only=True)

    def __post_init__(self) -> None:
        if faults := find_faults(Parts._make(getattr(self, name) for name in Parts._fields)):
            raise ModelError(faults)
        normal = {
            "resources": tuple(map(normal_resource, self.resources)),
            "activities": tuple(map(normal_activity, self.activities)),
            "calendar": self.calendar and normal_calendar(self.calendar),
            "links": Links.of(map(normal_link, self.links)),
            "projects": tuple(map(normal_project, self.projects)),
            "mode_groups": tuple(map(tuple, self.mode_groups)),
            "evening_milestones": held_milestones(self.activities, self.evening_milestones),
        }
        for name, value in normal.items():
            object.__setattr__(self, name, value)


def held_milestones(activities: Sequence[Activity], among: Collection[str]) -> frozenset[str]:
    """The ids, among those given, of activities with an imposed start and no duration."""
    held = (activity.id for activity in activities if activity.not_before and not any(activity.durations()))
    return frozenset(among).intersection(held) if among else frozenset()


_DEFAULTS = {entry.name: entry.default for entry in fields(Instance)}


def assemble(**parts: Any) -> Instance:
    """Build an instance from parts that are already checked and in normal form.

    Readers use it: they check each value where they can still point at its line, and need not pay twice.
    """
    instance = object.__new__(Instance)
    for name, value in (_DEFAULTS | parts).items():
        object.__setattr__(instance, name, value)
    return instance


def amend(instance: Instance, **parts: Any) -> Instance:
    """Like `dataclasses.replace`, for changes that keep the instance sound and in normal form."""
    return assemble(**{name: getattr(instance, name) for name in _DEFAULTS} | parts)


def positions(instance: Instance) -> dict[str, int]:
    return {activity.id: position for position, activity in enumerate(instance.activities)}


def release_times(instance: Instance) -> list[int]:
    """The earliest start that each activity's own date and its project's release allow."""
    released: dict[str | None, int] = {project.id: project.release for project in instance.projects}
    return [max(activity.not_before, released.get(activity.project, 0)) for activity in instance.activities]


def closes_period(instance: Instance, milestone: Activity, time: int) -> bool:
    """Whether a milestone at this time point is dated at the end of a period, and not at the next one's opening."""
    return time > milestone.not_before or milestone.id in instance.evening_milestones


def resource_called(name: str, resources: Sequence[Resource], purpose: str = "", kind: str = "") -> Resource:
    """The resource whose id an option gives."""
    if found := next((resource for resource in resources if resource.id == name), None):
        return found
    hint = suggestion(name, [resource.id for resource in resources])
    known = f"; the ids are {enumerate_some(resource.label for resource in resources)}" if resources else ""
    raise OptionError(f"there is no {kind}resource {name!r}{purpose}{hint or known}")
