"""A document cut into pages."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...engine.model.wording import width_of
from ..document import BarChart, Block, BoxPlot, Document, Histogram, Notes, Plot, Table
from ..plan_blocks import LoadChart, PlanChart
from ..text import visible
from .charts import bar_panels, box_panels, histogram_panels
from .plan_charts import load_panels, plan_bar_panels
from .tables import Panel, fact_lines, table_panels, wrapped

_ROWS_WITH_A_HEADING = 3  # A heading goes to the next page unless this many lines fit under it.
_SHORT_PANEL = 0.5  # A panel no longer than this share of a page is never split.
_ENDLESS_PAGE = 1 << 60


class PageStyle(NamedTuple):
    """A `page_length` of 0 makes one endless page."""

    width: int = 132
    page_length: int = 60
    control: Literal["none", "form-feed", "asa"] = "none"


def listing(document: Document, style: PageStyle) -> str:
    pages = list(_pages(document, style))
    if style.control == "asa":
        # In ASA carriage control, the first column says "1" for a new page and " " for a new line.
        lines = [("1" if number == 0 else " ") + line for page in pages for number, line in enumerate(page)]
        return "".join((line.rstrip() or " ") + "\n" for line in lines)
    texts = ["".join(line.rstrip() + "\n" for line in page) for page in pages]
    return ("\f" if style.control == "form-feed" else "\n").join(texts)


def _panels(block: Block, document: Document, width: int) -> list[Panel]:
    match block:
        case Table():
            return table_panels(block, width)
        case Histogram():
            return histogram_panels(block, document.calendar, width)
        case BarChart():
            return bar_panels(block, document.calendar, width)
        case PlanChart():
            return plan_bar_panels(block, width)
        case LoadChart():
            return load_panels(block, width)
        case BoxPlot():
            return box_panels(block, width)
        case Plot():
            return []
        case Notes() if not block.lines:
            return []
        case Notes():
            lines = [wrapped(visible(line), width - 4) for line in block.lines]
            return [Panel([block.title, ""], [["  " + first, *("    " + m for m in more)] for first, *more in lines])]


def _top(document: Document, number: int, width: int) -> list[str]:
    page = f"PAGE {number}"
    lines = [f"PUNCHPLAN  {document.program}".ljust(width - len(page)) + page]
    lines += [" " * ((width - width_of(line)) // 2) + line for line in wrapped(visible(document.title), width)]
    for facts in document.facts if number == 1 else document.facts[:1]:
        lines += fact_lines(facts, width)
    return lines


def _pages(document: Document, style: PageStyle) -> Iterator[list[str]]:
    length = style.page_length or _ENDLESS_PAGE
    number = 1
    page = _top(document, number, style.width)
    empty = True
    for block in document.blocks:
        for heading, entries in _panels(block, document, style.width):
            headed = False  # whether this page has the panel's heading yet
            panel_length = 1 + len(heading) + sum(map(len, entries))
            for entry in entries or [[]]:
                if headed:
                    needed = len(entry)
                elif panel_length <= _SHORT_PANEL * length:
                    needed = panel_length
                else:
                    needed = 1 + len(heading) + max(len(entry), _ROWS_WITH_A_HEADING)
                if len(page) + needed > length and not empty:
                    yield page
                    number += 1
                    page, headed = _top(document, number, style.width), False
                if not headed:
                    page += ["", *heading]
                page += entry
                headed, empty = True, False
    yield page
