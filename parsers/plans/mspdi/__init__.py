"""MS Project XML (MSPDI)."""

import re

from ....engine.model.plan import Plan
from ...context import Context
from ...text_tools.text import Text


def recognises(text: Text) -> bool:
    """Primavera's XML has a Project element too, but within another."""
    is_xml = re.match(r"\s*<", text.head) is not None
    return (
        is_xml and "<APIBusinessObjects" not in text.head and re.search(r"<(\w+:)?Project[\s>]", text.head) is not None
    )


def read(text: Text, context: Context) -> Plan:
    from .project import read_project

    return read_project(text, context)
