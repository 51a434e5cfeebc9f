"""Everything that can be wrong with an instance, found in one pass."""

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from datetime import date
from typing import Any, NamedTuple

from . import limits
from .calendar import DAYS_IN, Calendar
from .errors import ModelFault
from .graph import find_loops, successor_lists
from .levels import Levels
from .links import LINK_TYPES, Link, Links
from .parts import (
    PRINTS,
    REPORT_FORMS,
    RESOURCE_KINDS,
    TIMINGS,
    Activity,
    ListingOptions,
    Mode,
    ProgenHeader,
    Project,
    Resource,
    Selection,
)
from .value_checks import Path, ValueChecks, all_within, is_list
from .wording import loop_in_words


class Parts(NamedTuple):
    """The fields that an instance is to be built from. They are not yet checked, so they may have any type."""

    resources: Sequence[Resource]
    activities: Sequence[Activity]
    links: Sequence[Link]
    name: str
    calendar: Calendar | None
    deadline: int | None
    projects: Sequence[Project]
    selection: Selection | None
    mode_groups: Sequence[Sequence[str]]
    progen: ProgenHeader | None
    listing: ListingOptions | None
    evening_milestones: Collection[str]


_LISTS: dict[str, type] = {"resources": Resource, "activities": Activity, "links": Link, "projects": Project}
_SINGLES: dict[str, type] = {
    "calendar": Calendar,
    "selection": Selection,
    "progen": ProgenHeader,
    "listing": ListingOptions,
}


def find_faults(instance: Parts) -> list[ModelFault]:
    """Every fault. If a part is not even the right kind of record, the values are not looked at."""
    return list(_misplaced(instance)) or _Validation(instance).run()


def _misplaced(instance: Parts) -> Iterator[ModelFault]:
    """Parts that are not the records they should be, which only a Python caller can give."""
    for key, kind in _LISTS.items():
        items = getattr(instance, key)
        if not isinstance(items, Links) and not _holds_only(items, kind):
            yield ModelFault((key,), f'"{key}" must be a list of {kind.__name__}')
        elif kind is Activity:
            for number, activity in enumerate(items):
                if not _holds_only(activity.modes, Mode):
                    yield ModelFault((key, number), f'activity {activity.id}: "modes" must be a list of Mode')
    for key, kind in _SINGLES.items():
        if not isinstance(getattr(instance, key), kind | None):
            yield ModelFault((key,), f'"{key}" must be a {kind.__name__} or None')


def _holds_only(items: object, kind: type) -> bool:
    return isinstance(items, Sequence) and all(isinstance(item, kind) for item in items)


def loop_faults(activities: Sequence[Activity], links: Sequence[Link]) -> list[ModelFault]:
    """A fault for each loop of FS and SS links that has no negative lag and takes some time.

    A loop with a negative lag states a maximum lag, and is allowed.
    """
    position = {activity.id: index for index, activity in enumerate(activities)}
    forward: dict[tuple[int, int], int] = {}
    delaying = []
    for number, link in enumerate(links):
        if link.type[1] == "S" and link.least_lag >= 0:
            arc = position[link.source], position[link.target]
            forward[arc] = number
            if link.least_lag or (link.type == "FS" and min(activities[arc[0]].durations())):
                delaying.append(arc)
    return [
        ModelFault(
            ("links", forward[loop[0], loop[1]]),
            "the links form a loop: " + loop_in_words([activities[node].label for node in loop]),
        )
        for loop in find_loops(successor_lists(len(activities), forward), delaying)
    ]


