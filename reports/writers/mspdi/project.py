"""The project and its tasks. The schema fixes the order of the elements, so each list keeps to it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ....engine.model import Activity, Instance, Link, Links, WriteError
from ....engine.model.escapes import escape
from ....engine.model.instance import closes_period
from ....engine.model.wording import counted
from ....engine.network.critical_path import ActivityTimes, analyse_network
from ..draft import Draft, Output, Target, some
from ..link_forms import retyped
from ..numbering import plain_numbers, renumber_activities, renumber_resources
from .elements import Members, children, xml_lines
from .resources import Resources
from .working_time import FIRST_YEAR, LAST_YEAR, Clock, calendar_element

CARRIES = (
    "title",
    "evening milestones",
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
_FIXED_DURATION = 1


class _Timed(NamedTuple):
    """An activity with its moments. `held` is that of its imposed start."""

    activity: Activity
    duration: int
    start: str
    finish: str
    held: str


def _timed(clock: Clock, instance: Instance, activity: Activity, times: ActivityTimes) -> _Timed:
    start, finish, held = times.early_start, times.early_finish, activity.not_before
    moments = clock.span(start, finish, closes=closes_period(instance, activity, start))
    held_at = clock.span(held, held, closes=closes_period(instance, activity, held))[0]
    return _Timed(activity, finish - start, *moments, held_at)


def write(draft: Draft, target: Target) -> Output:
    if (calendar := draft.instance.calendar) is None:
        raise WriteError("MS Project needs dates, and this project has no calendar; give --start YYYY-MM-DD and --unit")
    _fit(draft)
    instance, clock = draft.instance, Clock(calendar)
    network = analyse_network(instance)
    timed = [_timed(clock, instance, *entry) for entry in zip(instance.activities, network.activities)]
    finish = max((own.finish for own in timed), default=clock.opening(0))
    if calendar.start.year < FIRST_YEAR or int(finish[:4]) > LAST_YEAR:
        draft.notes.append(
            f"MS Project takes dates from {FIRST_YEAR} to {LAST_YEAR}, but this project runs from "
            f"{calendar.start.year} to {finish[:4]}; --start YYYY-MM-DD moves it"
        )
    before: dict[str, list[Link]] = defaultdict(list)
    for link in instance.links:
        before[link.target].append(link)
    resources = Resources(clock, instance)
    assignments = [own for task in timed for own in resources.assignments(task.activity, task.start, task.finish)]
    tasks = [
        ("Task", _task(clock, number, own, before[own.activity.id], resources, levelled=target.levelled))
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
        Resources=[("Resource", own) for own in resources.elements()],
        Assignments=[("Assignment", [("UID", uid), *own]) for uid, own in enumerate(assignments, 1)],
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


def _task(
    clock: Clock,
    number: int,
    timed: _Timed,
    links: Sequence[Link],
    resources: Resources,
    *,
    levelled: bool,
) -> Members:
    """The importer reschedules, so a constraint holds a levelled start. An imposed finish is then a deadline."""
    activity, duration, start, finish, held = timed
    work = resources.work(activity)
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
