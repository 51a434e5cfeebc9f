"""Read, convert, analyse and schedule legacy project-scheduling files.

The names here are the whole public API. Submodules may change in any release.
"""

from .api import analyse, check, read, resources, solve, write
from .engine.checking import CheckResult
from .engine.model import (
    Activity,
    Calendar,
    Instance,
    Link,
    LossError,
    Mode,
    ModelError,
    NoScheduleError,
    OptionError,
    Piece,
    Project,
    PunchplanError,
    ReadError,
    Resource,
    Selection,
    UnsupportedError,
    WriteError,
)
from .engine.network.critical_path import NetworkResult
from .engine.network.usage import UsageResult
from .engine.scheduling.result import SolveResult

__version__ = "0.1.0"
__all__ = [
    "Activity",
    "Calendar",
    "CheckResult",
    "Instance",
    "Link",
    "LossError",
    "Mode",
    "ModelError",
    "NetworkResult",
    "NoScheduleError",
    "OptionError",
    "Piece",
    "Project",
    "PunchplanError",
    "ReadError",
    "Resource",
    "Selection",
    "SolveResult",
    "UnsupportedError",
    "UsageResult",
    "WriteError",
    "analyse",
    "check",
    "read",
    "resources",
    "solve",
    "write",
]
