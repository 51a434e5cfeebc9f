"""The disk: bounded reads and atomic writes."""

import os
import stat
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from .compression import unpacked
from .engine.model import ReadError, WriteError, limits
from .parsers.text_tools.decoding import decode, too_large
from .parsers.text_tools.text import Text

PathLike = str | os.PathLike[str]
_FIRST_READ = 1 << 16  # bytes; a small file needs no large buffer
_LATER_READS = 1 << 22


def read_stream(stream: BinaryIO, name: str) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := stream.read(_LATER_READS if chunks else _FIRST_READ):
        chunks.append(chunk)
        size += len(chunk)
        if size > limits.FILE_BYTES:
            raise ReadError(too_large(name))
    return b"".join(chunks)


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb", buffering=0) as stream:
            if os.fstat(stream.fileno()).st_size > limits.FILE_BYTES:
                raise ReadError(too_large(path))
            return read_stream(stream, path)
    except (OSError, ValueError) as error:
        raise ReadError(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def read_unpacked(path: PathLike) -> bytes:
    return unpacked(read_bytes(os.fspath(path)), os.fspath(path))


def read_text(path: PathLike, encoding: str | None = None) -> Text:
    return decode(read_unpacked(path), os.fspath(path), encoding)


def partial_name(path: Path) -> Path:
    """Always the same for one output, so that a rerun replaces what a killed run left."""
    return path.with_name(f".{path.name[-200:]}.partial")


def refuse_existing(path: Path, *, force: bool) -> None:
    """An empty file holds nothing to lose, and a device such as /dev/null is there to be written to."""
    try:
        status = path.stat()
    except OSError:
        return
    if stat.S_ISDIR(status.st_mode):
        raise WriteError(f"{path} is a folder")
    if stat.S_ISREG(status.st_mode) and status.st_size and not force:
        raise WriteError(f"{path} exists already; --force overwrites it")


def encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else content.encode(errors="replace")


def write_atomically(path: Path, data: bytes) -> None:
    """The file is whole or absent, however the process ends."""
    partial = partial_name(path)
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.unlink(missing_ok=True)
            with partial.open("xb") as stream:
                stream.write(data)
            partial.replace(path)
        except BaseException:
            partial.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror}") from None


def refuse_input(path: Path, is_input: Callable[[str], bool]) -> None:
    if path.is_file() and is_input(str(path)):
        raise WriteError(f"{path} is an input, and an input is never overwritten")


def resource_deck_path(network_deck: Path) -> Path:
    return network_deck.with_suffix(".RES" if network_deck.suffix.isupper() else ".res")


def write_output(
    path: Path,
    text: str | bytes,
    resource_deck: str | None = None,
    *,
    force: bool,
    is_input: Callable[[str], bool] | None = None,
) -> None:
    """Write one output, with its resource deck beside it. If either may not be written, neither is."""
    texts = {path: text} if resource_deck is None else {path: text, resource_deck_path(path): resource_deck}
    for target in texts:
        if is_input:
            refuse_input(target, is_input)
        refuse_existing(target, force=force)
    for target, content in texts.items():
        write_atomically(target, encoded(content))
