"""Finding the resource deck that belongs to a network deck."""

import gzip
import shutil

import pytest

import punchplan
from punchplan import ReadError

from support import DAM, TINY, run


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


def test_resource_deck_is_found_in_any_case_or_by_name(tmp_path):
    punchplan.write(punchplan.read(TINY), tmp_path / "Weir.net")
    (tmp_path / "Weir.res").rename(tmp_path / "WEIR.RES")
    assert punchplan.read(tmp_path / "Weir.net") == punchplan.read(TINY)
    (tmp_path / "WEIR.RES").rename(tmp_path / "plant")
    assert "no resource deck" in punchplan.read(tmp_path / "Weir.net").warnings[0]
    assert punchplan.read(tmp_path / "Weir.net", resource_deck=tmp_path / "plant") == punchplan.read(TINY)
