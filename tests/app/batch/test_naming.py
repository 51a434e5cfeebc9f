"""The names of a batch's outputs."""

from batch_support import SMALL, fill, tree
from support import run


def test_outputs_never_collide(tmp_path):
    old = fill(tmp_path / "old", dict.fromkeys(["x/a.sm", "y/a.sm", "y/A.SM", "y/a.sm.json/b", "y/a.sm.x"], SMALL))
    assert run("convert", old / "x/a.sm", old / "y/a.sm", old / "y/a.sm", "-o", tmp_path / "named").status == 0
    assert run("convert", old, "-o", tmp_path / "walked").status == 0
    assert run("convert", f"{old}/**/*.sm", "-o", tmp_path / "matched").status == 0
    assert [len({name.lower() for name in tree(tmp_path / out)}) for out in ("named", "walked")] == [3, 5]
    assert sorted(tree(tmp_path / "matched")) == ["x/a.json", "y/a.json"]
