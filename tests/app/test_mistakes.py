"""Plausible mistakes get a message that says what to do, and never a wrong result."""

import gzip
import shutil
from datetime import date

import pytest

import punchplan
from punchplan import Activity, Calendar, Instance, Mode, ModelError, OptionError, ReadError, Resource

from support import DAM, FIXTURES, TINY, job, parsed, run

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


@pytest.mark.parametrize("names", [("z.net.gz", "z.res.gz"), ("z.net", "Z.RES.gz"), ("z.net.gz", "z.res")])
def test_compressed_decks_are_paired(tmp_path, names):
    for name, original in zip(names, (DAM, DAM.with_suffix(".res"))):
        (tmp_path / name).write_bytes((gzip.compress if name.endswith("gz") else bytes)(original.read_bytes()))
    assert punchplan.read(tmp_path / names[0]) == punchplan.read(DAM)
    assert punchplan.read(tmp_path / names[0], resource_deck=tmp_path / names[1]) == punchplan.read(DAM)
    assert run("convert", tmp_path, "-j1").lines == [run("convert", DAM).json]


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    "names", [("z.net.gz", "z.res.gz"), ("z.net", "z.Res"), ("Z.NET", "z.res"), ("z.dat", "z.res")]
)
def test_a_candidate_brings_its_resource_deck(tmp_path, names, zipped):
    (tmp_path / "pool/decks").mkdir(parents=True)
    for name, original in zip(names, (DAM, DAM.with_suffix(".res"))):
        packed = (gzip.compress if name.endswith("gz") else bytes)(original.read_bytes())
        (tmp_path / "pool/decks" / name).write_bytes(packed)
    (table := tmp_path / "pool/a.csv").write_text(f"file,value,decline\ndecks/{names[0]},100,1\n")
    source = shutil.make_archive(tmp_path / "pool", "zip", tmp_path / "pool") if zipped else table
    done = run("convert", source, "-j1")
    assert (done.lines[0] if zipped else done.json)["resources"] == run("convert", DAM).json["resources"]


def test_a_candidates_damaged_resource_deck_is_an_error(tmp_path):
    shutil.copy(DAM, tmp_path / "z.net")
    (tmp_path / "z.res").write_bytes(gzip.compress(DAM.with_suffix(".res").read_bytes())[:-20])
    (tmp_path / "pool.csv").write_text("file,value,decline\nz.net,100,1\n")
    with pytest.raises(ReadError, match=r"z\.res: .*damaged"):
        punchplan.read(tmp_path / "pool.csv")


@pytest.mark.parametrize(
    ("name", "start", "advice"),
    [("a.xlsx", b"PK\x03\x04", "as CSV"), ("a.mpp", b"\xd0\xcf\x11\xe0", "an MS Project file")],
)
def test_an_office_file_gets_advice(tmp_path, name, start, advice):
    (tmp_path / name).write_bytes(start + bytes(100))
    done = run("convert", tmp_path / name)
    assert (done.status, advice in done.err) == (1, True)


@pytest.mark.parametrize(("name", "status"), [("a.xlsx", 2), ("a.pdf", 2), ("a.xml", 2), ("a.txt", 0), ("a.prn", 0)])
def test_a_listing_does_not_pose_as_another_kind_of_file(tmp_path, name, status):
    assert run("network", TINY, "-o", tmp_path / name).status == status
    assert (tmp_path / name).exists() == (status == 0)


def test_json_is_advised_only_where_it_would_keep_more(tmp_path):
    (tmp_path / "a.csv").write_text("id,duration,note\n1,2,wet\n")
    assert "or convert to json" not in run("convert", tmp_path / "a.csv", "--to", "csv").err
    assert "or convert to json" in run("convert", DAM, "--to", "psplib").err


def test_a_generated_project_can_be_given_the_start_that_ms_project_needs():
    assert "<StartDate>2027-01-04" in run("generate", "progen", "--to", "mspdi", "--start", MONDAY).out


