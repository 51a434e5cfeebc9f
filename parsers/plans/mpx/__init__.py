"""MPX, the exchange format of MS Project up to 1998."""

import re

from ....engine.model.plan import Plan
from ...context import Context
from ...text_tools.text import Text


def recognises(text: Text) -> bool:
    return re.match(r'\s*"?MPX"?[,;\t|]', text.head) is not None


def read(text: Text, context: Context) -> Plan:
    from .project import read_project

    return read_project(text, context)
