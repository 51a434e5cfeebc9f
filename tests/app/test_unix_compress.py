"""Files that Unix `compress` made."""

import shutil
import subprocess
from random import Random

import pytest

import punchplan
from punchplan import ReadError
from punchplan.compression import unpacked

from support import FIXTURES, run

TABLE = b"id,duration\n1,1\n"


@pytest.mark.skipif(not shutil.which("compress"), reason="compress is not installed")
@pytest.mark.parametrize("width", [10, 16])
def test_unix_compress_is_read_as_compress_wrote_it(width):
    data = TABLE * 3000 + Random(0).randbytes(150_000) + b"a" * 50_000
    packed = subprocess.run(["compress", "-cf", f"-b{width}"], input=data, capture_output=True, check=True).stdout
    assert unpacked(packed, "old.Z") == data


@pytest.mark.parametrize("data", [b"\x1f\x9d", b"\x1f\x9d\x90\xff\xff\xff"])
def test_a_damaged_z_file_is_named_so(data):
    with pytest.raises(ReadError, match=r"old\.Z: the archive is damaged"):
        unpacked(data, "old.Z")


@pytest.mark.skipif(not shutil.which("compress"), reason="compress is not installed")
def test_a_compressed_pair_of_decks_is_one_input_under_its_plain_name(tmp_path):
    (tmp_path / "old").mkdir()
    for name in ("dam.net", "dam.res"):
        subprocess.run(["compress", shutil.copy(FIXTURES / name, tmp_path / "old")], check=True)
    assert run("convert", tmp_path / "old", "-o", tmp_path / "new", "-j", 1).status == 0
    assert punchplan.read(tmp_path / "new/dam.json") == punchplan.read(FIXTURES / "dam.net")