class _Validation(ValueChecks):
    """One run of the checks. Each method checks the part that it is named after, and adds to `faults`."""

    def __init__(self, instance: Parts) -> None:
        super().__init__()
        self.instance = instance
        self.resources = self.index("resources", instance.resources, limits.RESOURCES)
        self.projects = self.index("projects", instance.projects, limits.ACTIVITIES)
        self.activities = self.index("activities", instance.activities, limits.ACTIVITIES)

    def run(self) -> list[ModelFault]:
        instance = self.instance
        self.settings()
        for number, resource in enumerate(instance.resources):
            self.resource(("resources", number), resource)
        for number, project in enumerate(instance.projects):
            self.project(("projects", number), project)
        for number, activity in enumerate(instance.activities):
            self.activity(("activities", number), activity)
        for number, link in enumerate(instance.links):
            self.link(("links", number), link)
        for number, group in enumerate(instance.mode_groups):
            self.mode_group(("mode_groups", number), group)
        evening = instance.evening_milestones
        if not isinstance(evening, list | tuple | Set) or not all(isinstance(name, str) for name in evening):
            self.expected(("evening_milestones",), "a list of activities' ids", evening)
        return self.faults or loop_faults(instance.activities, instance.links)

    def owner(self, path: Path) -> str:
        """The opening of a message, which names the record that the path leads into: "activity 7, mode 2: "."""
        if len(path) < 2 or not isinstance(path[1], int):
            return ""
        part, number = str(path[0]), path[1]
        item = getattr(self.instance, part)[number]
        if part == "links":
            return f"link from {item.source} to {item.target}: "
        if part == "mode_groups":
            return f"mode group {number + 1}: "
        noun = "activity" if part == "activities" else part.removesuffix("s")
        mode = f", mode {int(path[3]) + 1}" if len(path) > 3 and path[2] == "modes" else ""
        return f"{noun} {item.id}{mode}: "

    def index(self, key: str, items: Sequence[Any], most: int) -> dict[str, Any]:
        """Check the number, ids and names of some records, and return the records by id."""
        if len(items) > most:
            self.fault((key,), f"{len(items):,} {key} are beyond the limit of {most:,}")
        table: dict[str, Any] = {}
        for number, item in enumerate(items):
            if not isinstance(item.id, str) or not item.id:
                self.expected((key, number, "id"), "text, in quotes and not empty", item.id)
            elif item.id in table:
                self.fault((key, number, "id"), "this id is used twice")
            else:
                self.text((key, number, "id"), item.id)
                table[item.id] = item
            self.text((key, number, "name"), item.name)
        return table

    def settings(self) -> None:
        instance = self.instance
        self.text(("name",), instance.name)
        self.optional_wholes((), instance, "deadline")
        if instance.calendar:
            self.calendar(instance.calendar)
        if selection := instance.selection:
            self.optional_wholes(("selection",), selection, "max_selected", "max_concurrent")
            self.real(("selection", "discount_rate"), selection.discount_rate, 0)
        if header := instance.progen:
            self.optional_wholes(("progen",), header, "horizon", "seed", least=-limits.NUMBER)
            if header.base_file is not None:
                self.text(("progen", "base_file"), header.base_file)
        if listing := instance.listing:
            for number, name in enumerate(listing.prints or ()):
                self.choice(("listing", "prints", number), name, PRINTS)
            if listing.timing is not None:
                self.choice(("listing", "timing"), listing.timing, TIMINGS)
            for number, report in enumerate(listing.reports or ()):
                path = ("listing", "reports", number)
                self.known((*path, "resource"), "resource", report.resource, self.resources)
                self.choice((*path, "form"), report.form, REPORT_FORMS)

    def calendar(self, calendar: Calendar) -> None:
        days: list[tuple[Path, date]] = [(("calendar", "start"), calendar.start)]
        days += [(("calendar", "holidays", number), day) for number, day in enumerate(calendar.holidays)]
        for path, day in days:
            if type(day) is not date:
                self.expected(path, "a date such as 1976-07-05 (in Python, a datetime.date)", day)
        self.choice(("calendar", "unit"), calendar.unit, DAYS_IN)
        if not self.wholes(("calendar", "weekdays"), calendar.weekdays, 1):
            return
        if not calendar.weekdays or max(calendar.weekdays) > 7:
            self.expected(("calendar", "weekdays"), "days from 1, for Monday, to 7", calendar.weekdays)
        elif calendar.unit == "week" and (calendar.holidays or len(set(calendar.weekdays)) < 7):
            self.fault(("calendar", "unit"), "only a calendar of days can have days off")

    def resource(self, path: Path, resource: Resource) -> None:
        self.choice((*path, "kind"), resource.kind, RESOURCE_KINDS)
        if resource.per_period and isinstance(resource.capacity, Levels):
            self.wholes((*path, "capacity"), [level for _, level in resource.capacity.steps])
        elif resource.per_period and is_list(resource.capacity) and resource.capacity:
            self.wholes((*path, "capacity"), resource.capacity)
        else:
            self.whole((*path, "capacity"), resource.capacity)
        if not isinstance(resource.key, bool):
            self.expected((*path, "key"), "true or false", resource.key)
        if resource.kind == "doubly":
            self.whole((*path, "total"), resource.total)
        elif resource.total is not None:
            self.fault((*path, "total"), 'only a resource of kind "doubly" has a "total"')
        if resource.kind != "partial":
            if resource.periods:
                self.fault((*path, "periods"), 'only a resource of kind "partial" has "periods"')
        elif self.wholes((*path, "periods"), resource.periods, 1):
            if not resource.periods:
                self.fault((*path, "periods"), 'a resource of kind "partial" needs its "periods"')
            elif len(set(resource.periods)) < len(resource.periods):
                self.fault((*path, "periods"), "a period is listed twice")

    def project(self, path: Path, project: Project) -> None:
        self.whole((*path, "release"), project.release)
        self.optional_wholes(path, project, "due", "tardiness_cost", "mpm_time")
        if project.npv is not None:
            self.real((*path, "npv"), project.npv)
        if project.returns is not None:
            if not is_list(project.returns) or not project.returns:
                self.expected((*path, "returns"), "a list of one number or more", project.returns)
                return
            if not all_within(project.returns, {int, float}, -limits.NUMBER):
                for number, value in enumerate(project.returns):
                    self.real((*path, "returns", number), value)

    def activity(self, path: Path, activity: Activity) -> None:
        if activity.project is not None:
            self.known((*path, "project"), "project", activity.project, self.projects)
        self.whole((*path, "not_before"), activity.not_before)
        self.optional_wholes(path, activity, "finish_by", "work")
        if not 1 <= len(activity.modes) <= limits.MODES:
            self.fault((*path, "modes"), f"it has {len(activity.modes)} modes, but needs 1 to {limits.MODES}")
        for number, mode in enumerate(activity.modes):
            self.mode((*path, "modes", number), mode, preemptable=activity.work is not None)

    def mode(self, path: Path, mode: Mode, *, preemptable: bool) -> None:
        if preemptable:
            if mode.duration is not None:
                self.fault((*path, "duration"), 'an activity with "work" has a "rate" in place of "duration"')
            else:
                self.whole((*path, "rate"), mode.rate, 1)
        elif mode.rate is not None:
            self.fault((*path, "rate"), 'a "rate" needs "work" on the activity')
        else:
            self.whole((*path, "duration"), mode.duration)
        if not isinstance(mode.demand, dict | Mapping):
            self.expected((*path, "demand"), "amounts by resource id", mode.demand)
            return
        for resource, amount in mode.demand.items():
            if type(amount) is int and 0 <= amount <= limits.NUMBER and resource in self.resources:
                continue  # The usual case, tested first for speed.
            place = (*path, "demand", resource)
            if not self.known(place, "resource", resource, self.resources):
                continue
            if preemptable or not isinstance(amount, list | tuple):
                self.whole(place, amount)
            elif self.wholes(place, amount) and len(amount) != mode.duration:
                self.fault(
                    place,
                    f"the demand for {resource} lists {len(amount)} periods, but the duration is {mode.duration}",
                )

    def link(self, path: Path, link: Link) -> None:
        ends_known = self.known((*path, "from"), "activity", link.source, self.activities)
        ends_known &= self.known((*path, "to"), "activity", link.target, self.activities)
        if ends_known and link.source == link.target:
            self.fault(path, "the links form a loop: an activity cannot be linked to itself")
        if link.type not in LINK_TYPES:
            self.choice((*path, "type"), link.type, LINK_TYPES)
        lag: Any = link.lag
        if not is_list(lag):
            self.whole((*path, "lag"), lag, -limits.NUMBER)
        elif ends_known and all(self.wholes((*path, "lag", n), r, -limits.NUMBER) for n, r in enumerate(lag)):
            rows, columns = (len(self.activities[end].modes) for end in (link.source, link.target))
            if len(lag) != rows or any(len(row) != columns for row in lag):
                self.fault((*path, "lag"), f"the lags must be {rows} rows of {columns}, one a pair of modes")

    def mode_group(self, path: Path, group: Sequence[str]) -> None:
        if not is_list(group):
            self.expected(path, "lists of activity ids", group)
            return
        counts = {
            len(self.activities[member].modes)
            for number, member in enumerate(group)
            if self.known((*path, number), "activity", member, self.activities)
        }
        if len(counts) > 1:
            self.fault(path, "its activities run in the same mode, so they need the same number of modes")
