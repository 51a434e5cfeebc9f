"""Program P2: resource usage against production."""

import pytest

import punchplan
from punchplan import Instance, Resource

from support import TINY, job


@pytest.mark.parametrize(
    ("timing", "usage", "overloaded"),
    [("early", [2, 2, 5, 5, 5, 2], 3), ("late", [2, 2, 3, 3, 7, 4], 1), ("scheduled", [2, 2, 3, 3, 3, 4, 4], 0)],
)
def test_usage_by_hand(timing, usage, overloaded):
    labourers = punchplan.resources(TINY, timing=timing).resources[0]
    assert [s.usage for s in labourers.stretches for _ in range(s.start, s.finish)] == usage
    assert (labourers.total_usage, labourers.total_production) == (21, 4 * len(usage))
    assert labourers.overloaded_periods == overloaded


def test_usage_follows_changing_production():
    (usage,) = punchplan.resources(Instance([Resource("R", [1, 1, 3])], [job("a", 10**9, R=2)])).resources
    assert usage.stretches == ((0, 2, 2, 1), (2, 10**9, 2, 3))
