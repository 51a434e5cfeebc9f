"""The ids that preemption adds never reach the user, and never meet the user's own."""

import pytest

import punchplan
from punchplan import Activity, Instance, Link, Mode, Resource
from punchplan.engine.preemption.added_ids import AddedIds

from support import job


def test_an_id_added_for_an_added_id_stands_for_the_users_own():
    added_ids = AddedIds(Instance([], [job("dig", 1)]))
    first = added_ids.new("dig")
    second = added_ids.new(first)
    assert len({"dig", first, second}) == 3
    assert added_ids.in_users_words(f"{first} -> {second}") == "dig -> dig"


@pytest.mark.parametrize("name", ["dig", "<added 1.0>", "<added 1.0> <added 2.1>", r"\1"])
def test_messages_name_the_users_activities_and_resources(name):
    resources = [Resource("fuel", 2, "doubly", total=3)]
    instance = Instance(resources, [Activity(name, [Mode(3, {"fuel": 2})]), job("fill", 2, fuel=2)])
    reason = punchplan.solve(instance, preempt=True).reason
    assert reason.startswith("resource fuel is short by 1")
    (violation,) = punchplan.check(
        instance, [punchplan.Piece(name, 1, 0, 3), punchplan.Piece("fill", 1, 3, 5)], preempt=True
    ).violations
    assert "fuel" in violation
    assert "added" not in violation

    loop = Instance([], [job(name, 3), job("fill", 2)], [Link(name, "fill"), Link("fill", name, "SS", -1)])
    reason = punchplan.solve(loop, preempt=True).reason
    assert f"{name} -> fill" in reason
    assert "added" not in reason.replace(name, "")
