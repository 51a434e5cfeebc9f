"""Reading MISTA."""

import shutil

import pytest

import punchplan
from punchplan import ReadError

from support import FORMATS


def test_mista_shares_global_resources_and_keeps_local_ones_apart():
    instance, member = punchplan.read(FORMATS / "mista.txt"), punchplan.read(FORMATS / "small.sm")
    local = member.resources[1].capacity
    assert [resource[:2] for resource in instance.resources] == [("R1", 14), ("1:R2", local), ("2:R2", local)]
    assert (instance.projects[1].release, instance.activities[9].id) == (4, "2:2")


@pytest.mark.parametrize("path", ["../small.sm", "..\\small.sm", "{outside}", "link.sm"])
def test_mista_cannot_reach_outside_its_folder(tmp_path, path):
    outside = shutil.copy(FORMATS / "small.sm", tmp_path)
    (tmp_path / "set").mkdir()
    (tmp_path / "set/link.sm").symlink_to(outside)
    (tmp_path / "set/A.txt").write_text(f"1\n0\n9\n{path.format(outside=outside)}\n2\n-1 -1\n")
    with pytest.raises(ReadError, match="outside the folder"):
        punchplan.read(tmp_path / "set/A.txt")
