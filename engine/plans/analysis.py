"""The result of `analyse` (program P1) for a plan: whole periods as for an instance, and exact moments as well."""

from dataclasses import dataclass, field
from datetime import datetime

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
    """The times of one activity of a plan.

    The tuple holds only the fields of `ActivityTimes`, in whole periods. Dates are rounded outwards and floats down.
    These attributes add the exact values:

    - `early_start_at`, `early_finish_at`, `late_start_at`, `late_finish_at`: the dates, with their times of day.
    - `exact_duration`, `exact_total_float`, `exact_free_float`: working time in the result's `exact_unit`.
    - `critical`: whether the activity is critical by the plan's own rule, which is either a limit on total float or the
      longest path. Finished work and levels of effort never are.
    """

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
    """What `analyse` returns for a plan. It has the fields of `NetworkResult`, and these:

    - `activities`: a `DatedTimes` for each activity, in the plan's order. Summaries and inactive tasks are left out.
    - `unit`: "day" or "week", the length of the whole periods that `duration` and the activities' times count.
    - `exact_duration`: the working time from start to finish on the project calendar, in `exact_unit`.
    - `exact_unit`: the unit of all exact amounts. It is "week" if periods are weeks, and otherwise the plan's own unit.
    - `start_at`: the project's start, or the first early start if that is earlier.
    - `finish_at`: the last early finish.
    - `agreement`: how these dates compare with those that the planner's tool stored in the file.
    - `passes`: the schedule behind the result, for punchplan's own reports. It is not part of the public API.
    """

    activities: tuple[DatedTimes, ...] = field(kw_only=False)
    unit: str
    exact_duration: float
    exact_unit: TimeUnit
    start_at: datetime
    finish_at: datetime
    agreement: Agreement
    passes: PlanSchedule = field(compare=False, repr=False)


class Scale:
    """Converts a schedule's seconds to the units of its results: whole `periods`, and amounts in `exact_unit`."""

    def __init__(self, schedule: PlanSchedule) -> None:
        plan = schedule.plan
        self.schedule = schedule
        self.periods = Periods(plan, schedule.network.calendars, moment_of(schedule.start).date())
        self.exact_unit: TimeUnit = "week" if self.periods.unit == "week" else plan.unit
        self._exact_seconds = plan.minutes_in(self.exact_unit) * MINUTE

    def exact(self, seconds: float) -> float:
        """Working seconds as an amount of `exact_unit`, to six decimals. A whole amount is an int."""
        amount = round(seconds / self._exact_seconds, 6)
        return int(amount) if amount.is_integer() else amount

    def exact_until(self, finish: int) -> float:
        """The plan's duration if it ends at that instant."""
        return self.exact(self.schedule.network.calendars.project.between(self.schedule.start, finish))


@in_bulk
def analyse_plan(plan: Plan, *, strict_dates: bool = False) -> PlanNetworkResult:
    """Schedule a plan. Missed dates become warnings, or with `strict_dates` the result's `reason`."""
    schedule = PlanSchedule(plan)
    scale = Scale(schedule)
    activities = _dated_times(schedule, scale)
    missed = missed_dates(schedule)
    warnings = [*plan.warnings, *logic_warnings(schedule)]
    if not strict_dates:
        warnings += missed
    return PlanNetworkResult(
        source=plan.source,
        duration=max([0, *(times.early_finish for times in activities), *_typed_summary_finishes(schedule, scale)]),
        activities=activities,
        reason="; ".join(missed) if strict_dates and missed else None,
        warnings=tuple(warnings),
        unit=scale.periods.unit,
        exact_duration=scale.exact_until(schedule.finish),
        exact_unit=scale.exact_unit,
        start_at=moment_of(schedule.start),
        finish_at=moment_of(schedule.finish),
        agreement=agreement_with_stored(schedule),
        passes=schedule,
    )


def _typed_summary_finishes(schedule: PlanSchedule, scale: Scale) -> list[int]:
    """The time points at which manual summaries finish. One may end after all the rows under it."""
    spans = (span for task, span in zip(schedule.plan.tasks, schedule.early) if task.summary and task.manual and span)
    return [scale.periods.around(*span)[1] for span in spans]


def _dated_times(schedule: PlanSchedule, scale: Scale) -> tuple[DatedTimes, ...]:
    periods, steps = scale.periods, schedule.network.logic.sequence_steps()
    free_floats, back_floats = schedule.free_floats(), schedule.back_floats()
    activities = []
    for row in schedule.activities:
        task, work = schedule.plan.tasks[row], schedule.network.work[row]
        early, late = schedule.early_span(row), schedule.late_span(row)
        total_float, free_float = schedule.total_float(row), free_floats[row]
        times = DatedTimes(
            task.id,
            *periods.of_span(early, work),
            *periods.of_span(late, work),
            total_float=total_float // periods.seconds,
            free_float=free_float // periods.seconds,
            back_float=back_floats[row] // periods.seconds,
            step=steps[row],
            mode=1,
        )
        times.early_start_at, times.early_finish_at = moment_of(early.start), moment_of(early.finish)
        times.late_start_at, times.late_finish_at = moment_of(late.start), moment_of(late.finish)
        worked = schedule.network.calendars.project.between(*early) if task.elapsed else task.duration * MINUTE
        times.exact_duration = scale.exact(worked)
        times.exact_total_float, times.exact_free_float = scale.exact(total_float), scale.exact(free_float)
        times.critical = schedule.is_critical(row)
        activities.append(times)
    return tuple(activities)
