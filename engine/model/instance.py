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
    """A scheduling problem in whole periods: resources, activities, and the links between them.

        jobs = [Activity("dig", (Mode(3, {"crew": 2}),)), Activity("pour", (Mode(2, {"crew": 2}),))]
        instance = Instance([Resource("crew", 3)], jobs, [Link("dig", "pour")])

    It is immutable: the lists that it is given are copied, and `dataclasses.replace` makes a changed instance.
    Times are time points, which count from 0: period 1 runs from time 0 to time 1.

    Attributes:
        resources: The `Resource` records.
        activities: The `Activity` records.
        links: The `Link` records. Their order has no meaning.
        name: A title for reports.
        calendar: The `Calendar` that turns periods into dates, if there is one.
        deadline: The time point by which every activity must finish, or None for no limit.
        projects: The `Project` records that the activities name.
        selection: The `Selection` settings for choosing among candidate projects, if there are any.
        mode_groups: Lists of activity ids. The activities of one list must run in the same mode number.
        progen: The header of a ProGen file. It is kept for writing the file back, and constrains nothing.
        listing: What a deck's control cards ask to have printed. It constrains nothing either.
        source: Where it was read. Equality ignores this field and the next two.
        warnings: What the reader noticed.
        unread: What the file holds that the model has no place for.
        evening_milestones: A time point is both the end of one period and the opening of the next. A milestone that
            waits for its imposed start is dated at the opening, unless its id is listed here. Ids of any other
            kind of activity are dropped from this set.

    Raises:
        ModelError: If a value has the wrong type or range, an id is repeated or unknown, or links that all point
            forward in time form a loop. The error lists every fault found. A problem that is well formed but has no
            feasible schedule is not an error.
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
    if not among:
        return frozenset()
    held = (activity.id for activity in activities if activity.not_before and not any(activity.durations()))
    return frozenset(among).intersection(held)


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
    """Like `dataclasses.replace` without the checks, for changes that keep the instance valid and in normal form."""
    return assemble(**{name: getattr(instance, name) for name in _DEFAULTS} | parts)


def positions(instance: Instance) -> dict[str, int]:
    """Each activity's index in `instance.activities`, by its id."""
    return {activity.id: position for position, activity in enumerate(instance.activities)}


def release_times(instance: Instance) -> list[int]:
    """The earliest start that each activity's own date and its project's release allow."""
    released: dict[str | None, int] = {project.id: project.release for project in instance.projects}
    return [max(activity.not_before, released.get(activity.project, 0)) for activity in instance.activities]


def closes_period(instance: Instance, milestone: Activity, time: int) -> bool:
    """Whether a milestone at this time point is dated at the end of a period, and not at the next one's opening."""
    return time > milestone.not_before or milestone.id in instance.evening_milestones


def resource_called(name: str, resources: Sequence[Resource], purpose: str = "", kind: str = "") -> Resource:
    """The resource with this id, as named in an option. Raises OptionError if there is none.

    `kind` and `purpose` go into the message: "there is no {kind}resource 'R9'{purpose}".
    """
    if found := next((resource for resource in resources if resource.id == name), None):
        return found
    hint = suggestion(name, [resource.id for resource in resources])
    known = f"; the ids are {enumerate_some(resource.label for resource in resources)}" if resources else ""
    raise OptionError(f"there is no {kind}resource {name!r}{purpose}{hint or known}")
