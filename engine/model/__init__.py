"""The instance, its parts, and the errors."""

from .calendar import Calendar
from .errors import (
    LossError,
    ModelError,
    NoScheduleError,
    OptionError,
    PunchplanError,
    ReadError,
    UnsupportedError,
    WriteError,
)
from .instance import Instance
from .links import Link, Links
from .parts import (
    Activity,
    Demands,
    ListingOptions,
    Mode,
    Piece,
    ProgenHeader,
    Project,
    Report,
    Resource,
    Selection,
)

__all__ = [
    "Activity",
    "Calendar",
    "Demands",
    "Instance",
    "Link",
    "Links",
    "ListingOptions",
    "LossError",
    "Mode",
    "ModelError",
    "NoScheduleError",
    "OptionError",
    "Piece",
    "ProgenHeader",
    "Project",
    "PunchplanError",
    "ReadError",
    "Report",
    "Resource",
    "Selection",
    "UnsupportedError",
    "WriteError",
]
