"""The few SVG elements that the charts need. All text passes through `safe`."""

import math
from collections.abc import Iterable
from html import escape

from ..text import visible

WIDTH = 1000


def safe(text: object) -> str:
    return escape(visible(str(text)))


def shape(name: str, style: str, hint: str = "", **numbers: float | str) -> str:
    attributes = "".join(
        f' {key}="{value if isinstance(value, str) else round(value, 1)}"' for key, value in numbers.items()
    )
    return f'<{name} class="{style}"{attributes}>{f"<title>{safe(hint)}</title>" if hint else ""}</{name}>'


def label(x: float, y: float, text: object, style: str = "") -> str:
    return f'<text class="{style}" x="{x:.1f}" y="{y:.1f}">{safe(text)}</text>'


def path(style: str, points: Iterable[tuple[float, float]], hint: str = "") -> str:
    return shape("path", style, hint, d="M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in points))


def picture(title: str, height: float, parts: Iterable[str], width: int = WIDTH) -> str:
    return f'<svg role="img" aria-label="{safe(title)}" viewBox="0 0 {width} {height:.0f}">{"".join(parts)}</svg>'


class Scale:
    """From values to a stretch of the picture, with round values to tick."""

    def __init__(self, least: float, most: float, begin: float, end: float) -> None:
        self.least, self.most, self.begin, self.end = least, most if most > least else least + 1, begin, end

    @classmethod
    def around(cls, values: Iterable[float], begin: float, end: float) -> "Scale":
        listed = list(values)
        margin = (max(listed) - min(listed)) * 0.06 or max(1, abs(listed[0]) * 0.05)
        return cls(min(listed) - margin, max(listed) + margin, begin, end)

    def __call__(self, value: float) -> float:
        return self.begin + (value - self.least) / (self.most - self.least) * (self.end - self.begin)

    def ticks(self, count: int, *, whole: bool = False) -> list[float]:
        rough = max((self.most - self.least) / count, 1 if whole else 1e-9)
        step = next(
            n * 10 ** math.floor(math.log10(rough))
            for n in (1, 2, 5, 10)
            if n * 10 ** math.floor(math.log10(rough)) >= rough
        )
        return [round(step * n, 9) for n in range(math.ceil(self.least / step), math.floor(self.most / step) + 1)]


def tick_text(value: float) -> str:
    return f"{value:,.0f}" if value == int(value) else f"{value:g}"
