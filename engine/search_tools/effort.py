"""How long a search may go on."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Step = Callable[[], object]
"""A short stretch of a search."""


never: Callable[[], bool] = bool
"""The default for a test of whether to stop. `bool()` is False, and costs less to call than a Python function."""


class OutOfTimeError(Exception):
    """Raised from within a long step of a search, which is not to be resumed."""


class Effort:
    """The budget of a search, and how much of it is used.

    Attributes:
        jobs: The number of processes that it may use.
        began, ends: Its start and its time limit, on the clock of `time.monotonic`.
        schedule_limit: The most schedules that it may generate, or None. With this limit, work is divided by counts
            and not by the clock, so that a run can be repeated exactly.
        schedules: The schedules generated so far. The search adds to it.
        called_off: A test for stopping early, such as that another process has reached the bound.
    """

    def __init__(self, seconds: float = math.inf, schedules: int | None = None, jobs: int = 1) -> None:
        self.jobs = jobs
        self.began = time.monotonic()
        self.ends = self.began + seconds
        self.schedule_limit = schedules
        self.schedules = 0
        self.called_off: Callable[[], bool] = never

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    @property
    def seconds_left(self) -> float:
        return self.ends - time.monotonic()

    @property
    def schedules_left(self) -> float:
        return math.inf if self.schedule_limit is None else self.schedule_limit - self.schedules

    def share_spent(self, seconds: float, schedules: float) -> float:
        """The share, from 0 to 1, that is used of the `seconds` and `schedules` that were left at some earlier time.

        With a schedule limit, only the schedules count.
        """
        if self.schedule_limit:
            return 1 - self.schedules_left / schedules if schedules > 0 else 1.0
        return 1 - self.seconds_left / seconds if 0 < seconds < math.inf else 0.0

    def out_of_time(self) -> bool:
        return time.monotonic() >= self.ends or self.called_off()

    @contextmanager
    def part(self, share: float, most_seconds: float = math.inf) -> Iterator["Effort"]:
        """A share of what is left, for one stage of a search. Its schedules are counted here when the block ends.

        With a schedule limit, the schedules are shared out and the time is not, so `most_seconds` is ignored.
        """
        if self.schedule_limit is None:
            part = Effort(min(most_seconds, max(0.0, self.seconds_left) * share), None, self.jobs)
        else:
            part = Effort(self.seconds_left, max(1, int(self.schedules_left * share)), self.jobs)
        try:
            yield part
        finally:
            self.schedules += part.schedules

    def spent(self) -> bool:
        """Whether either limit is reached."""
        return self.schedules_left <= 0 or self.out_of_time()


class Turns:
    """Divides an effort between the exact search (proving) and the heuristic search (improving).

    With a schedule limit, turns are measured in schedules and not by the clock, so that a run can be repeated.
    """

    # The exact search generates no schedules, so each of its turns is counted as this many. A higher number gives it
    # fewer turns. Chosen by judgement.
    SCHEDULES_A_PROVING_TURN = 600

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self._proving = self._improving = 0.0

    def take(self, share: float, prove: Step, improve: Step) -> None:
        """Run one step: `prove` if it has had less than `share` of the effort so far, and else `improve`."""
        effort = self.effort
        began, schedules = time.monotonic(), effort.schedules
        if self._proving < share * (self._proving + self._improving):
            prove()
            self._proving += self.SCHEDULES_A_PROVING_TURN if effort.schedule_limit else time.monotonic() - began
        else:
            improve()
            self._improving += effort.schedules - schedules if effort.schedule_limit else time.monotonic() - began
