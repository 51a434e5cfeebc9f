"""A plan punched as SDEF cards."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime

from .....engine.model import WriteError
from .....engine.model.plan import Task, WorkCalendar
from .....engine.model.plan.working_time import MINUTE, finish_day, moment_of
from .....engine.plans.network import Span
from .....engine.plans.schedule import PlanSchedule
from .....parsers.plans.sdef import layout
from .....parsers.plans.sdef.project import DAY
from ...decks.cards import punch
from ..fitting.draft import PlanDraft

Value = str | int | float | date | None
_MOST_FLOAT = 999


def write(draft: PlanDraft) -> str:
    plan, schedule = draft.plan, draft.needed_schedule()
    project: dict[str, Value] = {
        "data date": plan.status_date or plan.start,
        "name": plan.name,
        "diagram": "P",
        "start": plan.start,
        "end": finish_day(plan.start, moment_of(schedule.finish)),
        **plan.details,
    }
    workers = {assignment.task: round(assignment.units) for assignment in plan.assignments}
    lines = [_card("VOLM", {"disk": 1}), _card("PROJ", project)]
    lines += [
        _card("CLDR", {"calendar": calendar.id, "week": _week_mask(calendar), "name": calendar.name})
        for calendar in plan.calendars
    ]
    lines += [card for calendar in plan.calendars for card in _holidays(calendar)]
    lines += [_activity(task, plan.calendar, workers.get(task.id)) for task in plan.tasks]
    for link in plan.links:
        kind = next(code for code, link_type in layout.LINK_TYPES.items() if link_type == link.type)
        lines.append(
            _card("PRED", {"activity": link.target, "predecessor": link.source, "type": kind, "lag": _days(link.lag)})
        )
    lines += [
        _card("UNIT", _id_and_fields(task))
        for task in plan.tasks
        if layout.QUANTITIES.keys() & _id_and_fields(task).keys()
    ]
    lines += [_progress(schedule, row) for row in schedule.activities]
    return "\r\n".join([*lines, "END", ""])


def _card(tag: str, values: Mapping[str, Value]) -> str:
    """Cards keep their trailing blanks, since some readers cut fields by column and fail on a short line."""
    cells: list[int | str | None] = [tag]
    for name, width in layout.WIDTHS[tag].items():
        value = values.get(name)
        if isinstance(value, date):
            value = _date(value)
        elif isinstance(value, float):
            value = f"{value:{width}.2f}"
        if len(str(value or "")) > width:
            raise WriteError(
                f"the {name} of activity {values.get('activity')}, {value}, does not fit SDEF's {width} columns"
            )
        cells.append(value)
    full_width = len(tag) + sum(1 + width for width in layout.WIDTHS[tag].values())
    return punch(tag, layout.FORMATS[tag], cells)[0].ljust(full_width)


def _date(day: date) -> str:
    if not 0 <= day.year - layout.FIRST_YEAR < 100:
        years = f"{layout.FIRST_YEAR} to {layout.FIRST_YEAR + 99}"
        raise WriteError(
            f"SDEF's years of two digits stand for {years}, but this plan has {day.year}; --start moves it"
        )
    return f"{day.day:02}{layout.MONTHS[day.month - 1]}{day.year % 100:02}"


def _days(minutes: float) -> int:
    return round(minutes / DAY)


def _week_mask(calendar: WorkCalendar) -> str:
    """Y or N for each day of the week, from Sunday."""
    return "".join("Y" if shifts else "N" for shifts in (calendar.week[-1], *calendar.week[:-1]))


def _holidays(calendar: WorkCalendar) -> Iterator[str]:
    ordinals = [
        day
        for exception in calendar.exceptions
        for day in range(exception.first.toordinal(), exception.last.toordinal() + 1)
    ]
    for first in range(0, len(ordinals), layout.HOLIDAYS_A_CARD):
        days = enumerate(ordinals[first : first + layout.HOLIDAYS_A_CARD], 1)
        yield _card(
            "HOLI", {"calendar": calendar.id, **{f"holiday {n}": date.fromordinal(day) for n, day in days}}
        ).rstrip()


def _id_and_fields(task: Task) -> dict[str, Value]:
    """The id and the custom fields. Amounts stand at the right of their columns."""
    amounts = ("total quantity", "unit cost", "quantity so far", "stored material")
    fields = {
        name: text.rjust(layout.CUSTOM_FIELDS[name]) if name in amounts else text for name, text, _ in task.fields
    }
    return {"activity": task.id, **fields}


def _activity(task: Task, project_calendar: str, workers: int | None) -> str:
    values = _id_and_fields(task) | {
        "name": task.name,
        "duration": _days(task.duration),
        "calendar": task.calendar or project_calendar,
        "hammock": "Y" if task.level_of_effort else None,
        "workers": workers,
    }
    for kind, moment, _ in task.constraints:
        code = next(code for code, meaning in layout.CONSTRAINTS.items() if meaning == kind)
        values |= {"constraint": code, "constraint date": moment}
    return _card("ACTV", values)


def _progress(schedule: PlanSchedule, row: int) -> str:
    def days_of(span: Span) -> tuple[datetime, date]:
        return moment_of(span.start), finish_day(*map(moment_of, span))

    task = schedule.plan.tasks[row]
    left = task.duration if task.progress.remaining_duration is None else task.progress.remaining_duration
    values = _id_and_fields(task) | {
        "actual start": task.progress.actual_start,
        "actual finish": task.progress.actual_finish,
        "remaining duration": 0 if task.is_finished else _days(left),
        "cost": float(task.fixed_cost or 0),
        "cost so far": float(task.cost.actual or 0),
    }
    values.setdefault("stored material", 0.0)
    if not task.is_finished:
        total_float = _days(schedule.total_float(row) / MINUTE)
        values["early start"], values["early finish"] = days_of(schedule.early_span(row))
        values["late start"], values["late finish"] = days_of(schedule.late_span(row))
        values |= {"float sign": "-" if total_float < 0 else "+", "total float": min(_MOST_FLOAT, abs(total_float))}
    return _card("PROG", values)
