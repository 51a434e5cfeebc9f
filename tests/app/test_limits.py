"""Small inputs that could cost gigabytes. The system stops each command at 1 GB, or 10 s of CPU."""

import subprocess
import sys

import pytest

import punchplan
from punchplan.engine.model import limits

from support import CORPUS, parsed, run

resource = pytest.importorskip("resource")
FAULTS = CORPUS.parent / "faults/limits"


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    command = [sys.executable, "-m", "punchplan", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 0, done.stderr[-500:]
    return done.stdout


@pytest.mark.skipif(not FAULTS.is_dir(), reason="the inputs are not beside the corpus")
@pytest.mark.parametrize(
    ("name", "command", "expected"),
    [
        ("cap30.csv", "solve --to json", '"makespan": 1,'),
        ("avail10.xml", "solve --time-limit 1 --to json", '"status": "optimal"'),
        ("avail100.xml", "resources --to json", '"duration": 1,'),
        ("sum5000.csv.gz", "network --to json", '"duration": 2,'),
        ("sum5000.xml.gz", "network --to json", '"duration": 2,'),
        ("rescal4000.xml.gz", "check", "INPUT: VALID"),
        ("r200.json", "resources --to csv", "\n199,1,50000,"),
        ("fan.json.gz", "convert --to csv", "; 24999; 25000"),
    ],
)
def test_cost_follows_the_size_of_the_input(name, command, expected):
    assert expected in capped(*command.split(), FAULTS / name)


@pytest.mark.parametrize(
    "heading", ["id,duration,predecessors,outline level", "id,duration,predecessors,outline level,% complete"]
)
def test_links_through_milestones_give_the_same_dates(monkeypatch, heading):
    rows = ["A,3,,1", "a1,2,,2", "a2,3,,2", "B,4,A+2,1", "b1,1,,2", "b2,4,,2", "c,1,A,1", "d,1,B-1,1"]
    table = "\n".join([heading, *(row + ",0%" * ("%" in heading) for row in rows)])
    starts = []
    for pairs in (1000, 0):
        monkeypatch.setattr(limits, "SUMMARY_PAIRS", pairs)
        starts.append({times.activity: times.early_start for times in punchplan.analyse(parsed(table)).activities})
    assert starts[0] == {"a1": 0, "a2": 0, "b1": 5, "b2": 5, "c": 3, "d": 8}
    assert starts[0].items() < starts[1].items()


def test_too_long_a_table_is_refused_before_its_cells_are_read(monkeypatch):
    monkeypatch.setattr(limits, "TASKS", 2)
    monkeypatch.setattr(limits, "ACTIVITIES", 3)
    assert len(parsed("id,duration,crew\n1,1,1\n2,1,1\n3,1,1\n[capacity],,1\n").activities) == 3
    with pytest.raises(punchplan.ReadError, match="4 activities are beyond the limit of 3"):
        parsed("id,duration\n1,x\n2,x\n3,x\n4,x\n")


def test_a_folder_past_the_depth_limit_is_an_error_that_names_it(tmp_path):
    deepest = tmp_path.joinpath("in", *["d"] * (limits.FOLDER_DEPTH + 1))
    deepest.mkdir(parents=True)
    result = run("check", tmp_path / "in", "-j", 1)
    assert result.status == 1
    assert f"{deepest}: folders are nested beyond the limit of 100" in result.err
