"""Helper processes: when they start, and Ctrl-C while they run."""

import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

import punchplan

from search_support import drawn
from support import run


def test_no_process_starts_unless_jobs_are_given(monkeypatch):
    monkeypatch.setattr("os.fork", lambda: pytest.fail("a process was started"))
    assert punchplan.solve(drawn(60, 3), time_limit=0.3).status == "feasible"


def test_ctrl_c_prints_the_best_schedule(tmp_path):
    assert (
        run("generate", "progen", "--activities", 90, "--resource-strength", 0.1, "-o", tmp_path / "hard.sm").status
        == 0
    )
    command = [sys.executable, "-m", "punchplan", "solve", tmp_path / "hard.sm", "--time-limit", "100", "-j", "2"]
    # A shell's background job ignores Ctrl-C, and the command would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    signal.signal(signal.SIGINT, before)
    children = f"/proc/{process.pid}/task/{process.pid}/children"
    for _ in range(100):
        time.sleep(0.05)
        with suppress(OSError), open(children) as helpers:
            if helpers.read():
                break
    time.sleep(0.2)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=20)
    assert (process.returncode, err) == (130, "")
    assert "FEASIBLE (NOT PROVEN OPTIMAL)" in out
