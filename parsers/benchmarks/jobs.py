"""What the benchmark formats share: numbered jobs, columns of requests, and lists of successors."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, repeat
from operator import lt
from typing import Any

from ...engine.model import Activity, Demands, Links, Mode, Resource
from ...engine.model.graph import find_loops
from ...engine.model.links import Lag
from ...engine.model.parts import PerPeriod, ResourceKind
from ...engine.model.wording import loop_in_words
from ..text_tools.text import Text

# Builds a named tuple from all of its fields without running Python code, which halves the time to read.
_new_tuple: Any = tuple.__new__
_KINDS: dict[str, ResourceKind] = {"R": "renewable", "N": "nonrenewable", "D": "doubly"}


def resource_ids(renewable: int, nonrenewable: int = 0, doubly: int = 0) -> list[str]:
    counts = zip(_KINDS, (renewable, nonrenewable, doubly))
    return [f"{letter}{number}" for letter, count in counts for number in range(1, count + 1)]


def availability_count(ids: Sequence[str]) -> int:
    """How many values the resources have in a file. A doubly constrained resource has two."""
    return len(ids) + sum(name[0] == "D" for name in ids)


def resources_from(ids: Sequence[str], availabilities: Iterable[PerPeriod]) -> tuple[Resource, ...]:
    """A doubly constrained resource takes two values: its total, then its capacity in each period."""
    values = iter(availabilities)
    resources = []
    for name, value in zip(ids, values):
        if name[0] == "D" and isinstance(value, int):
            resources.append(Resource(name, next(values), "doubly", total=value))
        else:
            resources.append(Resource(name, value, _KINDS[name[0]]))
    return tuple(resources)


def mode_from(ids: Sequence[str], duration: int, requests: Sequence[PerPeriod]) -> Mode:
    """A mode whose demand leaves out the resources with no request."""
    mode: Mode = _new_tuple(Mode, (duration, Demands(compress(zip(ids, requests), requests)), None))
    return mode


def modes_from(ids: Sequence[str], durations: Iterable[int], requests: Sequence[Sequence[int]]) -> Iterator[Mode]:
    """The same as `mode_from` for each row. It is built from `map` and `zip` alone, for speed."""
    demands = map(Demands, map(compress, map(zip, repeat(ids), requests), requests))
    return map(_new_tuple, repeat(Mode), zip(durations, demands, repeat(None)))


def activities_from(
    ids: Iterable[str], modes: Iterable[tuple[Mode, ...]], projects: Iterable[str | None] = repeat(None)
) -> tuple[Activity, ...]:
    defaults = repeat(""), repeat(0), repeat(None), repeat(None)  # name, not_before, finish_by, work
    return tuple(map(_new_tuple, repeat(Activity), zip(ids, modes, projects, *defaults)))


Locate = Callable[[int, int], tuple[int, int]]
"""From a job's position and the position of one of its successors to that word's line and place in it."""


def links_from(text: Text, ids: Sequence[str], successors: Sequence[Sequence[int]], locate: Locate) -> Links:
    """Finish-to-start links from lists of job numbers, which count from 1."""
    size = len(ids)
    # If every successor comes after its job, there is no loop and the slower check can be skipped.
    ordered = all(map(lt, range(1, size + 1), [min(targets) if targets else size + 1 for targets in successors]))
    labels = ["", *ids]
    try:
        targets = [labels[number] for number in chain.from_iterable(successors)]
    except IndexError:
        ordered = False
    if not ordered:
        _check_successors(text, ids, successors, locate)
    # Each job's id, once for each of its successors.
    sources = list(chain.from_iterable(map(repeat, ids, map(len, successors))))
    return Links.finish_to_start(sources, targets)


def _check_successors(text: Text, ids: Sequence[str], successors: Sequence[Sequence[int]], locate: Locate) -> None:
    for job, targets in enumerate(successors):
        for position, number in enumerate(targets):
            if not 1 <= number <= len(ids):
                message = f"job {ids[job]} has successor {number}, but the jobs run from 1 to {len(ids)}"
                text.word_fault(*locate(job, position), message)
    graph = [[number - 1 for number in targets if 1 <= number <= len(ids)] for targets in successors]
    for loop in find_loops(graph):
        where = locate(loop[0], successors[loop[0]].index(loop[1] + 1))
        text.word_fault(*where, "the links form a loop: " + loop_in_words([ids[job] for job in loop]))
    text.raise_faults()


def lag_from(lags: Sequence[int], columns: int) -> Lag:
    """One lag, or one for each pair of modes, row by row."""
    if len(set(lags)) == 1:
        return lags[0]
    return tuple(tuple(lags[first : first + columns]) for first in range(0, len(lags), columns))


def read_modes(
    text: Text,
    rows: Iterable[tuple[int, list[int]]],
    ids: Sequence[str],
    counts: Sequence[int],
    first_job: int,
) -> list[tuple[Mode, ...]]:
    """Rows of job, mode, duration and requests, where later modes may leave out the job.

    Stops after the last mode that `counts` calls for, or earlier if the rows run out.
    """
    width = len(ids) + 2
    rows = iter(rows)
    jobs: list[tuple[Mode, ...]] = []
    for job, count in enumerate(counts, first_job):
        modes = []
        for number in range(1, count + 1):
            if (row := next(rows, None)) is None:
                return jobs
            line, values = row
            mode_column = len(values) - width  # 1 if the row begins with its job, and 0 if not.
            if (mode_column == 1 and values[0] == job) or (mode_column == 0 and number > 1):
                if values[mode_column] == number:
                    modes.append(mode_from(ids, values[mode_column + 1], values[mode_column + 2 :]))
                    continue
                text.word_fail(
                    line, mode_column, f"expected mode {number} of job {job}, but found mode {values[mode_column]}"
                )
            expected = [job, number] if number == 1 or mode_column > 0 else [number]
            if values[: len(expected)] != expected:
                text.word_fail(line, 0, f"expected the row for mode {number} of job {job}")
            found = len(values) - len(expected)
            message = f"expected a duration and {len(ids)} requests for job {job}, but found {found} values"
            text.word_fault(line, len(expected) + min(found, width - 1), message)
            modes.append(Mode(0))
        jobs.append(tuple(modes))
    return jobs
