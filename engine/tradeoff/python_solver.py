"""The solver of the base install: the exact sweep where it has a chance, and local search beside it."""

import math
import time
from functools import partial

from ..effort import Effort, Turns
from ..processes import Board
from .local_search import LocalSearch
from .objectives import Archive, Objectives, Point, Query
from .sweep import sweep

_MOST_TO_SWEEP = 26
_MOST_SETS = 300
_SECONDS_BETWEEN_POSTS = 0.25


class PythonSolver:
    """Once the sweep has ended the archive is the whole front, and every query is answered with proof."""

    def __init__(self, objectives: Objectives, effort: Effort, seed: int) -> None:
        self.archive, self.effort = Archive(objectives), effort
        self.local = LocalSearch(objectives, self.archive, effort, seed)
        self.sweep = sweep(objectives, self.archive)
        self.turns = Turns(effort)
        self.complete = False
        self.post: Postman | None = None
        pool = objectives.pool
        sizes = sorted((sum(map(bool, part.shortest)) for part in pool.parts), reverse=True)
        sets = sum(math.comb(len(sizes), count) for count in range(1, pool.max_selected + 1))
        largest = sum(sizes[: pool.max_selected])
        self.share = 0 if largest > _MOST_TO_SWEEP or sets > _MOST_SETS else 0.85 if largest <= 12 else 0.3

    def _advance_sweep(self) -> None:
        self.complete = next(self.sweep, True) is True

    def open(self) -> None:
        """It does not depend on the clock or on helpers, so an easy problem always gets the same schedules."""
        for step in range(60 if self.share > 0.5 else 0):
            if not self.complete and not self.effort.spent():
                self._advance_sweep() if step > 8 else self.local.episode(None)

    def search(self, query: Query, share: float) -> bool:
        effort = self.effort
        until, count = effort.seconds_left * (1 - share), effort.schedules_left * (1 - share)
        while not self.complete and not effort.spent():
            self.turns.take(
                self.share, self._advance_sweep, partial(self.local.episode, None if query.novel else query)
            )
            if self.post:
                self.post.exchange()
            if effort.schedules_left <= count if effort.schedule_limit else effort.seconds_left <= until:
                break
        return self.complete


class Postman:
    """Carries an archive to and from the board, but not so often that it takes the search's time."""

    def __init__(self, board: Board[list[Point]], archive: Archive) -> None:
        self.board, self.archive = board, archive
        self._posted, self._next = 0, 0.0

    def exchange(self) -> None:
        if time.monotonic() >= self._next:
            self._next = time.monotonic() + _SECONDS_BETWEEN_POSTS
            if self.archive.additions != self._posted:
                self.board.post(self.archive.points)
            for points in self.board.news():
                self.archive.add_all(points)
            self._posted = self.archive.additions


def only_search_locally(objectives: Objectives, effort: Effort, seed: int, board: Board[list[Point]]) -> None:
    archive = Archive(objectives)
    local, post = LocalSearch(objectives, archive, effort, seed), Postman(board, archive)
    while not effort.spent():
        local.episode(None)
        post.exchange()
