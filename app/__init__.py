"""Read, convert, analyse and schedule legacy project-scheduling files.

The names here are the whole public API. Submodules may change in any release.
"""

from .api.portfolios import compare, select, tradeoff
from .api.projects import analyse, check, resources, solve
from .api.storing import read, read_plan, write
from .engine.checking import CheckResult
from .engine.decision.comparison import Comparison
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
from .engine.model.plan import Plan
from .engine.network.critical_path import NetworkResult
from .engine.network.usage import UsageResult
from .engine.portfolios.selection.result import SelectResult
from .engine.portfolios.tradeoff.result import TradeoffResult
from .engine.scheduling.result import SolveResult

__version__ = "0.1.0"
__all__ = [
    "Activity",
    "Calendar",
    "CheckResult",
    "Comparison",
    "Instance",
    "Link",
    "LossError",
    "Mode",
    "ModelError",
    "NetworkResult",
    "NoScheduleError",
    "OptionError",
    "Piece",
    "Plan",
    "Project",
    "PunchplanError",
    "ReadError",
    "Resource",
    "SelectResult",
    "Selection",
    "SolveResult",
    "TradeoffResult",
    "UnsupportedError",
    "UsageResult",
    "WriteError",
    "analyse",
    "check",
    "compare",
    "read",
    "read_plan",
    "resources",
    "select",
    "solve",
    "tradeoff",
    "write",
]