def test_a_capacity_that_cannot_bind_or_names_nothing_is_reported():
    deck = FIXTURES / "tiny.deck"
    assert "limits nothing" in run("network", deck, "--capacity", "2=0").err
    assert "the ids are 1 (LABOURERS)" in run("network", deck, "--capacity", "LABOURERS=5").err


def test_a_schedule_typed_from_a_listing_gets_a_hint():
    rows = [piece._replace(start=piece.start + 1) for piece in punchplan.solve(TINY).schedule]
    assert "counts from 0" in punchplan.check(TINY, rows).warnings[-1]


def test_a_start_may_be_a_date_or_iso_text():
    assert punchplan.read(TINY, start="2027-01-04").calendar.start == MONDAY
    with pytest.raises(OptionError, match="date"):
        punchplan.read(TINY, start="soon")


@pytest.mark.parametrize(
    "parts",
    [
        {"activities": [Activity("a", Mode(2))]},
        {"links": [("a", "b")]},
        {"calendar": {"start": MONDAY}},
        {"resources": 3},
    ],
)
def test_an_instance_of_the_wrong_records_is_a_model_error(parts):
    with pytest.raises(ModelError, match="must be a"):
        Instance(**{"resources": [], "activities": [job("a", 1), job("b", 1)]} | parts)


def test_an_option_that_would_do_nothing_is_refused():
    with pytest.raises(TypeError, match="timng"):
        punchplan.resources(TINY, timng="late")
    with pytest.raises(OptionError, match="--method annealing"):
        punchplan.solve(TINY, temperature=3)


def test_a_group_typed_two_ways_is_one_group(tmp_path):
    (tmp_path / "runs.csv").write_text("method,makespan\ngoal,3\nGoal.,5\ngoal,4\nepsilon,7\n")
    result = punchplan.compare(tmp_path / "runs.csv")
    assert [(group.group, group.size) for group in result.measures[0].groups] == [("goal", 3), ("epsilon", 1)]
    assert "'Goal.' is taken for 'goal'" in result.warnings


def test_ids_that_a_data_frame_made_real_numbers_are_found(tmp_path):
    rows = "".join(f"{piece.activity}.0,{piece.start}.0\n" for piece in punchplan.solve(TINY).schedule)
    (tmp_path / "rows.csv").write_text("activity,start\n" + rows)
    assert punchplan.check(TINY, tmp_path / "rows.csv").valid


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("开挖基础 浇筑混凝土", "gbk"),
        ("基礎の掘削 コンクリート打設", "cp932"),
        ("기초굴착 콘크리트타설", "cp949"),
        ("Выемка грунта", "cp1251"),
        ("ВЫЕМКА ГРУНТА", "cp1251"),
        ("ВЫЕМКА ГРУНТА", "cp866"),
        ("Größe Übergabe", "cp850"),
    ],
)
def test_names_in_a_code_page_are_read_with_a_warning(names, encoding):
    rows = "".join(f"{number},{name},1\n" for number, name in enumerate(names.split()))
    plan = parsed(f"id,name,duration\n{rows}".encode(encoding))
    assert [activity.name for activity in plan.activities] == names.split()
    assert "--encoding" in plan.warnings[0]


def test_a_finished_search_is_not_resumed_over_its_manifest(tmp_path):
    words = ["solve", TINY, DAM, "--schedules", 20, "-j1", "-o", tmp_path / "out", "--manifest", tmp_path / "runs.csv"]
    assert run(*words).status == 0
    manifest, again = (tmp_path / "runs.csv").read_text(), run(*words, "--resume")
    assert (again.status, "nothing to resume" in again.err) == (2, True)
    assert (tmp_path / "runs.csv").read_text() == manifest


def test_start_serves_a_deck_with_imposed_dates_and_no_start_date():
    deck = "'WEIR' 0 0 0 1 1\n1 'DIG' 2 11 1 2027 0 0 0\n1 0\n"
    assert parsed(deck, start=MONDAY).activities[0].not_before == 1
