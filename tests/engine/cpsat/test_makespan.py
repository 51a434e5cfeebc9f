"""`solve --method cpsat`."""

from random import Random

import pytest
from hypothesis import given, settings

import punchplan

from support import random_instance, seeds


@settings(max_examples=20)
@given(seeds)
def test_method_cpsat_agrees_with_the_default(seed):
    pytest.importorskip("ortools")
    instance = random_instance(Random(seed), 6)
    ours, theirs = (punchplan.solve(instance, method=method) for method in ("auto", "cpsat"))
    assert (theirs.status, theirs.makespan) == (ours.status, ours.makespan)
