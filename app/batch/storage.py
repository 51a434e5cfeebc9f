"""Outputs on disk, and the journal from which an interrupted batch is resumed."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..engine.model import WriteError
from ..engine.model.errors import OptionError
from ..files import encoded, refuse_existing, refuse_input, write_atomically
from ..sources import Source
from .manifest import record_of
from .tasks import Outcome, Request, Task

JOURNAL = ".punchplan-journal"
SUMMARY = "index.html"
# These give other bytes each time, so without a journal their earlier outputs cannot be recognised.
_UNREPEATABLE = ("solve", "select", "tradeoff")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _holds(path: Path, digest: str) -> bool:
    try:
        return path.is_file() and _digest(path.read_bytes()) == digest
    except OSError:
        return False


class OutputFolder:
    """The folder that a batch writes into, with its journal.

    A journal entry is written before its output, and counts only if the output on disk matches the entry's digest.
    """

    def __init__(
        self, root: Path, request: Request, is_input: Callable[[str], bool], *, force: bool, resume: bool
    ) -> None:
        self.root = root
        self.is_input = is_input
        self.force, self.resume = force, resume
        options = {name: value for name, value in request.options.items() if name != "jobs"}
        self._asked = _digest(repr(replace(request, options=options)).encode(errors="replace"))
        self._earlier: dict[str, dict[str, Any]] = {}
        self._journal_path = root / JOURNAL
        try:
            root.mkdir(parents=True, exist_ok=True)
            if resume and self._journal_path.exists():
                self._read_journal()
            elif resume and not force and request.command in _UNREPEATABLE and any(root.iterdir()):
                raise OptionError(f"there is nothing to resume in {root}: its run has ended; --force does it again")
            self._journal = self._journal_path.open("ab", buffering=0)
        except OSError as error:
            raise WriteError(f"cannot write in the folder {root}: {error.strerror}") from None

    def _read_journal(self) -> None:
        for line in self._journal_path.read_bytes().splitlines():
            try:
                entry = json.loads(line)
                if {"key", "digest", "file"} <= entry.keys() and Outcome(**entry["record"]):
                    self._earlier[entry["stem"]] = entry
            except (ValueError, TypeError, KeyError, AttributeError):
                continue  # The line that was being written when the run was killed.

    def earlier_outputs(self) -> set[str]:
        return {os.path.realpath(self.root / entry["file"]) for entry in self._earlier.values()}

    def _key(self, task: Task) -> str:
        """A digest of the input, its companion files and the request. A resumed run redoes a task whose key changed."""
        source = task.item.source or Source("", b"")
        digest = hashlib.sha256(f"{self._asked}{task.known}{source.beside}".encode(errors="replace") + source.data)
        digest.update(source.resource_deck.data if source.resource_deck else b"")
        return digest.hexdigest()

    def finished(self, task: Task) -> Outcome | None:
        """The outcome of an earlier run, if its output is still valid for this task."""
        entry = self._earlier.get(task.item.stem)
        if entry and entry["key"] == self._key(task) and _holds(self.root / entry["file"], entry["digest"]):
            return replace(Outcome(**entry["record"]), source=task.item.name, output=str(self.root / entry["file"]))
        return None

    def store(self, task: Task, outcome: Outcome) -> None:
        file = task.item.stem + outcome.extension
        file = f"{task.item.stem}~{outcome.extension}" if file.lower() == SUMMARY else file
        path, data = self.root / file, encoded(outcome.text or "")
        digest, present = _digest(data), os.path.lexists(path)
        unchanged = present and self.resume and _holds(path, digest)
        if present:
            refuse_input(path, self.is_input)
            earlier = self._earlier.get(task.item.stem)
            ours = unchanged or (earlier is not None and _holds(path, earlier["digest"]))
            refuse_existing(path, force=self.force or ours)
        entry = {
            "stem": task.item.stem,
            "file": file,
            "key": self._key(task),
            "digest": digest,
            "record": record_of(outcome),
        }
        try:
            self._journal.write(b"\n" + json.dumps(entry).encode())
        except OSError as error:
            raise WriteError(f"cannot write {self._journal_path}: {error.strerror}") from None
        if not unchanged:
            write_atomically(path, data)
        outcome.output = str(path)

    def close(self, *, complete: bool) -> None:
        self._journal.close()
        if complete:
            self._journal_path.unlink(missing_ok=True)
