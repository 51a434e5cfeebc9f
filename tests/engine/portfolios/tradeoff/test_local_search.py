"""The local search for trade-offs."""

from random import Random

import pytest
from hypothesis import given

from punchplan.engine.portfolios.tradeoff.archive import Archive
from punchplan.engine.portfolios.tradeoff.local_search import LocalSearch
from punchplan.engine.portfolios.tradeoff.objectives import objectives_of
from punchplan.engine.search_tools.effort import Effort

from support import random_pool, seeds


@given(seeds)
def test_local_search_makes_only_valid_portfolios_and_counts_them_right(seed):
    objectives = objectives_of(random_pool(Random(seed), 4, 3, horizon=12), ["R1", "R2"])
    if objectives.pool.parts:
        archive, effort = Archive(objectives), Effort(schedules=150)
        search = LocalSearch(objectives, archive, effort, seed)
        while not effort.spent():
            search.episode(None)
            if search.draft.placed:
                assert objectives.pool.checked_schedule(search.draft.schedules())
                assert search.draft.vector() == pytest.approx(objectives.point(search.draft.schedules()).vector)
