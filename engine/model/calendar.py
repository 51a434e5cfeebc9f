"""Periods as calendar dates."""

from datetime import date, timedelta
from typing import Literal, NamedTuple

Unit = Literal["week", "day"]
DAYS_IN: dict[str, int] = {"week": 7, "day": 1}


class Calendar(NamedTuple):
    """Period 1 begins on `start`, and periods follow without gaps."""

    start: date
    unit: Unit = "week"

    def first_day(self, period: int) -> date | None:
        """The day on which a period begins, or None beyond the year 9999."""
        return self._day((period - 1) * DAYS_IN[self.unit])

    def last_day(self, period: int) -> date | None:
        return self._day(period * DAYS_IN[self.unit] - 1)

    def imposed_start(self, day: date) -> int:
        """The time point that opens the first period beginning on or after the day."""
        return -((self.start - day).days // DAYS_IN[self.unit])

    def imposed_finish(self, day: date) -> int:
        """The time point that closes the last period ending on or before the day."""
        return ((day - self.start).days + 1) // DAYS_IN[self.unit]

    def _day(self, days: int) -> date | None:
        try:
            return self.start + timedelta(days=days)
        except OverflowError:
            return None


def period_in_words(calendar: Calendar | None, period: int, *, ending: bool) -> str:
    """For messages: "week 31 (1977-02-06)", with the period's last or first day."""
    if calendar is None:
        return f"period {period}"
    day = calendar.last_day(period) if ending else calendar.first_day(period)
    return f"{calendar.unit} {period}" + (f" ({day.isoformat()})" if day else "")
