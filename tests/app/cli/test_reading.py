"""The inputs and outputs of the commands that read project files."""

import io
import sys

import punchplan

from support import DAM, FIXTURES, TINY, run


def test_several_inputs_give_a_line_each_in_order():
    lines = run("solve", DAM, "no-such-file", TINY, "--to", "json", "--jobs", 2).lines
    assert [line["source"] for line in lines] == [str(DAM), "no-such-file", str(TINY)]
    assert [line.get("makespan") for line in lines] == [223, None, 7]
    assert "No such file" in lines[1]["error"]


def test_stdin(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((FIXTURES / "tiny.deck").read_bytes())))
    assert run("convert", "-").out == TINY.read_text()


def test_known_bounds_give_the_gap(tmp_path):
    (tmp_path / "known.csv").write_text("file,lower,upper\nfixtures/tiny.json,4,5\n")
    result = run("solve", TINY, "--known", tmp_path / "known.csv", "--to", "json")
    assert (result.json["known_upper"], result.json["gap_percent"]) == (5, 40)
    assert "contradicts the published bounds" in result.err


def test_a_network_deck_is_written_with_its_resource_deck(tmp_path):
    assert run("convert", DAM, "-o", tmp_path / "copy.net").status == 0
    assert (tmp_path / "copy.res").read_text() == DAM.with_suffix(".res").read_text()
    assert run("convert", tmp_path / "copy.net", "--to", "json", "-o", tmp_path / "copy.res", "--force").status == 1
    assert punchplan.read(tmp_path / "copy.net") == punchplan.read(DAM)
