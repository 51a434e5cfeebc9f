"""An input with the files that it brings along: a resource deck, or the projects that it names."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, Protocol

from .compression import plain_name, unpacked
from .engine.model import ReadError
from .files import PathLike, read_bytes, read_unpacked
from .parsers import candidates, deck, mista
from .parsers.decoding import decode
from .parsers.text import Text

_LONGEST_LIST = 1 << 16


class Source(NamedTuple):
    """All the bytes that one input needs, so that a worker with no access to the disk can read it.

    `beside` maps each path that the file names to its bytes, or to the reason why they cannot be had.
    """

    name: str
    data: bytes
    resource_deck: "Source | None" = None
    beside: Mapping[str, bytes | str] | None = None


class Shelf(Protocol):
    """One folder, on disk or in an archive."""

    def label(self, name: str) -> str: ...

    def names(self) -> Iterable[str]: ...

    def read(self, name: str) -> bytes: ...

    def read_within(self, relative: str) -> bytes:
        """Like `read`, for a path that a file names, which must not lead out of this folder."""


def safe_parts(relative: str) -> list[str] | None:
    """A path's parts, or None if it is absolute or climbs out of its root."""
    path = relative.replace("\\", "/")
    parts: list[str] = []
    for part in path.split("/"):
        if part == "..":
            if not parts:
                return None
            parts.pop()
        elif part not in ("", "."):
            parts.append(part)
    return None if path.startswith("/") or path[1:2] == ":" or "\0" in path or not parts else parts


def in_any_case(name: str, names: Iterable[str]) -> str | None:
    matches = sorted(other for other in names if other.casefold() == name.casefold())
    return name if name in matches else next(iter(matches), None)


class Folder:
    def __init__(self, path: str) -> None:
        self.path = path

    def label(self, name: str) -> str:
        return os.path.join(self.path, name)

    def names(self) -> list[str]:
        try:
            return os.listdir(self.path or ".")
        except OSError:
            return []

    def read(self, name: str) -> bytes:
        return read_bytes(self.label(name))

    def read_within(self, relative: str) -> bytes:
        path = self.path
        parts = safe_parts(relative)
        for part in parts or ():
            exact = os.path.lexists(os.path.join(path, part))
            path = os.path.join(path, part if exact else in_any_case(part, Folder(path).names()) or part)
        if parts is None or not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.path or ".")):
            raise ReadError("it lies outside the folder of the file that names it")
        return _read_plain(path)

    def read_named(self, path: str) -> bytes:
        return _read_plain(self.label(path.replace("\\", "/")))


def _read_plain(path: str) -> bytes:
    if os.path.exists(path) and not os.path.isfile(path):
        raise ReadError("it is not a plain file")
    return read_bytes(path)


def resource_deck_name(name: str, names: Iterable[str]) -> str | None:
    stem, extension = os.path.splitext(plain_name(name))
    if extension.lower() == ".res":
        return None
    listed = list(names)
    return next(filter(None, (in_any_case(f"{stem}.res{end}", listed) for end in ("", ".gz", ".bz2", ".xz"))), None)


def gather(shelf: Shelf, name: str, data: bytes, encoding: str | None, resource_deck: Source | None = None) -> Source:
    """Add to an input the resource deck or the project files that belong to it."""
    source = Source(shelf.label(name), data, resource_deck)
    extension = os.path.splitext(plain_name(name))[1].lower()
    if extension != ".net":
        # A PSPLIB file, a long one or one of bare numbers has no companions: spare it a second decoding.
        head = data[:200]
        if (
            len(data) > _LONGEST_LIST
            or b"*****" in head[:5]
            or not head.strip(b"0123456789 \t\r\n")
            or extension == ".deck"
        ):
            return source
        try:
            text = decode(data, source.name, encoding)
        except ReadError:
            return source
        if mista.recognises(text):
            return source._replace(beside={path: _beside(shelf.read_within, path) for path in mista.references(text)})
        if candidates.recognises(text):
            return source._replace(beside=_project_files(shelf, text))
        if not deck.recognises(text):
            return source
    if resource_deck is None and (partner := resource_deck_name(name, shelf.names())):
        label = shelf.label(partner)
        return source._replace(resource_deck=Source(label, unpacked(shelf.read(partner), label)))
    return source


def _project_files(shelf: Shelf, table: Text) -> dict[str, bytes | str]:
    """On disk a table of the user's own may name any file. A network deck brings its resource deck."""
    try:
        paths = candidates.references(table)
    except ReadError:
        return {}
    read = shelf.read_named if isinstance(shelf, Folder) else shelf.read_within
    found = {path: _beside(read, path) for path in paths}
    for path in (path for path in paths if path.lower().endswith(".net")):
        partners = (_beside(read, path[:-4] + extension) for extension in (".res", ".RES"))
        found[path[:-4] + ".res"] = next((data for data in partners if isinstance(data, bytes)), "")
    return found


def _beside(read: Callable[[str], bytes], relative: str) -> bytes | str:
    try:
        return unpacked(read(relative), relative)
    except ReadError as error:
        return str(error)


def load_source(path: PathLike, encoding: str | None = None, resource_deck: PathLike | None = None) -> Source:
    folder, name = os.path.split(path := os.fspath(path))
    return gather(Folder(folder), name, read_unpacked(path), encoding, named_source(resource_deck))


def named_source(path: PathLike | None) -> Source | None:
    return None if path is None else Source(os.fspath(path), read_unpacked(path))
