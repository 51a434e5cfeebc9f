"""Reading PSPLIB."""

import punchplan
from punchplan import Resource

from support import FORMATS


def test_several_projects_and_a_doubly_constrained_resource():
    instance = punchplan.read(FORMATS / "two-projects.mm")
    assert [activity.project for activity in instance.activities] == [None, *"11112222", None]
    *_, total, each = map(int, (FORMATS / "two-projects.mm").read_text().splitlines()[-2].split())
    assert instance.resources[-1] == Resource("D1", each, "doubly", total=total)
