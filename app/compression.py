"""gzip, bzip2, xz and Unix compress, recognised by their content and expanded within the limits."""

import io
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import IO

from .engine.model import ReadError, limits
from .parsers.text_tools.decoding import too_large

_COMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma", b"\x1f\x9d": "punchplan.unix_compress"}
# An archive, an empty one, and two marks that PKZIP left on one that was meant to span diskettes.
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06", b"PK00PK", b"PK\x07\x08PK")
_TAR_CHECKSUM = slice(148, 156)
_TAR_MAGIC = slice(257, 262)
_MOST_BYTES_IN_MEMORY = 1 << 20
_CHUNK_BYTES = 1 << 20

SNIFF_BYTES = 512


def compressor_of(head: bytes) -> str | None:
    """The name of the module that expands a file that begins with `head`, or None if it is not compressed."""
    module = next((module for magic, module in _COMPRESSORS.items() if head.startswith(magic)), None)
    return None if module is None or is_tar(head) else module


def is_tar(head: bytes) -> bool:
    """A tar begins with its first member's name, and one from before POSIX has no mark but its header's checksum."""
    if head[_TAR_MAGIC] == b"ustar":
        return True
    stated = re.fullmatch(rb" *([0-7]+)[ \0]+", head[_TAR_CHECKSUM])
    if stated is None or len(head) < SNIFF_BYTES or b"\0" not in head:
        return False
    # The checksum is the sum of the header's bytes, with blanks in its own place.
    with_blanks = sum(head[:SNIFF_BYTES]) - sum(head[_TAR_CHECKSUM]) + sum(b" " * 8)
    return int(stated[1], 8) == with_blanks


def is_archive(head: bytes) -> bool:
    return head.startswith(_ZIP_MARKS) or is_tar(head)


@contextmanager
def damage_reported(label: str) -> Iterator[None]:
    # These take longer to import than most files do to read.
    import lzma
    import tarfile
    import zipfile
    import zlib

    try:
        yield
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        lzma.LZMAError,
        tarfile.TarError,
        zipfile.BadZipFile,
    ) as error:
        raise ReadError(f"{label}: the archive is damaged, encrypted or of an unknown kind: {error}") from None


class Allowance:
    """What one archive may still expand to, with all that is nested in it."""

    def __init__(self) -> None:
        self.bytes = limits.ARCHIVE_BYTES
        self.members = limits.ARCHIVE_MEMBERS

    def spend(self, label: str, size: int, members: int = 0) -> None:
        self.bytes -= size
        self.members -= members
        if self.bytes < 0:
            raise ReadError(f"{label}: it expands beyond the limit of {limits.ARCHIVE_BYTES // 2**20:,} MB")
        if self.members < 0:
            raise ReadError(f"{label}: it has more than the limit of {limits.ARCHIVE_MEMBERS:,} members")


def expanded(stream: IO[bytes], module: str, label: str, allowance: Allowance) -> IO[bytes]:
    """A compressed stream's content, in a temporary file if it is large."""
    import tempfile

    spool = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115 (the caller closes it)
    with ExitStack() as on_failure, damage_reported(label), import_module(module).open(stream) as content:
        on_failure.enter_context(spool)
        chunk = content.read(SNIFF_BYTES)
        one_file = not is_archive(chunk)
        while chunk:
            allowance.spend(label, len(chunk))
            spool.write(chunk)
            if one_file and spool.tell() > limits.FILE_BYTES:
                raise ReadError(too_large(label))
            chunk = content.read(_CHUNK_BYTES)
        on_failure.pop_all()
    spool.seek(0)
    return spool


def unpacked(data: bytes, label: str) -> bytes:
    """A file's bytes, expanded if they are compressed."""
    if (module := compressor_of(data)) is None:
        return data
    with expanded(io.BytesIO(data), module, label, Allowance()) as content:
        return content.read(limits.FILE_BYTES + 1)
