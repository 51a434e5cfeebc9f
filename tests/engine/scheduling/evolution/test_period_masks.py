"""Each bit trick against the same question put to a set of periods."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from punchplan.engine.scheduling.evolution import period_masks
from punchplan.engine.scheduling.evolution.period_masks import WINDOW

PERIODS = st.sets(st.integers(0, WINDOW - 1), min_size=1, max_size=50)


def mask_of(periods):
    return np.array([sum(1 << period for period in periods)], np.uint64)


def periods_of(masks):
    return set(np.flatnonzero(period_masks.as_flags(masks)).tolist())


@given(PERIODS)
def test_the_first_and_last_periods(periods):
    mask = mask_of(periods)
    assert periods_of(mask) == periods
    assert period_masks.first_period(mask).tolist() == [min(periods)]
    assert periods_of(period_masks.before_first_period(mask)) == set(range(min(periods)))
    assert period_masks.end_of_last_period(mask).tolist() == [max(periods) + 1]


@given(PERIODS, st.integers(0, WINDOW))
def test_the_first_few_periods(periods, count):
    kept = period_masks.only_first_periods(mask_of(periods), np.array([count]))
    assert periods_of(kept) == set(sorted(periods)[:count])


@given(st.sets(st.integers(0, WINDOW - 1), max_size=8), st.integers(1, 30))
def test_runs_are_found_beside_a_longer_duration(full, duration):
    free = set(range(WINDOW)) - full
    mask = mask_of(free)
    period_masks.keep_run_starts(mask, period_masks.doubling_shifts(np.array([duration, 30]))[:, :1])
    assert periods_of(mask) == {start for start in free if free.issuperset(range(start, start + duration))}
