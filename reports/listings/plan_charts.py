"""A plan's bar chart and its resources' hours, made of characters."""

import math
from collections.abc import Sequence

from ...engine.model.wording import width_of
from ..date_axis import Tick, coarse_and_fine_ticks
from ..periods import short_date
from ..plan_blocks import LoadChart, PlanBar, PlanChart
from ..text import visible
from .tables import Panel, fact_lines, indented, padded, wrapped

_LABEL_ROOM = 4  # columns for one label of the axis
_FEWEST_COLUMNS = 10
_TOLERANCE = 1e-9  # keeps a float's rounding error from adding a column


class _Columns:
    """Each column stands for a whole number of days."""

    def __init__(self, chart: PlanChart, most: int) -> None:
        self.first = chart.first_day.toordinal()
        days = chart.last_day.toordinal() + 1 - self.first
        self.days = math.ceil(days / most)
        self.count = math.ceil(days / self.days)

    def of(self, time: float) -> int:
        return max(0, min(self.count - 1, int((time - self.first) // self.days)))

    def between(self, start: float, finish: float) -> range:
        return range(self.of(start), max(self.of(start), self.of(math.ceil(finish) - 1)) + 1)

    def labels(self, ticks: Sequence[Tick]) -> str:
        """A line of the axis. A label that would run into the next one is left out."""
        line = ""
        for tick, following in zip(ticks, [*ticks[1:], None]):
            if following is None or self.of(following.day) - self.of(tick.day) > len(tick.text):
                line = line.ljust(self.of(tick.day)) + tick.text.upper()
        return line


def plan_bar_panels(chart: PlanChart, width: int) -> list[Panel]:
    ids = [visible(bar.id) for bar in chart.bars]
    id_width = max([2, *map(width_of, ids)])
    name_width = min(max([1, *(width_of(indented(bar.name, width)[0]) for bar in chart.bars)]), width // 3)
    margin = id_width + name_width + 3
    columns = _Columns(chart, max(_FEWEST_COLUMNS, width - margin))
    background = _background(chart, columns)
    entries = []
    for bar, identifier in zip(chart.bars, ids):
        first, *more = indented(bar.name, name_width)
        line = (
            f"{padded(identifier, id_width, right=True)} {padded(first, name_width)} |{_bar(bar, columns, background)}"
        )
        entries.append([line, *(f"{' ' * id_width} {padded(rest, name_width)} |" for rest in more)])
    coarse, fine = coarse_and_fine_ticks(chart.first_day, chart.last_day, columns.count / _LABEL_ROOM)
    marked = {columns.of(tick.day) for tick in fine or coarse}
    ruler = "".join("+" if column in marked else "-" for column in range(columns.count))
    axis = [(" " * margin + line)[:width] for line in (columns.labels(coarse), columns.labels(fine), ruler) if line]
    return [Panel([chart.title, *wrapped(_legend(chart, columns), width), "", *axis], entries)]


def _background(chart: PlanChart, columns: _Columns) -> list[str]:
    cells = [" "] * columns.count
    for since, until in chart.days_off:
        whole_columns = range(
            math.ceil((since - columns.first) / columns.days), (until - columns.first) // columns.days
        )
        for column in whole_columns:
            cells[column] = ":"
    if chart.status_date:
        cells[columns.of(math.ceil(chart.status_date) - 1)] = "!"
    return cells


def _bar(bar: PlanBar, columns: _Columns, background: Sequence[str]) -> str:
    cells = list(background)

    def fill(start: float, finish: float, mark: str) -> None:
        for column in columns.between(start, finish):
            cells[column] = mark

    if bar.float_until:
        fill(bar.start, bar.float_until, ".")
    if bar.baseline:
        fill(*bar.baseline, "_")
    if bar.kind == "milestone":
        cells[columns.of(math.ceil(bar.start) - 1 if bar.closes else bar.start)] = "M"
    else:
        work_mark = "#" if bar.critical else "="
        fill(bar.start, bar.finish, "+" if bar.kind == "summary" else work_mark)
        if bar.done_until:
            fill(bar.start, bar.done_until, "*")
    return "".join(cells)


def _legend(chart: PlanChart, columns: _Columns) -> str:
    bars = chart.bars
    keys = {
        "# CRITICAL": any(bar.critical for bar in bars),
        "= WORK": any(not bar.critical and bar.kind == "task" for bar in bars),
        "* DONE": any(bar.done_until for bar in bars),
        "+ SUMMARY": any(bar.kind == "summary" for bar in bars),
        "M MILESTONE": any(bar.kind == "milestone" for bar in bars),
        ". FLOAT": any(bar.float_until for bar in bars),
        "_ BASELINE": any(bar.baseline for bar in bars),
        ": DAYS OFF": ":" in _background(chart, columns),
        "! STATUS DATE": bool(chart.status_date),
        f"A COLUMN IS {columns.days} DAYS": columns.days > 1,
    }
    return "  ".join(key for key, used in keys.items() if used)


def load_panels(chart: LoadChart, width: int) -> list[Panel]:
    """A line for each interval in which the resource works or could. An overload is never rounded away."""
    loads = [load for load in chart.loads if load.hours or load.available_hours]
    labels = [f"{short_date(load.first_day):>10} {load.hours:>9.1f} |" for load in loads]
    room = width - max(map(len, labels), default=0) - 1
    hours_per_column = max([1e-9, *(max(load.hours, load.available_hours) for load in loads)]) / room
    entries = []
    for load, text in zip(loads, labels):
        over = math.ceil(load.over_hours / hours_per_column - _TOLERANCE)
        within = max(0, math.ceil(load.hours / hours_per_column - _TOLERANCE) - over)
        entries.append([text + ("*" * within + "X" * over).ljust(round(load.available_hours / hours_per_column), "-")])
    legend = "* WORK  X OVER CAPACITY AT THE TIME  - AVAILABLE"
    heading = [*wrapped(visible(chart.title), width), *fact_lines(chart.facts, width), legend, ""]
    return [Panel([*heading, f"{'FROM':>10} {'HOURS':>9}"], entries)]
