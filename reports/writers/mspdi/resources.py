"""Resources and assignments, in the order of the schema."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from ....engine.model import Activity, Instance, Resource
from ....engine.model.escapes import escape
from ....engine.model.headings import IN_PER_CENT
from .elements import Members, children
from .working_time import FIRST_YEAR, LAST_YEAR, Clock, as_duration


class Resources:
    """One that was counted in per cent on reading gets its parts of a unit, and its own name, back."""

    def __init__(self, clock: Clock, instance: Instance) -> None:
        self.clock = clock
        self.by_id = {resource.id: resource for resource in instance.resources}
        self.in_per_cent = {resource.id for resource in instance.resources if _in_per_cent(resource, instance)}

    def _amount(self, resource: str, units: int) -> int | Decimal:
        return Decimal(units) / 100 if resource in self.in_per_cent else units

    def _units(self, activity: Activity) -> dict[str, int | Decimal]:
        return {r: self._amount(r, units) for r, units in activity.modes[0].demand.items() if isinstance(units, int)}

    def work(self, activity: Activity) -> str:
        at_work = sum(units for resource, units in self._units(activity).items() if self.by_id[resource].per_period)
        return self.clock.hours(activity.durations()[0] * at_work)

    def assignments(self, activity: Activity, start: str, finish: str) -> Iterator[Members]:
        clock, duration = self.clock, activity.durations()[0]
        for resource, units in self._units(activity).items():
            work = clock.hours(units * duration) if self.by_id[resource].per_period else as_duration(units)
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

    def elements(self) -> Iterator[Members]:
        """MS Project has no limit on a material and no secondary resource, so a note and a group say so."""
        for number, resource in enumerate(self.by_id.values(), 1):
            steps = [(time, self._amount(resource.id, level)) for time, level in resource.capacity_steps()]
            name = resource.name.removesuffix(IN_PER_CENT) if resource.id in self.in_per_cent else resource.name
            yield children(
                UID=resource.id,
                ID=number,
                Name=escape(name, ",[]"),
                Type=int(resource.per_period),
                IsNull=False,
                Group=None if resource.key else "secondary",
                MaxUnits=steps[0][1] if resource.per_period else None,
                Notes=None if resource.per_period else f"Limit: {steps[0][1]}",
                AvailabilityPeriods=self._availability(steps) if steps[1:] else None,
            )

    def _availability(self, steps: list[tuple[int, int | Decimal]]) -> list[tuple[str, object]]:
        clock, changes = self.clock, [time for time, _ in steps[1:]]
        since = [f"{min(clock.days.start, date(FIRST_YEAR, 1, 1))}T00:00:00"]
        since += [clock.opening(time, "00:00:00") for time in changes]
        until = [clock.closing(time, "23:59:00") for time in changes]
        until.append(f"{LAST_YEAR if since[-1] < '2049-12' else 2149}-12-31T23:59:00")
        return [
            ("AvailabilityPeriod", children(AvailableFrom=first, AvailableTo=last, AvailableUnits=level))
            for first, last, (_, level) in zip(since, until, steps)
        ]


def _in_per_cent(resource: Resource, instance: Instance) -> bool:
    """Without a part of a unit anywhere it would not read back so, and the reader never marks such a one."""
    if not resource.name.endswith(IN_PER_CENT):
        return False
    amounts = [activity.modes[0].demand.get(resource.id, 0) for activity in instance.activities]
    amounts += [level for _, level in resource.capacity_steps()]
    return any(isinstance(amount, int) and amount % 100 for amount in amounts)
