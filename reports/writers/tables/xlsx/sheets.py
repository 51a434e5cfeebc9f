"""The sheets of a plan's workbook."""

from bisect import bisect_right
from datetime import date
from typing import Any, Literal

from .....engine.model.plan import Outline, Plan
from .....engine.model.plan.working_time import moment_of
from .....engine.plans.schedule import PlanSchedule
from .....engine.plans.usage import Load, interval_starts, workloads_of
from .....parsers.tables.stored_sheet import PLAN_SHEET, STORED_SHEET, Stored, as_text
from ....spreadsheet import HEADING, Spreadsheet, Value, cell_value
from ...own_formats import plan_json
from ...plans.fitting.draft import PlanDraft
from .table import PER_CENT_HEADING, columns_of, days_of

_SUMMARY, _FINISHED, _CRITICAL, _OTHER = "#303030", "#A6A6A6", "#C0392B", "#5B8CC4"
_OVERLOADED = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
_DEEPEST_GROUP = 7
_NAME_COLUMN, _LABEL_COLUMNS = 1, 2
_MOST_BAR_COLUMNS = 130
_AXIS_FORMATS = {"day": "d mmm yy", "week": "d mmm yy", "month": "mmm yyyy"}


def write(draft: PlanDraft) -> bytes:
    plan, schedule = draft.plan, draft.schedule()
    book, outline = Spreadsheet(), Outline(plan.tasks)
    shown = _plan_sheet(book, plan, outline, schedule)
    if schedule:
        _bar_sheet(book, schedule)
        _usage_sheet(book, schedule)
    hidden = book.sheet(STORED_SHEET)
    table = [[as_text(cell_value(value)) for value in row] for row in shown]
    for row, text in enumerate(Stored(plan_json.one_line(plan), table).cells()):
        book.put(hidden, row, 0, text)
    hidden.hide()
    return book.finished()


def _group_rows(sheet: Any, outline: Outline) -> None:
    sheet.outline_settings(visible=True, symbols_below=False)
    for row, depth in enumerate(outline.depths, 1):
        if depth:
            sheet.set_row(row, None, None, {"level": min(depth, _DEEPEST_GROUP)})


def _plan_sheet(book: Spreadsheet, plan: Plan, outline: Outline, schedule: PlanSchedule | None) -> list[list[Value]]:
    """Returns what it wrote, with the headings."""
    sheet, columns = book.sheet(PLAN_SHEET), columns_of(plan, outline, schedule)
    headings: list[Value] = [heading for heading, _ in columns]
    rows = [list(row) for row in zip(*(cells for _, cells in columns))]
    book.head(sheet, headings, rows, _LABEL_COLUMNS)
    _group_rows(sheet, outline)
    for row, (task, cells) in enumerate(zip(plan.tasks, rows)):
        for column, value in enumerate(cells):
            style: dict[str, object] = {"bold": True, "bg_color": "#E8EDF3"} if task.summary else {}
            if column == _NAME_COLUMN:
                style["indent"] = min(outline.depths[row], _DEEPEST_GROUP)
            elif not isinstance(value, str):
                style["align"] = "center"
            if headings[column] == PER_CENT_HEADING:
                style["num_format"] = "0%"
            book.put(sheet, row + 1, column, value, **style)
    return [headings, *rows]


def _bar_interval(days: int) -> Literal["day", "week", "month"]:
    """What one column of the bar chart stands for."""
    if days <= _MOST_BAR_COLUMNS:
        return "day"
    return "week" if days <= 7 * _MOST_BAR_COLUMNS else "month"


def _bar_sheet(book: Spreadsheet, schedule: PlanSchedule) -> None:
    """The bars are coloured cells, so that they fold with the outline and print with their rows."""
    sheet, tasks = book.sheet("Bars"), schedule.plan.tasks
    first, last = moment_of(schedule.start).date(), moment_of(schedule.finish).date()
    days = (last - first).days
    by = _bar_interval(days)
    starts: list[date] = list(interval_starts(first, last, by))[:-1]
    intervals_per_column = len(starts) // (_MOST_BAR_COLUMNS + 2) + 1
    starts = starts[::intervals_per_column]
    book.head(
        sheet,
        ["ID", "Name (red is critical, grey is finished)"],
        [(task.id, task.name) for task in tasks],
        _LABEL_COLUMNS,
    )
    sheet.set_row(0, 58)
    sheet.set_column(_LABEL_COLUMNS, _LABEL_COLUMNS + len(starts), 2.3)
    for column, day in enumerate(starts, _LABEL_COLUMNS):
        book.put(sheet, 0, column, day, **HEADING, rotation=90, font_size=8, num_format=_AXIS_FORMATS[by])
    _group_rows(sheet, schedule.outline)
    for row, task in enumerate(tasks):
        book.put(sheet, row + 1, 0, task.id, bold=task.summary)
        indent = min(schedule.outline.depths[row], _DEEPEST_GROUP)
        book.put(sheet, row + 1, _NAME_COLUMN, task.name, bold=task.summary, indent=indent)
        if not (first_and_last := days_of(schedule, row)):
            continue
        left, right = (_LABEL_COLUMNS + max(0, bisect_right(starts, day) - 1) for day in first_and_last)
        colour = _colour(schedule, row)
        if not task.duration and not task.summary:
            book.put(sheet, row + 1, left, "◆", font_color=colour, align="center")
            continue
        for column in range(left, right + 1):
            book.put(sheet, row + 1, column, None, bg_color=colour, top=2, bottom=2, border_color="white")


def _colour(schedule: PlanSchedule, row: int) -> str:
    task = schedule.plan.tasks[row]
    if task.summary or task.is_finished:
        return _SUMMARY if task.summary else _FINISHED
    return _CRITICAL if schedule.is_critical(row) else _OTHER


def _usage_sheet(book: Spreadsheet, schedule: PlanSchedule) -> None:
    by, workloads = workloads_of(schedule, schedule.early, None)
    used = [
        resource for resource in schedule.plan.resources if any(load.hours for load in workloads.get(resource.id, ()))
    ]
    if not used:
        return
    sheet = book.sheet("Usage")
    intervals: list[tuple[Load, ...]] = list(zip(*(workloads[resource.id] for resource in used)))
    headings = [f"Hours by {by} (red is overloaded)", *(resource.name or resource.id for resource in used)]
    book.head(sheet, headings, [], frozen_columns=1)
    for row, loads in enumerate(intervals, 1):
        book.put(sheet, row, 0, loads[0].first_day, align="left")
        for column, load in enumerate(loads, 1):
            style = _OVERLOADED if load.over_hours else {}
            book.put(sheet, row, column, round(load.hours, 2) or None, align="center", **style)
