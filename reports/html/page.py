"""A document as an HTML page."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import groupby

from ...engine.model import Calendar
from ..document import BarChart, Block, BoxPlot, Document, Facts, Histogram, Notes, Plot, Table
from ..plan_blocks import LoadChart, Outlined, PlanChart
from .plan_charts import load_chart, plan_gantt, plan_gantt_keys
from .plots import box_plot, plot
from .svg import safe
from .timelines import gantt, gantt_keys, histogram

_STYLE = """
body{font:14px/1.4 system-ui,sans-serif;color:#1c2530;background:#fff;max-width:1060px;margin:24px auto;padding:0 16px}
h1{font-size:24px;margin:0 0 8px;overflow-wrap:anywhere}
h2{font-size:14px;letter-spacing:.03em;margin:28px 0 6px;break-after:avoid}
p{margin:4px 0}.faint,.program{color:#5b6775}.facts span,.keys span{display:inline-block;margin-right:22px}
.keys,.legend{font-size:12px;color:#5b6775;break-after:avoid}
.keys i{display:inline-block;width:14px;height:9px;margin-right:5px}
.half{display:inline-block;width:49%;min-width:320px;vertical-align:top}.half,.whole{break-inside:avoid}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}
th,td{padding:2px 9px;text-align:right;white-space:nowrap;vertical-align:top}
th{font-size:11px;color:#5b6775}th[colspan]{text-align:center}thead tr:last-child{border-bottom:1px solid #8a95a1}
.label,.text{text-align:left}td.text{white-space:normal;overflow-wrap:anywhere;min-width:6em}
tbody tr:nth-child(odd){background:#f3f5f8}tr{break-inside:avoid}
svg{display:block;width:100%;break-inside:avoid;font-size:11px;fill:#1c2530}
svg text{white-space:pre}svg .faint{fill:#5b6775}.middle{text-anchor:middle}.end{text-anchor:end}
.stripe{fill:#f3f5f8}.grid{stroke:#d5dae1;stroke-width:.7}.mode{fill:#fff;font-size:9px;font-weight:600}
.work{fill:#4a7fb5;background:#4a7fb5}.critical{fill:#c2452d;background:#c2452d}
.float{fill:#b9c4d0;background:#b9c4d0}.imposed{fill:#1c2530;background:#1c2530}
.break{stroke:#1c2530;stroke-dasharray:2 2}.keys .break,.keys .production{height:4px;border-top:2px solid #1c2530}
.keys .break{border-top-style:dotted}.production{fill:none;stroke:#1c2530;stroke-width:1.6}
.curve{fill:none;stroke:#1a4066;stroke-width:1.6}.box{fill:#c6d9ec;stroke:#1a4066}
.point{stroke:#1a4066;stroke-width:.6}.ring{fill:none;stroke:#c2452d;stroke-width:2}
svg .bold,td.bold{font-weight:600}.grid.strong{stroke:#8a95a1}.off{fill:#1c253014;background:#1c253014}
.summary,.done{fill:#1c2530;background:#1c2530}.done{fill:#10304f;background:#10304f}
.baseline{fill:#d9a441;background:#d9a441}.head{fill:#7d2415}
.link{fill:none;stroke:#7d2415;stroke-width:.9}.waits,.before{stroke-dasharray:3 2}
.status{stroke:#1d8a4e;stroke-width:1.5}.before{fill:none;stroke:#c2452d;stroke-width:1.2}
.keys .link,.keys .status,.keys .before{height:4px;border-top:2px solid #7d2415}.keys .status{border-color:#1d8a4e}
.keys .waits,.keys .before{border-top-style:dotted}.keys .done{height:4px;vertical-align:middle}
@page{margin:14mm}
@media print{body{margin:0;padding:0;font-size:11px;print-color-adjust:exact}
table{font-size:9px}th{font-size:8px}th,td{padding:1px 5px}.scroll{overflow:visible}.half{min-width:0}}
"""


def page(document: Document) -> str:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"<title>{safe(document.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f'<p class="program">PUNCHPLAN · {safe(document.program)}</p>\n<h1>{safe(document.title)}</h1>',
        *map(_facts, document.facts),
    ]
    for block in document.blocks:
        lines += [
            f'<section class="{_section_class(block)}">\n<h2>{safe(block.title)}</h2>',
            *_body(block, document.calendar),
            "</section>",
        ]
    return "\n".join([*filter(None, lines), "</body>\n</html>\n"])


def _section_class(block: Block) -> str:
    """Plots are half as wide as the page. Neither they nor the other short charts are split when printed."""
    if isinstance(block, Plot):
        return "half"
    return "whole" if isinstance(block, Histogram | BoxPlot | LoadChart) else ""


def _facts(facts: Facts) -> str:
    spans = " ".join(f"<span>{safe(label)} <b>{safe(value)}</b></span>" for label, value in facts)
    return f'<p class="facts">{spans}</p>' if spans else ""


def _keys(meanings: Mapping[str, str]) -> str:
    """A chart's legend: a sample of each CSS class, with its meaning. The class "" gives text with no sample."""
    keys = (f'<i class="{style}"></i>{meaning}' if style else meaning for style, meaning in meanings.items())
    return '<p class="keys">' + " ".join(f"<span>{key}</span>" for key in keys) + "</p>"


def _legend(text: str) -> str:
    return f'<p class="legend">{safe(text)}</p>' if text else ""


def _body(block: Block, calendar: Calendar | None) -> Iterator[str]:
    match block:
        case Table():
            yield from (
                _facts(block.facts),
                '<div class="scroll"><table>',
                *_table(block),
                "</table></div>",
                _legend(block.legend),
            )
        case Histogram():
            keys = {"work": "usage"}
            if block.has_production:
                keys |= {"production": "production", "critical": "overload"}
            yield from (_facts(block.facts), _keys(keys), histogram(block, calendar))
        case BarChart():
            yield from (_keys(gantt_keys(block.bars)), *gantt(block, calendar))
        case PlanChart():
            yield from (_keys(plan_gantt_keys(block)), *plan_gantt(block))
        case LoadChart():
            keys = {"work": "work", "production": "available", "critical": "over capacity at the time"}
            if block.before:
                keys["before"] = "before levelling"
            yield from (_facts(block.facts), _keys(keys), load_chart(block))
        case Plot():
            yield from (plot(block), _legend(block.legend))
        case BoxPlot():
            yield box_plot(block)
        case Notes():
            yield from (f"<p>{safe(line)}</p>" for line in block.lines)


def _table(table: Table) -> Iterator[str]:
    columns = table.columns
    yield "<thead>"
    if any(column.group for column in columns):
        groups = groupby(columns, lambda column: column.group)
        yield (
            "<tr>"
            + "".join(f'<th colspan="{len(list(members))}">{safe(name)}</th>' for name, members in groups)
            + "</tr>"
        )
    styles = ["" if column.kind == "number" else f' class="{column.kind}"' for column in columns]
    yield (
        "<tr>" + "".join(f"<th{style}>{safe(column.heading)}</th>" for style, column in zip(styles, columns)) + "</tr>"
    )
    yield "</thead><tbody>"
    for row in table.rows:
        yield "<tr>" + "".join(map(_cell, styles, row)) + "</tr>"
    yield "</tbody>"


def _cell(style: str, cell: object) -> str:
    if isinstance(cell, Outlined):
        weight = " bold" if cell.summary else ""
        return f'<td class="text{weight}" style="padding-left:{9 + 12 * cell.depth}px">{safe(cell.text)}</td>'
    return f"<td{style}>{safe(cell.isoformat(' ', 'minutes') if isinstance(cell, datetime) else cell)}</td>"
