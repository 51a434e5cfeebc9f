"""Charts along the project's time: the Gantt chart and resource histograms."""

from collections.abc import Iterator, Sequence

from ...engine.model import Calendar
from ...engine.model.wording import width_of
from ..document import Bar, BarChart, Histogram
from ..periods import unit_of
from ..text import visible
from .svg import WIDTH, Scale, label, path, picture, shape, tick_text

ROW_HEIGHT = 17  # pixels
ROWS_PER_PICTURE = 50
_LONGEST_LABEL = 44  # characters
CHARACTER_WIDTH = 6.9  # pixels


def _time_axis(time: Scale, calendar: Calendar | None, top: float, bottom: float, text_at: float) -> Iterator[str]:
    """Ticks are at the ends of periods, each with the day on which the next begins."""
    for tick in map(int, time.ticks(9 if calendar or time.most > 99_999 else 16, whole=True)):
        yield shape("line", "grid", x1=time(tick), x2=time(tick), y1=top, y2=bottom)
        yield label(time(tick), text_at, tick_text(tick), "middle")
        if day := calendar and calendar.first_day(tick + 1):
            yield label(time(tick), text_at + 13, day.isoformat(), "middle faint")
    yield label(time.begin - 14, text_at, f"{unit_of(calendar).lower()}s", "end faint")


def shortened(text: str) -> str:
    text = visible(text)
    if width_of(text) <= _LONGEST_LABEL:
        return text
    return next(text[:end] for end in range(_LONGEST_LABEL, 0, -1) if width_of(text[:end]) < _LONGEST_LABEL) + "…"


def gantt(chart: BarChart, calendar: Calendar | None) -> Iterator[str]:
    """In pictures of fifty rows, each with its own axis, so that a long chart prints on whole pages."""
    names = [shortened(f"{bar.id}  {bar.name}".strip()) for bar in chart.bars]
    time = Scale(0, chart.duration, max(70, 20 + CHARACTER_WIDTH * max(map(width_of, names), default=0)), WIDTH - 36)
    top = 34 if calendar else 21
    for first in range(0, len(names), ROWS_PER_PICTURE):
        rows = list(zip(chart.bars, names))[first : first + ROWS_PER_PICTURE]
        bottom = top + ROW_HEIGHT * len(rows)
        parts = [
            shape("rect", "stripe", x=0, y=top + ROW_HEIGHT * n, width=WIDTH, height=ROW_HEIGHT)
            for n in range(0, len(rows), 2)
        ]
        parts += _time_axis(time, calendar, top - 3, bottom, 12)
        for number, (bar, name) in enumerate(rows):
            parts += [
                label(4, top + ROW_HEIGHT * number + 12.5, name),
                *_bar(bar, time, top + ROW_HEIGHT * (number + 0.5)),
            ]
        yield picture(chart.title, bottom + 2, parts)


def _bar(bar: Bar, time: Scale, middle: float) -> Iterator[str]:
    start, finish = bar.start, bar.finish
    style = "critical" if bar.critical else "work"
    name = f"{bar.id} {bar.name}".strip()
    if bar.float_until and bar.float_until > finish:
        yield shape(
            "rect",
            "float",
            f"float {bar.float_until - finish}",
            x=time(finish),
            y=middle - 2,
            width=time(bar.float_until) - time(finish),
            height=4,
        )
    if len(bar.pieces) > 1:
        yield shape("line", "break", x1=time(start), x2=time(finish), y1=middle, y2=middle)
    for begin, end, mode in bar.pieces:
        hint = f"{name}: {begin} to {end}"
        if mode:
            hint += f", mode {mode}"
        left, width = time(begin), time(end) - time(begin)
        if end == begin:
            yield path(style, [(left - 5, middle), (left, middle - 5), (left + 5, middle), (left, middle + 5)], hint)
            continue
        yield shape("rect", style, hint, x=left, y=middle - 5.5, width=max(1, width), height=11)
        if mode and width >= 8:
            yield label(left + width / 2, middle + 3.5, mode, "middle mode")
    for date, side, what in ((bar.not_before or None, -5, "imposed start"), (bar.finish_by, 5, "imposed finish")):
        if date is not None and date <= time.most:
            yield path(
                "imposed",
                [(time(date), middle), (time(date) + side, middle - 6), (time(date) + side, middle + 6)],
                f"{what}: {date}",
            )


def gantt_keys(bars: Sequence[Bar]) -> dict[str, str]:
    """The styles in use, each with its meaning."""
    keys = {
        ("critical", "critical"): any(bar.critical for bar in bars),
        ("work", "not critical"): any(not bar.critical for bar in bars),
        ("float", "float"): any((bar.float_until or 0) > bar.finish for bar in bars),
        ("imposed", "imposed date"): any(bar.not_before or bar.finish_by is not None for bar in bars),
        ("break", "break"): any(len(bar.pieces) > 1 for bar in bars),
        ("", "A number is the mode."): any(bar.shows_mode for bar in bars),
    }
    return dict(key for key, used in keys.items() if used)


def histogram(chart: Histogram, calendar: Calendar | None) -> str:
    stretches, bottom = chart.stretches, 150
    time = Scale(0, stretches[-1].finish, 70, WIDTH - 36)
    level = Scale(0, max(max(stretch.usage, stretch.production) for stretch in stretches) * 1.05, bottom, 6)
    parts = list(_time_axis(time, calendar, 6, bottom + 4, bottom + 16))
    for tick in level.ticks(5, whole=True):
        parts += (
            shape("line", "grid", x1=time.begin, x2=time.end, y1=level(tick), y2=level(tick)),
            label(62, level(tick) + 4, tick_text(tick), "end"),
        )

    def outline(heights: Sequence[int]) -> list[tuple[float, float]]:
        return [
            (time(moment), level(height))
            for stretch, height in zip(stretches, heights)
            for moment in (stretch.start, stretch.finish)
        ]

    ground = [(time.end, bottom), (time.begin, bottom)]
    within = [
        min(stretch.usage, stretch.production) if chart.has_production else stretch.usage for stretch in stretches
    ]
    parts.append(path("work", outline(within) + ground, "usage"))
    for start, finish, usage, production in stretches:
        if chart.has_production and usage > production:
            size = {"width": max(1, time(finish) - time(start)), "height": level(production) - level(usage)}
            parts.append(shape("rect", "critical", f"{usage} of {production}", x=time(start), y=level(usage), **size))
    if chart.has_production:
        parts.append(path("production", outline([stretch.production for stretch in stretches]), "production"))
    return picture(chart.title, bottom + (36 if calendar else 23), parts)
