"""Primavera's XER: the tables of P6's database, as tab-separated text."""

import re

from ....engine.model.plan import Plan
from ...context import Context
from ...text_tools.text import Text

# The header line, or in a file without one, the name and columns of a table: "%T<tab>TASK", then "%F<tab>".
_OPENING = re.compile(r"\s*(ERMHDR\b|%T\t[A-Z]+\s+%F\t)")


def recognises(text: Text) -> bool:
    return _OPENING.match(text.head) is not None


def read(text: Text, context: Context) -> Plan:
    from .project import read_project

    return read_project(text, context)
