"""How long a search may go on."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
