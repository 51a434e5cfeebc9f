import shutil
from dataclasses import replace

import pytest

import punchplan
from punchplan import Link, ReadError, Resource
from punchplan.parsers.benchmarks import bounds_table, progen_base
from punchplan.parsers.text_tools.decoding import decode

from support import CORPUS, FIXTURES, corpus_files, needs_corpus, parsed, run

FORMATS = FIXTURES / "formats"
DETECTED = {
    "small.sm": "psplib",
    "two-projects.mm": "psplib",
    "mmlib.mm": "mmlib",
    "small.rcp": "patterson",
    "lags.sch": "progen-max",
    "two-projects.rcmp": "mplib",
    "varying.smt": "rcpsp-t",
    "extended.pix": "progen-pix",
    "free.deck": "deck",
    "mista.txt": "mista",
    "small.bas": "progen-base",
}


@pytest.mark.parametrize("extension", ["", ".dat", ".rcp", ".json"])
@pytest.mark.parametrize(("name", "expected"), DETECTED.items())
def test_detection_goes_by_content(tmp_path, name, expected, extension):
    shutil.copy(FORMATS / "small.sm", tmp_path)
    shutil.copy(FORMATS / name, tmp_path / f"input{extension}")
    assert run("check", tmp_path / f"input{extension}", "--manifest", tmp_path / "log.csv").status == 0
    assert (tmp_path / "log.csv").read_text().splitlines()[1].split(",")[1] == expected


def test_readers_build_what_the_model_itself_would_accept():
    for name in set(DETECTED) - {"small.bas"}:
        instance = punchplan.read(FORMATS / name)
        assert replace(instance) == instance


def test_several_projects_and_a_doubly_constrained_resource():
    instance = punchplan.read(FORMATS / "two-projects.mm")
    assert [activity.project for activity in instance.activities] == [None, *"11112222", None]
    *_, total, each = map(int, (FORMATS / "two-projects.mm").read_text().splitlines()[-2].split())
    assert instance.resources[-1] == Resource("D1", each, "doubly", total=total)


def test_lag_matrices_are_row_major_by_the_predecessor():
    instance = punchplan.read(FORMATS / "lags.sch")
    assert Link("1", "3", "SS", ((2, 3), (4, 5))) in instance.links
    assert Link("1", "4", "SS", ((3,), (5,))) in instance.links
    assert [resource.id for resource in instance.resources] == ["R1", "R2", "N1"]


def test_patterson_is_a_stream():
    instance = parsed("4 2 5\n7 0 0 0 2 2\n3 3 1 2 1 4 2\n2 1 1 4\n0 0 0 0")
    assert [resource.capacity for resource in instance.resources] == [5, 7]
    assert [(a.modes[0].duration, a.modes[0].demand) for a in instance.activities[1:3]] == [
        (3, {"R1": 1, "R2": 2}),
        (2, {"R1": 2, "R2": 1}),
    ]


def test_rcpsp_t_values_by_period():
    instance = punchplan.read(FORMATS / "varying.smt")
    assert instance.resources[0].capacity == (3, 3, 0, 4)
    assert instance.activities[1].modes[0].demand == {"R1": (1, 2, 3), "R2": 1}


def test_mista_shares_global_resources_and_keeps_local_ones_apart():
    instance, member = punchplan.read(FORMATS / "mista.txt"), punchplan.read(FORMATS / "small.sm")
    local = member.resources[1].capacity
    assert [resource[:2] for resource in instance.resources] == [("R1", 14), ("1:R2", local), ("2:R2", local)]
    assert (instance.projects[1].release, instance.activities[9].id) == (4, "2:2")


@pytest.mark.parametrize("path", ["../small.sm", "..\\small.sm", "{outside}", "link.sm"])
def test_mista_cannot_reach_outside_its_folder(tmp_path, path):
    outside = shutil.copy(FORMATS / "small.sm", tmp_path)
    (tmp_path / "set").mkdir()
    (tmp_path / "set/link.sm").symlink_to(outside)
    (tmp_path / "set/A.txt").write_text(f"1\n0\n9\n{path.format(outside=outside)}\n2\n-1 -1\n")
    with pytest.raises(ReadError, match="outside the folder"):
        punchplan.read(tmp_path / "set/A.txt")


