"""Points, curves and box plots."""

from ..document import BoxPlot, Mark, Plot, amount
from ..text import visible
from .svg import WIDTH, Scale, label, path, picture, shape, tick_text

_PLOT_WIDTH = 490
_MOST_LABELS = 25  # With more points than this, only the chosen one is labelled.
_LABEL_GRID = 12  # Points in the same square of this many pixels share one label.


def plot(chart: Plot) -> str:
    marks = chart.marks
    bottom = 190 if chart.joined else 290
    x = Scale.around((mark.x for mark in marks), 76, _PLOT_WIDTH - 14)
    y = Scale.around((mark.y for mark in marks), bottom, 20)
    parts = [label(x.end, bottom + 32, chart.x_name.lower(), "end faint"), label(4, 10, chart.y_name.lower(), "faint")]
    for tick in x.ticks(7, whole=True):
        parts += (
            shape("line", "grid", x1=x(tick), x2=x(tick), y1=y.end, y2=bottom),
            label(x(tick), bottom + 15, tick_text(tick), "middle"),
        )
    for tick in y.ticks(6, whole=all(mark.y == int(mark.y) for mark in marks)):
        parts += (
            shape("line", "grid", x1=x.begin, x2=x.end, y1=y(tick), y2=y(tick)),
            label(x.begin - 6, y(tick) + 4, tick_text(tick), "end"),
        )
    if chart.joined:
        parts.append(path("curve", [(x(mark.x), y(mark.y)) for mark in marks]))
    # The darkest points and the chosen one are drawn last, so that they lie on top.
    for mark in sorted(marks, key=lambda mark: (mark.chosen, -mark.shade)):
        hint = f"{amount(mark.x)}, {amount(mark.y)}"
        if mark.label:
            hint = f"point {mark.label}: {hint}"
        parts.append(
            shape(
                "circle",
                "point",
                hint,
                cx=x(mark.x),
                cy=y(mark.y),
                r=4.5,
                fill=f"hsl(210,60%,{25 + 60 * mark.shade:.0f}%)",
            )
        )
        if mark.chosen:
            parts.append(shape("circle", "ring", cx=x(mark.x), cy=y(mark.y), r=8))
    together: dict[tuple[int, int], list[Mark]] = {}
    for mark in marks:
        if mark.label and (mark.chosen or len(marks) <= _MOST_LABELS):
            square = round(x(mark.x) / _LABEL_GRID), round(y(mark.y) / _LABEL_GRID)
            together.setdefault(square, []).append(mark)
    parts += (
        label(x(near[0].x), y(near[0].y) - 11, ", ".join(mark.label for mark in near), "middle")
        for near in together.values()
    )
    return picture(chart.title, bottom + 38, parts, _PLOT_WIDTH)


def box_plot(chart: BoxPlot) -> str:
    bottom = 8 + 34 * len(chart.boxes)
    x = Scale.around((value for box in chart.boxes for value in (box.low, box.high, *box.outliers)), 190, WIDTH - 20)
    parts: list[str] = []
    for tick in x.ticks(9):
        parts += (
            shape("line", "grid", x1=x(tick), x2=x(tick), y1=4, y2=bottom),
            label(x(tick), bottom + 14, tick_text(tick), "middle"),
        )
    for number, box in enumerate(chart.boxes):
        middle, left = 23 + 34 * number, x(box.first_quartile)
        hint = f"{box.group}: median {amount(box.median)}, mean {amount(box.mean)}"
        parts += [
            label(180, middle + 4, visible(box.group)[-28:], "end"),
            shape("line", "curve", x1=x(box.low), x2=x(box.high), y1=middle, y2=middle),
            shape("rect", "box", hint, x=left, y=middle - 10, width=max(1, x(box.third_quartile) - left), height=20),
            *(
                shape("line", "curve", x1=x(v), x2=x(v), y1=middle - half, y2=middle + half)
                for v, half in ((box.low, 5), (box.median, 10), (box.high, 5))
            ),
            *(shape("circle", "box", amount(value), cx=x(value), cy=middle, r=3) for value in box.outliers),
        ]
    return picture(chart.title, bottom + 20, parts)
