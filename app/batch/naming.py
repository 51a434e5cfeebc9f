"""Output names that mirror the inputs and never collide, even on a disk that ignores letter case."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from ..engine.model.file_names import ANY_COMPRESSED_ENDING

_PACKING = re.compile(rf"(?<=.)(\.tar)?({ANY_COMPRESSED_ENDING})$|(?<=.)\.(zip|tar|tgz|tbz2?|txz)$", re.IGNORECASE)
_ARCHIVE = re.compile(r"\.(zip|tar|tgz|tbz2?|txz|tar\.\w+)$", re.IGNORECASE)


def short_name(name: str) -> str:
    """a.sm and a.sm.gz give a; the archive j30.sm.zip gives j30.sm."""
    unpacked = _PACKING.sub("", name)
    return unpacked if _ARCHIVE.search(name) else os.path.splitext(unpacked)[0]


def output_stems(
    files: Sequence[str], folders: Sequence[str], extensions: Sequence[str]
) -> tuple[list[str], list[str]]:
    """For one folder's files and subfolders. a.sm becomes a, unless a.mm is there too: then both keep their names.

    A file's stem becomes a folder if it is an archive, and else takes one of the extensions.
    """
    taken: set[str] = set()

    def claim(wanted: str, endings: Sequence[str]) -> str:
        name, number = wanted, 1
        while not taken.isdisjoint((name + ending).casefold() for ending in endings):
            number += 1
            name = f"{wanted}~{number}"
        taken.update((name + ending).casefold() for ending in endings)
        return name

    folder_stems = [claim(name, [""]) for name in folders]
    wanted = Counter(short_name(name).casefold() for name in files)
    wanted.update(taken)
    stems = (short_name(name) if wanted[short_name(name).casefold()] == 1 else name for name in files)
    return [claim(stem, ["", *extensions]) for stem in stems], folder_stems


def top_stems(paths: Sequence[str], extensions: Sequence[str], *, mirror: bool) -> list[str]:
    """Named inputs lie side by side in the output. If names repeat, or come from a pattern, their folders stay."""
    full = [os.path.abspath("stdin" if path == "-" else path) for path in paths]
    names = [os.path.basename(path) or "root" for path in full]
    parents = [""] * len(paths)
    if paths and (mirror or max(Counter(name.casefold() for name in names).values()) > 1):
        base = os.path.commonpath([os.path.dirname(path) for path in full])
        parents = [os.path.dirname(path)[len(base) :].lstrip(os.sep) for path in full]
    # All three are keyed by the parent folder in the output. Files and folders are indices into `paths`.
    files_in: dict[str, list[int]] = defaultdict(list)
    folders_in: dict[str, list[int]] = defaultdict(list)
    reserved_in: dict[str, set[str]] = defaultdict(set)  # the names of subfolders that lead to deeper inputs
    for index, (path, parent) in enumerate(zip(paths, parents)):
        group = folders_in if os.path.isdir(path) else files_in
        group[parent.casefold()].append(index)
        while parent:
            parent, name = os.path.split(parent)
            reserved_in[parent.casefold()].add(name)
    stems = [""] * len(paths)
    for parent in files_in.keys() | folders_in.keys():
        files, folders, reserved = files_in[parent], folders_in[parent], sorted(reserved_in[parent])
        file_stems, folder_stems = output_stems(
            [names[i] for i in files], reserved + [names[i] for i in folders], extensions
        )
        for index, stem in zip(files + folders, file_stems + folder_stems[len(reserved) :]):
            stems[index] = os.path.join(parents[index], stem)
    return stems
