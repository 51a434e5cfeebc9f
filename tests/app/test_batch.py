import csv
import gzip
import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import pytest

import punchplan
from punchplan.batch.executors import LocalPool
from punchplan.batch.inputs import Finder
from punchplan.batch.runner import Runner
from punchplan.batch.tasks import Request, Task
from punchplan.batch.work import run_tasks
from punchplan.engine.model import limits

from support import CORPUS, DAM, FIXTURES, TINY, needs_corpus, run

SMALL = (FIXTURES / "formats/small.sm").read_bytes()


def tree(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def fill(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files, mode="w:gz"):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            if isinstance(data, str):
                member.type, member.linkname, data = tarfile.SYMTYPE, data, b""
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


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


def test_outputs_never_collide(tmp_path):
    old = fill(tmp_path / "old", dict.fromkeys(["x/a.sm", "y/a.sm", "y/A.SM", "y/a.sm.json/b", "y/a.sm.x"], SMALL))
    assert run("convert", old / "x/a.sm", old / "y/a.sm", old / "y/a.sm", "-o", tmp_path / "named").status == 0
    assert run("convert", old, "-o", tmp_path / "walked").status == 0
    assert run("convert", f"{old}/**/*.sm", "-o", tmp_path / "matched").status == 0
    assert [len({name.lower() for name in tree(tmp_path / out)}) for out in ("named", "walked")] == [3, 5]
    assert sorted(tree(tmp_path / "matched")) == ["x/a.json", "y/a.json"]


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


def test_an_output_folder_among_the_inputs_is_not_read(tmp_path):
    fill(tmp_path, {"a.sm": SMALL, "b.sm": SMALL})
    for _ in range(2):
        assert run("convert", tmp_path, "-o", tmp_path / "out", "--force").status == 0
    assert sorted(tree(tmp_path / "out")) == ["a.json", "b.json"]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_members_cannot_reach_outside(tmp_path, pack):
    members = {"../up.sm": SMALL, f"{tmp_path}/absolute.sm": SMALL, "..\\dos.sm": SMALL, "./fine.sm": SMALL}
    fill(tmp_path, {"in/set.bin": pack(members | ({"link.sm": str(TINY)} if pack is tarred else {}))})
    result = run("convert", tmp_path / "in/set.bin", "-o", tmp_path / "in/out")
    assert (result.status, result.err.count("is not read")) == (1, 3 + (pack is tarred))
    assert sorted(tree(tmp_path)) == ["in/out/fine.json", "in/set.bin"]


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)} if depth else {"a.sm": SMALL})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({f"{n}.sm": bytes(90_000) for n in range(20)}), "expands beyond the limit"),
        (tarred({f"{n}.sm": bytes(90_000) for n in range(20)}), "expands beyond the limit"),
        (gzip.compress(bytes(200_000)), "beyond the limit"),
        (bytes(200_000), "beyond the limit"),
        (nested(6), "nested beyond the limit"),
        (zipped({"a.sm": SMALL})[:-30], "damaged"),
        (tarred({"a.sm": SMALL})[:-30], "damaged"),
        (tarred({"a.sm": SMALL, "b.sm": SMALL}, "w")[: 512 + -(-len(SMALL) // 512) * 512], "cut short"),
    ],
    ids=range(8),
)
def test_limits_and_damage(tmp_path, monkeypatch, data, words):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    result = run("check", fill(tmp_path, {"input": data, "z.sm": SMALL}), "--to", "json", "-j", 1)
    assert words in result.lines[0]["error"]
    assert (result.status, result.lines[-1]["valid"]) == (1, True)


def die_on_poison(request, tasks):
    if any("poison" in task.item.name for task in tasks):
        os._exit(9)
    return run_tasks(request, tasks)


def outcomes(folder, executor, work=run_tasks):
    runner = Runner(Request("network", "json"), executor, 2, work)
    try:
        return [outcome for _, outcome in runner.run((Task(item), None) for item in Finder().items([str(folder)]))]
    finally:
        runner.close()


def test_a_dead_worker_costs_one_input(tmp_path):
    names = [f"{n:02}{'poison' * (n in (7, 8, 31))}.sm" for n in range(40)]
    found = outcomes(fill(tmp_path, dict.fromkeys(names, SMALL)), partial(LocalPool, 2), die_on_poison)
    assert [(os.path.basename(o.source), o.outcome) for o in found] == [
        (n, "error" if "poison" in n else "ok") for n in names
    ]


def test_any_executor_serves(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        found = outcomes(fill(tmp_path, {"a": TINY.read_bytes(), "b": b"?"}), executor)
    assert [(o.outcome, o.result.get("duration")) for o in found] == [("ok", 6), ("error", None)]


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


def test_a_dask_cluster_gives_the_same_outputs(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    shutil.copytree(FIXTURES / "formats", tmp_path / "home/old")
    monkeypatch.chdir(tmp_path)
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        # The worker stays in another folder, so these relative paths mean nothing to it.
        monkeypatch.chdir(tmp_path / "home")
        assert run("convert", "old", "-o", "far", "--cluster", cluster.scheduler_address).status == 0
    assert run("convert", "old", "-o", "near").status == 0
    assert len(tree(tmp_path / "home/far")) == 15
    assert tree(tmp_path / "home/far") == tree(tmp_path / "home/near")


def test_a_lost_scheduler_ends_the_batch_with_the_cause_and_a_journal(tmp_path):
    distributed = pytest.importorskip("distributed")
    shutil.copytree(FIXTURES / "formats", tmp_path / "old")
    command = [sys.executable, "-m", "punchplan", "convert", tmp_path / "old", "-o", tmp_path / "new"]
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        batch = subprocess.Popen([*command, "--cluster", cluster.scheduler_address], stderr=subprocess.PIPE, text=True)
        assert "has no workers" in batch.stderr.readline()
    said = batch.communicate(timeout=40)[1]
    assert batch.returncode == 1
    assert "was lost" in said
    assert "--resume finishes the rest" in said
    assert "died on this input" not in said
    assert run("convert", tmp_path / "old", "-o", tmp_path / "new", "--resume").status == 0
    assert len(tree(tmp_path / "new")) == 15


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    from punchplan.batch import executors

    asked = []
    monkeypatch.setattr(executors.ProcessPoolExecutor, "__init__", lambda _, workers, **more: asked.append(workers))
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform="win32"))
    executors.LocalPool(128)
    assert asked == [61]


@needs_corpus
def test_all_benchmark_sets_convert_in_one_command(tmp_path):
    inputs = [path for path in CORPUS.iterdir() if path.is_dir() and path.name not in ("plans", "tables")]
    assert run("convert", *inputs, "-o", tmp_path / "json", "--manifest", tmp_path / "log.csv").status == 0
    rows = list(csv.DictReader(io.StringIO((tmp_path / "log.csv").read_text())))
    assert len(rows) == sum(len(tree(path)) for path in inputs)
    assert {row["format"] for row in rows if row["outcome"] != "ok"} <= {"", "bounds", "progen-base"}
    assert len(tree(tmp_path / "json")) == sum(row["outcome"] == "ok" for row in rows)
