"""Whose scheduling rules a plan follows. Each difference between tools is a field; the defaults are MS Project's."""

from datetime import datetime
from typing import Literal, NamedTuple

from .user_data import NOTHING_KEPT, Kept

LagCalendar = Literal["successor", "predecessor", "project", "elapsed"]


class Rules(NamedTuple):
    """The scheduling rules in which MS Project and Primavera differ."""

    tool: Literal["ms-project", "primavera"] = "ms-project"
    """Whose rules these are, for messages and for writers. The passes read only the other fields."""
    from_finish: bool = False
    """The plan is scheduled back from its `finish_by`, and its start follows."""
    must_dates_beat_links: bool = True
    """ "Must start on" and "must finish on" hold even where a link asks for a later date."""
    limits_beat_links: bool = True
    """ "No later than" pulls a task ahead of its links. Otherwise it lowers only the late dates."""
    lag_calendar: LagCalendar = "successor"
    """On whose calendar a lag in working time is counted."""
    total_float: Literal["smaller", "start", "finish"] = "smaller"
    """Which float is the total: that of the start, that of the finish, or the smaller of them."""
    critical_float: float = 0
    """A task is critical if its total float is no more than so many minutes."""
    open_ends_are_critical: bool = False
    """A task with no successor has its own early finish as its late finish, and not the plan's."""
    progress: Literal["from actual start", "retained logic", "progress override", "actual dates"] = "from actual start"
    """Begun work runs on from its actual start, or else all remaining work waits for the status date. By "progress
    override" the rest of begun work then ignores its links. By "actual dates" only finished work ignores them.
    """
    lag_from_early_start: bool = True
    """A lag from the start of begun work is counted from its remaining work, and not from the status date."""
    late_tasks_use: Literal["total float", "free float"] = "total float"
    """The float that a task uses up if it is to start as late as possible."""
    critical: Literal["total float", "longest path"] = "total float"
    """The longest path follows driving links back from the last finish."""

    @property
    def has_data_date(self) -> bool:
        """Whether all remaining work waits for the status date, which Primavera calls the data date."""
        return self.progress != "from actual start"


PRIMAVERA_RULES = Rules(
    tool="primavera",
    limits_beat_links=False,
    lag_calendar="predecessor",
    total_float="finish",
    progress="retained logic",
    late_tasks_use="free float",
)


class Subproject(NamedTuple):
    """The settings of one project among several. They hold for all the rows under the `summary` of that id."""

    summary: str
    start: datetime
    calendar: str
    finish_by: datetime | None = None
    status_date: datetime | None = None
    rules: Rules = PRIMAVERA_RULES
    kept: Kept = NOTHING_KEPT
