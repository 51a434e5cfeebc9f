"""The layout of ProGen's files, which PSPLIB, MMLIB, RCPSP/t and progen-pix share: a header, then sections."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ...engine.model import limits
from ...engine.model.wording import counted
from ..text_tools.numbers import check_count, not_whole, signed, whole
from ..text_tools.text import Text, quoted
from .jobs import resource_ids

PROJECTS = "PROJECT INFORMATION"
PRECEDENCE = "PRECEDENCE RELATIONS"
REQUESTS = "REQUESTS/DURATIONS"
AVAILABILITIES = "RESOURCE AVAILABILITIES"
# From the label of a header line, in lower case and without blanks, to its name in messages.
_KEYS = {
    "filewithbasedata": "file with basedata",
    "initialvaluerandomgenerator": "initial value random generator",
    "projects": "projects",
    "jobs(incl.supersource/sink)": "jobs",
    "horizon": "horizon",
    "-renewable": "renewable",
    "-nonrenewable": "nonrenewable",
    "-doublyconstrained": "doubly constrained",
}
# A line of column headings, in lower case and without blanks: "jobnr.modeduration..." or "r1r2n1".
_COLUMN_HEADINGS = re.compile(r"(?:pronr|jobnr|resnr|groupnr|period).*|(?:[rndp]\d+)+")
_LABELS = re.compile(r"([rnd])(\d+)")

Row = tuple[int, list[str]]


def _squeezed(name: str) -> str:
    return name.replace(" ", "").lower()


_CORE = {_squeezed(name): name for name in (PROJECTS, PRECEDENCE, REQUESTS, AVAILABILITIES)}


class Section(NamedTuple):
    line: int
    rows: list[Row]
    headings: list[tuple[int, str]]


class ProgenFile:
    """The file cut into header values and sections. `extra` names the sections allowed beyond ProGen's own."""

    def __init__(self, text: Text, extra: Collection[str] = ()) -> None:
        self.text = text
        self.keys: dict[str, int] = {}
        self.sections: dict[str, Section] = {}
        self._known = _CORE | {_squeezed(name): name for name in extra} if extra else _CORE
        self._scan()
        if not self.keys and not self.sections:
            text.fail(0, "expected a ProGen header, with a line for 'jobs (incl. supersource/sink )'")
        self.size = self.count("jobs", "jobs", limits.ACTIVITIES)
        kinds = ("renewable", "nonrenewable", "doubly constrained")
        self.resource_ids = resource_ids(*(self.count(kind, "resources", limits.RESOURCES) for kind in kinds))

    def _scan(self) -> None:
        text = self.text
        section: Section | None = None
        rows: list[Row] | None = None
        title: list[int] = []
        last_rule = -1  # The latest line of asterisks, dashes or equals signs.
        for number, words in enumerate(map(str.split, text.lines)):
            if not words:
                continue
            if rows is not None and words[0].isdigit():
                rows.append((number, words))
                continue
            squeezed = "".join(words).lower()
            name = squeezed.partition(":")[0]
            if not squeezed.strip("*-="):
                last_rule = number
            elif name in _KEYS and name != squeezed:
                if self.keys.setdefault(_KEYS[name], number) != number:
                    text.fault(number, f"the header gives '{_KEYS[name]}' twice")
            elif name in self._known:
                rows = []
                section = Section(number, rows, [])
                if self.sections.setdefault(self._known[name], section) is not section:
                    text.fail(number, f"the section {self._known[name]} comes twice; a file holds one instance")
            elif section and not rows and _COLUMN_HEADINGS.fullmatch(squeezed):
                section.headings.append((number, squeezed))
            elif not self.keys and not self.sections and (last_rule < 0 or ":" not in squeezed):
                title.append(number)
            elif name != "resources":
                self._unknown(number, words, section)
        if title:
            text.warn(title[0], f"skipped {counted(len(title), 'line')} of text above the header")
        if rows and last_rule < rows[-1][0] and text.content[-1].isdigit() and AVAILABILITIES in self.sections:
            text.fail_at_end("the file stops without its closing line of asterisks, so it may be cut short")

    def _unknown(self, line: int, words: list[str], section: Section | None) -> None:
        if section is None:
            self.text.fault(line, f"unknown header line {quoted(' '.join(words))}")
        elif any(word.isdigit() for word in words[1:]) and ":" not in "".join(words):
            self.text.word_fail(line, 0, not_whole(words[0], "a row's first value"))
        else:
            self.text.fail(line, f"unknown section {' '.join(words).partition(':')[0][:60]!r}")

    def text_of(self, key: str) -> str | None:
        return self.text.lines[self.keys[key]].partition(":")[2].strip() if key in self.keys else None

    def after_colon(self, line: int) -> tuple[int, str]:
        """The position among a line's words of the first word after its colon, and that word."""
        before, _, after = self.text.lines[line].partition(":")
        position = len(f"{before}:".split())
        if after[:1].strip():  # As in "jobs:32", where the value is part of the word with the colon.
            position -= 1
        words = after.split()
        return position, words[0] if words else ""

    def require(self, key: str) -> int:
        """The line of a header value that must be there."""
        if key not in self.keys:
            self.text.fail(min(self.keys.values(), default=0), f"the header has no line for '{key}'")
        return self.keys[key]

    def count(self, key: str, noun: str = "", most: int = limits.NUMBER) -> int:
        line = self.require(key)
        position, word = self.after_colon(line)
        try:
            value = whole(word)
        except KeyError:
            self.text.word_fail(line, position, not_whole(word, f"the value of '{key}'"))
        check_count(self.text, line, position, value, noun, most)
        return value

    def seed(self) -> int:
        line = self.require("initial value random generator")
        return signed(self.text, line, *self.after_colon(line), "the generator's seed")

    def section(self, name: str) -> Section:
        if name not in self.sections:
            self.text.fail_at_end(f"the file has no section {name}")
        return self.sections[name]

    def expect_rows(self, name: str, count: int, what: str) -> list[Row]:
        section = self.section(name)
        if len(section.rows) > count:
            self.text.fail(section.rows[count][0], f"{name} should have ended, after {count} {what}")
        if len(section.rows) < count:
            line = section.rows[-1][0] if section.rows else section.line
            self.text.fail(line, f"{name} ends after {len(section.rows)} of its {count} {what}")
        return section.rows

    def check_columns(self, name: str) -> None:
        """Report headings that differ from the declared resources, since the columns are read by position."""
        for line, heading in self.section(name).headings:
            labels = list(dict.fromkeys(letter.upper() + number for letter, number in _LABELS.findall(heading)))
            if labels and labels != self.resource_ids:
                self.text.fault(line, f"expected the columns {' '.join(self.resource_ids[:20])}, as declared")
