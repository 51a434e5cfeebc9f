"""MMLIB files: ProGen's tables with tabs, and no project block or horizon."""

import re

from ..text_tools.text import Text
from .psplib import read

_OPENING = re.compile(r"[\s*]*jobs\s*\(incl[^\n]*\s+resources", re.IGNORECASE)

__all__ = ["read", "recognises"]


def recognises(text: Text) -> bool:
    return _OPENING.match(text.content) is not None
