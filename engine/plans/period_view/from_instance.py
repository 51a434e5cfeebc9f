"""The plan that an instance stands for. A day is eight hours, and a week five days, from Monday to Friday."""

from collections.abc import Iterator
from datetime import datetime, time

from ...model import Activity, Calendar, Instance, Resource, WriteError
from ...model.instance import closes_period
from ...model.plan import (
    Amounts,
    Assignment,
    Availability,
    CalendarException,
    Constraint,
    Plan,
    PlanLink,
    PlanResource,
    Task,
    WorkCalendar,
)
from ...model.plan.calendars import STANDARD_DAY, minutes_in
from ...model.plan.resources import SECONDARY_GROUP
from ...network.critical_path import ForwardPass
from .conventions import IN_PER_CENT, PER_CENT, limit_note

_OPENING, _CLOSE, _LAST_MINUTE = time(8), time(17), time(23, 59)


class _Clock:
    """Converts an instance's time points to moments. Any seven days in a row hold one working week."""

    def __init__(self, calendar: Calendar) -> None:
        weekly = calendar.unit == "week"
        self.unit = calendar.unit
        self.days = Calendar(calendar.start, "day", (1, 2, 3, 4, 5)) if weekly else calendar
        self.days_a_period = 5 if weekly else 1
        self.minutes = self.days_a_period * minutes_in(STANDARD_DAY)

    def _on_day(self, number: int, clock: time) -> datetime:
        if (day := self.days.first_day(number)) is None:
            raise WriteError("the project runs beyond the year 9999, which a plan cannot hold")
        return datetime.combine(day, clock)

    def opening(self, point: int, clock: time = _OPENING) -> datetime:
        """The morning of the first working day after a time point."""
        return self._on_day(point * self.days_a_period + 1, clock)

    def closing(self, point: int, clock: time = _CLOSE) -> datetime:
        """The evening of the last working day before a time point."""
        return self._on_day(point * self.days_a_period, clock)

    def work_calendar(self) -> WorkCalendar:
        week = tuple(STANDARD_DAY if weekday in self.days.weekdays else () for weekday in range(1, 8))
        holidays = tuple(CalendarException(day, day) for day in self.days.holidays)
        return WorkCalendar("1", "Standard", week=week, exceptions=holidays)


def plan_of(instance: Instance, *, levelled: bool = False) -> Plan:
    """The instance as a plan. If it is `levelled`, every start is imposed.

    Each activity must have one mode, and demands that do not vary over time.
    """
    if instance.calendar is None:
        raise WriteError("a plan needs dates, and this project has no calendar; give --start YYYY-MM-DD and --unit")
    clock, forward = _Clock(instance.calendar), ForwardPass(instance)
    clock.closing(max(forward.finishes, default=0) or 1)  # Raises WriteError if the finish has no date.
    # An overlap may ask for a start before the project's, which an instance forbids and a plan allows.
    asked = [max((forward.starts[at] + gap for at, gap in arcs), default=0) for arcs in forward.network.incoming]
    tasks = [
        _task(clock, instance, activity, early_finish, held=levelled or by_links < 0)
        for activity, early_finish, by_links in zip(instance.activities, forward.finishes, asked)
    ]
    scales = {resource.id: _scale(resource, instance) for resource in instance.resources}
    return Plan(
        name=instance.name,
        start=datetime.combine(instance.calendar.start, _OPENING),
        unit=clock.unit,
        minutes_per_week=minutes_in(STANDARD_DAY) * len(clock.days.weekdays),
        calendar="1",
        calendars=(clock.work_calendar(),),
        tasks=tuple(tasks),
        links=tuple(
            PlanLink(link.source, link.target, link.type, link.least_lag * clock.minutes, clock.unit)
            for link in instance.links
        ),
        resources=tuple(_resource(clock, resource, scales[resource.id]) for resource in instance.resources),
        assignments=tuple(_assignments(clock, instance, scales)),
        source=instance.source,
        warnings=instance.warnings,
    )


def _task(clock: _Clock, instance: Instance, activity: Activity, early_finish: int, *, held: bool) -> Task:
    """An activity as a task. If it is `held`, its start is imposed even at time point 0.

    A task can have only one constraint, and a missed one would pull it ahead of its links. So an imposed finish becomes
    a deadline if the constraint is needed for the start, or if the finish is missed.
    """
    duration, point = activity.durations()[0], activity.not_before
    in_the_evening = not duration and point and closes_period(instance, activity, point)
    not_before = clock.closing(point) if in_the_evening else clock.opening(point)
    finish_by = None if activity.finish_by is None else clock.closing(activity.finish_by)
    if not duration and activity.finish_by == point:
        finish_by = not_before  # The evening before is the same working moment, but would show as missed.
    constraints: tuple[Constraint, ...] = ()
    if held or point:
        constraints = (Constraint("start no earlier than", not_before),)
    elif activity.finish_by is not None and activity.finish_by >= early_finish:
        constraints, finish_by = (Constraint("finish no later than", finish_by),), None
    return Task(
        activity.id,
        activity.name,
        duration=duration * clock.minutes,
        unit=clock.unit,
        milestone=not duration,
        fixed="duration",
        constraints=constraints,
        deadline=finish_by,
    )


def _scale(resource: Resource, instance: Instance) -> int:
    """How many of the instance's units make one of the plan's.

    It is 100 for a resource that the period view counted in per cent, which its name and its amounts show. Otherwise it
    is 1.
    """
    if not resource.name.endswith(IN_PER_CENT):
        return 1
    amounts = [activity.modes[0].demand.get(resource.id, 0) for activity in instance.activities]
    amounts += [level for _, level in resource.capacity_steps()]
    return PER_CENT if any(isinstance(amount, int) and amount % PER_CENT for amount in amounts) else 1


def _units(amount: int, scale: int) -> float:
    return amount / scale if amount % scale else amount // scale


def _resource(clock: _Clock, resource: Resource, scale: int) -> PlanResource:
    steps = [(point, _units(level, scale)) for point, level in resource.capacity_steps()]
    name = resource.name.removesuffix(IN_PER_CENT) if scale > 1 else resource.name
    group = "" if resource.key else SECONDARY_GROUP
    if not resource.per_period:
        return PlanResource(resource.id, name, "material", group=group, notes=limit_note(steps[0][1]))
    changes = [point for point, _ in steps[1:]]
    beginnings = [None, *(clock.opening(point, time()) for point in changes)]
    ends = [*(clock.closing(point, _LAST_MINUTE) for point in changes), None]
    spans = tuple(map(Availability, (level for _, level in steps), beginnings, ends))
    return PlanResource(resource.id, name, "work", steps[0][1], spans if changes else (), group=group)


def _assignments(clock: _Clock, instance: Instance, scales: dict[str, int]) -> Iterator[Assignment]:
    works = {resource.id: resource.per_period for resource in instance.resources}
    for activity in instance.activities:
        for resource, amount in activity.modes[0].demand.items():
            assert isinstance(amount, int)
            units = _units(amount, scales[resource])
            work = units * (activity.durations()[0] * clock.minutes if works[resource] else 60)
            yield Assignment(activity.id, resource, units, work=Amounts(work, 0, work))
