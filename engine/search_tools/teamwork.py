"""Helper processes that search beside this one and share what they find. Every default method uses them."""

import math
import multiprocessing
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Generic, Protocol, TypeVar

from .effort import Effort, OutOfTimeError, Step, never
from .processes import follow_parent

Finding = TypeVar("Finding")

# After an exchange, the next one waits until this many times its duration has passed. A higher number leaves more
# time for searching, but findings spread more slowly. Chosen by judgement.
_SEARCHING_TO_SHARING = 20
# The board holds costs as floats. Below this size they are exact, and so can be compared with a bound.
_EXACT_COSTS = 1 << 52
# The distance between the seeds of the helpers.
_SEED_STEP = 7919


class Keeper(Protocol[Finding]):
    """Holds the best that a search has found. `improvements` counts how often that has changed."""

    improvements: int

    def offer(self, finding: Finding, /) -> None: ...

    def shared(self) -> tuple[Finding, float]:
        """The best finding and its cost. The cost is infinity if no single number measures it."""


Helper = Callable[[Effort, int], tuple[Keeper[Finding], Step]]
"""Sets up a helper's search from an effort and a seed. It returns the helper's keeper, and the step to repeat."""


class _Board(Generic[Finding]):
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

    def post(self, finding: Finding, cost: float) -> None:
        """Put a finding in this process's slot. It is dropped if it is too large, or the lock is not free in time."""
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


class Team(Generic[Finding]):
    """One process's connection to the others. Without a board it works alone, and its methods do nothing."""

    def __init__(self, keeper: Keeper[Finding], effort: Effort, board: _Board[Finding] | None = None) -> None:
        self._keeper, self._effort, self._board = keeper, effort, board
        self._improvements_shared = 0
        self._next_exchange = 0.0

    @property
    def helped(self) -> bool:
        return self._board is not None

    def stop_at(self, bound: Callable[[], float]) -> None:
        """End the effort, even within a step, once any process reaches this cost."""
        if board := self._board:
            self._effort.called_off = lambda: board.least_cost <= bound() and abs(bound()) < _EXACT_COSTS

    def exchange(self) -> None:
        """Post what is new here and take what is new there, but not so often that it takes the search's time."""
        if self._board is None or (began := time.monotonic()) < self._next_exchange:
            return
        if self._keeper.improvements != self._improvements_shared:
            self._board.post(*self._keeper.shared())
        for finding in self._board.news():
            self._keeper.offer(finding)
        self._improvements_shared = self._keeper.improvements
        self._next_exchange = began + _SEARCHING_TO_SHARING * (time.monotonic() - began)


def _help(helper: Helper[Finding], effort: Effort, seed: int, board: _Board[Finding], slot: int) -> None:
    """The main function of a helper process."""
    follow_parent()
    board.slot = slot
    with suppress(OutOfTimeError):
        keeper, step = helper(effort, abs(seed) + _SEED_STEP * slot)
        team = Team(keeper, effort, board)
        while not effort.spent():
            step()
            team.exchange()


@contextmanager
def teamwork(
    keeper: Keeper[Finding], helper: Helper[Finding], effort: Effort, seed: int, room: int
) -> Iterator[Team[Finding]]:
    """Run `effort.jobs - 1` helper processes while the block runs. The block is the search of this process.

    However the block ends, `keeper` is offered the helpers' last findings. `room` is the most bytes that a pickled
    finding may take. No helper starts under a schedule limit, because the run must be repeatable, or in a daemon
    process, which may not have children.
    """
    if effort.jobs == 1 or effort.schedule_limit or multiprocessing.current_process().daemon:
        yield Team(keeper, effort)
        return
    # A forked child gets the problem and the imported numpy at no cost, which matters in a search of one second.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    board: _Board[Finding] = _Board(context, effort.jobs, room)
    started = []
    try:
        with suppress(OSError):  # If no more processes can be started, the search goes on with those it has.
            for slot in range(1, effort.jobs):
                process = context.Process(target=_help, args=(helper, effort, seed, board, slot), daemon=True)
                process.start()
                started.append(process)
        yield Team(keeper, effort, board)
    finally:
        effort.called_off = never
        last = board.news()
        for process in started:
            process.kill()
        for process in started:
            process.join()
        for finding in last:
            keeper.offer(finding)
