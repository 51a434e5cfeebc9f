"""RCPSP/t files: ProGen's layout with a request and a capacity for each period."""

import re
from collections.abc import Iterator, Sequence

from ...engine.model import Instance, Mode
from ...engine.model.normal_form import normal_capacity
from ...engine.model.parts import PerPeriod
from ..context import Context
from ..text_tools.numbers import wholes
from ..text_tools.text import Text
from .jobs import mode_from, resources_from
from .progen_sections import AVAILABILITIES, REQUESTS, ProgenFile, Row
from .psplib import Precedence

_HORIZON = re.compile(r"horizon\s*:\s*(\d{1,9})\b", re.IGNORECASE)
_RENEWABLE = re.compile(r"-\s*renewable\s*:\s*(\d{1,9})\b", re.IGNORECASE)


def recognises(text: Text) -> bool:
    """The last row has a value for each period of the horizon, where PSPLIB's has one for each resource."""
    if not text.has_words:
        return False
    tail = [line for line in text.lines[-12:] if line.strip("*-= \t")]
    horizon, renewable = (pattern.search(text.content, 0, 2000) for pattern in (_HORIZON, _RENEWABLE))
    if not horizon or not renewable or len(tail) < 2 or len(tail[-1].split()) != int(horizon[1]):
        return False
    if int(renewable[1]) > 1:
        return tail[-2].split()[0].isdigit() and len(tail[-2].split()) == int(horizon[1])
    return int(horizon[1]) > 1 and not re.search(r"[ndND]\s*1", tail[-2])


def read(text: Text, context: Context) -> Instance:
    file = ProgenFile(text)
    ids = file.resource_ids
    if not ids or any(name[0] != "R" for name in ids):
        text.fail(file.keys["renewable"], "an RCPSP/t file has renewable resources, one or more, and no others")
    network = Precedence(file)
    if several := [job for job, count in enumerate(network.mode_counts) if count > 1]:
        text.fail(network.rows[several[0]][0], "a job of an RCPSP/t file has one mode")
    rows = iter(file.section(REQUESTS).rows)
    modes = [(_mode(file, rows, job),) for job in range(1, file.size + 1)]
    if extra := next(rows, None):
        text.fail(extra[0], f"{REQUESTS} should have ended, after {file.size} jobs")
    horizon = file.count("horizon")
    capacities = [
        normal_capacity(_values(text, row, 0, horizon, f"the capacity of {name}"))
        for name, row in zip(ids, file.expect_rows(AVAILABILITIES, len(ids), "rows, one for each resource"))
    ]
    return network.instance(modes, resources_from(ids, capacities))


def _values(text: Text, row: Row, first: int, count: int, what: str) -> list[int]:
    line, words = row
    if len(words) - first != count:
        message = f"expected {what} in each of {count} periods, but found {len(words) - first} values"
        text.word_fail(line, min(len(words), first + count), message)
    return wholes(text, line, words[first:], what, first)


def _mode(file: ProgenFile, rows: Iterator[Row], job: int) -> Mode:
    text = file.text

    def next_row() -> Row:
        if (row := next(rows, None)) is None:
            section = file.section(REQUESTS)
            text.fail(section.rows[-1][0] if section.rows else section.line, f"{REQUESTS} ends within job {job}")
        return row

    line, words = row = next_row()
    lead = wholes(text, line, words[:3])
    if len(lead) < 3 or lead[:2] != [job, 1]:
        text.fail(line, f"expected job {job}, mode 1 and a duration")
    duration = lead[2]
    if not duration:
        if any(wholes(text, line, words[3:], "a request", 3)):
            text.word_fault(line, 3, f"job {job} has no duration, so it has no requests")
        return Mode(0)
    # The first resource's requests follow the duration. Each further resource has a row of its own.
    first, *others = file.resource_ids
    requests = [_values(text, row, 3, duration, f"job {job}'s request for {first}")]
    for name in others:
        requests.append(_values(text, next_row(), 0, duration, f"job {job}'s request for {name}"))
    return mode_from(file.resource_ids, duration, list(map(_level_or_list, requests)))


def _level_or_list(amounts: Sequence[int]) -> PerPeriod:
    return amounts[0] if len(set(amounts)) == 1 else tuple(amounts)
