"""Calendars for formats that know only a week and single days."""

from collections.abc import Collection
from datetime import date

from .....engine.model.plan import Shifts, WorkCalendar
from .....engine.model.plan.calendar_set import CalendarSet
from .....engine.model.plan.calendars import joined_days
from .....engine.model.plan.working_time import DAY, END_OF_TIME, instant_of
from .draft import PlanDraft

# Exceptions are written out day by day. One that lasts over a year is written only for the days near the plan.
_LONG_STRETCH = 366  # days
_DAYS_AROUND = 20 * 365  # before the start and after the finish


def flatten_calendars(draft: PlanDraft, ids: Collection[str]) -> None:
    """Give some calendars their whole week and all their exceptions as plain days, so that they need no base."""
    calendars, schedule = CalendarSet(draft.plan.calendars), draft.schedule()
    start = instant_of(draft.plan.start)
    first, last = start // DAY - _DAYS_AROUND, (schedule.finish if schedule else start) // DAY + _DAYS_AROUND
    cut_short: dict[str, None] = {}

    def flat(calendar: WorkCalendar) -> WorkCalendar:
        if calendar.id not in ids:
            return calendar
        week, eras = calendars.usual_week(calendar.id), calendars[calendar.id].eras
        days: dict[date, Shifts] = {}
        for (begin, era_week), end in zip(eras, [*(begin for begin, _ in eras[1:]), END_OF_TIME + 1]):
            if era_week == week:
                continue
            numbers = range(begin // DAY, end // DAY)
            if len(numbers) > _LONG_STRETCH and (numbers.start < first or numbers.stop > last):
                cut_short[calendar.name or calendar.id] = None
                numbers = range(max(first, numbers.start), min(last, numbers.stop))
            for number in numbers:
                if era_week[number % 7] != week[number % 7]:
                    days[date.fromordinal(number + 1)] = era_week[number % 7]
        return WorkCalendar(calendar.id, calendar.name, None, week, (), tuple(joined_days(days)), calendar.kept)

    draft.change_each("calendars", flat)
    draft.lose("what lies over twenty years from the plan, in the long exceptions", "calendar", cut_short)


def without_empty_calendars(draft: PlanDraft) -> None:
    """Replace each calendar that only inherits with its base. MS Project makes one for every resource."""
    plan = draft.plan
    bases = {
        calendar.id: calendar.base
        for calendar in plan.calendars
        if calendar.base and calendar.only_inherits and calendar.id != plan.calendar
    }

    def standing_for(calendar_id: str | None) -> str | None:
        while calendar_id in bases:
            calendar_id = bases[calendar_id]
        return calendar_id

    for part in ("tasks", "resources"):
        draft.change_each(part, lambda row: row._replace(calendar=standing_for(row.calendar)))
    kept = (
        calendar._replace(base=standing_for(calendar.base)) for calendar in plan.calendars if calendar.id not in bases
    )
    draft.change(calendars=tuple(kept))
