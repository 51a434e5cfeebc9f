"""Helper processes that search beside this one, share what they find, and never outlive it."""

import math
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar

from .effort import Effort, OutOfTimeError

Finding = TypeVar("Finding")


def follow_parent() -> None:
    """Run first in a helper: leave Ctrl-C to the parent, and end when the parent is gone, however it went."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    starter = multiprocessing.parent_process()
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent and (starter is None or starter.is_alive()):
            time.sleep(0.25)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class Board(Generic[Finding]):
    """Shared memory with a slot of `room` bytes for each process's latest finding, and that finding's cost."""

    def __init__(self, context: Any, slots: int, room: int) -> None:
        self.slot = 0
        self._texts = [context.RawArray("c", room) for _ in range(slots)]
        self._versions = context.RawArray("q", slots)
        self._costs = context.RawArray("d", [math.inf] * slots)
        self._lock = context.Lock()
        self._seen = [0] * slots

    @contextmanager
    def _locked(self) -> Iterator[bool]:
        # A helper that died while it held the lock must not hang the others.
        held = self._lock.acquire(timeout=0.1)
        try:
            yield held
        finally:
            if held:
                self._lock.release()

    @property
    def least_cost(self) -> float:
        return float(min(self._costs))

    def post(self, finding: Finding, cost: float = math.inf) -> None:
        text = pickle.dumps(finding)
        with self._locked() as held:
            if held and len(text) <= len(self._texts[self.slot]):
                self._texts[self.slot].raw = text
                self._costs[self.slot] = cost
                self._versions[self.slot] += 1
                self._seen[self.slot] += 1

    def news(self) -> list[Finding]:
        """What the others have posted since the last call."""
        if self._versions[:] == self._seen:
            return []
        with self._locked() as held:
            versions = self._versions[:] if held else self._seen
            fresh = [pickle.loads(text) for text, now, seen in zip(self._texts, versions, self._seen) if now != seen]
            self._seen = versions
        return fresh


Work = Callable[[Effort, int, Board[Finding]], None]
"""What a helper does with its effort, its seed and the board."""


def _help(work: Work[Finding], effort: Effort, seed: int, board: Board[Finding], slot: int) -> None:
    follow_parent()
    board.slot = slot
    with suppress(OutOfTimeError):
        work(effort, abs(seed) + 7919 * slot, board)


@contextmanager
def helpers(
    work: Work[Finding], take: Callable[[Finding], object], effort: Effort, seed: int, room: int
) -> Iterator[Board[Finding] | None]:
    """Run `work` in all but one of the effort's jobs. However the block ends, `take` gets their last findings."""
    if effort.jobs == 1 or effort.schedule_limit or multiprocessing.current_process().daemon:
        yield None
        return
    # Forking hands over the problem and the imported numpy for nothing, which counts in a search of one second.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    board: Board[Finding] = Board(context, effort.jobs, room)
    started = []
    try:
        with suppress(OSError):  # With no more processes to be had, the search goes on with those that it has.
            for slot in range(1, effort.jobs):
                process = context.Process(target=_help, args=(work, effort, seed, board, slot), daemon=True)
                process.start()
                started.append(process)
        yield board
    finally:
        effort.called_off = bool
        last = board.news()
        for process in started:
            process.kill()
        for process in started:
            process.join()
        for finding in last:
            take(finding)
