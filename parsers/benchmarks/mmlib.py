"""MMLIB files: ProGen's tables with tabs, and no project block or horizon."""

import re

from ..text_tools.text import Text
from .psplib import read

# The line "jobs (incl. supersource/sink ): 52" at the top of the file, with RESOURCES right after it.
_OPENING = re.compile(r"[\s*]*jobs\s*\(incl[^\n]*\s+resources", re.IGNORECASE)

__all__ = ["read", "recognises"]


def recognises(text: Text) -> bool:
    return _OPENING.match(text.content) is not None
