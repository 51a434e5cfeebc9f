"""The report of the network analysis (P1): early and late times, and floats."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...engine.model import Activity, Instance, Link
from ...engine.network.critical_path import ActivityTimes, NetworkResult
from ..document import Bar, BarChart, Block, Column, Document, Notes, Table, document_for, numbered_order
from ..periods import day_cell, duration_facts, unit_of
from ..text import Cell
from .activities import activity_cells, activity_columns, bar_of, date_cells, imposed_dates, iso_dates, period_cells
from .presentation import Contents, Order, Presentation, notes

_LONGEST_CALENDAR = 20_000  # periods
DATE_HEADINGS = ("early_start_date", "early_finish_date", "late_start_date", "late_finish_date")
SORT_FIELDS = {"start": "early_start", "late-start": "late_start", "float": "total_float"}

Entries = Sequence[tuple[Activity, ActivityTimes]]


def present(instance: Instance, result: NetworkResult, contents: Contents) -> Presentation:
    def fields() -> dict[str, object]:
        activities = [times._asdict() for times in result.activities]
        return {
            "duration": result.duration,
            **({"reason": result.reason} if result.reason else {}),
            "activities": activities,
        }

    def rows() -> Iterator[Sequence[Cell]]:
        calendar = instance.calendar
        dates = DATE_HEADINGS if calendar else ()
        yield [*ActivityTimes._fields, "name", *dates, "source"]
        for activity, times in _sorted(instance, result, contents.order):
            early = iso_dates(instance, activity, times.early_start, times.early_finish)
            late = iso_dates(instance, activity, times.late_start, times.late_finish)
            yield [*times, activity.name, *early, *late, result.source]

    return Presentation(fields, rows, lambda: _document(instance, result, contents))


def _sorted(instance: Instance, result: NetworkResult, order: Order) -> Entries:
    entries = list(zip(instance.activities, result.activities))
    if order != "input":
        field = SORT_FIELDS.get(order)

        def key(entry: tuple[Activity, ActivityTimes]) -> tuple[int, object]:
            activity, times = entry
            return getattr(times, field) if field else 0, numbered_order(activity.id)

        entries.sort(key=key)
    return entries


def _document(instance: Instance, result: NetworkResult, contents: Contents) -> Document:
    prints = contents.prints
    if prints is None:
        prints = instance.listing.prints if instance.listing and instance.listing.prints is not None else ("dates",)
    entries = _sorted(instance, result, contents.order)
    blocks: list[Block] = notes("INFEASIBLE", [result.reason] if result.reason else [])
    blocks += [_times(instance, entries, with_dates="dates" in prints), *imposed_dates(instance)]
    if contents.bars:
        chart = BarChart("BAR CHART AT EARLY START", [_bar(instance, *entry) for entry in entries], result.duration)
        blocks.insert(0 if contents.drawn else len(blocks), chart)
    if "successors" in prints:
        blocks.append(_successors(instance, entries))
    if "steps" in prints:
        blocks.append(steps_table([times for _, times in entries]))
    if "calendar" in prints:
        blocks.append(_calendar(instance, result.duration))
    critical = sum(times.total_float <= 0 for times in result.activities)
    counts = [
        ("ACTIVITIES:", str(len(entries))),
        ("CRITICAL:", str(critical)),
        ("LINKS:", str(len(instance.links))),
    ]
    if any(len(activity.modes) > 1 for activity in instance.activities):
        counts.append(("MODES:", "THE SHORTEST"))
    facts = [duration_facts(instance, result.duration), counts]
    return document_for(instance, "P1  NETWORK ANALYSIS", facts, blocks + notes("WARNINGS", result.warnings))


def _bar(instance: Instance, activity: Activity, times: ActivityTimes) -> Bar:
    return bar_of(
        instance, activity, [(times.early_start, times.early_finish, 0)], times.total_float, times.late_finish
    )


def _times(instance: Instance, entries: Entries, *, with_dates: bool) -> Table:
    calendar = instance.calendar if with_dates else None
    columns = activity_columns(instance)
    keys = len(columns)
    ends = ("ES", "EF", "LS", "LF")
    columns += [Column("DUR"), *(Column(end, f"{unit_of(instance.calendar)}S") for end in ends)]
    columns += [Column(name, "FLOAT") for name in ("TF", "FF", "BF", "")]
    if calendar:
        columns += [Column(end, "DATES") for end in ends]
    cells = activity_cells(instance)
    rows = []
    for activity, times in entries:
        spans = (times.early_start, times.early_finish), (times.late_start, times.late_finish)
        row = [*cells(activity), times.early_finish - times.early_start]
        row += [period for span in spans for period in period_cells(instance, activity, *span)]
        row += [times.total_float, times.free_float, times.back_float, "*" if times.total_float <= 0 else ""]
        if calendar:
            row += [day for span in spans for day in date_cells(instance, activity, *span)]
        rows.append(row)
    legend = "E EARLY, L LATE; S START, F FINISH; TF TOTAL, FF FREE, BF BACK FLOAT; * CRITICAL"
    return Table("ACTIVITY TIMES", columns, rows, keys=keys, legend=legend)


def _link_in_brief(link: Link) -> str:
    if not isinstance(link.lag, int):
        return f"{link.target}({link.type},BY-MODE)"
    kind = "" if link.type == "FS" else link.type
    lag = f"{link.lag:+}" if link.lag else ""
    return f"{link.target}({kind}{lag})" if kind or lag else link.target


def _successors(instance: Instance, entries: Entries) -> Table:
    following: dict[str, list[str]] = defaultdict(list)
    for link in sorted(instance.links, key=lambda link: numbered_order(link.target)):
        following[link.source].append(_link_in_brief(link))
    columns, cells = activity_columns(instance), activity_cells(instance)
    rows = [[*cells(activity), " ".join(following[activity.id])] for activity, _ in entries]
    heading = Column("SUCCESSORS (LAG)", kind="text")
    return Table("SUCCESSORS", [*columns, heading], rows, keys=len(columns), legend="A NEGATIVE LAG IS AN OVERLAP")


def steps_table(activities: Sequence[ActivityTimes]) -> Table:
    steps: dict[int, list[str]] = defaultdict(list)
    for times in activities:
        steps[times.step].append(times.activity)
    rows = [[step, " ".join(members)] for step, members in sorted(steps.items())]
    return Table("SEQUENCE STEPS", [Column("STEP"), Column("ACTIVITIES", kind="text")], rows, keys=1)


def _calendar(instance: Instance, duration: int) -> Block:
    calendar, title = instance.calendar, "PROJECT CALENDAR"
    if calendar is None:
        return Notes(title, ["THE PROJECT HAS NO START DATE; --start GIVES IT ONE."])
    if duration > _LONGEST_CALENDAR:
        return Notes(title, [f"NOT PRINTED: IT HAS MORE THAN {_LONGEST_CALENDAR} {unit_of(calendar)}S."])
    across = 5
    rows = []
    for first in range(1, duration + 1, across):
        row: list[object] = []
        for period in range(first, first + across):
            row += [period, day_cell(calendar.first_day(period))] if period <= duration else ["", ""]
        rows.append(row)
    return Table(title, [Column(unit_of(calendar)), Column("BEGINS")] * across, rows, keys=2 * across)
