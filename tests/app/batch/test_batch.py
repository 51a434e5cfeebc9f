"""Whole batches, from folders and archives to outputs and a manifest."""

import csv
import gzip
import hashlib
import io
import json
import os

import pytest

import punchplan

from batch_support import SMALL, fill, tarred, tree, zipped
from support import CORPUS, DAM, FIXTURES, needs_corpus, run


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_mixed_folder(tmp_path, jobs):
    decks = {"Dam.NET": DAM.read_bytes(), "dam.res": DAM.with_suffix(".res").read_bytes()}
    mista = {"set/A.txt": (FIXTURES / "formats/mista.txt").read_bytes(), "set/small.sm": SMALL}
    files = {"a.sm": SMALL, "a.mm": SMALL, "deep/b.dat": SMALL, "deep/bad.sm": SMALL[:900], "README.md": b"Notes\n"}
    files |= {"c.sm.gz": gzip.compress(SMALL), "j30.sm.zip": zipped(decks), "t.tgz": tarred(mista), **decks}
    old, new = fill(tmp_path / "old", files), tmp_path / "new"
    result = run("convert", old, "-o", new, "--manifest", tmp_path / "log.json", "--jobs", jobs)
    assert result.status == 1
    expected = ["Dam", "a.mm", "a.sm", "c", "deep/b", "j30.sm/Dam", "t/set/A", "t/set/small"]
    assert sorted(tree(new)) == [f"{name}.json" for name in expected]
    assert punchplan.read(new / "j30.sm/Dam.json") == punchplan.read(DAM)
    rows = {os.path.relpath(row["source"], old): row for row in json.loads((tmp_path / "log.json").read_text())}
    assert {name: row["outcome"] for name, row in rows.items() if row["outcome"] != "ok"} == {
        "README.md": "skipped",
        "deep/bad.sm": "error",
    }
    assert (rows["a.sm"]["format"], rows["a.sm"]["sha256"]) == ("psplib", hashlib.sha256(SMALL).hexdigest())
    assert tree(old) == files


@needs_corpus
def test_all_benchmark_sets_convert_in_one_command(tmp_path):
    inputs = [path for path in CORPUS.iterdir() if path.is_dir() and path.name not in ("plans", "tables")]
    assert run("convert", *inputs, "-o", tmp_path / "json", "--manifest", tmp_path / "log.csv").status == 0
    rows = list(csv.DictReader(io.StringIO((tmp_path / "log.csv").read_text())))
    assert len(rows) == sum(len(tree(path)) for path in inputs)
    assert {row["format"] for row in rows if row["outcome"] != "ok"} <= {"", "bounds", "progen-base"}
    assert len(tree(tmp_path / "json")) == sum(row["outcome"] == "ok" for row in rows)
