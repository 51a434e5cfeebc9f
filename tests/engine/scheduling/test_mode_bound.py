"""The lower bound for several modes."""

from punchplan import Activity, Instance, Link, Mode, Resource
from punchplan.engine.scheduling.bounds import best_bound
from punchplan.engine.scheduling.mode_bound import mode_bound

from search_support import prepared


def test_the_mode_bound_sees_that_a_budget_pays_for_only_half_of_the_fast_modes():
    modes = [Mode(1, {"money": 2}), Mode(5, {})]
    chain = Instance(
        [Resource("money", 60, "nonrenewable")],
        [Activity(str(number), modes) for number in range(60)],
        [Link(str(number), str(number + 1)) for number in range(59)],
    )
    assert best_bound(prepared(chain)) == 60
    assert 175 <= mode_bound(prepared(chain), bool) <= 30 * 1 + 30 * 5
