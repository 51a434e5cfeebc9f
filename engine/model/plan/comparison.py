"""Whether a plan that was written and read back still says the same."""

import math
from collections.abc import Collection
from dataclasses import fields
from datetime import datetime
from typing import Any

from .plan import Plan

# A format may add to what is kept and stored, and it becomes the plan's origin.
_FREE_TO_CHANGE = frozenset({"kept", "stored", "origin", "only_in_origin"})
# Files hold durations to the second or to a tenth of a minute, and other amounts to some decimals.
_TOLERANCE = {"duration": 0.01, "lag": 0.051, "delay": 0.051, "levelling_delay": 0.051, "pauses": 0.11}
_USUAL_TOLERANCE = 0.01


def first_difference(expected: Plan, found: Plan, ignored: Collection[str] = ()) -> str | None:
    """The path to the first value that differs, such as "tasks.3.duration", or None if the plans agree.

    A value that is None in `expected` may have any value in `found`. Fields named in `ignored` are not compared.
    """
    free = _FREE_TO_CHANGE.union(ignored)
    for member in fields(Plan):
        name = member.name
        if member.compare and (path := _difference(free, name, getattr(expected, name), getattr(found, name))):
            return path
    return None


def _difference(free: frozenset[str], name: str, expected: Any, found: Any) -> str | None:
    """The path, beginning with `name`, to the first difference between two values of that field."""
    if name in free or expected is None or expected == found:
        return None
    if isinstance(expected, int | float) and isinstance(found, int | float):
        return None if math.isclose(expected, found, abs_tol=_TOLERANCE.get(name, _USUAL_TOLERANCE)) else name
    if isinstance(expected, datetime) and isinstance(found, datetime):
        return None if expected.replace(second=0) == found else name  # Some formats have no seconds.
    if not (isinstance(expected, tuple) and isinstance(found, tuple)) or len(expected) != len(found):
        return name
    if names := getattr(expected, "_fields", None):
        for field_name, one, other in zip(names, expected, found):
            if path := _difference(free, field_name, one, other):
                return f"{name}.{path}"
        return None
    for index, (one, other) in enumerate(zip(expected, found)):
        if path := _difference(free, name, one, other):
            return f"{name}.{index}{path.removeprefix(name)}"
    return None
