"""SDEF, the cards in which the US Army Corps of Engineers takes contractors' schedules."""

import re

from ....engine.model.plan import Plan
from ...context import Context
from ...text_tools.text import Text


def recognises(text: Text) -> bool:
    return re.match(r"\s*(VOLM\b|PROJ +[0-9]{1,2}[A-Z]{3}[0-9]{2}\b)", text.head, re.IGNORECASE) is not None


def read(text: Text, context: Context) -> Plan:
    from .project import read_project

    return read_project(text, context)
