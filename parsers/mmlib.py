"""MMLIB files: ProGen's tables with tabs, and no project block or horizon."""

import re

from .psplib import read
from .text import Text

_OPENING = re.compile(r"[\s*]*jobs\s*\(incl[^\n]*\s+resources", re.IGNORECASE)

__all__ = ["read", "recognises"]


def recognises(text: Text) -> bool:
    return _OPENING.match(text.content) is not None
