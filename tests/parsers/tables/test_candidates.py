"""Tables of candidate projects."""

import shutil
from datetime import date

import pytest

import punchplan
from punchplan import Calendar, Instance, ReadError, Resource

from support import CASES, FIXTURES, job, run

MONDAY = date(2027, 1, 4)


def candidates(folder, *members):
    for name, member in zip("AB", members):
        punchplan.write(member, folder / f"{name}.json")
    (folder / "pool.csv").write_text("file,value,decline\nA.json,100,1\nB.json,90,4\n")
    return punchplan.read(folder / "pool.csv")


def using(*names, unit="week"):
    resources = [Resource(str(number), 2, name=name) for number, name in enumerate(names, 1)]
    return Instance(resources, [job("x", 3, **{"1": 2})], calendar=Calendar(MONDAY, unit))


def test_candidates_in_days_and_in_weeks_are_not_added_up(tmp_path):
    with pytest.raises(ReadError, match=r"counts in days, but A\.json in weeks"):
        candidates(tmp_path, using("crew"), using("crew", unit="day"))


def test_candidates_that_number_their_resources_differently_share_them_by_name(tmp_path):
    pool = candidates(tmp_path, using("crew", "crane"), using("Crane", "Crew"))
    assert [dict(activity.modes[0].demand) for activity in pool.activities] == [{"crew": 2}, {"crane": 2}]


def test_a_shared_resource_with_two_names_gets_a_warning(tmp_path):
    assert "call it 'crane' and 'crew'" in " ".join(candidates(tmp_path, using("crew"), using("crane")).warnings)


def test_candidates_table():
    pool = punchplan.read(FIXTURES / "candidates.csv", capacity={"1": 7}, max_selected=2)
    assert [project.returns[:3] for project in pool.projects] == [(100, 95, 90.25), (90, 86, 82), (30, 30, 30)]
    assert (pool.resources[0].capacity, pool.projects[1].release, pool.activities[6].id) == (7, 2, "TWIN:1")
    assert run("select", FIXTURES / "candidates.csv", "--capacity", "1=7", "--max-selected", 2, "--to", "json").json[
        "selected"
    ] == [
        "PUMP",
        "TWIN",
    ]


def test_candidates_with_decks_and_capacities_that_differ(tmp_path):
    for name in ("site-2.net", "site-2.res", "site-4.net", "site-4.res"):
        shutil.copy(CASES / "decks" / name, tmp_path)
    (tmp_path / "pool.csv").write_text("File;Value;Decline\nsite-2.net;100;1,5%\nsite-4.net;80;1\nabsent.sm;1;1\n")
    assert "pool.csv:4:1: the project file cannot be read" in run("select", tmp_path / "pool.csv").err
    (tmp_path / "pool.csv").write_text("File;Value;Decline\nsite-2.net;100;1,5%\nsite-4.net;80;1\n")
    assert "--capacity 1=" in run("select", tmp_path / "pool.csv").err
    result = run(
        "select", tmp_path / "pool.csv", "--capacity", "1=20,2=20,3=20,4=1", "--schedules", 300, "--to", "json"
    )
    assert result.json["selected"] == ["site-2", "site-4"]
