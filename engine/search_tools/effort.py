"""How long a search may go on."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Step = Callable[[], object]
"""A short stretch of a search."""


class OutOfTimeError(Exception):
    """Raised from within a long step of a search, which is not to be resumed."""


class Effort:
    """A wall-clock limit, a number of processes, and perhaps one of schedules, which makes a run repeatable."""

    def __init__(self, seconds: float = math.inf, schedules: int | None = None, jobs: int = 1) -> None:
        self.jobs = jobs
        self.began = time.monotonic()
        self.ends = self.began + seconds
        self.schedule_limit = schedules
        self.schedules = 0
        self.called_off: Callable[[], bool] = bool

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
        """How much is gone of what was left at some earlier time. With a number of schedules the clock has no say."""
        if self.schedule_limit:
            return 1 - self.schedules_left / schedules if schedules > 0 else 1.0
        return 1 - self.seconds_left / seconds if 0 < seconds < math.inf else 0.0

    def out_of_time(self) -> bool:
        return time.monotonic() >= self.ends or self.called_off()

    @contextmanager
    def part(self, share: float, most_seconds: float = math.inf) -> Iterator["Effort"]:
        """A share of what is left, for one stage of a search."""
        if self.schedule_limit is None:
            part = Effort(min(most_seconds, max(0.0, self.seconds_left) * share), None, self.jobs)
        else:
            part = Effort(self.seconds_left, max(1, int(self.schedules_left * share)), self.jobs)
        try:
            yield part
        finally:
            self.schedules += part.schedules

    def spent(self) -> bool:
        return self.schedules_left <= 0 or self.out_of_time()


class Turns:
    """Divides an effort between proving and improving.

    With a number of schedules, turns go by counts and not by the clock, so that the run repeats.
    """

    SCHEDULES_A_PROVING_TURN = 600

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self._proving = self._improving = 0.0

    def take(self, share: float, prove: Step, improve: Step) -> None:
        """One turn, for whichever has had less than its share."""
        effort = self.effort
        began, schedules = time.monotonic(), effort.schedules
        if self._proving < share * (self._proving + self._improving):
            prove()
            self._proving += self.SCHEDULES_A_PROVING_TURN if effort.schedule_limit else time.monotonic() - began
        else:
            improve()
            self._improving += effort.schedules - schedules if effort.schedule_limit else time.monotonic() - began
