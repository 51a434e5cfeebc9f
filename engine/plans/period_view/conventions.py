"""How a plan records what only an instance has a field for. The conversions in both directions use these."""

import re

LIMIT_NOTE = re.compile(r"Limit: ([0-9]{1,15}(\.[0-9]{1,2})?)")
"""The note of a material that has a limit."""
PER_CENT = 100
"""A resource with parts of a unit anywhere is counted in per cent, and its name says so."""
IN_PER_CENT = " (in per cent)"
"""Ends the name of a resource that is counted in hundredths of a unit."""


def limit_note(limit: float) -> str:
    return f"Limit: {limit}"
