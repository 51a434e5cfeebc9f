"""Writing our JSON."""

from dataclasses import replace
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from support import random_instance, seeds, through


@given(st.text(min_size=1), seeds)
def test_json_carries_everything(text, seed):
    instance = replace(random_instance(Random(seed), 4), name=text)
    assert through(instance, "json") == instance
