"""From the command line's arguments to inputs, one at a time, so that memory does not grow with their number."""

import glob
import io
import os
import re
import sys
from collections import defaultdict
from collections.abc import Collection, Generator, Iterator, Sequence
from contextlib import ExitStack
from functools import lru_cache
from typing import IO, BinaryIO, NamedTuple, cast

from ..compression import SNIFF_BYTES, Allowance, compressor_of, expanded, is_archive
from ..engine.model import ReadError, limits
from ..engine.model.file_names import plain_name
from ..files import read_bytes, read_stream
from ..sources import Folder, FolderLike, Source, gather, resource_deck_name
from .archives import Archive, ArchiveFolder
from .naming import output_stems, top_stems

# Found in a folder, these are skipped with a notice, unless their content shows them to be instances.
_PAPERWORK = re.compile(
    r"(readme|licen[cs]e|copying|changelog)\b.*|thumbs\.db|desktop\.ini|\..*"
    r"|.*\.(md|rst|pdf|ps|docx?|odt|rtf|html?|png|jpe?g|gif|svg|layout|exe)",
    re.IGNORECASE | re.DOTALL,
)
_OFFICE = re.compile(r".*\.(docx|xls[xmb]|pptx|odt|ods)", re.IGNORECASE | re.DOTALL)


class Item(NamedTuple):
    """An input with its `source`, or else the `problem` that keeps it from being read.

    `stem` is its output's path below the output folder, without extension. An `optional` input that is in no
    known format, or cannot be read, is skipped and not counted as a failure.
    """

    name: str
    stem: str
    source: Source | None = None
    problem: str = ""
    optional: bool = False


_Within = tuple[Allowance, int]
"""For a member: its archive's allowance, and how many archives enclose it."""
_Walk = Generator[Item, None, list[tuple[str, str]]]
"""Yields the inputs in one folder, and returns the name and the output stem of each subfolder."""


def is_pattern(argument: str) -> bool:
    return bool(re.search(r"[*?[]", argument)) and not os.path.lexists(argument)


def _matches(argument: str) -> list[str]:
    """The paths that a pattern matches. Any other argument, or a pattern with no match, stands for itself."""
    matches = sorted(glob.glob(argument, recursive=True)) if is_pattern(argument) else []
    return matches or [argument]


