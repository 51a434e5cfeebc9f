"""Reading RCPSP/t."""

import punchplan

from support import FORMATS


def test_rcpsp_t_values_by_period():
    instance = punchplan.read(FORMATS / "varying.smt")
    assert instance.resources[0].capacity == (3, 3, 0, 4)
    assert instance.activities[1].modes[0].demand == {"R1": (1, 2, 3), "R2": 1}
