import io
import json
import sys

import pytest

import punchplan

from support import CASES, DAM, FIXTURES, TINY, run


def test_result_fields():
    network = run("p1", TINY, "--to", "json").json
    assert (network["source"], network["duration"]) == (str(TINY), 6)
    assert network["activities"][3] == {
        "activity": "4",
        "early_start": 2,
        "early_finish": 4,
        "late_start": 4,
        "late_finish": 6,
        "total_float": 2,
        "free_float": 2,
        "back_float": 2,
        "step": 2,
        "mode": 1,
    }
    solved = run("solve", TINY, "--to", "json").json
    assert (solved["status"], solved["makespan"], solved["lower_bound"]) == ("optimal", 7, 7)
    assert solved["schedule"][0] == {"activity": "1", "mode": 1, "start": 0, "finish": 2}
    assert run("p2", TINY, "--to", "json").json["resources"][0]["usage"] == [2, 2, 5, 5, 5, 2]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["solve", TINY], 0),
        (["solve", "no-such-file"], 1),
        (["convert", DAM, "--to", "psplib"], 1),
        (["convert", DAM, "--to", "psplib", "--allow-loss"], 0),
        (["solve", FIXTURES / "formats/small.bas"], 1),
        (["solve", TINY, "--time-limit", "nan"], 2),
        (["solve", TINY, "--encoding", "klingon"], 2),
        (["solve", TINY, "--no-pruning"], 2),
        (["convert", TINY, DAM, "--to", "deck"], 2),
        (["solve"], 2),
        (["solve", CASES / "decks/site-1.net"], 3),
        (["resources", CASES / "decks/site-1.net"], 3),
        (["solve", CASES / "decks/site-1.net", "no-such-file", TINY, "-j", 1], 1),
        (["solve", CASES / "decks/site-1.net", TINY, "-j", 1], 3),
    ],
)
def test_exit_status(arguments, status):
    result = run(*arguments)
    assert result.status == status
    assert "internal error" not in result.err


def test_several_inputs_give_a_line_each_in_order():
    lines = run("solve", DAM, "no-such-file", TINY, "--to", "json", "--jobs", 2).lines
    assert [line["source"] for line in lines] == [str(DAM), "no-such-file", str(TINY)]
    assert [line.get("makespan") for line in lines] == [223, None, 7]
    assert "No such file" in lines[1]["error"]


def test_stdin(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((FIXTURES / "tiny.deck").read_bytes())))
    assert run("convert", "-").out == TINY.read_text()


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


def test_api_is_silent_and_raises_its_own_errors(capsys, tmp_path):
    punchplan.solve(punchplan.read(DAM))
    for call in (
        lambda: punchplan.read(tmp_path / "absent"),
        lambda: punchplan.read(tmp_path),
        lambda: punchplan.solve(TINY, method="magic"),
        lambda: punchplan.write(punchplan.read(TINY), tmp_path / "plan.unknown"),
        lambda: punchplan.write(punchplan.read(TINY), DAM),
    ):
        with pytest.raises(punchplan.PunchplanError):
            call()
    assert capsys.readouterr() == ("", "")


def test_version_1_results_still_check():
    for path in sorted((FIXTURES / "json-v1/results").iterdir()):
        assert punchplan.check(TINY, path).makespan == 7
        assert json.loads(run("check", TINY, "--schedule", path, "--to", "json").out)["valid"]
