"""Further processes that search beside this one and share its best schedule."""

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..effort import Effort
from ..exact.store import OutOfTimeError
from ..processes import follow_parent
from .incumbent import Incumbent
from .problem import Problem, Solution

_NONE_YET = (1 << 63) - 1

Work = Callable[[Problem, Incumbent, Effort, int, "Board"], None]


class Board:
    """Shared memory that holds the best makespan, then its starts and its modes."""

    def __init__(self, context: Any, size: int) -> None:
        self.size = size
        self.cells = context.RawArray("q", 1 + 2 * size)
        self.cells[0] = _NONE_YET
        self.lock = context.Lock()

    def exchange(self, incumbent: Incumbent) -> None:
        """Post the incumbent's schedule if it is the better one, or else take the board's."""
        best = incumbent.best
        own = best.makespan if best else _NONE_YET
        # A helper that was killed while it held the lock must not hang the others.
        if own != self.cells[0] and self.lock.acquire(timeout=0.05):
            try:
                if best and own < self.cells[0]:
                    self.cells[:] = [own, *best.starts, *best.modes]
                posted = self.cells[:]
            finally:
                self.lock.release()
            incumbent.offer(Solution(posted[0], posted[1 : 1 + self.size], posted[1 + self.size :]))

    def meets(self, bound: int) -> bool:
        return bool(self.cells[0] <= bound)


def _help(work: Work, problem: Problem, effort: Effort, seed: int, board: Board) -> None:
    follow_parent()
    with suppress(OutOfTimeError):
        work(problem, Incumbent(problem.horizon), effort, seed, board)


@contextmanager
def helpers(work: Work, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> Iterator[Board | None]:
    """Run `work` in all but one of the effort's jobs. However the block ends, their best is collected."""
    alone = effort.jobs == 1 or effort.schedule_limit or problem.horizon >= _NONE_YET
    if alone or multiprocessing.current_process().daemon:
        yield None
        return
    # Forking hands over the problem and the imported numpy for nothing, which counts in a search of one second.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    board = Board(context, problem.size)
    started = []
    try:
        with suppress(OSError):  # With no more processes to be had, the search goes on with those that it has.
            for number in range(1, effort.jobs):
                arguments = work, problem, effort, abs(seed) + 7919 * number, board
                process = context.Process(target=_help, args=arguments, daemon=True)
                process.start()
                started.append(process)
        effort.called_off = lambda: board.meets(incumbent.bound)
        yield board
    finally:
        effort.called_off = bool
        board.exchange(incumbent)
        for process in started:
            process.kill()
        for process in started:
            process.join()
