"""Tasks, resources and assignments. The schema fixes the order of the elements, so each list keeps to it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ....engine.model import Activity, Link, Links, Resource, WriteError
from ....engine.model.escapes import escape
from ....engine.model.wording import counted
from ....engine.network.critical_path import ActivityTimes, analyse_network
from ..draft import Draft, Output, Target, some
from ..link_forms import retyped
from ..numbering import plain_numbers, renumber_activities, renumber_resources
from .elements import Members, children, xml_lines
from .working_time import Clock, calendar_element

CARRIES = (
    "title",
    "names",
    "calendar",
    "days off",
    "imposed dates",
    "secondary resources",
    "nonrenewable resources",
    "changing capacities",
    "lags and link types",
)
_LINK_TYPES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
_AS_SOON_AS_POSSIBLE, _START_NO_EARLIER, _FINISH_NO_LATER = 0, 4, 7
_FIRST_YEAR, _LAST_YEAR = 1984, 2049
_FIXED_DURATION = 1


class _Timed(NamedTuple):
    """An activity with its moments. `held` is that of its imposed start."""

    activity: Activity
    duration: int
    start: str
    finish: str
    held: str


def _timed(
    clock: Clock, activity: Activity, times: Mapping[str, ActivityTimes], links: Sequence[Link], *, levelled: bool
) -> _Timed:
    """A milestone closes a period if a link puts it there, and opens one if it waits for its imposed start."""
    start, finish = times[activity.id].early_start, times[activity.id].early_finish
    ends = (times[k.source].early_finish if k.type[0] == "F" else times[k.source].early_start for k in links)
    driven = levelled and any(end + link.least_lag == start for end, link in zip(ends, links))
    moments = clock.span(start, finish, closes=start > activity.not_before or driven)
    held = moments[0] if start == activity.not_before else clock.opening(activity.not_before)
    return _Timed(activity, finish - start, *moments, held)


def write(draft: Draft, target: Target) -> Output:
    if (calendar := draft.instance.calendar) is None:
        raise WriteError("MS Project needs dates, and this project has no calendar; give --start YYYY-MM-DD and --unit")
    _fit(draft)
    instance, clock = draft.instance, Clock(calendar)
    network = analyse_network(instance)
    finish = clock.span(0, network.duration, closes=False)[1]
    if calendar.start.year < _FIRST_YEAR or int(finish[:4]) > _LAST_YEAR:
        draft.notes.append(
            f"MS Project takes dates from {_FIRST_YEAR} to {_LAST_YEAR}, but this project runs from "
            f"{calendar.start.year} to {finish[:4]}; --start YYYY-MM-DD moves it"
        )
    before: dict[str, list[Link]] = defaultdict(list)
    for link in instance.links:
        before[link.target].append(link)
    by_id = {times.activity: times for times in network.activities}
    timed = [
        _timed(clock, activity, by_id, before[activity.id], levelled=target.levelled)
        for activity in instance.activities
    ]
    kinds = {resource.id: resource.per_period for resource in instance.resources}
    tasks = [
        ("Task", _task(clock, number, own, before[own.activity.id], kinds, levelled=target.levelled))
        for number, own in enumerate(timed, 1)
    ]
    members = children(
        SaveVersion=14,
        Title=escape(instance.name) or None,
        ScheduleFromStart=True,
        StartDate=f"{calendar.start.isoformat()}T08:00:00",
        FinishDate=finish,
        CalendarUID=1,
        DefaultStartTime="08:00:00",
        DefaultFinishTime="17:00:00",
        MinutesPerDay=480,
        MinutesPerWeek=480 * len(clock.days.weekdays),
        DaysPerMonth=20,
        DefaultTaskType=_FIXED_DURATION,
        DurationFormat=clock.format,
        NewTasksAreManual=False,
        Calendars=[("Calendar", calendar_element(clock.days))],
        Tasks=tasks,
        Resources=[("Resource", _resource(clock, *entry)) for entry in enumerate(instance.resources, 1)],
        Assignments=[
            ("Assignment", [("UID", uid), *own]) for uid, own in enumerate(_assignments(clock, timed, kinds), 1)
        ],
    )
    head = [
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>',
        '<Project xmlns="http://schemas.microsoft.com/project">',
    ]
    return Output("\n".join([*head, *(line for member in members for line in xml_lines(*member, 1)), "</Project>", ""]))


def _fit(draft: Draft) -> None:
    for part, noun in (("activities", "activity"), ("resources", "resource")):
        if named := draft.change_each(part, lambda item: item if item.name else item._replace(name=item.id)):
            draft.notes.append(f"the id stands for the missing name of {some(noun, named)}")
    if odd := [resource.id for resource in draft.instance.resources if re.search(r"[,\[\]]", resource.name)]:
        draft.notes.append(
            f"MS Project allows no comma or bracket in the names of {some('resource', odd)}, so they are escaped"
        )
    renumber_activities(draft, plain_numbers(draft.instance.activities, 9))
    renumber_resources(draft, plain_numbers(draft.instance.resources, 9))
    _one_link_a_pair(draft)


def _one_link_a_pair(draft: Draft) -> None:
    instance = draft.instance
    strongest: dict[tuple[str, str], Link] = {}
    for _, link in sorted(
        zip((gap.least_lag for gap in retyped(instance, "SS")), instance.links), key=lambda pair: pair[0]
    ):
        strongest[link.source, link.target] = link
    if dropped := len(instance.links) - len(strongest):
        draft.notes.append(
            f"{counted(dropped, 'link')} left out, to the same effect: of two between tasks, the stricter stays"
        )
        draft.change(links=Links.of(strongest.values()))


def _units(activity: Activity) -> dict[str, int]:
    return {resource: units for resource, units in activity.modes[0].demand.items() if isinstance(units, int)}


def _task(
    clock: Clock,
    number: int,
    timed: _Timed,
    links: Sequence[Link],
    per_period: dict[str, bool],
    *,
    levelled: bool,
) -> Members:
    """The importer reschedules, so a constraint holds a levelled start. An imposed finish is then a deadline."""
    activity, duration, start, finish, held = timed
    work = clock.hours(duration * sum(units for resource, units in _units(activity).items() if per_period[resource]))
    finish_by = None if activity.finish_by is None else clock.closing(activity.finish_by)
    if not duration and activity.finish_by == activity.not_before:
        finish_by = held  # The evening before is the same working moment, but a deadline there would show as missed.
    constraint, day, deadline = _AS_SOON_AS_POSSIBLE if finish_by is None else _FINISH_NO_LATER, finish_by, None
    if levelled or activity.not_before:
        constraint, day, deadline = _START_NO_EARLIER, held, finish_by
    members = children(
        UID=activity.id,
        ID=number,
        Name=escape(activity.name),
        Active=True,
        Manual=False,
        Type=_FIXED_DURATION,
        IsNull=False,
        OutlineNumber=number,
        OutlineLevel=1,
        Start=start,
        Finish=finish,
        Duration=clock.hours(duration),
        DurationFormat=clock.format,
        Work=work,
        EffortDriven=False,
        Estimated=False,
        Milestone=not duration,
        Summary=False,
        ActualDuration=clock.hours(0),
        ActualWork=clock.hours(0),
        RemainingDuration=clock.hours(duration),
        RemainingWork=work,
        ConstraintType=constraint,
        CalendarUID=-1,
        ConstraintDate=day,
        Deadline=deadline,
    )
    tenths = 4800 * clock.period_days
    return members + [
        (
            "PredecessorLink",
            children(
                PredecessorUID=k.source,
                Type=_LINK_TYPES[k.type],
                CrossProject=False,
                LinkLag=k.least_lag * tenths,
                LagFormat=clock.format,
            ),
        )
        for k in links
    ]


def _resource(clock: Clock, number: int, resource: Resource) -> Members:
    """MS Project has no limit on a material and no secondary resource, so a note and a group say so."""
    steps = resource.capacity_steps()
    since = [
        f"{min(clock.days.start, date(_FIRST_YEAR, 1, 1))}T00:00:00",
        *(clock.opening(t, "00:00:00") for t, _ in steps[1:]),
    ]
    until = [
        *(clock.closing(time, "23:59:00") for time, _ in steps[1:]),
        f"{_LAST_YEAR if since[-1] < '2049-12' else 2149}-12-31T23:59:00",
    ]
    periods = [
        ("AvailabilityPeriod", children(AvailableFrom=first, AvailableTo=last, AvailableUnits=level))
        for first, last, (_, level) in zip(since, until, steps)
    ]
    return children(
        UID=resource.id,
        ID=number,
        Name=escape(resource.name, ",[]"),
        Type=int(resource.per_period),
        IsNull=False,
        Group=None if resource.key else "secondary",
        MaxUnits=steps[0][1] if resource.per_period else None,
        Notes=None if resource.per_period else f"Limit: {steps[0][1]}",
        AvailabilityPeriods=periods if steps[1:] else None,
    )


def _assignments(clock: Clock, timed: Sequence[_Timed], per_period: dict[str, bool]) -> Iterator[Members]:
    for activity, duration, start, finish, _ in timed:
        for resource, units in _units(activity).items():
            work = clock.hours(units * duration) if per_period[resource] else f"PT{units}H0M0S"
            yield children(
                TaskUID=activity.id,
                ResourceUID=resource,
                ActualWork=clock.hours(0),
                Finish=finish,
                RemainingWork=work,
                Start=start,
                Units=units,
                Work=work,
            )
