"""Overwriting outputs, and resuming a batch."""

import subprocess
import sys
import time

import punchplan

from batch_support import SMALL, fill, tree
from support import DAM, TINY, run


def test_inputs_are_never_overwritten_and_outputs_only_by_force(tmp_path):
    old = fill(tmp_path / "old", {"a.json": TINY.read_bytes().replace(b" ", b"  ")})
    before = tree(old)
    for target in (old, old / "a.json"):
        assert "never overwritten" in run("convert", old / "a.json", "-o", target, "--force").err
    assert "never overwritten" in run("convert", old, "-o", old, "--force").err
    assert "never overwritten" in run("check", old / "a.json", "--manifest", old / "a.json", "--force").err
    assert tree(old) == before
    new = fill(tmp_path / "new", {"a.json": b"mine"})
    for options in ([], ["--resume"]):
        assert "--force" in run("convert", old, "-o", new, *options).err
    assert tree(new) == {"a.json": b"mine"}
    assert run("convert", old, "-o", new, "--force").status == 0
    assert punchplan.read(new / "a.json").activities


def test_a_killed_batch_resumes_to_the_same_outputs(tmp_path):
    old = fill(tmp_path / "old", {f"{n % 7}/{n}.sm": SMALL.replace(b": 3\n", b": %d\n" % n) for n in range(1500)})
    broken = tmp_path / "broken"
    process = subprocess.Popen(
        [sys.executable, "-m", "punchplan", "convert", old, "-o", broken, "-j", "2"], stderr=subprocess.PIPE
    )
    while process.poll() is None and not (broken / "1").exists():
        time.sleep(0.002)
    process.kill()
    process.communicate(timeout=20)  # It returns only when the workers, which share the pipe, have gone too.
    done = {path: path.stat().st_mtime_ns for path in broken.glob("0/*.json")}
    assert 0 < len(done) <= len(tree(broken)) < 1500
    (old / "0/0.sm").write_bytes(TINY.read_bytes())
    assert run("convert", old, "-o", broken, "--resume", "--manifest", tmp_path / "broken.csv").status == 0
    assert run("convert", old, "-o", tmp_path / "whole", "--manifest", tmp_path / "whole.csv").status == 0
    assert tree(broken) == tree(tmp_path / "whole")
    assert (tmp_path / "broken.csv").read_text().replace("/broken/", "/whole/") == (tmp_path / "whole.csv").read_text()
    assert [path.name for path, stamp in done.items() if path.stat().st_mtime_ns != stamp] == ["0.json"]


def test_a_finished_search_is_not_resumed_over_its_manifest(tmp_path):
    words = ["solve", TINY, DAM, "--schedules", 20, "-j1", "-o", tmp_path / "out", "--manifest", tmp_path / "runs.csv"]
    assert run(*words).status == 0
    manifest, again = (tmp_path / "runs.csv").read_text(), run(*words, "--resume")
    assert (again.status, "nothing to resume" in again.err) == (2, True)
    assert (tmp_path / "runs.csv").read_text() == manifest
