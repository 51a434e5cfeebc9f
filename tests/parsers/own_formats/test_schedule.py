"""Reading a schedule that is to be checked."""

import json

import pytest

import punchplan

from support import DAM, FIXTURES, TINY, run


@pytest.mark.parametrize("extension", [".json", ".csv"])
def test_a_schedule_of_ours_passes_the_check(tmp_path, extension):
    plan = tmp_path / f"plan{extension}"
    assert run("solve", DAM, "-o", plan).status == 0
    assert run("check", DAM, "--schedule", plan, "--to", "json").json["makespan"] == 223
    assert run("check", DAM, "--schedule", plan).status == 0


def test_a_schedule_from_a_spreadsheet_fails_the_check(tmp_path):
    (tmp_path / "plan.csv").write_text("Plan\n\nStart;Activity\n0;1\n0;2\n2;3\n2;4\n;\n5;5\n7;6\n")
    result = run("check", TINY, "--schedule", tmp_path / "plan.csv")
    assert result.status == 1
    assert "LABOURERS) is over its capacity" in result.err


def test_version_1_results_still_check():
    for path in sorted((FIXTURES / "json-v1/results").iterdir()):
        assert punchplan.check(TINY, path).makespan == 7
        assert json.loads(run("check", TINY, "--schedule", path, "--to", "json").out)["valid"]


def test_ids_that_a_data_frame_made_real_numbers_are_found(tmp_path):
    rows = "".join(f"{piece.activity}.0,{piece.start}.0\n" for piece in punchplan.solve(TINY).schedule)
    (tmp_path / "rows.csv").write_text("activity,start\n" + rows)
    assert punchplan.check(TINY, tmp_path / "rows.csv").valid
