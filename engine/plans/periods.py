"""A plan's working time as whole periods: working days, or weeks."""

import math
from collections.abc import Iterator
from datetime import date, datetime
from fractions import Fraction

from ..model.calendar import Unit
from ..model.plan import Outline, Plan, Task
from ..model.plan.calendars import STANDARD_WEEK, minutes_in
from ..model.plan.task_calendars import TaskCalendars
from ..model.plan.working_time import DAY, WorkingTime, instant_of, midnight_of, seconds_in
from .network import Span
from .work import Work

# An imposed date this near to a day's opening or close, as a share of its work, is taken to mean that end of the day.
_NEAR_OPENING, _NEAR_CLOSE = Fraction(1, 4), Fraction(7, 8)


def imposed_moments(task: Task) -> Iterator[datetime]:
    """A task's deadline, constraint dates and typed start."""
    typed = [task.deadline, *(constraint.moment for constraint in task.constraints), task.manual_start]
    return filter(None, typed)


class Periods:
    """Converts instants to time points. Time point 0 is the beginning of `first_day`, and n is the end of period n.

    Periods are weeks if the user asks for that, or if the plan counts in weeks and all its times are whole weeks.
    Otherwise they are the working days of the project calendar.
    """

    def __init__(self, plan: Plan, calendars: TaskCalendars, first_day: date | None = None) -> None:
        self.first_day = first_day or plan.start.date()
        self.hours = calendars.project
        usual = calendars.all.usual_week(plan.calendar)
        self.usual_week = usual if any(usual) else STANDARD_WEEK
        self.weekdays = tuple(number for number, shifts in enumerate(self.usual_week, 1) if shifts)
        lengths = {minutes_in(shifts) for shifts in self.usual_week if shifts}
        self.has_equal_days = len(lengths) == 1
        self.day_seconds = seconds_in(min(lengths) if self.has_equal_days else plan.minutes_per_day) or 1
        self._count_days_of(self.hours)
        self.unit: Unit = plan.period_unit or ("week" if self._is_in_whole_weeks(plan) else "day")
        self.days_a_period = len(self.weekdays) if self.unit == "week" else 1
        self.seconds = self.day_seconds * self.days_a_period
        """The working time of one period."""
        if self.unit == "week":
            self._count_days_of(WorkingTime([(0, self.usual_week)]))

    def _count_days_of(self, hours: WorkingTime) -> None:
        self._days = hours.whole_days()
        self._origin = self._days.worked_by(midnight_of(self.first_day))

    def _is_in_whole_weeks(self, plan: Plan) -> bool:
        activities = [plan.tasks[row] for row in Outline(plan.tasks).activities()]
        units = [task.unit for task in activities if task.duration] or [plan.unit]
        is_mostly_in_weeks = 2 * units.count("week") > len(units)
        working_days_vary = len(self._days.eras) > 1
        if not is_mostly_in_weeks or working_days_vary:
            return False
        days, lags = len(self.weekdays), [link.lag for link in plan.links if link.unit != "per cent"]
        amounts = [*(task.duration for task in activities), *lags]
        moments = (moment for task in plan.tasks for moment in imposed_moments(task))
        return all(seconds_in(amount) % (self.day_seconds * days) == 0 for amount in amounts) and all(
            max(Fraction(), self._days_until(moment)) % days == 0 for moment in moments
        )

    def _days_before(self, instant: int) -> int:
        """The working days from the first day up to the instant's own day."""
        return (self._days.worked_by(instant - instant % DAY) - self._origin) // DAY

    def _share_of_day(self, instant: int) -> Fraction:
        """How much of its day's work is done by an instant."""
        midnight = instant - instant % DAY
        if not self._days.between(midnight, midnight + DAY):
            return Fraction()
        whole = self.hours.between(midnight, midnight + DAY)
        return Fraction(self.hours.between(midnight, instant), whole) if whole else Fraction()

    def of_span(self, span: Span, work: Work) -> tuple[int, int]:
        """The time points around a task, rounded outwards."""
        if span.start == span.finish:
            days = self._days_before(span.start) + self._share_of_day(span.start)
            return math.floor(days / self.days_a_period), math.ceil(days / self.days_a_period)
        start, finish = work.first_start(span.start), work.last_finish(span.finish)
        return self.around(start, finish) if start < finish else self.around(*span)

    def around(self, start: int, finish: int) -> tuple[int, int]:
        """The time points around the days on which some work falls."""
        days_to_finish = self._days_before(finish - 1 + DAY)
        return self._days_before(start) // self.days_a_period, math.ceil(days_to_finish / self.days_a_period)

    def in_periods(self, minutes: float) -> Fraction:
        return Fraction(seconds_in(minutes), self.seconds)

    def _days_until(self, moment: datetime) -> Fraction:
        """The working days up to an imposed date. One near a day's opening or close is rounded to that."""
        instant = instant_of(moment)
        share = self._share_of_day(instant)
        if share < _NEAR_OPENING:
            share = Fraction(0)
        elif share >= _NEAR_CLOSE:
            share = Fraction(1)
        return self._days_before(instant) + share

    def not_before(self, moment: datetime) -> int:
        """The first time point that is not before a moment."""
        return max(0, math.ceil(self._days_until(moment) / self.days_a_period))

    def not_after(self, moment: datetime) -> int:
        """The last time point that is not after a moment."""
        return max(0, math.floor(self._days_until(moment) / self.days_a_period))

    def splits_a_period(self, moment: datetime) -> bool:
        return self.not_before(moment) != self.not_after(moment)

    def follows_work(self, moment: datetime) -> bool:
        """Whether enough of that day's work is done by then that the moment does not count as the day's opening."""
        return self._share_of_day(instant_of(moment)) >= _NEAR_OPENING
