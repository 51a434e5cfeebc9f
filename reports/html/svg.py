"""The few SVG elements that the charts need. All text passes through `safe`."""

import math
from collections.abc import Iterable
from html import escape

from ..text import visible

WIDTH = 1000


def safe(text: object) -> str:
    return escape(visible(str(text)))


def shape(name: str, style: str, hint: str = "", **numbers: float | str) -> str:
    """The SVG element `name`, with the CSS class `style`, the tooltip `hint` and the other attributes given."""
    attributes = "".join(
        f' {key}="{value if isinstance(value, str) else round(value, 1)}"' for key, value in numbers.items()
    )
    tooltip = f"<title>{safe(hint)}</title>" if hint else ""
    return f'<{name} class="{style}"{attributes}>{tooltip}</{name}>'


def label(x: float, y: float, text: object, style: str = "") -> str:
    return f'<text class="{style}" x="{x:.1f}" y="{y:.1f}">{safe(text)}</text>'


def path(style: str, points: Iterable[tuple[float, float]], hint: str = "") -> str:
    return shape("path", style, hint, d="M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in points))


def picture(title: str, height: float, parts: Iterable[str], width: int = WIDTH) -> str:
    return f'<svg role="img" aria-label="{safe(title)}" viewBox="0 0 {width} {height:.0f}">{"".join(parts)}</svg>'


class Scale:
    """A linear map from the values `least` to `most` onto the picture's coordinates `begin` to `end`."""

    def __init__(self, least: float, most: float, begin: float, end: float) -> None:
        self.least = least
        self.most = most if most > least else least + 1
        self.begin, self.end = begin, end

    @classmethod
    def around(cls, values: Iterable[float], begin: float, end: float) -> "Scale":
        """A scale that holds the values, with a margin on each side."""
        listed = list(values)
        margin = (max(listed) - min(listed)) * 0.06 or max(1, abs(listed[0]) * 0.05)
        return cls(min(listed) - margin, max(listed) + margin, begin, end)

    def __call__(self, value: float) -> float:
        return self.begin + (value - self.least) / (self.most - self.least) * (self.end - self.begin)

    def ticks(self, count: int, *, whole: bool = False) -> list[float]:
        """About `count` round values: the multiples of a step that is 1, 2 or 5 times a power of ten."""
        rough = max((self.most - self.least) / count, 1 if whole else 1e-9)
        power = 10 ** math.floor(math.log10(rough))
        step = next(n * power for n in (1, 2, 5, 10) if n * power >= rough)
        return [round(step * n, 9) for n in range(math.ceil(self.least / step), math.floor(self.most / step) + 1)]


def tick_text(value: float) -> str:
    return f"{value:,.0f}" if value == int(value) else f"{value:g}"
