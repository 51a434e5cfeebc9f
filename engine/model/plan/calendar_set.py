"""From calendars as a planner writes them to working time."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from heapq import heappop, heappush

from .. import limits
from ..errors import ModelError, ModelFault
from .calendars import STANDARD_WEEK, CalendarException, WeekShifts, WorkCalendar
from .working_time import DAY, END_OF_TIME, Days, WorkingTime, midnight_of

Override = tuple[date, date, Days]
"""Other shifts from a first day to a last."""


class CalendarSet:
    """A plan's calendars, each worked out when it is first needed. Those with the same working time share an object."""

    def __init__(self, calendars: Iterable[WorkCalendar]) -> None:
        self._written = {calendar.id: calendar for calendar in calendars}
        self._by_id: dict[str, WorkingTime] = {}
        self._by_eras: dict[object, WorkingTime] = {}
        self._common: dict[tuple[WorkingTime, WorkingTime], WorkingTime] = {}
        self._recurring_days = 0

    def __getitem__(self, calendar_id: str) -> WorkingTime:
        if calendar_id not in self._by_id:
            calendar = self._written[calendar_id]
            if calendar.base is not None and calendar.only_inherits:
                self._by_id[calendar_id] = self[calendar.base]
            else:
                self._by_id[calendar_id] = self._shared(self._worked_out(self.lineage(calendar_id)))
        return self._by_id[calendar_id]

    def common(self, first: WorkingTime, second: WorkingTime) -> WorkingTime:
        """The time in which both work."""
        if first is second:
            return first
        if (first, second) not in self._common:
            self._common[first, second] = self._shared(first.common_with(second))
        return self._common[first, second]

    def lineage(self, calendar_id: str) -> list[WorkCalendar]:
        """A calendar's bases, the most distant first, and then itself."""
        lineage = [self._written[calendar_id]]
        while (base := lineage[0].base) is not None:
            lineage.insert(0, self._written[base])
        return lineage

    def usual_week(self, calendar_id: str) -> Days:
        """A calendar's normal week, with the days that it does not set taken from its bases."""
        week = STANDARD_WEEK
        for calendar in self.lineage(calendar_id):
            week = _filled_in(calendar.week, week)
        return week

    def _shared(self, time: WorkingTime) -> WorkingTime:
        """The one object that stands for all calendars with this working time."""
        return self._by_eras.setdefault(time.eras, time)

    def _worked_out(self, lineage: Sequence[WorkCalendar]) -> WorkingTime:
        """The working time of the last calendar in the lineage.

        Later overrides win. So exceptions beat work weeks, a calendar's own beat its base's, and a dated exception
        beats a recurring one.
        """
        usual = self.usual_week(lineage[-1].id)
        overrides: list[Override] = []
        for calendar in lineage:
            overrides += [(week.first, week.last, _filled_in(week.week, usual)) for week in calendar.work_weeks]
        for calendar in lineage:
            for exception in sorted(calendar.exceptions, key=lambda exception: exception.recurrence is None):
                overrides += self._days_of(exception)
        return WorkingTime(_eras(usual, overrides))

    def _days_of(self, exception: CalendarException) -> Iterator[Override]:
        days = (exception.shifts,) * 7
        if exception.recurrence is None:
            yield exception.first, exception.last, days
            return
        for day in exception.recurrence.days(exception.first, exception.last):
            self._recurring_days += 1
            if self._recurring_days > limits.RECURRING_DAYS:
                message = f"recurring exceptions fall on more than the limit of {limits.RECURRING_DAYS:,} days"
                raise ModelError([ModelFault(("calendars",), message)])
            yield day, day, days


def _filled_in(week: WeekShifts, inherited: Days) -> Days:
    return tuple(fallback if own is None else own for own, fallback in zip(week, inherited))


def _eras(usual: Days, overrides: Sequence[Override]) -> list[tuple[int, Days]]:
    """The eras of a `WorkingTime`, by a sweep over the overrides' first and last days.

    Of the overrides that are in force on a day, the one latest in the list wins.
    """
    begins = [midnight_of(first) for first, _, _ in overrides]
    ends = [midnight_of(last) + DAY for _, last, _ in overrides]
    waiting = sorted(range(len(overrides)), key=begins.__getitem__, reverse=True)
    in_force: list[int] = []  # A heap of negated places in the list, so that the latest is on top.
    eras = []
    for instant in sorted({0, *begins, *ends} - {END_OF_TIME + 1}):
        while waiting and begins[waiting[-1]] <= instant:
            heappush(in_force, -waiting.pop())
        while in_force and ends[-in_force[0]] <= instant:
            heappop(in_force)
        eras.append((instant, overrides[-in_force[0]][2] if in_force else usual))
    return eras
