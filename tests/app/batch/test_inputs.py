"""Finding the inputs of a batch."""

from batch_support import SMALL, fill, tree
from support import run


def test_an_output_folder_among_the_inputs_is_not_read(tmp_path):
    fill(tmp_path, {"a.sm": SMALL, "b.sm": SMALL})
    for _ in range(2):
        assert run("convert", tmp_path, "-o", tmp_path / "out", "--force").status == 0
    assert sorted(tree(tmp_path / "out")) == ["a.json", "b.json"]
