"""Local processes and Dask clusters."""

import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from batch_support import tree
from support import FIXTURES, run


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
