"""`tradeoff --method cpsat`."""

from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import punchplan

from portfolio_support import points
from support import random_pool, seeds


@settings(max_examples=15)
@given(seeds, st.sampled_from(["front", "front", "goal", "augmecon"]))
def test_pure_python_and_cpsat_agree(seed, approach):
    pytest.importorskip("ortools")
    instance = random_pool(Random(seed), 3, 2, horizon=8)
    options = {"approach": approach, "weights": (3, 2.1, 1.3), "grid": 3, "time_limit": 100}
    with patch("punchplan.engine.cpsat.tradeoff.start_with_ours"):  # Cold, so that it is a referee.
        ours, theirs = (punchplan.tradeoff(instance, method=method, **options) for method in ("auto", "cpsat"))
    assert (ours.status, points(ours)) == (theirs.status, points(theirs))
