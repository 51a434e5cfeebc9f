"""What an instance accepts, and that it cannot be changed."""

from datetime import date

import pytest

import punchplan
from punchplan import Activity, Instance, Link, Mode, ModelError

from support import FIXTURES, TINY, job

MONDAY = date(2027, 1, 4)


@pytest.mark.parametrize(
    "parts",
    [
        {"activities": [Activity("a", Mode(2))]},
        {"links": [("a", "b")]},
        {"calendar": {"start": MONDAY}},
        {"resources": 3},
    ],
)
def test_an_instance_of_the_wrong_records_is_a_model_error(parts):
    with pytest.raises(ModelError, match="must be a"):
        Instance(**{"resources": [], "activities": [job("a", 1), job("b", 1)]} | parts)


def test_a_loop_is_named():
    with pytest.raises(punchplan.ModelError, match="a -> b -> c -> a"):
        Instance([], [job("a", 1), job("b", 1), job("c", 1)], [Link("a", "b"), Link("b", "c"), Link("c", "a")])


def test_instances_are_immutable_and_hashable():
    instance = punchplan.read(TINY)
    with pytest.raises(TypeError):
        instance.activities[0].modes[0].demand["1"] = 9
    assert len({instance, punchplan.read(FIXTURES / "tiny.deck")}) == 1
