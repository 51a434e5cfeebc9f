"""MS Project XML (MSPDI)."""

import re

from ...engine.model import Instance
from ..context import Context
from ..text import Text


def recognises(text: Text) -> bool:
    return (
        re.match(r"\s*<", text.content) is not None
        and re.search(r"<(\w+:)?Project[\s>]", text.content[:5000]) is not None
    )


def read(text: Text, context: Context) -> Instance:
    from .project import read_project

    return read_project(text, context)
