"""The result of P1 for a plan: whole periods as for any instance, and the exact moments beside them."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, cast

from ..model.bulk import in_bulk
from ..model.plan import Plan
from ..model.plan.tasks import TimeUnit
from ..model.plan.working_time import MINUTE, moment_of
from ..network.critical_path import ActivityTimes, NetworkResult
from .agreement import Agreement, agreement_with_stored
from .conflicts import logic_warnings, missed_dates
from .periods import Periods
from .schedule import PlanSchedule


class DatedTimes(ActivityTimes):
    """As a tuple it is the whole periods alone. The exact amounts are working time in the result's `exact_unit`."""

    early_start_at: datetime
    early_finish_at: datetime
    late_start_at: datetime
    late_finish_at: datetime
    exact_duration: float
    exact_total_float: float
    exact_free_float: float
    critical: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanNetworkResult(NetworkResult):
    """`duration` counts whole periods of the `unit`, and `exact_duration` working time in the `exact_unit`."""

    activities: tuple[DatedTimes, ...] = field(kw_only=False)
    unit: str
    exact_duration: float
    exact_unit: TimeUnit
    start_at: datetime
    finish_at: datetime
    agreement: Agreement
    passes: PlanSchedule = field(compare=False, repr=False)
    """For our own reports. It is no part of the public API."""


class Scale:
    """The units in which a schedule's results are given."""

    def __init__(self, schedule: PlanSchedule) -> None:
        plan = schedule.plan
        self.schedule = schedule
        self.periods = Periods(plan, schedule.network.calendars, moment_of(schedule.start).date())
        self.exact_unit: TimeUnit = "week" if self.periods.unit == "week" else plan.unit
        self._exact_seconds = plan.minutes_in(self.exact_unit) * MINUTE

    def exact(self, seconds: float) -> float:
        amount = round(seconds / self._exact_seconds, 6)
        return int(amount) if amount.is_integer() else amount

    def exact_until(self, finish: int) -> float:
        """The plan's duration if it ends at that instant."""
        return self.exact(self.schedule.network.calendars.project.between(self.schedule.start, finish))


@in_bulk
def analyse_plan(plan: Plan, *, strict_dates: bool = False) -> PlanNetworkResult:
    schedule = PlanSchedule(plan)
    scale = Scale(schedule)
    activities = _dated_times(schedule, scale)
    missed = missed_dates(schedule)
    return PlanNetworkResult(
        source=plan.source,
        duration=max([0, *(times.early_finish for times in activities), *_typed_summary_finishes(schedule, scale)]),
        activities=activities,
        reason="; ".join(missed) if strict_dates and missed else None,
        warnings=(*plan.warnings, *logic_warnings(schedule), *([] if strict_dates else missed)),
        unit=scale.periods.unit,
        exact_duration=scale.exact_until(schedule.finish),
        exact_unit=scale.exact_unit,
        start_at=moment_of(schedule.start),
        finish_at=moment_of(schedule.finish),
        agreement=agreement_with_stored(schedule),
        passes=schedule,
    )


def _typed_summary_finishes(schedule: PlanSchedule, scale: Scale) -> list[int]:
    """A manual summary may end after all the rows under it."""
    spans = (span for task, span in zip(schedule.plan.tasks, schedule.early) if task.summary and task.manual and span)
    return [scale.periods.around(*span)[1] for span in spans]


def _dated_times(schedule: PlanSchedule, scale: Scale) -> tuple[DatedTimes, ...]:
    periods, steps = scale.periods, schedule.network.logic.sequence_steps()
    free_floats, back_floats = schedule.free_floats(), schedule.back_floats()
    activities = []
    for row in schedule.activities:
        task, work = schedule.plan.tasks[row], schedule.network.work[row]
        early, late = schedule.early_span(row), schedule.late_span(row)
        floats = schedule.total_float(row), free_floats[row], back_floats[row]
        whole_floats = (seconds // periods.seconds for seconds in floats)
        whole = cast(Any, (*periods.of_span(early, work), *periods.of_span(late, work), *whole_floats))
        times = DatedTimes._make((task.id, *whole, steps[row], 1))
        times.early_start_at, times.early_finish_at = moment_of(early.start), moment_of(early.finish)
        times.late_start_at, times.late_finish_at = moment_of(late.start), moment_of(late.finish)
        worked = schedule.network.calendars.project.between(*early) if task.elapsed else task.duration * MINUTE
        times.exact_duration = scale.exact(worked)
        times.exact_total_float, times.exact_free_float = scale.exact(floats[0]), scale.exact(floats[1])
        times.critical = schedule.is_critical(row)
        activities.append(times)
    return tuple(activities)
