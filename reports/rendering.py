"""A result in the form that was asked for."""

from collections.abc import Mapping

from .document import Facts
from .html.page import page
from .listings.pages import PageStyle, listing
from .results.presentation import Presentation
from .text import csv_text, json_document, json_text

REPORT_EXTENSIONS = {"listing": ".lst", "json": ".json", "csv": ".csv", "html": ".html"}


def render(
    presentation: Presentation,
    to: str,
    style: PageStyle,
    members: Mapping[str, object],
    facts: Facts = (),
    *,
    one_line: bool = False,
) -> str:
    """The report as text, in the form `to`, which is a key of `REPORT_EXTENSIONS`.

    `members` come first in a JSON object, and `one_line` puts it all on one line. `facts` are added to the heading of
    a listing or an HTML page.
    """
    if to == "json":
        fields = {**members, **presentation.fields()}
        return json_text(fields) + "\n" if one_line else json_document(fields)
    if to == "csv":
        return csv_text(presentation.rows())
    document = presentation.document()
    document = document._replace(facts=[*document.facts, facts])
    return page(document) if to == "html" else listing(document, style)
