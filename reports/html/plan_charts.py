"""Charts along the calendar: a plan's Gantt chart and its resources' hours."""

from collections.abc import Iterator, Sequence
from datetime import date

from ...engine.model.wording import width_of
from ...engine.plans.usage import Load
from ..date_axis import Tick, coarse_and_fine_ticks
from ..plan_blocks import Arrow, LoadChart, PlanBar, PlanChart
from .svg import WIDTH, Scale, label, path, picture, shape, tick_text
from .timelines import CHARACTER_WIDTH, ROW_HEIGHT, ROWS_PER_PICTURE, shortened

_DEEPEST_INDENT = 8  # outline levels
# Sizes in the picture's pixels.
_TOP = 34  # above the first row, for the axis
_INDENT = 10  # for each outline level
_LABEL_ROOM = 27  # for one label of the axis
_NARROWEST_DAY_OFF = 2.5  # narrower days off are not shaded


def _axis(time: Scale, first: date, last: date, top: float, bottom: float, text_at: float) -> Iterator[str]:
    coarse, fine = coarse_and_fine_ticks(first, last, (time.end - time.begin) / _LABEL_ROOM)
    for ticks, style, y in ((fine, "grid", text_at + 14), (coarse, "grid strong", text_at)):
        for tick, following in zip(ticks, [*ticks[1:], Tick(last.toordinal() + 1, "")]):
            x = time(tick.day)
            yield shape("line", style, x1=x, x2=x, y1=min(top, y - 10), y2=max(bottom, y + 2))
            room = (WIDTH if tick is coarse[-1] else time(following.day)) - x
            if room >= CHARACTER_WIDTH * len(tick.text):
                yield label(x + 2, y, tick.text, "faint" if ticks is fine else "bold")


def plan_gantt(chart: PlanChart) -> Iterator[str]:
    """In pictures of fifty rows, each with its own axis, so that a long chart prints on whole pages."""
    ids = [shortened(bar.id) for bar in chart.bars]
    names = [shortened(bar.name.text) for bar in chart.bars]
    id_width = 10 + CHARACTER_WIDTH * max(map(width_of, ids), default=0)
    indents = [id_width + 6 + _INDENT * min(bar.name.depth, _DEEPEST_INDENT) for bar in chart.bars]
    left = max([70, *(indent + CHARACTER_WIDTH * width_of(name) + 12 for indent, name in zip(indents, names))])
    time = Scale(chart.first_day.toordinal(), chart.last_day.toordinal() + 1, min(left, WIDTH / 2), WIDTH - 30)
    arrows = _arrows_by_picture(chart.arrows)
    for first in range(0, len(chart.bars), ROWS_PER_PICTURE):
        shown = range(first, min(len(chart.bars), first + ROWS_PER_PICTURE))
        bottom = _TOP + ROW_HEIGHT * len(shown)
        parts = [*_background(chart, time, len(shown)), *_axis(time, chart.first_day, chart.last_day, _TOP, bottom, 12)]
        for index in shown:
            bar, middle = chart.bars[index], _TOP + ROW_HEIGHT * (index - first + 0.5)
            parts.append(label(id_width - 4, middle + 4, ids[index], "end faint"))
            parts.append(label(indents[index], middle + 4, names[index], "bold" if bar.name.summary else ""))
            parts += _bar(bar, time, middle)
        parts += (part for arrow in arrows.get(first, ()) for part in _arrow(arrow, time, shown))
        if chart.status_date:
            x = time(chart.status_date)
            parts.append(shape("line", "status", "status date", x1=x, x2=x, y1=_TOP - 3, y2=bottom))
        yield picture(chart.title, bottom + 2, parts)


def _arrows_by_picture(arrows: Sequence[Arrow]) -> dict[int, list[Arrow]]:
    """The arrows that have an end in each picture, keyed by the picture's first row."""
    grouped: dict[int, list[Arrow]] = {}
    for arrow in arrows:
        for first in {row - row % ROWS_PER_PICTURE for row in (arrow.source, arrow.target)}:
            grouped.setdefault(first, []).append(arrow)
    return grouped


def _background(chart: PlanChart, time: Scale, rows: int) -> Iterator[str]:
    for row in range(0, rows, 2):
        yield shape("rect", "stripe", x=0, y=_TOP + ROW_HEIGHT * row, width=WIDTH, height=ROW_HEIGHT)
    for since, until in chart.days_off:
        if (width := time(until) - time(since)) >= _NARROWEST_DAY_OFF:
            yield shape("rect", "off", x=time(since), y=_TOP, width=width, height=ROW_HEIGHT * rows)


def _diamond(x: float, y: float, size: float) -> list[tuple[float, float]]:
    return [(x - size, y), (x, y - size), (x + size, y), (x, y + size)]


