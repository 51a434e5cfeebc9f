"""Whose scheduling rules a plan follows. Each difference between tools is a field; the defaults are MS Project's."""

from typing import Literal, NamedTuple


class Rules(NamedTuple):
    tool: Literal["ms-project", "primavera"] = "ms-project"
    """Whose rules these are, for messages and for writers. The passes read only the other fields."""
    from_finish: bool = False
    """The plan is scheduled back from its `finish_by`, and its start follows."""
    must_dates_beat_links: bool = True
    """ "Must start on" and "must finish on" hold even where a link asks for a later date."""
    limits_beat_links: bool = True
    """ "No later than" pulls a task ahead of its links. Otherwise it lowers only the late dates."""
    lag_calendar: Literal["successor", "predecessor", "project", "elapsed"] = "successor"
    """On whose calendar a lag in working time is counted."""
    total_float: Literal["smaller", "start", "finish"] = "smaller"
    """Which float is the total: that of the start, that of the finish, or the smaller of them."""
    critical_float: float = 0
    """A task is critical if its total float is no more than so many minutes."""
    open_ends_are_critical: bool = False
    """A task with no successor has its own early finish as its late finish, and not the plan's."""
