"""What a worker is asked, and what it answers."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..engine.model.known_bounds import KnownBound
from ..reading import ReadOptions
from ..reports.listings.pages import PageStyle
from ..reports.results.presentation import Contents
from ..sources import Source
from .inputs import Item

DONE, FAILED, WRONG_USAGE, NO_SCHEDULE, INTERRUPTED = 0, 1, 2, 3, 130


@dataclass(frozen=True, slots=True)
class Request:
    """What to do with each input. `options` are the keywords of the command's API call."""

    command: str
    to: str
    reading: ReadOptions = field(default_factory=ReadOptions)
    options: Mapping[str, Any] = field(default_factory=dict)
    contents: Contents = field(default_factory=Contents)
    style: PageStyle = field(default_factory=PageStyle)
    one_line: bool = False
    schedule: Source | None = None
    allow_loss: bool = False
    pin_dates: bool = False

    @property
    def searches(self) -> bool:
        return self.command not in ("convert", "check", "network")


class Task(NamedTuple):
    item: Item
    known: KnownBound | None = None


@dataclass(slots=True)
class Outcome:
    """What came of one input.

    `outcome` is ok, skipped, error, refused, invalid, no schedule or interrupted. `text` is the output, and `output`
    the path to which it was written. `result` holds the figures for the manifest. `misused` says that the error lies
    in the options and not in the input.
    """

    source: str
    outcome: str = "ok"
    format: str = ""
    sha256: str = ""
    output: str = ""
    warnings: Sequence[str] = ()
    error: str = ""
    result: dict[str, Any] = field(default_factory=dict)
    text: str | bytes | None = None
    extension: str = ""
    resource_deck: str | None = None
    misused: bool = False

    @property
    def exit_status(self) -> int:
        statuses = {"ok": DONE, "skipped": DONE, "no schedule": NO_SCHEDULE, "interrupted": INTERRUPTED}
        return WRONG_USAGE if self.misused else statuses.get(self.outcome, FAILED)


def checksum(source: Source | None) -> str:
    """The SHA-256 of the file itself, as sha256sum prints it."""
    return hashlib.sha256(source.data).hexdigest() if source else ""


SUMMARY_FIELDS = (
    "status",
    "makespan",
    "lower_bound",
    "duration",
    "profit",
    "upper_bound",
    "npv",
    "variation",
    "method",
    "nodes",
    "seconds",
)

PLAN_FIELDS = ("agreement", "dates_compared", "dates_differing", "lateness")

KNOWN_FIELDS = ("known_file", "known_lower", "known_upper", "known_infeasible", "gap_percent")