class Finder:
    """Finds the inputs in files, folders, patterns and archives.

    `extensions` are those that an output may get. `passed_over` holds the real paths of our own outputs, which must not
    be taken for inputs.
    """

    def __init__(
        self,
        extensions: Sequence[str] = (),
        encoding: str | None = None,
        resource_deck: Source | None = None,
        passed_over: Collection[str] = (),
    ) -> None:
        self.extensions = extensions
        self.encoding = encoding
        self.resource_deck = resource_deck
        self.passed_over = passed_over
        self.named_files: set[str] = set()
        self.named_folders: set[str] = set()
        self.found_archive = False

    def is_input(self, path: str) -> bool:
        """Whether the path is an input or lies in an input folder. The nearest known path at or above it decides."""
        real = os.path.realpath(path)
        if real in self.named_files or real in self.passed_over:
            return real in self.named_files
        while (parent := os.path.dirname(real)) != real:
            real = parent
            if real in self.named_folders or real in self.passed_over:
                return real in self.named_folders
        return False

    def items(self, arguments: Sequence[str]) -> Iterator[Item]:
        paths = [path for argument in arguments for path in _matches(argument)]
        if any("**" in argument and is_pattern(argument) for argument in arguments):
            paths = [path for path in paths if not os.path.isdir(path) or path in arguments]
        for path in paths:
            named = self.named_folders if os.path.isdir(path) else self.named_files
            named.add(os.path.realpath(path))
        return self._named(_without_resource_decks(paths), mirror=any(map(is_pattern, arguments)))

    def _named(self, paths: Sequence[str], *, mirror: bool) -> Iterator[Item]:
        shelf_of = lru_cache(maxsize=4)(_ListedFolder)
        for path, stem in zip(paths, top_stems(paths, self.extensions, mirror=mirror)):
            folder, name = os.path.split(path)
            if path == "-":
                yield from self._from_stream(Folder(""), "-", "stdin", None, alone=len(paths) == 1)
            elif os.path.isdir(path):
                yield from self._folder(path, "" if len(paths) == 1 else stem, ())
            elif is_pattern(path):
                yield Item(path, stem, problem=f"{path}: no file matches this pattern")
            else:
                yield from self._from_stream(shelf_of(folder), name, stem, None, alone=len(paths) == 1)

    def _folder(self, path: str, stem: str, ancestors: tuple[str, ...]) -> Iterator[Item]:
        real = os.path.realpath(path)
        if real in ancestors:
            yield Item(path, stem, problem="a link back to a folder above it", optional=True)
            return
        if len(ancestors) > limits.FOLDER_DEPTH:
            yield Item(path, stem, problem=f"{path}: folders are nested beyond the limit of {limits.FOLDER_DEPTH}")
            return
        if os.path.islink(path):
            self.named_folders.add(real)
        files, folders = [], []
        try:
            with os.scandir(path) as entries:
                for entry in entries:
                    target = os.path.realpath(entry.path) if entry.is_symlink() else os.path.join(real, entry.name)
                    if target in self.passed_over or entry.name.endswith((".partial", ".punchplan-journal")):
                        continue
                    if entry.is_symlink():
                        self.named_files.add(target)
                    if entry.is_dir():
                        folders.append(entry.name)
                    elif entry.is_file() or not os.path.exists(entry.path):
                        files.append(entry.name)
                    else:
                        yield Item(entry.path, stem, problem="not a plain file", optional=True)
        except OSError as error:
            yield Item(path, stem, problem=f"{path}: {error.strerror}")
            return
        for name, below in (yield from self._shelf(_ListedFolder(path, files), folders, stem, None)):
            yield from self._folder(os.path.join(path, name), below, (*ancestors, real))

    def _shelf(self, shelf: FolderLike, folders: Sequence[str], stem: str, within: _Within | None) -> _Walk:
        """Yield a folder's own files, and return its subfolders with their stems."""
        files, folders = sorted(shelf.names()), sorted(folders)
        if any(map(_is_resource_deck, files)):
            files = _without_resource_decks(files)
        file_stems, folder_stems = output_stems(files, folders, self.extensions)
        claimed = set()
        # A resource deck comes last, because a network deck under any name may yet claim it.
        for name, own_stem in sorted(zip(files, file_stems), key=lambda entry: _is_resource_deck(entry[0])):
            if shelf.label(name) in claimed:
                continue
            for item in self._from_stream(shelf, name, os.path.join(stem, own_stem), within, found=True):
                if item.source and item.source.resource_deck:
                    claimed.add(item.source.resource_deck.name)
                yield item
        hidden = {name for name in folders if name.startswith(".") or name == "__MACOSX"}
        for name in sorted(hidden):
            yield Item(shelf.label(name), stem, problem="a hidden folder", optional=True)
        return [
            (name, os.path.join(stem, own_stem)) for name, own_stem in zip(folders, folder_stems) if name not in hidden
        ]

    def _from_stream(
        self,
        shelf: FolderLike,
        name: str,
        stem: str,
        within: _Within | None,
        *,
        alone: bool = False,
        found: bool = False,
    ) -> Iterator[Item]:
        """The input in one file, or all the inputs in it if it is an archive.

        `alone` says that the file is the only argument. `found` says that it was found in a folder, not named.
        """
        label = shelf.label(name)
        optional = found and _PAPERWORK.fullmatch(name) is not None
        allowance, depth = within or (Allowance(), 0)
        try:
            with ExitStack() as stack:
                stream = stack.enter_context(_opened(shelf, name))
                head = stream.read(SNIFF_BYTES)
                if module := compressor_of(head):
                    stream.seek(0)
                    stream = stack.enter_context(expanded(stream, module, label, allowance))
                    head = stream.read(SNIFF_BYTES)
                if is_archive(head) and not _OFFICE.fullmatch(name):
                    stream.seek(0)
                    inner = allowance, _deeper(label, depth)
                    self.found_archive = True
                    yield from self._archive(Archive(stream, label, allowance), "" if alone else stem, inner)
                    return
                data = head + read_stream(cast(BinaryIO, stream), label)
            source = gather(shelf, name, data, self.encoding, self.resource_deck)
            yield Item(label, stem, source, optional=optional)
        except ReadError as error:
            yield Item(label, stem, problem=str(error), optional=optional)

    def _archive(self, archive: Archive, stem: str, within: _Within) -> Iterator[Item]:
        for name, why in archive.refused:
            yield Item(
                f"{archive.label}/{name}",
                stem,
                problem=f"{archive.label}: member {name!r} is not read: {why}",
            )
        pending = [(ArchiveFolder(archive), stem)]
        while pending:
            folder, folder_stem = pending.pop()
            below = yield from self._shelf(folder, folder.subfolders(), folder_stem, within)
            pending += [(folder.below(name), deeper) for name, deeper in reversed(below)]


class _ListedFolder(Folder):
    """A folder that is listed once, however many decks look for their partners in it."""

    def __init__(self, path: str, names: list[str] | None = None) -> None:
        super().__init__(path)
        self._names = names

    def names(self) -> list[str]:
        if self._names is None:
            self._names = super().names()
        return self._names


def _deeper(label: str, depth: int) -> int:
    if depth >= limits.ARCHIVE_DEPTH:
        raise ReadError(f"{label}: archives are nested beyond the limit of {limits.ARCHIVE_DEPTH}")
    return depth + 1


def _opened(shelf: FolderLike, name: str) -> IO[bytes]:
    """A file on disk stays there, since an archive may be large. All else is read into memory."""
    path = shelf.label(name)
    if path == "-":
        return io.BytesIO(read_stream(sys.stdin.buffer, "-"))
    if isinstance(shelf, Folder) and os.path.isfile(path) and os.access(path, os.R_OK):
        try:
            stream = open(path, "rb")  # noqa: SIM115 (the caller closes it)
        except OSError as error:
            raise ReadError(f"{path}: {error.strerror}") from None
        head = stream.peek(SNIFF_BYTES)
        if os.fstat(stream.fileno()).st_size <= limits.FILE_BYTES or is_archive(head) or compressor_of(head):
            return stream
        stream.close()
    return io.BytesIO(read_bytes(path) if isinstance(shelf, Folder) else shelf.read(name))


def _is_resource_deck(path: str) -> bool:
    return plain_name(path).lower().endswith(".res")


def _deck_stem(path: str) -> str:
    """weir for WEIR.NET or weir.res.gz."""
    return plain_name(path)[: -len(".res")].casefold()


def _without_resource_decks(paths: Sequence[str]) -> list[str]:
    """weir.net and weir.res are one input."""
    by_stem: dict[str, list[str]] = defaultdict(list)
    for path in filter(_is_resource_deck, paths):
        by_stem[_deck_stem(path)].append(path)
    networks = (path for path in paths if plain_name(path).lower().endswith(".net"))
    paired = {resource_deck_name(path, by_stem.get(_deck_stem(path), ())) for path in networks}
    return [path for path in paths if path not in paired]
