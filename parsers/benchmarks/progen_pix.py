"""progen-pix: ProGen's layout, and sections of our own for what ProGen cannot say."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...engine.model import Activity, Instance, Link, Mode, ModelError, Resource
from ...engine.model.links import LINK_TYPES
from ..context import Context
from ..text_tools.numbers import signed, wholes
from ..text_tools.text import Text
from . import psplib
from .jobs import lag_from
from .progen_sections import ProgenFile, Row

# The start of the heading of any of our own sections, such as "TIME LAGS".
_HEADING = re.compile(
    r"\s*(partially\s*renewable|mode\s*groups|time\s*(lags|windows)|work\s*contents|deadline)", re.IGNORECASE
)


def recognises(text: Text) -> bool:
    return psplib.recognises(text) and any(map(_HEADING.match, [line for line in text.lines if ":" in line]))


def read(text: Text, context: Context) -> Instance:
    return _Extensions(ProgenFile(text, _SECTIONS)).instance()


class _Extensions:
    """Adds our own sections to the instance that the ProGen sections give.

    Each heading gives its number of rows, so that a lost row is noticed. Each public method below `instance` reads one
    row of a section; `number` counts the rows from 1.
    """

    def __init__(self, file: ProgenFile) -> None:
        self.file, self.text = file, file.text
        self.base = psplib.read_tables(file)
        self.activities = list(self.base.activities)
        self.resources = list(self.base.resources)
        self.links = list(self.base.links)
        self.groups: list[tuple[str, ...]] = []
        self.deadline: int | None = None
        self.lines: dict[tuple[str | int, ...], int] = {}

    def instance(self) -> Instance:
        for name, add in _SECTIONS.items():
            for number, row in enumerate(self._rows(name), 1):
                add(self, number, row)
                self.text.raise_faults()
        try:
            return replace(
                self.base,
                activities=self.activities,
                resources=self.resources,
                links=self.links,
                mode_groups=self.groups,
                deadline=self.deadline,
            )
        except ModelError as error:
            fallback = max(self.lines.values(), default=0)
            for path, message in error.faults:
                self.text.fault(self.lines.get(path[:2], fallback), message)
            raise self.text.error() from None

    def _rows(self, name: str) -> Iterator[Row]:
        if section := self.file.sections.get(name):
            position, word = self.file.after_colon(section.line)
            count = wholes(self.text, section.line, [word], "the number of rows", position)[0]
            self.text.raise_faults()
            yield from self.file.expect_rows(name, count, "rows")

    def _numbers(self, row: Row, length: Callable[[list[int]], int], least: int, what: str) -> list[int]:
        """The numbers of a row. There must be at least `least`, and exactly as many as `length` works out from them."""
        values = wholes(self.text, *row)
        self.text.raise_faults()
        if len(values) < least or len(values) != length(values):
            self.text.fail(row[0], f"expected {what}")
        return values

    def _job(self, line: int, position: int, number: int) -> Activity:
        if not 1 <= number <= len(self.activities):
            self.text.word_fail(line, position, f"there is no job {number}")
        return self.activities[number - 1]

    def _refuse_repeat(self, line: int, *key: str | int) -> None:
        if self.lines.setdefault(key, line) != line:
            self.text.fail(line, f"this repeats line {self.lines[key] + 1}")

    def partial_resource(self, number: int, row: Row) -> None:
        what = f"resource {number}, its capacity, a count and so many periods"
        values = self._numbers(row, lambda v: 3 + v[2] if v[0] == number else 0, 3, what)
        self.lines["resources", len(self.resources)] = row[0]
        self.resources.append(Resource(f"P{number}", values[1], "partial", periods=tuple(values[3:])))

    def partial_requests(self, number: int, row: Row) -> None:
        ids = [resource.id for resource in self.resources if resource.kind == "partial"]
        job, mode, *units = self._numbers(row, lambda _: 2 + len(ids), 2, f"job, mode and {len(ids)} requests")
        activity = self._job(row[0], 0, job)
        if not 1 <= mode <= len(activity.modes):
            self.text.fail(row[0], f"job {job} has no mode {mode}")
        self._refuse_repeat(row[0], "requests", job, mode)
        modes = list(activity.modes)
        modes[mode - 1] = modes[mode - 1]._replace(demand={**modes[mode - 1].demand, **dict(zip(ids, units))})
        self.activities[job - 1] = activity._replace(modes=tuple(modes))

    def mode_group(self, number: int, row: Row) -> None:
        what = f"group {number}, a count and so many jobs"
        values = self._numbers(row, lambda v: 2 + v[1] if v[0] == number else 0, 2, what)
        self.lines["mode_groups", len(self.groups)] = row[0]
        self.groups.append(tuple(self._job(row[0], at, job).id for at, job in enumerate(values[2:], 2)))

    def time_lag(self, number: int, row: Row) -> None:
        line, words = row
        kind = next((kind for kind in LINK_TYPES if len(words) > 2 and words[2].upper() == kind), None)
        if kind is None or len(words) < 4:
            self.text.fail(line, "expected a job, its successor, one of FS, SS, FF and SF, and the lag")
        source, target = (self._job(line, at, job) for at, job in enumerate(wholes(self.text, line, words[:2])))
        lags = [signed(self.text, line, at, word, "a lag") for at, word in enumerate(words[3:], 3)]
        columns = len(target.modes)
        if len(lags) not in (1, len(source.modes) * columns):
            self.text.fail(line, f"expected one lag, or one for each of {len(source.modes) * columns} pairs of modes")
        self.lines["links", len(self.links)] = line
        self.links.append(Link(source.id, target.id, kind, lag_from(lags, columns)))

    def time_window(self, number: int, row: Row) -> None:
        line, words = row
        open_ended = " ".join(words[2:]).lower() == "none"
        what = "a job, its earliest start, and its latest finish or 'none'"
        job, start, *finish = self._numbers(
            (line, words[:2] if open_ended else words), lambda _: 2 if open_ended else 3, 2, what
        )
        activity = self._job(line, 0, job)
        self._refuse_repeat(line, "window", job)
        self.activities[job - 1] = activity._replace(not_before=start, finish_by=finish[0] if finish else None)

    def work_content(self, number: int, row: Row) -> None:
        activity = self._job(row[0], 0, wholes(self.text, row[0], row[1][:1])[0])
        what = f"a job, its work and a rate for each of its {len(activity.modes)} modes"
        job, work, *rates = self._numbers(row, lambda _: 2 + len(activity.modes), 2, what)
        self._refuse_repeat(row[0], "activities", job - 1)
        changed = activity._replace(
            work=work, modes=tuple(Mode(None, m.demand, r) for m, r in zip(activity.modes, rates))
        )
        if all(rates) and changed.durations() != activity.durations():
            self.text.warn(row[0], f"job {job} takes its durations from its work and rates, not from the requests")
        self.activities[job - 1] = changed

    def project_deadline(self, number: int, row: Row) -> None:
        self._refuse_repeat(row[0], "deadline")
        self.deadline = self._numbers(row, lambda _: 1, 1, "one number, the deadline")[0]


_SECTIONS: dict[str, Callable[[_Extensions, int, Row], None]] = {
    "PARTIALLY RENEWABLE RESOURCES": _Extensions.partial_resource,
    "PARTIALLY RENEWABLE REQUESTS": _Extensions.partial_requests,
    "MODE GROUPS": _Extensions.mode_group,
    "TIME LAGS": _Extensions.time_lag,
    "TIME WINDOWS": _Extensions.time_window,
    "WORK CONTENTS": _Extensions.work_content,
    "DEADLINE": _Extensions.project_deadline,
}
