"""SDEF, the cards in which the US Army Corps of Engineers takes contractors' schedules."""

import re

from ....engine.model.plan import Plan
from ...context import Context
from ...text_tools.text import Text

# A VOLM card, or a PROJ card with its data date, as in "PROJ 05JAN98".
_FIRST_CARD = re.compile(r"\s*(VOLM\b|PROJ +[0-9]{1,2}[A-Z]{3}[0-9]{2}\b)", re.IGNORECASE)


def recognises(text: Text) -> bool:
    return _FIRST_CARD.match(text.head) is not None


def read(text: Text, context: Context) -> Plan:
    from .project import read_project

    return read_project(text, context)
