"""The solver of the base install: the exact sweep where it has a chance, and local search beside it."""

import math
from collections.abc import Callable
from functools import partial

from ...search_tools.effort import Effort, Step, Turns
from ...search_tools.teamwork import Team, teamwork
from .archive import Archive, Query
from .local_search import LocalSearch
from .objectives import Objectives
from .sweep import sweep

_MOST_TO_SWEEP = 26
_MOST_SETS = 300
_BOARD_BYTES = 1 << 21


class PythonSolver:
    """Once the sweep has ended the archive is the whole front, and every query is answered with proof."""

    def __init__(self, objectives: Objectives, effort: Effort, seed: int) -> None:
        self.objectives, self.effort, self.seed = objectives, effort, seed
        self.archive = Archive(objectives)
        self.local = LocalSearch(objectives, self.archive, effort, seed)
        self.sweep = sweep(objectives, self.archive)
        self.turns = Turns(effort)
        self.complete = False
        self.team = Team(self.archive, effort)
        pool = objectives.pool
        sizes = sorted((sum(map(bool, part.shortest)) for part in pool.parts), reverse=True)
        sets = sum(math.comb(len(sizes), count) for count in range(1, pool.max_selected + 1))
        largest = sum(sizes[: pool.max_selected])
        self.share = 0 if largest > _MOST_TO_SWEEP or sets > _MOST_SETS else 0.85 if largest <= 12 else 0.3

    def _advance_sweep(self) -> None:
        self.complete = next(self.sweep, True) is True

    def serve(self, study: Callable[[], object]) -> None:
        """Run a study that puts its queries here, with helpers unless the opening settles all.

        The opening does not depend on the clock or on helpers, so an easy problem always gets the same schedules.
        """
        for step in range(60 if self.share > 0.5 else 0):
            if not self.complete and not self.effort.spent():
                (self._advance_sweep if step > 8 else partial(self.local.episode, None))()
        if self.complete:
            study()
            return
        helper = partial(_helper, self.objectives)
        with teamwork(self.archive, helper, self.effort, self.seed, _BOARD_BYTES) as self.team:
            study()

    def search(self, query: Query, share: float) -> bool:
        effort = self.effort
        until, count = effort.seconds_left * (1 - share), effort.schedules_left * (1 - share)
        while not self.complete and not effort.spent():
            self.turns.take(
                self.share, self._advance_sweep, partial(self.local.episode, None if query.novel else query)
            )
            self.team.exchange()
            if effort.schedules_left <= count if effort.schedule_limit else effort.seconds_left <= until:
                break
        return self.complete


def _helper(objectives: Objectives, effort: Effort, seed: int) -> tuple[Archive, Step]:
    archive = Archive(objectives)
    return archive, partial(LocalSearch(objectives, archive, effort, seed).episode, None)
