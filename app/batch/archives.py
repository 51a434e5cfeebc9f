"""zip and tar archives and compressed files, read in place: no member is ever written out under its name."""

import stat
import tarfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO, Any, BinaryIO, cast

from ..compression import SNIFF_BYTES, Allowance, damage_reported, is_tar
from ..engine.model import ReadError, limits
from ..files import read_stream
from ..parsers.text_tools.decoding import too_large
from ..sources import in_any_case, safe_parts

_UTF8_FLAG = 1 << 11

Opener = Callable[[], IO[bytes] | None]


class Archive:
    """The index of an archive.

    `files` and `folders` give the contents of each folder, keyed by the parts of its path. `refused` holds the name of
    each member that will not be read, with the reason.
    """

    def __init__(self, stream: IO[bytes], label: str, allowance: Allowance) -> None:
        self.label = label
        self.files: dict[tuple[str, ...], dict[str, Opener]] = defaultdict(dict)
        self.folders: dict[tuple[str, ...], set[str]] = defaultdict(set)
        self.refused: list[tuple[str, str]] = []
        with damage_reported(label):
            is_zip = not is_tar(stream.read(SNIFF_BYTES))
            stream.seek(0)
            for name, size, opener in _zip_members(stream) if is_zip else _tar_members(stream):
                allowance.spend(label, size if is_zip else 0, 1)
                self._add(name, size, opener)

    def _add(self, name: str, size: int, opener: Opener | None) -> None:
        parts = safe_parts(name)
        if parts is None:
            self.refused.append((name, "its path leads outside the archive"))
        elif opener is None:
            self.refused.append((name, "it is a link or a device, not a plain file"))
        elif len(parts) > limits.FOLDER_DEPTH:
            self.refused.append((name[:200], f"its folders are nested beyond the limit of {limits.FOLDER_DEPTH}"))
        elif size > limits.FILE_BYTES:
            self.refused.append((name, too_large(name).removeprefix(f"{name}: ")))
        elif parts[-1] in self.files[tuple(parts[:-1])]:
            self.refused.append((name, "an earlier member has the same name"))
        else:
            self.files[tuple(parts[:-1])][parts[-1]] = opener
            for depth in range(len(parts) - 1):
                self.folders[tuple(parts[:depth])].add(parts[depth])


def _zip_members(stream: IO[bytes]) -> Iterator[tuple[str, int, Opener | None]]:
    archive = zipfile.ZipFile(stream)
    for member in archive.infolist():
        if not member.filename.endswith(("/", "\\")):
            is_link = stat.S_ISLNK(member.external_attr >> 16)  # The upper 16 bits are the Unix file mode.
            yield _name_of(member), member.file_size, None if is_link else partial(archive.open, member)


def _name_of(member: zipfile.ZipInfo) -> str:
    """Without the flag for UTF-8 a name should be in code page 437, but Info-ZIP and macOS write UTF-8 all the same."""
    if not member.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename


def _tar_members(stream: IO[bytes]) -> Iterator[tuple[str, int, Opener | None]]:
    archive = tarfile.open(fileobj=stream, mode="r:")  # noqa: SIM115 (it owns nothing: the stream is the caller's)
    for member in archive:
        if not member.isdir():
            plain = member.isfile() and not member.issparse()
            yield member.name, member.size, partial(archive.extractfile, member) if plain else None
    # tarfile takes a damaged or missing header for the end, but a whole archive ends in a block of zeros.
    stream.seek(cast(Any, archive).offset)
    if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise EOFError("it is cut short")


class ArchiveFolder:
    """One folder of an archive, as a `FolderLike`."""

    def __init__(self, archive: Archive, parts: tuple[str, ...] = ()) -> None:
        self.archive = archive
        self.parts = parts

    def label(self, name: str) -> str:
        return "/".join([self.archive.label, *self.parts, name])

    def names(self) -> list[str]:
        return list(self.archive.files.get(self.parts, ()))

    def subfolders(self) -> list[str]:
        return list(self.archive.folders.get(self.parts, ()))

    def below(self, name: str) -> "ArchiveFolder":
        return ArchiveFolder(self.archive, (*self.parts, name))

    def read(self, name: str) -> bytes:
        opener = self.archive.files.get(self.parts, {}).get(name)
        with damage_reported(self.label(name)):
            if opener is None or (stream := opener()) is None:
                raise ReadError(f"{self.label(name)}: the archive has no such file")
            with stream:
                return read_stream(cast(BinaryIO, stream), self.label(name))

    def find_within(self, relative: str) -> "tuple[ArchiveFolder, str]":
        if (parts := safe_parts(relative)) is None:
            raise ReadError("it lies outside the folder of the file that names it")
        folder = self
        for part in parts[:-1]:
            folder = folder.below(in_any_case(part, folder.subfolders()) or part)
        return folder, in_any_case(parts[-1], folder.names()) or parts[-1]
