"""ProGen base files. Like ProGen, we go by position and not by label: the value after each colon."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...engine.model.progen_parameters import ProgenParameters, ResourceParameters, Span
from ..text_tools.grammar import parser
from ..text_tools.text import Text, quoted

_KNOWN_SECTION = re.compile(r"proje|modes|network|ress?ource|limit|sample", re.IGNORECASE)
_SIGNATURE = re.compile(r"\b(NrOfPro|MinJob|MinOutSource|SAMPLEFILE\s+BASEDATA)\b", re.IGNORECASE)
_MOST_LINES = 5000


class _Entry(NamedTuple):
    line: int
    label: str
    word: str
    column: int


def recognises(text: Text) -> bool:
    return _SIGNATURE.search(text.content, 0, 2000) is not None


def _sections(text: Text) -> list[tuple[int, str, list[_Entry]]]:
    """The line, heading and entries of each section. The first has no heading."""
    if len(text.lines) > _MOST_LINES:
        text.fail(_MOST_LINES, f"a base file is beyond the limit of {_MOST_LINES} lines")
    sections: list[tuple[int, str, list[_Entry]]] = [(0, "", [])]
    items: list[Any] = parser(__package__, "progen_base").parse(text.content + "\n").children
    for item in items:
        if isinstance(item, str):
            token: Any = item
            if token.column == 1 and item.isupper():
                sections.append((token.line - 1, item.strip(), []))
        elif place := item.children[1] or item.children[0]:
            label, value = (str(child or "").strip() for child in item.children[:2])
            sections[-1][2].append(_Entry(place.line - 1, label, value, place.column - 1))
    return sections


def read(text: Text) -> ProgenParameters:
    entries: list[_Entry] = []
    finished = False
    for line, heading, section_entries in _sections(text):
        if not heading or _KNOWN_SECTION.match(heading):
            entries += section_entries
            finished |= heading.lower().startswith("limit")
        elif section_entries and not finished:
            text.warn(line, f"skipped the section {quoted(heading)}, which ProGen does not have")
    values = _Values(text, iter(entries))
    parameters = ProgenParameters(
        values.whole("the number of projects"),
        values.span("jobs in a project"),
        values.whole("the latest release date"),
        values.share("the due date factor"),
        values.span("modes"),
        values.span("the duration"),
        values.span("start activities"),
        values.whole("the most successors"),
        values.span("end activities"),
        values.whole("the most predecessors"),
        values.real("the network complexity"),
        values.resources("renewable"),
        values.resources("nonrenewable"),
        values.resources("doubly constrained"),
        values.share("the network tolerance"),
        values.share("the resource factor's tolerance"),
        values.whole("the most trials"),
    )
    if (extra := next(values.entries, None)) and re.fullmatch(r"[\d.]+", extra.word):
        text.fault(extra.line, "expected no more values after the most trials; is a line above doubled?")
    text.raise_faults()
    return parameters


class _Values:
    """Takes the values in ProGen's order. Each method's `what` names the value in messages."""

    def __init__(self, text: Text, entries: Iterator[_Entry]) -> None:
        self.text = text
        self.entries = entries

    def _take(self, what: str, pattern: str, kind: str) -> str:
        if (entry := next(self.entries, None)) is None:
            self.text.fail_at_end(f"the values end here, but {what} should follow")
        self.last = entry
        if not re.fullmatch(pattern, entry.word):
            self._refuse(f"expected {what}, {kind}, but found {quoted(entry.word)}")
        return entry.word

    def _refuse(self, message: str) -> None:
        line, _, word, column = self.last
        self.text.fail(line, message, (column, column + len(word)))

    def whole(self, what: str) -> int:
        return int(self._take(what, r"[0-9]{1,9}", "a whole number"))

    def real(self, what: str) -> float:
        return float(self._take(what, r"[0-9]{1,9}[.,]?[0-9]*|\.[0-9]+", "a number").replace(",", "."))

    def share(self, what: str) -> float:
        if (value := self.real(what)) > 1:
            self._refuse(f"expected {what}, from 0 to 1")
        return value

    def span(self, what: str) -> Span:
        least, most = self.whole(f"the least for {what}"), self.whole(f"the most for {what}")
        if most < least:
            self._refuse(f"the most for {what} is below the least, {least}")
        return least, most

    def resources(self, kind: str) -> ResourceParameters:
        count = self.span(f"{kind} resources")
        demand = self.span(f"{kind} demands")
        used = self.span(f"{kind} resources that a job uses")
        factor = self.share(f"the {kind} resource factor")
        total = strength = self.share(f"the {kind} resource strength")
        if kind == "doubly constrained":
            strength = self.share(f"the {kind} resource strength per period")
        functions = self.whole(f"the number of {kind} demand functions")
        if not 1 <= functions <= 2:
            self._refuse("expected 1 or 2 demand functions: constant, and falling with the duration")
        chances = [self.share("a demand function's probability") for _ in range(functions)]
        return ResourceParameters(count, demand, used, factor, strength, total, chances[0])