def test_an_unknown_section_is_named():
    text = (FORMATS / "extended.pix").read_text().replace("MODE GROUPS", "CHANGEOVER TIMES")
    with pytest.raises(ReadError, match="unknown section 'CHANGEOVER TIMES'"):
        parsed(text)


def test_a_loop_is_reported_with_its_jobs():
    with pytest.raises(ReadError, match="2 -> 3 -> 2"):
        parsed("4 0\n0 1 2\n1 1 3\n1 2 2 4\n0 0\n")


@pytest.mark.parametrize(
    "text", ["99999999999 1\n1\n", "9\n99999999999\n1:1\n", "999999999 1 0 0\n0 1 1 1 [0]\n", "2 1\n" + "9" * 5000]
)
def test_counts_beyond_the_limits_are_refused(text):
    with pytest.raises(ReadError, match="beyond the limit"):
        parsed(text)


def test_a_hundred_thousand_activities():
    size = 100_000
    rows = "".join(f"1 1 1 {job + 1}\n" for job in range(1, size))
    assert punchplan.analyse(parsed(f"{size} 1\n1\n{rows}1 1 0\n")).duration == size


def test_solution_table():
    text = "Results\n====\nPar Inst UB LB Author\n 1, 2, 50, 48, Möhring\n 2  1  16384 16384\n 3  1  9  9 *\n===\n"
    table = bounds_table.read(decode(text.encode("latin-1"), "j60lb.sm"))
    assert table.entries == [("j601_2.sm", 48, 50, False), ("j602_1.sm", None, None, True), ("j603_1.sm", 9, 9, False)]
    assert table.find("old/J601_2.SM").upper == 50


@needs_corpus
def test_published_tables_and_base_files():
    def text(name):
        return decode((CORPUS / name).read_bytes(), name)

    assert bounds_table.read(text("solutions/j30opt.sm")).find("j301_1.sm")[1:3] == (43, 43)
    assert bounds_table.read(text("solutions/j120hrs.sm")).find("j1201_1.sm")[1:3] == (None, 105)
    assert bounds_table.read(text("solutions/n0opt.mm")).find("n01_1.mm").infeasible
    known = bounds_table.read(text("known.csv"))
    assert known.find("x/progen-max/j10/PSP106.SCH").file == "progen-max/j10/PSP106.SCH"
    assert known.find("elsewhere/PSP106.SCH") is None
    later = text("progen-base/later-port.bas")
    assert (progen_base.read(later).trials, len(later.warnings)) == (200, 2)


@needs_corpus
@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("psplib-*/*/*", "psplib"),
        ("mista/*/*", "psplib"),
        ("mmlib/*/*", "psplib"),
        ("patterson/*/*", "patterson"),
        ("progen-max/*/*", "rcpsp_max"),
        ("mplib/**/*", "mplib"),
    ],
)
def test_corpus_agrees_with_the_psplib_package(pattern, kind):
    psplib = pytest.importorskip("psplib")
    paths = [path for path in corpus_files(pattern) if path.parent.name != "multi-mode"]
    assert paths
    for path in paths:
        ours, theirs = punchplan.read(path), psplib.parse(path, kind)
        assert [(r.capacity, r.kind == "renewable") for r in ours.resources] == [
            (r.capacity, r.renewable) for r in theirs.resources
        ]
        assert [
            [(m.duration, [m.demand.get(r.id, 0) for r in ours.resources]) for m in a.modes] for a in ours.activities
        ] == [[(m.duration, m.demands) for m in a.modes] for a in theirs.activities]
        position = {activity.id: index for index, activity in enumerate(ours.activities)}
        assert sorted((position[k.source], position[k.target], k.lag) for k in ours.links) == sorted(
            (source, target, a.delays[nth] if a.delays else 0)
            for source, a in enumerate(theirs.activities)
            for nth, target in enumerate(a.successors)
        )
        if kind == "mplib":
            assert [p.release for p in ours.projects] == [p.release_date for p in theirs.projects]


@pytest.mark.parametrize(
    "text", ["3 1\n4\n0 0 1 7\n2 1 1 9\n0 0 0\n", "1\n1\n4\n3 0\n1\n0 0 1 1:7\n2 1 1 1:9\n0 0 0\n"]
)
def test_every_unknown_successor_is_reported(text):
    with pytest.raises(punchplan.ReadError, match=r"(?s)successor.*7.*successor.*9"):
        parsed(text)
