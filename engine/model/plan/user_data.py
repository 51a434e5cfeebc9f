"""The user's data that a plan carries from file to file. Scheduling never uses it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal, NamedTuple, NewType

from ..frozen import FrozenDict

Kept = NewType("Kept", FrozenDict[str, Any])
"""What a file says that the model has no name for, under the file's own names. A value is text, or a tuple of `Kept`.

Only the format that the plan came from, its `origin`, writes these back.
"""
NOTHING_KEPT = Kept(FrozenDict())
COMPUTED = "computed"
"""The key under which a record keeps, as a tuple of one `Kept`, what holds only as long as its dates do."""

Details = Mapping[str, str]
"""Short texts that most tools have a place for, such as "author", "contact", "initials" or "email"."""
NO_DETAILS: Details = FrozenDict()

Owner = Literal["task", "resource", "assignment"]


def kept_of(members: Mapping[str, Any]) -> Kept:
    return Kept(FrozenDict(members)) if members else NOTHING_KEPT


def kept_rows(kept: Kept, key: str) -> tuple[Kept, ...]:
    """The nested records that are kept under a key, or none."""
    rows = kept.get(key)
    return rows if isinstance(rows, tuple) else ()


def computed_part(kept: Kept) -> Kept:
    """What is kept only while the record's dates do not change; see `COMPUTED`."""
    return next(iter(kept_rows(kept, COMPUTED)), NOTHING_KEPT)


class Amounts(NamedTuple):
    """Work in minutes, or cost in the plan's currency. None is a figure that the file does not give."""

    total: float | None = None
    actual: float | None = None
    remaining: float | None = None


NO_AMOUNTS = Amounts()


class Baseline(NamedTuple):
    """What was planned at some earlier time. Number 0 is the main baseline."""

    number: int = 0
    start: datetime | None = None
    finish: datetime | None = None
    duration: float | None = None
    work: float | None = None
    cost: float | None = None
    kept: Kept = NOTHING_KEPT


class CustomField(NamedTuple):
    """A column or a code that the user added."""

    id: str
    name: str = ""
    owner: Owner = "task"
    kept: Kept = NOTHING_KEPT


class FieldValue(NamedTuple):
    """The value of the `CustomField` whose id is `field`."""

    field: str
    value: str
    kept: Kept = NOTHING_KEPT
