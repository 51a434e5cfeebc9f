"""Files that Unix `compress` made."""

import shutil
import subprocess
from random import Random

import pytest

from punchplan import ReadError
from punchplan.compression import unpacked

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
