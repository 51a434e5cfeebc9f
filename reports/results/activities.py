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
    return [Column("NO"), Column("ACTIVITY", kind="text")] if named else [Column("NO")]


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
    if calendar:
        columns += [Column("FROM", "DATES"), Column("BY", "DATES")]
    cells = activity_cells(instance)
    rows = []
    for activity in sorted(instance.activities, key=lambda activity: numbered_order(activity.id)):
        not_before, finish_by = activity.not_before, activity.finish_by
        if not_before or finish_by is not None:
            rows.append(
                [*cells(activity), not_before + 1 if not_before else "", "" if finish_by is None else finish_by]
            )
            if calendar:
                since = date_cells(instance, activity, not_before, not_before)[0] if not_before else ""
                until = "" if finish_by is None else day_cell(calendar.last_day(finish_by))
                # A milestone that is fixed by both its dates has one date, as the paper's River Diversion has.
                rows[-1] += [since, since if not_before and finish_by == not_before else until]
    return [Table("IMPOSED DATES", columns, rows, keys=len(activity_columns(instance)))] if rows else []


def schedule_fields(schedule: Sequence[Piece]) -> list[dict[str, object]]:
    return [piece._asdict() for piece in schedule]


def schedule_rows(instance: Instance, schedule: Sequence[Piece]) -> Iterator[Sequence[Cell]]:
    calendar = instance.calendar
    activities = {activity.id: activity for activity in instance.activities}
    dates = ["start_date", "finish_date"] if calendar else []
    yield [*Piece._fields, "name", *dates, "source"]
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
    listed = [activity for activity in instance.activities if activity.id in pieces]
    if order == "number":
        listed.sort(key=lambda activity: numbered_order(activity.id))
    elif order != "input":
        listed.sort(key=lambda activity: (pieces[activity.id][0].start, numbered_order(activity.id)))
    return [(activity, pieces[activity.id]) for activity in listed]


def schedule_table(instance: Instance, schedule: Sequence[Piece], order: Order, title: str = "SCHEDULE") -> Table:
    """The paper's Table 4. An interrupted activity has a row for each piece."""
    calendar, group = instance.calendar, f"SCHEDULED {unit_of(instance.calendar)}S"
    has_modes = any(len(activity.modes) > 1 for activity in instance.activities)
    columns = activity_columns(instance)
    keys = len(columns)
    if has_modes:
        columns.append(Column("MODE"))
    columns += [Column("DURATION"), Column("SS", group), Column("SF", group)]
    if calendar:
        columns += [Column("SS", "SCHEDULED DATES"), Column("SF", "SCHEDULED DATES")]
    cells = activity_cells(instance)
    rows = []
    for activity, pieces in _by_activity(instance, schedule, order):
        for number, (_, mode, start, finish) in enumerate(pieces):
            row = cells(activity._replace(name="  (RESUMED)") if number else activity)
            if has_modes:
                row.append(mode)
            row += [finish - start, *period_cells(instance, activity, start, finish)]
            rows.append([*row, *date_cells(instance, activity, start, finish)])
    return Table(title, columns, rows, keys=keys)


def schedule_bars(instance: Instance, schedule: Sequence[Piece], order: Order) -> BarChart:
    """Float here is what the links and dates leave after the scheduled start; resources may allow less."""
    times = {entry.activity: entry for entry in analyse_network(as_scheduled(instance, schedule)).activities}
    bars = []
    for activity, pieces in _by_activity(instance, schedule, order):
        last_piece = f"{activity.id}/{len(pieces)}"
        slack = min(times[name].total_float for name in (activity.id, last_piece) if name in times)
        spans = [(piece.start, piece.finish, piece.mode if len(activity.modes) > 1 else 0) for piece in pieces]
        bars.append(bar_of(instance, activity, spans, slack, pieces[-1].finish + slack))
    return BarChart(
        "BAR CHART, WITH THE FLOAT THAT LINKS AND DATES LEAVE",
        bars,
        makespan_of(schedule),
    )
