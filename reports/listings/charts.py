"""Histograms and bar charts made of characters."""

from collections.abc import Iterator, Sequence

from ...engine.model import Calendar
from ...engine.model.arithmetic import ceil_div
from ...engine.model.wording import width_of
from ..document import Bar, BarChart, BoxPlot, Histogram, amount
from ..periods import short_date, unit_of
from ..text import visible
from .tables import Panel, fact_lines, padded, wrapped

_TALLEST = 20  # rows of a histogram
_MOST_STRIPS = 4  # A histogram that would need more strips than this is scaled down to one strip.
_TICK = 10  # columns from one tick of the ruler to the next


def _axis(first: int, columns: int, scale: int, calendar: Calendar | None, margin: int) -> list[str]:
    """A ruler with the period, and its first day, at each tick."""
    periods = [(first + column) * scale + 1 for column in range(columns)]
    labels = {unit_of(calendar): [str(period) for period in periods]}
    if calendar:
        labels["DATE"] = [short_date(calendar.first_day(period)).strip() for period in periods]
    longest = max(len(label) for row in labels.values() for label in row)
    step = _TICK * ceil_div(longest + 1, _TICK)
    ruler = " " * margin + "".join("-" if column % step else "+" for column in range(columns))
    ticks = range(0, max(1, columns - longest + 1) if columns > 3 * step else columns, step)
    rows = [name.rjust(margin - 1) + " " + "".join(row[at].ljust(step) for at in ticks) for name, row in labels.items()]
    return [ruler, *rows]


def _scale_note(scale: int, calendar: Calendar | None) -> str:
    return f"  A COLUMN IS {scale} {unit_of(calendar)}S" if scale > 1 else ""


def _units_per_row(top: int) -> int:
    """The least of 1, 2, 5, 10, 20, 50 and so on with which `top` units fit in the tallest histogram."""
    round_numbers: Iterator[int] = (digit * 10**power for power in range(40) for digit in (1, 2, 5))
    return next(units for units in round_numbers if units * _TALLEST >= top)


