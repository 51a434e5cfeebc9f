"""Files that only MPXJ reads: recognising them, and having them translated into a format that we read."""

import atexit
import os
import re
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, NamedTuple

from . import mpxj_process
from .engine.model import OptionError, ReadError
from .engine.model.errors import missing_extra
from .engine.model.file_names import plain_name
from .engine.model.wording import enumerate_some, some
from .parsers.text_tools.decoding import decode
from .parsers.text_tools.text import Text

ANY_TOOL = "mpp"
"""As a format's name, it hands any file to MPXJ."""
_HEAD = 2000  # bytes that are looked at to recognise a file
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


class Tool(NamedTuple):
    """A tool's file is recognised by its `beginning`, and also by its `extensions` if other files begin alike."""

    description: str
    beginning: bytes
    extensions: tuple[str, ...] = ()


_XML = rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*"
TOOLS = {
    "mpp": Tool("an MS Project file", _COMPOUND_FILE, (".mpp", ".mpt")),
    "mpd": Tool("an MS Project or Asta database", rb"\0\x01\0\0Standard (Jet|ACE) DB"),
    "pmxml": Tool("a Primavera XML file", _XML + rb"<(API)?BusinessObjects"),
    "planner": Tool("a Planner file", _XML + rb"<project\s[^>]*mrproject-version"),
    "ganttproject": Tool("a GanttProject file", _XML + rb"<project\s[^>]*(webLink|view-date)"),
    "phoenix": Tool("a Phoenix file", rb"PPX!!!!|" + _XML + rb"<project[\s>].*application=\"Phoenix"),
    "conceptdraw": Tool("a ConceptDraw file", _XML + rb"<Document[^>]*CDProject"),
    "gantt-designer": Tool("a Gantt Designer file", _XML + rb"<Gantt\s+Version="),
    "projectlibre": Tool("a ProjectLibre file", rb"\xac\xed\0\x05"),
    "p3": Tool("a Primavera P3 backup", rb"!Self-Extracting Primavera"),
    "suretrak": Tool("a SureTrak backup", rb"USure ?Trak|.?SureTrak"),
    "sqlite": Tool("a Primavera, Asta or Merlin database", rb"SQLite format", (".db", ".pp", ".sql", ".sqlite")),
    "asta": Tool("an Asta Powerproject file", rb" {2,}[0-9]+,", (".pp",)),
    "fasttrack": Tool("a FastTrack file", rb"\x1c\0\0\0[\x8b\x9d]\0\0\0"),
    "turboproject": Tool("a TurboProject file", rb"\0\x64", (".pep",)),
    "synchro": Tool("a Synchro file", rb"\xb6\x17", (".sp",)),
    "project-commander": Tool("a Project Commander file", rb"[\0\x02]\x80\x01\0", (".pc",)),
    "open-plan": Tool("a Deltek Open Plan backup", _COMPOUND_FILE, (".bk3",)),
    "sage": Tool("a Sage schedule grid", rb"\*\*\*\* Schedule Grid"),
}
_ANY_BEGINNING = re.compile(b"|".join(b"(?:" + tool.beginning + b")" for tool in TOOLS.values()), re.DOTALL)


def tool_of(data: bytes, name: str) -> str | None:
    head = data[:_HEAD]
    if not _ANY_BEGINNING.match(head):
        return None
    if head.startswith(_COMPOUND_FILE) and b"MSProject." in data and "Workbook".encode("utf-16-le") not in data:
        return "mpp"
    for key, tool in TOOLS.items():
        if re.match(tool.beginning, head, re.DOTALL) and plain_name(name).lower().endswith(tool.extensions or ""):
            return key
    return None


def translate(data: bytes, name: str, tool: str, project: str | None) -> tuple[Text, str]:
    """The file as text in one of our formats, and that format's name."""
    description = TOOLS[tool].description if tool_of(data, name) else "given as a file for MPXJ"
    if not (find_spec("mpxj") and find_spec("jpype")):
        raise ReadError(f"{name}: this is {description}; {missing_extra('reading it', 'mpp')}")
    try:
        answer, translation = _helper.ask({"project": project}, data)
    except ReadError as error:
        raise ReadError(f"{name}: this is {description}; {error}") from None
    if "names" in answer:
        raise OptionError(
            f"there is no project {project!r}; the file has {enumerate_some(map(repr, answer['names']), 20)}"
        )
    if "error" in answer:
        raise ReadError(f"{name}: this is {description}, but it cannot be read. {answer['error']}")
    text = decode(translation, name)
    if answer["others"]:
        text.unread.append(f"the file's other {some('project', answer['others'])}; --project picks one")
    text.warnings += [f"MPXJ passed over a fault: {message}" for message in answer["skipped"][:5]]
    return text, answer["format"]


class _Helper:
    """Each process has its own helper, which is started at the first need and lasts until that process ends."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def ask(self, head: dict[str, Any], data: bytes) -> tuple[dict[str, Any], bytes]:
        with self._lock:
            answer = None
            try:
                process = self._process = self._process or self._started()
                assert process.stdin and process.stdout
                with suppress(OSError):
                    mpxj_process.send(process.stdin, head, data)
                    answer = mpxj_process.receive(process.stdout)
            finally:
                if answer is None:
                    self.stop()
        if answer is None:
            raise ReadError("MPXJ gave no answer, so the file may be damaged or too large")
        return answer

    def _started(self) -> "subprocess.Popen[bytes]":
        # -P keeps this package's folder, whose modules have common names, off the path.
        command = [sys.executable, "-P", mpxj_process.__file__]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        assert self._process.stdout
        greeting = mpxj_process.receive(self._process.stdout)
        if greeting is None or not greeting[0]["ready"]:
            remedy = _JAVA_COMMANDS.get(sys.platform, _JAVA_COMMANDS["linux"])
            raise ReadError(f"reading it needs Java, which was not found; run: {remedy}")
        return self._process

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
        self._process = None


_JAVA_COMMANDS = {
    "linux": "sudo apt install default-jre-headless",
    "darwin": "brew install --cask temurin",
    "win32": "winget install EclipseAdoptium.Temurin.21.JRE",
}
_helper = _Helper()
atexit.register(_helper.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_helper.forget)
