"""Reading Patterson's format."""

import pytest

import punchplan
from punchplan import ReadError

from support import parsed


def test_patterson_is_a_stream():
    instance = parsed("4 2 5\n7 0 0 0 2 2\n3 3 1 2 1 4 2\n2 1 1 4\n0 0 0 0")
    assert [resource.capacity for resource in instance.resources] == [5, 7]
    assert [(a.modes[0].duration, a.modes[0].demand) for a in instance.activities[1:3]] == [
        (3, {"R1": 1, "R2": 2}),
        (2, {"R1": 2, "R2": 1}),
    ]


def test_a_loop_is_reported_with_its_jobs():
    with pytest.raises(ReadError, match="2 -> 3 -> 2"):
        parsed("4 0\n0 1 2\n1 1 3\n1 2 2 4\n0 0\n")


def test_a_hundred_thousand_activities():
    size = 100_000
    rows = "".join(f"1 1 1 {job + 1}\n" for job in range(1, size))
    assert punchplan.analyse(parsed(f"{size} 1\n1\n{rows}1 1 0\n")).duration == size