def histogram_panels(chart: Histogram, calendar: Calendar | None, width: int) -> list[Panel]:
    """Where a column or a row stands for several, it shows the peak, and an overload is never rounded away."""
    duration = chart.stretches[-1].finish
    top = max(1, *(max(stretch.usage, stretch.production) for stretch in chart.stretches))
    row_units = _units_per_row(top)
    height = ceil_div(top, row_units)
    margin = max(len(str(height * row_units)), 6) + 2
    per_strip = (width - margin) // _TICK * _TICK
    scale = 1 if duration <= per_strip * _MOST_STRIPS else ceil_div(duration, per_strip)
    count = ceil_div(duration, scale)
    # For each column, the (overload, usage, production) of its worst period.
    worst: list[tuple[int, int, int]] = [(0, 0, 0)] * count
    for start, finish, usage, production in chart.stretches:
        over = max(0, usage - production) if chart.has_production else 0
        for column in range(start // scale, ceil_div(finish, scale)):
            worst[column] = max(worst[column], (over, usage, production))

    def mark(row: int, over: int, usage: int, production: int) -> str:
        used, level = ceil_div(usage, row_units), ceil_div(production, row_units)
        if row <= used:
            return "X" if over and (row > level or row == used) else "*"
        return "-" if row == level else " "

    strips = []
    for first in range(0, count, per_strip):
        columns = worst[first : first + per_strip]
        rows = [
            f"{row * row_units:>{margin - 2}} |" + "".join(mark(row, *column) for column in columns)
            for row in range(height, 0, -1)
        ]
        strips.append(["", *rows, *_axis(first, len(columns), scale, calendar, margin)])
    legend = "* USAGE  - PRODUCTION  X OVERLOAD" if chart.has_production else "* USAGE"
    legend += _scale_note(scale, calendar)
    heading = [*wrapped(visible(chart.title), width), *fact_lines(chart.facts, width), legend]
    return [Panel(heading, strips)]


def bar_panels(chart: BarChart, calendar: Calendar | None, width: int) -> list[Panel]:
    ids = [visible(bar.id) for bar in chart.bars]
    names = [visible(bar.name) for bar in chart.bars]
    id_width = max([6, *map(width_of, ids)])
    name_width = min(max([0, *map(width_of, names)]), width // 4)
    margin = id_width + 2 + (name_width + 1 if name_width else 0)
    scale = max(1, ceil_div(chart.duration, max(_TICK, width - margin)))
    count = max(1, ceil_div(chart.duration, scale))
    entries = []
    for bar, identifier, name in zip(chart.bars, ids, names):
        first, *more = wrapped(name, max(1, name_width))
        label = padded(padded(identifier, id_width, right=True) + " " + first, margin - 1)
        further = [padded(" " * (id_width + 1) + line, margin - 1) + "|" for line in more]
        entries.append([f"{label}|{_bar(bar, count, scale)}", *further])
    ruler, *labels = _axis(0, count, scale, calendar, margin)
    legend = _bar_legend(chart.bars) + _scale_note(scale, calendar)
    return [Panel([chart.title, *wrapped(legend, width), "", *labels, ruler], entries)]


def _bar_legend(bars: Sequence[Bar]) -> str:
    keys = {
        "# CRITICAL": any(bar.critical for bar in bars),
        "= WORK": any(not bar.critical and not bar.shows_mode for bar in bars),
        "1-9 MODE": any(bar.shows_mode for bar in bars),
        ". FLOAT": any(bar.float_until for bar in bars),
        "~ BREAK": any(len(bar.pieces) > 1 for bar in bars),
        "M MILESTONE": any(bar.start == bar.finish for bar in bars),
    }
    return "  ".join(key for key, used in keys.items() if used)


def _bar(bar: Bar, count: int, scale: int) -> str:
    cells = [" "] * count

    def fill(start: int, finish: int, mark: str) -> None:
        if finish > start:
            first, last = start // scale, min(count, ceil_div(finish, scale))
            cells[first:last] = mark * (last - first)

    start, finish = bar.start, bar.finish
    fill(finish, bar.float_until or 0, ".")
    fill(start, finish, "~")
    work_mark = "#" if bar.critical else "="
    for begin, end, mode in bar.pieces:
        fill(begin, end, str(mode) if 0 < mode < 10 else work_mark)
    if start == finish:
        time = start - 1 if bar.closes else start
        cells[min(count - 1, time // scale)] = "M"
    return "".join(cells)


def box_panels(chart: BoxPlot, width: int) -> list[Panel]:
    least = min(min([box.low, *box.outliers]) for box in chart.boxes)
    most = max(max([box.high, *box.outliers]) for box in chart.boxes)
    names = [wrapped(visible(box.group), width // 3) for box in chart.boxes]
    margin = max(width_of(line) for lines in names for line in lines) + 2
    count = width - margin

    def column(value: float) -> int:
        return round((value - least) / (most - least or 1) * (count - 1))

    entries = []
    for box, (first, *more) in zip(chart.boxes, names):
        cells = [" "] * count
        for begin, end, mark in ((box.low, box.high, "-"), (box.first_quartile, box.third_quartile, "=")):
            cells[column(begin) : column(end) + 1] = mark * (column(end) - column(begin) + 1)
        for outlier in box.outliers:
            cells[column(outlier)] = "o"
        cells[column(box.median)] = "M"
        entries.append([padded(first, margin) + "".join(cells), *more])
    scale = " " * margin + amount(least) + amount(most).rjust(count - len(amount(least)))
    heading = [*wrapped(visible(chart.title), width), "M MEDIAN  = MIDDLE HALF  - USUAL RANGE  o OUTLIER", "", scale]
    return [Panel([*heading, " " * margin + "+" + "-" * (count - 2) + "+"], entries)]
