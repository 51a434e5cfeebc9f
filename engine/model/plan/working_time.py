"""Working-time arithmetic: add, subtract and measure. Every step is a bisection; nothing walks from day to day.

An instant is a count of seconds from the first midnight of the year 1, which was a Monday. A calendar maps each instant
to the working seconds before it. Many instants share one count, such as Friday evening and Monday morning: a finish
takes the earliest of them, and a start the latest.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import accumulate

from ..errors import ModelError, ModelFault
from .calendars import WHOLE_DAY, Shifts, in_order

MINUTE, HOUR, DAY, WEEK = 60, 3600, 86_400, 7 * 86_400
END_OF_TIME = date.max.toordinal() * DAY - 1
_CACHE_SIZE = 16_384  # answers in each cache; more would trade memory for fewer bisections

Days = tuple[Shifts, ...]
"""The shifts of seven days, from Monday."""


class DateRangeError(ModelError):
    """Work does not fit between the years 1 and 9999."""

    def __init__(self, *_: object) -> None:
        message = "some work finds too little working time on its calendar between the years 1 and 9999"
        super().__init__([ModelFault(("calendars",), message)])


def instant_of(moment: datetime) -> int:
    return (moment.toordinal() - 1) * DAY + moment.hour * HOUR + moment.minute * MINUTE + moment.second


def midnight_of(day: date) -> int:
    """The instant at which the day begins."""
    return (day.toordinal() - 1) * DAY


@lru_cache(_CACHE_SIZE)
def moment_of(instant: int) -> datetime:
    if not 0 <= instant <= END_OF_TIME:
        raise DateRangeError
    return datetime.min + timedelta(0, instant)


def seconds_in(minutes: float) -> int:
    return round(minutes * MINUTE)


def finish_day(start: datetime, finish: datetime) -> date:
    """The day on which work ends. A finish at midnight belongs to the day before, unless it is also the start."""
    return (finish - timedelta(seconds=1) if finish > start else finish).date()


class _Week:
    """Seven days' shifts, repeated for ever."""

    def __init__(self, days: Days) -> None:
        self.days = days
        spans = [
            (number * DAY + since * MINUTE, number * DAY + until * MINUTE)
            for number, shifts in enumerate(days)
            for since, until in shifts
        ]
        self.begins = [begin for begin, _ in spans]
        self.ends = [end for _, end in spans]
        self.worked_before = list(accumulate((end - begin for begin, end in spans), initial=0))
        self.total = self.worked_before[-1]

    def worked_by(self, instant: int) -> int:
        """The working seconds before an instant, if this week had held since instant 0."""
        weeks, rest = divmod(instant, WEEK)
        shift = bisect_right(self.ends, rest)
        worked = weeks * self.total + self.worked_before[shift]
        if shift < len(self.begins) and rest > self.begins[shift]:
            worked += rest - self.begins[shift]
        return worked

    def start_of(self, worked: int) -> int:
        """The last instant with `worked` working seconds before it."""
        weeks, rest = divmod(worked, self.total)
        shift = bisect_right(self.worked_before, rest) - 1
        return weeks * WEEK + self.begins[shift] + rest - self.worked_before[shift]


_week_of = lru_cache(maxsize=4096)(_Week)


