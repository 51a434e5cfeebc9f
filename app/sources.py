"""An input with the files that it brings along: a resource deck, or the projects that it names."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, Protocol

from .compression import unpacked
from .engine.model import ReadError
from .engine.model.file_names import COMPRESSED_ENDINGS, plain_name
from .files import PathLike, read_bytes, read_unpacked
from .parsers.benchmarks import mista
from .parsers.decks import deck
from .parsers.tables import candidates
from .parsers.tables.workbook import Workbook, is_workbook
from .parsers.text_tools.decoding import decode
from .parsers.text_tools.text import Text

_LONGEST_LIST = 1 << 16  # bytes; a longer file is not searched for the names of other files


class Source(NamedTuple):
    """All the bytes that one input needs, so that a worker with no access to the disk can read it.

    `beside` maps each path that the file names to its source, or to the reason why that cannot be had.
    """

    name: str
    data: bytes
    resource_deck: "Source | None" = None
    beside: "Mapping[str, Source | str] | None" = None


class FolderLike(Protocol):
    """One folder, on disk or in an archive."""

    def label(self, name: str) -> str: ...

    def names(self) -> Iterable[str]: ...

    def read(self, name: str) -> bytes: ...

    def find_within(self, relative: str) -> "tuple[FolderLike, str]":
        """The folder and name for a path that a file names, which must not lead out of this folder."""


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
    is_absolute = path.startswith("/") or path[1:2] == ":"
    return None if is_absolute or "\0" in path or not parts else parts


def in_any_case(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that equals `name` apart from letter case. An exact match is preferred."""
    matches = sorted(other for other in names if other.casefold() == name.casefold())
    return name if name in matches else next(iter(matches), None)


class Folder:
    """A folder on disk, as a `FolderLike`."""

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
        """A pipe would never end, so only a file that the user names may be one."""
        path = self.label(name)
        if os.path.exists(path) and not os.path.isfile(path):
            raise ReadError(f"{path}: it is not a plain file")
        return read_bytes(path)

    def find_within(self, relative: str) -> tuple[FolderLike, str]:
        path = self.path
        parts = safe_parts(relative)
        for part in parts or ():
            exact = os.path.lexists(os.path.join(path, part))
            path = os.path.join(path, part if exact else in_any_case(part, Folder(path).names()) or part)
        if parts is None or not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.path or ".")):
            raise ReadError("it lies outside the folder of the file that names it")
        return _on_disk(path)

    def find_anywhere(self, path: str) -> tuple[FolderLike, str]:
        return _on_disk(self.label(path.replace("\\", "/")))


def _on_disk(path: str) -> tuple[Folder, str]:
    folder, name = os.path.split(path)
    return Folder(folder), name


def resource_deck_name(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is the resource deck of the network deck `name`, if there is one."""
    stem, extension = os.path.splitext(plain_name(name))
    if extension.lower() == ".res":
        return None
    listed = list(names)
    for ending in ("", *COMPRESSED_ENDINGS):
        if found := in_any_case(f"{stem}.res{ending}", listed):
            return found
    return None


def gather(
    shelf: FolderLike, name: str, data: bytes, encoding: str | None, resource_deck: Source | None = None
) -> Source:
    """Add to an input the resource deck or the project files that belong to it."""
    source = Source(shelf.label(name), data, resource_deck)
    # On disk a table of the user's own may name any file.
    find = shelf.find_anywhere if isinstance(shelf, Folder) else shelf.find_within
    if is_workbook(data):
        return source._replace(beside=_members(find, _files_named_in_workbook(source), encoding))
    text = _text_to_tell_by(source, encoding)
    if text and mista.recognises(text):
        return source._replace(beside=_members(shelf.find_within, mista.references(text), encoding))
    if text and candidates.recognises(text):
        return source._replace(beside=_members(find, candidates.references(text), encoding))
    return source if resource_deck else _paired(shelf, name, source, text)


def _files_named_in_workbook(source: Source) -> list[str]:
    """The files that the workbook's tables of candidates name. A long workbook is taken to have none."""
    if len(source.data) > _LONGEST_LIST:
        return []
    try:
        sheets = Workbook(source.data, source.name).filled_sheets()
        return [name for text in sheets if candidates.recognises(text) for name in candidates.references(text)]
    except ReadError:
        return []


def _extension(name: str) -> str:
    return os.path.splitext(plain_name(name))[1].lower()


def _text_to_tell_by(source: Source, encoding: str | None) -> Text | None:
    """The decoded text, from which to recognise a file that has companion files.

    None if the extension says what the file is, or if it can have no companions: a PSPLIB file, a long file, or one of
    bare numbers.
    """
    head = source.data[:200]
    if (
        len(source.data) > _LONGEST_LIST
        or head.startswith(b"*****")
        or not head.strip(b"0123456789 \t\r\n")
        or _extension(source.name) in (".net", ".deck")
    ):
        return None
    try:
        return decode(source.data, source.name, encoding)
    except ReadError:
        return None


def _paired(shelf: FolderLike, name: str, source: Source, text: Text | None) -> Source:
    """The source with its resource deck, if it is a network deck and has one beside it."""
    is_network_deck = deck.recognises(text) if text else _extension(name) == ".net"
    if is_network_deck and (partner := resource_deck_name(name, shelf.names())):
        return source._replace(resource_deck=_shelved(shelf, partner))
    return source


def _shelved(shelf: FolderLike, name: str) -> Source:
    return Source(shelf.label(name), unpacked(shelf.read(name), shelf.label(name)))


def _members(
    find: Callable[[str], tuple[FolderLike, str]], paths: Iterable[str], encoding: str | None
) -> dict[str, Source | str]:
    """A member brings its resource deck, but no members of its own."""
    members: dict[str, Source | str] = {}
    for path in paths:
        try:
            shelf, name = find(path)
            member = _shelved(shelf, name)
            members[path] = _paired(shelf, name, member, _text_to_tell_by(member, encoding))
        except ReadError as error:
            members[path] = str(error)
    return members


def load_source(path: PathLike, encoding: str | None = None, resource_deck: PathLike | None = None) -> Source:
    return gather(*_on_disk(os.fspath(path)), read_unpacked(path), encoding, named_source(resource_deck))


def named_source(path: PathLike | None) -> Source | None:
    return None if path is None else Source(os.fspath(path), read_unpacked(path))
