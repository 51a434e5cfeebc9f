"""The fields of results, exit statuses and options of the command line."""

from datetime import date

import pytest

from support import CASES, DAM, FIXTURES, TINY, run

MONDAY = date(2027, 1, 4)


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


@pytest.mark.parametrize(("name", "status"), [("a.xlsx", 2), ("a.pdf", 2), ("a.xml", 2), ("a.txt", 0), ("a.prn", 0)])
def test_a_listing_does_not_pose_as_another_kind_of_file(tmp_path, name, status):
    assert run("network", TINY, "-o", tmp_path / name).status == status
    assert (tmp_path / name).exists() == (status == 0)


def test_a_generated_project_can_be_given_the_start_that_ms_project_needs():
    assert "<StartDate>2027-01-04" in run("generate", "progen", "--to", "mspdi", "--start", MONDAY).out