class WorkingTime:
    """One calendar, as a list of eras. An era is a stretch of days in which one weekly pattern of shifts holds.

    It is given as the instant of its first midnight and that pattern, and lasts until the next era. A holiday is an
    era of one day. The first era begins at instant 0.
    """

    def __init__(self, eras: Sequence[tuple[int, Days]]) -> None:
        # An era with the same week as the one before it is merged into that one.
        self.eras = tuple(era for index, era in enumerate(eras) if index == 0 or era[1] != eras[index - 1][1])
        self._begins = [begin for begin, _ in self.eras]
        self._weeks = [_week_of(days) for _, days in self.eras]
        ends = [*self._begins[1:], END_OF_TIME + 1]
        lengths = (week.worked_by(end) - week.worked_by(at) for week, at, end in zip(self._weeks, self._begins, ends))
        self._worked_before = list(accumulate(lengths, initial=0))
        # What turns a week's own count of working seconds into the calendar's, within its era.
        self._offsets = [
            worked - week.worked_by(begin)
            for worked, week, begin in zip(self._worked_before, self._weeks, self._begins)
        ]
        # Many tasks share the same few dates, so the answers of the two bisections are cached.
        self.worked_by = lru_cache(_CACHE_SIZE)(self._worked_by)
        self.start_of = lru_cache(_CACHE_SIZE)(self._start_of)

    def __reduce__(self) -> tuple[type["WorkingTime"], tuple[object]]:
        return WorkingTime, (self.eras,)

    @property
    def ever_works(self) -> bool:
        return self._worked_before[-1] > 0

    def _worked_by(self, instant: int) -> int:
        """The working seconds before an instant."""
        era = bisect_right(self._begins, instant, 1) - 1
        return self._offsets[era] + self._weeks[era].worked_by(instant)

    def _start_of(self, worked: int) -> int:
        """The last instant with so many working seconds before it."""
        if not 0 <= worked < self._worked_before[-1]:
            raise DateRangeError
        era = bisect_right(self._worked_before, worked) - 1
        return self._weeks[era].start_of(worked - self._offsets[era])

    def finish_of(self, worked: int) -> int:
        """The first instant with so many working seconds before it."""
        return self.start_of(worked - 1) + 1

    def between(self, begin: int, end: int) -> int:
        """The working seconds from one instant to another; negative if they are the other way round."""
        return self.worked_by(end) - self.worked_by(begin)

    def add(self, instant: int, seconds: int) -> int:
        """The instant so many working seconds later (a finish), or earlier (a start) if negative. 0 keeps it."""
        if not seconds:
            return instant
        worked = self.worked_by(instant) + seconds
        return self.finish_of(worked) if seconds > 0 else self.start_of(worked)

    def next_start(self, instant: int) -> int:
        """The instant itself if work goes on from it, or else the opening of the next shift."""
        return self.start_of(self.worked_by(instant))

    def last_finish(self, instant: int) -> int:
        """The instant itself if work leads up to it, or else the close of the shift before."""
        return self.finish_of(self.worked_by(instant))

    def shifts_on(self, day: date) -> Shifts:
        return self._days_at(midnight_of(day))[day.weekday()]

    def _days_at(self, instant: int) -> Days:
        return self._weeks[bisect_right(self._begins, instant, 1) - 1].days

    def spans(self, begin: int, end: int) -> Iterator[tuple[int, int]]:
        """Each stretch of work between two instants, up to the end of a shift."""
        worked, worked_by_end = self.worked_by(begin), self.worked_by(end)
        while worked < worked_by_end:
            start = self.start_of(worked)
            week = self._weeks[bisect_right(self._begins, start, 1) - 1]
            in_week = start % WEEK
            finish = min(end, start + week.ends[bisect_left(week.ends, in_week + 1)] - in_week)
            yield start, finish
            worked += finish - start

    def whole_days(self) -> "WorkingTime":
        """A calendar that works all 24 hours of this one's working days, and so counts them."""
        return WorkingTime([(at, tuple(WHOLE_DAY if shifts else () for shifts in days)) for at, days in self.eras])

    def common_with(self, other: "WorkingTime") -> "WorkingTime":
        """The time in which both work."""
        return self._combined(other, _common_shifts)

    def joined_with(self, other: "WorkingTime") -> "WorkingTime":
        """The time in which either works."""
        return self._combined(other, lambda first, second: in_order(first + second))

    def _combined(self, other: "WorkingTime", combine: Callable[[Shifts, Shifts], Shifts]) -> "WorkingTime":
        begins = sorted({*self._begins, *other._begins})
        return WorkingTime([(at, tuple(map(combine, self._days_at(at), other._days_at(at)))) for at in begins])


def _common_shifts(first: Shifts, second: Shifts) -> Shifts:
    return in_order(tuple((max(one[0], two[0]), min(one[1], two[1])) for one in first for two in second))


ELAPSED = WorkingTime([(0, (WHOLE_DAY,) * 7)])
