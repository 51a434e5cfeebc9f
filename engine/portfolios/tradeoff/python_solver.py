"""The solver of the base install: the exact sweep where it has a chance, and local search beside it."""

import math
from collections.abc import Callable
from functools import partial

from ...search_tools.effort import Effort, Step, Turns
from ...search_tools.teamwork import Team, teamwork
from ..pool import Pool
from .archive import Archive, Query
from .local_search import LocalSearch
from .objectives import Objectives
from .sweep import sweep

# The sweep proves the front, but its time grows exponentially. These limits and shares are set by judgement.
# Sizes count the activities that take time in the largest portfolio.
_MOST_TO_SWEEP = 26
_MOST_SETS = 300  # of projects, each of which is swept separately
_EASY_SIZE = 12
_EASY_SHARE, _HARD_SHARE = 0.85, 0.3  # of the effort for the sweep; local search gets the rest
_OPENING_STEPS = 60  # for an easy problem, before parallel searches start
_OPENING_EPISODES = 9  # the first of those steps are local search, whose points let the sweep prune

_BOARD_BYTES = 1 << 21  # shared memory for the points that parallel searches exchange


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
        self.share = _sweep_share(objectives.pool)

    def _advance_sweep(self) -> None:
        # The sweep yields None until it ends.
        self.complete = next(self.sweep, True) is True

    def serve(self, study: Callable[[], object]) -> None:
        """Run a study that puts its queries here, with helpers unless the opening settles all.

        The opening does not depend on the clock or on helpers, so an easy problem always gets the same schedules.
        """
        if self.share == _EASY_SHARE:
            self._open()
        if self.complete:
            study()
            return
        helper = partial(_helper, self.objectives)
        with teamwork(self.archive, helper, self.effort, self.seed, _BOARD_BYTES) as self.team:
            study()

    def _open(self) -> None:
        for step in range(_OPENING_STEPS):
            if self.complete or self.effort.spent():
                return
            if step < _OPENING_EPISODES:
                self.local.episode(None)
            else:
                self._advance_sweep()

    def search(self, query: Query, share: float) -> bool:
        """See `Solver.search`."""
        effort = self.effort
        seconds_to_keep, schedules_to_keep = effort.seconds_left * (1 - share), effort.schedules_left * (1 - share)
        episode = partial(self.local.episode, None if query.novel else query)
        while not self.complete and not effort.spent():
            self.turns.take(self.share, self._advance_sweep, episode)
            self.team.exchange()
            if effort.schedule_limit:
                if effort.schedules_left <= schedules_to_keep:
                    break
            elif effort.seconds_left <= seconds_to_keep:
                break
        return self.complete


def _sweep_share(pool: Pool) -> float:
    """The share of the effort that goes to the exact sweep."""
    sizes = sorted((sum(map(bool, part.shortest)) for part in pool.parts), reverse=True)
    sets = sum(math.comb(len(sizes), count) for count in range(1, pool.max_selected + 1))
    largest = sum(sizes[: pool.max_selected])
    if largest > _MOST_TO_SWEEP or sets > _MOST_SETS:
        return 0
    return _EASY_SHARE if largest <= _EASY_SIZE else _HARD_SHARE


def _helper(objectives: Objectives, effort: Effort, seed: int) -> tuple[Archive, Step]:
    archive = Archive(objectives)
    return archive, partial(LocalSearch(objectives, archive, effort, seed).episode, None)
