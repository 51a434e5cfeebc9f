"""Activities and schedules as rows, tables and bars, for every report that shows them."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from ...engine.model import Activity, Calendar, Instance, Piece
from ...engine.model.parts import makespan_of, pieces_by_activity
from ...engine.network.critical_path import analyse_network
from ...engine.network.levelled import as_scheduled
from ..document import Bar, BarChart, Block, Column, Table, numbered_order
from ..periods import dates_of, day_cell, periods_of, unit_of
from ..text import Cell
from .presentation import Order


def activity_columns(instance: Instance) -> list[Column]:
    named = any(activity.name for activity in instance.activities)
    return [Column("NO"), *[Column("ACTIVITY", kind="text")] * named]


def activity_cells(instance: Instance) -> Callable[[Activity], list[object]]:
    named = len(activity_columns(instance)) > 1
    return lambda activity: [activity.id, activity.name] if named else [activity.id]


def date_cells(calendar: Calendar, activity: Activity, start: int, finish: int) -> list[date | str]:
    return [day_cell(day) for day in dates_of(calendar, start, finish, activity.not_before)]


def iso_dates(calendar: Calendar | None, activity: Activity, start: int, finish: int) -> list[Cell]:
    days = dates_of(calendar, start, finish, activity.not_before) if calendar else ()
    return [day.isoformat() if day else None for day in days]


def imposed_dates(instance: Instance) -> list[Block]:
    calendar, unit = instance.calendar, unit_of(instance.calendar)
    columns = [
        *activity_columns(instance),
        Column("FROM START OF", unit),
        Column("BY END OF", unit),
    ]
    columns += [Column("FROM", "DATES"), Column("BY", "DATES")] * bool(calendar)
    cells = activity_cells(instance)
    rows = []
    for activity in sorted(instance.activities, key=lambda activity: numbered_order(activity.id)):
        first, last = activity.not_before and activity.not_before + 1, activity.finish_by
        if first or last is not None:
            rows.append([*cells(activity), first or "", "" if last is None else last])
            if calendar:
                rows[-1].append(day_cell(calendar.first_day(first)) if first else "")
                # A milestone that is held from both sides has one date, as the paper's River Diversion has.
                pinned = first and last == activity.not_before
                rows[-1].append(rows[-1][-1] if pinned else "" if last is None else day_cell(calendar.last_day(last)))
    return [Table("IMPOSED DATES", columns, rows, keys=len(activity_columns(instance)))] if rows else []


def schedule_fields(schedule: Sequence[Piece]) -> list[dict[str, object]]:
    return [piece._asdict() for piece in schedule]


def schedule_rows(instance: Instance, schedule: Sequence[Piece]) -> Iterator[Sequence[Cell]]:
    calendar = instance.calendar
    activities = {activity.id: activity for activity in instance.activities}
    yield [*Piece._fields, "name", *["start_date", "finish_date"] * bool(calendar), "source"]
    for piece in schedule:
        activity = activities[piece.activity]
        yield [
            *piece,
            activity.name,
            *iso_dates(calendar, activity, piece.start, piece.finish),
            instance.source,
        ]


def _by_activity(instance: Instance, schedule: Sequence[Piece], order: Order) -> list[tuple[Activity, list[Piece]]]:
    pieces = pieces_by_activity(schedule)
    listed = [(activity, pieces[activity.id]) for activity in instance.activities if activity.id in pieces]
    if order != "input":
        listed.sort(key=lambda entry: (order != "number" and entry[1][0].start, numbered_order(entry[0].id)))
    return listed


def schedule_table(instance: Instance, schedule: Sequence[Piece], order: Order, title: str = "SCHEDULE") -> Table:
    """The paper's Table 4. An interrupted activity has a row for each piece."""
    calendar, group = instance.calendar, f"SCHEDULED {unit_of(instance.calendar)}S"
    has_modes = any(len(activity.modes) > 1 for activity in instance.activities)
    columns = activity_columns(instance)
    keys = len(columns)
    columns += [*[Column("MODE")] * has_modes, Column("DURATION"), Column("SS", group), Column("SF", group)]
    columns += [Column("SS", "SCHEDULED DATES"), Column("SF", "SCHEDULED DATES")] * bool(calendar)
    cells = activity_cells(instance)
    rows = []
    for activity, pieces in _by_activity(instance, schedule, order):
        for number, (_, mode, start, finish) in enumerate(pieces):
            row = cells(activity._replace(name="  (RESUMED)") if number else activity)
            row += [*[mode] * has_modes, finish - start, *periods_of(start, finish, activity.not_before)[:2]]
            rows.append([*row, *(date_cells(calendar, activity, start, finish) if calendar else ())])
    return Table(title, columns, rows, keys=keys)


def schedule_bars(instance: Instance, schedule: Sequence[Piece], order: Order) -> BarChart:
    """Float here is what the links and dates leave after the scheduled start; resources may allow less."""
    times = {own.activity: own for own in analyse_network(as_scheduled(instance, schedule)).activities}
    bars = []
    for activity, pieces in _by_activity(instance, schedule, order):
        slack = min(times[name].total_float for name in (activity.id, f"{activity.id}/{len(pieces)}") if name in times)
        spans = [(piece.start, piece.finish, piece.mode if len(activity.modes) > 1 else 0) for piece in pieces]
        bars.append(
            Bar(
                activity.id,
                activity.name,
                spans,
                slack <= 0,
                pieces[-1].finish + slack,
                activity.not_before,
                activity.finish_by,
            )
        )
    return BarChart(
        "BAR CHART, WITH THE FLOAT THAT LINKS AND DATES LEAVE",
        bars,
        makespan_of(schedule),
    )
