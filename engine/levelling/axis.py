"""One axis of time for all calendars: the working seconds in which any of them works.

Nights and common days off take no room on it, so on most plans an activity is one unbroken stretch.
"""

from bisect import bisect_right
from collections.abc import Iterable
from functools import reduce

from ..model.plan.working_time import END_OF_TIME, WEEK, WorkingTime

# How far ahead the stretches of a calendar are worked out whenever more are needed.
_WEEKS_AT_A_TIME = 26


class Axis:
    """A position is a count of working seconds on `time`, the union of the calendars.

    The axis must not be asked about times before the instant `origin`.
    """

    def __init__(self, calendars: Iterable[WorkingTime], origin: int) -> None:
        distinct = list(dict.fromkeys(calendars))
        self.time = reduce(WorkingTime.joined_with, distinct)
        self._is_same: dict[WorkingTime, bool] = {}
        self._runs = {own: _Runs(self.time, own, origin) for own in distinct if not _same_hours(own, self.time)}

    def position(self, instant: int) -> int:
        return self.time.worked_by(instant)

    def is_same_as(self, calendar: WorkingTime) -> bool:
        """Whether a calendar works at every position, and at no other time."""
        if calendar not in self._is_same:
            self._is_same[calendar] = _same_hours(calendar, self.time) and _same_hours(
                calendar.common_with(self.time), self.time
            )
        return self._is_same[calendar]

    def holds(self, calendar: WorkingTime) -> bool:
        """Whether all of a calendar's work is known to lie on the axis."""
        return calendar in self._runs or self.is_same_as(calendar)

    def stretches(self, calendar: WorkingTime, begin: int, end: int) -> list[tuple[int, int]]:
        """The positions at which a calendar works, between two counts of its own working seconds."""
        if begin >= end:
            return []
        runs = self._runs.get(calendar)
        return runs.between(begin, end) if runs else [(begin, end)]


def _same_hours(calendar: WorkingTime, all_hours: WorkingTime) -> bool:
    """Whether a calendar that is a part of `all_hours` is all of it. It is if their total working time is equal."""
    return calendar.worked_by(END_OF_TIME) == all_hours.worked_by(END_OF_TIME)


class _Runs:
    """A calendar's unbroken stretches on the axis. They are worked out half a year at a time, as they are needed."""

    def __init__(self, axis: WorkingTime, calendar: WorkingTime, origin: int) -> None:
        self._axis, self._calendar, self._known_until = axis, calendar, origin
        self._positions: list[int] = []
        self._worked = [calendar.worked_by(origin)]
        """The calendar's own count at the beginning of each stretch, and at the end of the last."""

    def between(self, begin: int, end: int) -> list[tuple[int, int]]:
        """The stretches of the axis that lie between two counts of the calendar's own working seconds."""
        worked, positions = self._worked, self._positions
        while worked[-1] < end:
            self._extend()
        run = max(0, bisect_right(worked, begin) - 1)
        stretches = []
        while worked[run] < end:
            shift = positions[run] - worked[run]
            stretches.append((max(begin, worked[run]) + shift, min(end, worked[run + 1]) + shift))
            run += 1
        return stretches

    def _extend(self) -> None:
        worked, positions = self._worked, self._positions
        since = self._calendar.next_start(self._known_until)
        self._known_until = min(END_OF_TIME, since + _WEEKS_AT_A_TIME * WEEK)
        for start, finish in self._calendar.spans(since, self._known_until):
            position = self._axis.worked_by(start)
            continues_last_run = positions and positions[-1] + worked[-1] - worked[-2] == position
            if continues_last_run:
                worked[-1] += finish - start
            else:
                positions.append(position)
                worked.append(worked[-1] + finish - start)
