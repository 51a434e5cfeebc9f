"""Reading ProGen/max."""

import punchplan
from punchplan import Link

from support import FORMATS


def test_lag_matrices_are_row_major_by_the_predecessor():
    instance = punchplan.read(FORMATS / "lags.sch")
    assert Link("1", "3", "SS", ((2, 3), (4, 5))) in instance.links
    assert Link("1", "4", "SS", ((3,), (5,))) in instance.links
    assert [resource.id for resource in instance.resources] == ["R1", "R2", "N1"]
