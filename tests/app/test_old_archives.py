"""Archives and compressed files as other programs, and older ones, made them."""

import io
import shutil
import subprocess
import tarfile
import zipfile
from random import Random

import pytest

from punchplan import ReadError
from punchplan.compression import unpacked

from support import run

TABLE = b"id,duration\n1,1\n"


def tar_of(name, *, posix=True):
    content, member = io.BytesIO(), tarfile.TarInfo(name)
    member.size = len(TABLE)
    with tarfile.open(fileobj=content, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        archive.addfile(member, io.BytesIO(TABLE))
    data = bytearray(content.getvalue())
    if not posix:
        data[257:265], data[148:156] = bytes(8), b" " * 8
        data[148:156] = b"%06o\0 " % sum(data[:512])
    return bytes(data)


def zip_of(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:
            archive.writestr(name, TABLE if name.endswith(".csv") else b"")
    return content.getvalue()


@pytest.mark.parametrize(
    ("data", "output"),
    [
        (tar_of("PK1.csv"), "PK1.json"),
        (tar_of("BZh.csv"), "BZh.json"),
        (tar_of("a.csv", posix=False), "a.json"),
        (b"PK00" + zip_of("a.csv"), "a.json"),
        (zip_of("dir\\", "dir\\a.csv"), "dir/a.json"),
        (zip_of("Br??cke.csv").replace(b"??", "ü".encode()), "Brücke.json"),
        (zip_of("Br?cke.csv").replace(b"Br?", "Brü".encode("cp437")), "Brücke.json"),
    ],
    ids=["tar like a zip", "tar like bzip2", "V7 tar", "spanning mark", "backslashes", "Info-ZIP", "DOS"],
)
def test_members_are_read_under_their_names(tmp_path, data, output):
    (tmp_path / "old").write_bytes(data)
    assert run("convert", tmp_path / "old", "-o", tmp_path / "new", "-j", 1).status == 0
    assert (tmp_path / "new" / output).is_file()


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
