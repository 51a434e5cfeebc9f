"""Activities and schedules as rows, tables and bars, for every report that shows them."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from ...engine.model import Activity, Instance, Piece
from ...engine.model.instance import closes_period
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


def period_cells(instance: Instance, activity: Activity, start: int, finish: int) -> tuple[int, int]:
    return periods_of(start, finish, closes=closes_period(instance, activity, start))


def _days(instance: Instance, activity: Activity, start: int, finish: int) -> Sequence[date | None]:
    calendar = instance.calendar
    return dates_of(calendar, start, finish, closes=closes_period(instance, activity, start)) if calendar else ()


def date_cells(instance: Instance, activity: Activity, start: int, finish: int) -> list[date | str]:
    return [day_cell(day) for day in _days(instance, activity, start, finish)]


def iso_dates(instance: Instance, activity: Activity, start: int, finish: int) -> list[Cell]:
    return [day.isoformat() if day else None for day in _days(instance, activity, start, finish)]


def bar_of(
    instance: Instance, activity: Activity, pieces: Sequence[tuple[int, int, int]], total_float: int, float_until: int
) -> Bar:
    closes = closes_period(instance, activity, pieces[0][0])
    dates = activity.not_before, activity.finish_by
    return Bar(activity.id, activity.name, pieces, total_float <= 0, float_until, *dates, closes)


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
        held, last = activity.not_before, activity.finish_by
        if held or last is not None:
            rows.append([*cells(activity), held + 1 if held else "", "" if last is None else last])
            if calendar:
                since = date_cells(instance, activity, held, held)[0] if held else ""
                until = "" if last is None else day_cell(calendar.last_day(last))
                # A milestone that is held from both sides has one date, as the paper's River Diversion has.
                rows[-1] += [since, since if held and last == held else until]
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
            *iso_dates(instance, activity, piece.start, piece.finish),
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
            row += [*[mode] * has_modes, finish - start, *period_cells(instance, activity, start, finish)]
            rows.append([*row, *date_cells(instance, activity, start, finish)])
    return Table(title, columns, rows, keys=keys)


def schedule_bars(instance: Instance, schedule: Sequence[Piece], order: Order) -> BarChart:
    """Float here is what the links and dates leave after the scheduled start; resources may allow less."""
    times = {own.activity: own for own in analyse_network(as_scheduled(instance, schedule)).activities}
    bars = []
    for activity, pieces in _by_activity(instance, schedule, order):
        slack = min(times[name].total_float for name in (activity.id, f"{activity.id}/{len(pieces)}") if name in times)
        spans = [(piece.start, piece.finish, piece.mode if len(activity.modes) > 1 else 0) for piece in pieces]
        bars.append(bar_of(instance, activity, spans, slack, pieces[-1].finish + slack))
    return BarChart(
        "BAR CHART, WITH THE FLOAT THAT LINKS AND DATES LEAVE",
        bars,
        makespan_of(schedule),
    )