def _bar(bar: PlanBar, time: Scale, middle: float) -> Iterator[str]:
    left, right = time(bar.start), max(time(bar.finish), time(bar.start) + 1.5)
    style = "critical" if bar.critical else "work"
    hint = f"{bar.id} {bar.name.text}: {bar.hint}"
    if bar.float_until and bar.float_until > bar.finish:
        yield shape(
            "rect", "float", "float", x=right, y=middle - 2, width=max(0, time(bar.float_until) - right), height=2
        )
    if bar.baseline:
        begin, end = map(time, bar.baseline)
        yield shape("rect", "baseline", "baseline", x=begin, y=middle + 4.5, width=max(2, end - begin), height=3)
    if bar.kind == "summary":
        top, tip = middle - 5, min(4, (right - left) / 2)
        corners = [(left, top), (right, top), (right, top + 8), (right - tip, top + 4), (left + tip, top + 4)]
        yield path("summary", [*corners, (left, top + 8)], hint)
    elif bar.kind == "milestone":
        yield path("done" if bar.done_until else style, _diamond(left, middle - 1, 5), hint)
    else:
        yield shape("rect", style, hint, x=left, y=middle - 6, width=right - left, height=10)
        if bar.done_until:
            yield shape("rect", "done", hint, x=left, y=middle - 3, width=max(1, time(bar.done_until) - left), height=4)
    if bar.deadline:
        x = time(bar.deadline)
        yield path("imposed", [(x, middle), (x - 4, middle - 7), (x + 4, middle - 7)], "deadline")


def _arrow(arrow: Arrow, time: Scale, shown: range) -> Iterator[str]:
    """Along the source's row, then down or up to the target's bar. It stops at the picture's edge."""

    def height(row: int) -> float:
        return _TOP + ROW_HEIGHT * min(len(shown), max(0, row - shown.start + 0.5)) - 1

    direction = 1 if arrow.target > arrow.source else -1
    x, from_y = time(arrow.target_time) + 1, height(arrow.source)
    to_y = height(arrow.target) - (5 * direction if arrow.target in shown else 0)
    along = [(time(arrow.source_time), from_y)] if arrow.source in shown else []
    yield path("link waits" if arrow.by_resource else "link", [*along, (x, from_y), (x, to_y)])
    if arrow.target in shown:
        yield path("head", [(x, to_y), (x - 2.5, to_y - 4 * direction), (x + 2.5, to_y - 4 * direction)])


def plan_gantt_keys(chart: PlanChart) -> dict[str, str]:
    """The styles in use, each with its meaning."""
    bars = chart.bars
    keys = {
        ("critical", "critical"): any(bar.critical for bar in bars),
        ("work", "not critical"): any(not bar.critical and bar.kind != "summary" for bar in bars),
        ("summary", "summary"): any(bar.kind == "summary" for bar in bars),
        ("done", "done"): any(bar.done_until for bar in bars),
        ("float", "float"): any(bar.float_until for bar in bars),
        ("baseline", "baseline"): any(bar.baseline for bar in bars),
        ("imposed", "deadline"): any(bar.deadline for bar in bars),
        ("link", "critical link"): any(not arrow.by_resource for arrow in chart.arrows),
        ("link waits", "waits for a resource"): any(arrow.by_resource for arrow in chart.arrows),
        ("status", "status date"): bool(chart.status_date),
        ("off", "days off"): bool(chart.days_off),
    }
    return dict(key for key, used in keys.items() if used)


def load_chart(chart: LoadChart) -> str:
    loads, bottom = chart.loads, 140
    first, last = loads[0].first_day, loads[-1].last_day
    time = Scale(first.toordinal(), last.toordinal() + 1, 70, WIDTH - 30)
    highest = max(max(load.hours, load.available_hours) for load in (*loads, *chart.before))
    level = Scale(0, highest * 1.05, bottom, 6)
    parts = list(_axis(time, first, last, 6, bottom, bottom + 14))
    for tick in level.ticks(5):
        parts.append(shape("line", "grid", x1=time.begin, x2=time.end, y1=level(tick), y2=level(tick)))
        parts.append(label(62, level(tick) + 4, f"{tick_text(tick)} h", "end"))

    def edges(load: Load) -> tuple[float, float]:
        return time(load.first_day.toordinal()), time(load.last_day.toordinal() + 1)

    for load in loads:
        if not load.hours:
            continue
        left, right = edges(load)
        within = load.hours - load.over_hours
        hint = f"from {load.first_day}: {load.hours:g} of {load.available_hours:g} hours, {load.over_hours:g} over"
        for style, low, high in (("work", 0, within), ("critical", within, load.hours)):
            if high > low:
                size = {"width": max(0.6, right - left - 0.6), "height": level(low) - level(high)}
                parts.append(shape("rect", style, hint, x=left, y=level(high), **size))
    parts.append(
        path(
            "production",
            [(x, level(interval.available_hours)) for interval in loads for x in edges(interval)],
            "available",
        )
    )
    if chart.before:
        parts.append(
            path("before", [(x, level(interval.hours)) for interval in chart.before for x in edges(interval)], "before")
        )
    return picture(chart.title, bottom + 34, parts)
