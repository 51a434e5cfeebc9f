"""Archives: their limits, damage to them, and the forms that other programs write."""

import gzip
import io
import tarfile
import zipfile

import pytest

from punchplan.engine.model import limits

from batch_support import SMALL, fill, tarred, tree, zipped
from support import TINY, run

TABLE = b"id,duration\n1,1\n"


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_members_cannot_reach_outside(tmp_path, pack):
    members = {"../up.sm": SMALL, f"{tmp_path}/absolute.sm": SMALL, "..\\dos.sm": SMALL, "./fine.sm": SMALL}
    fill(tmp_path, {"in/set.bin": pack(members | ({"link.sm": str(TINY)} if pack is tarred else {}))})
    result = run("convert", tmp_path / "in/set.bin", "-o", tmp_path / "in/out")
    assert (result.status, result.err.count("is not read")) == (1, 3 + (pack is tarred))
    assert sorted(tree(tmp_path)) == ["in/out/fine.json", "in/set.bin"]


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)} if depth else {"a.sm": SMALL})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({f"{n}.sm": bytes(90_000) for n in range(20)}), "expands beyond the limit"),
        (tarred({f"{n}.sm": bytes(90_000) for n in range(20)}), "expands beyond the limit"),
        (gzip.compress(bytes(200_000)), "beyond the limit"),
        (bytes(200_000), "beyond the limit"),
        (nested(6), "nested beyond the limit"),
        (zipped({"a.sm": SMALL})[:-30], "damaged"),
        (tarred({"a.sm": SMALL})[:-30], "damaged"),
        (tarred({"a.sm": SMALL, "b.sm": SMALL}, "w")[: 512 + -(-len(SMALL) // 512) * 512], "cut short"),
    ],
    ids=range(8),
)
def test_limits_and_damage(tmp_path, monkeypatch, data, words):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    result = run("check", fill(tmp_path, {"input": data, "z.sm": SMALL}), "--to", "json", "-j", 1)
    assert words in result.lines[0]["error"]
    assert (result.status, result.lines[-1]["valid"]) == (1, True)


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
