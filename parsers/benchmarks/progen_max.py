"""ProGen/max files: start-to-start lags in brackets, with one mode or several."""

import re
from collections.abc import Iterator, Sequence

from ...engine.model import Instance, Link, Links, limits
from ...engine.model.instance import assemble
from ...engine.model.validation import loop_faults
from ..context import Context
from ..text_tools.numbers import Rows, check_count, first_numeric_line, signed, wholes
from ..text_tools.text import Text
from .jobs import activities_from, availability_count, lag_from, read_modes, resource_ids, resources_from

# Groups of lags, such as "[4] [0 -2 3]".
_BRACKETS = re.compile(r"(?:\[[^\[\]]*\]\s*)*")


def recognises(text: Text) -> bool:
    first = first_numeric_line(text)
    return first is not None and len(text.lines[first].split()) >= 4 and "]" in text.content


def read(text: Text, context: Context) -> Instance:
    rows = Rows(text)
    size, *kinds = rows.numbers(4, "the header: jobs, then renewable, nonrenewable and doubly constrained resources")
    check_count(text, rows.line, 0, size + 2, "jobs", limits.ACTIVITIES)
    check_count(text, rows.line, 1, sum(kinds), "resources", limits.RESOURCES)
    # The header does not count the source, job 0, or the sink, job size + 1.
    resources = resource_ids(*kinds)
    counts, arcs = [], []
    for job in range(size + 2):
        words = rows.words(f"the successors of job {job}")
        count, successors = _successors(text, rows.line, words, job, size + 1)
        counts.append(count)
        arcs += [(rows.line, job, *successor) for successor in successors]
    links = [link for arc in arcs if (link := _link(text, counts, *arc))]

    def requests() -> Iterator[tuple[int, list[int]]]:
        while True:
            words = rows.words("more durations and requests")
            yield rows.line, wholes(text, rows.line, words)

    activities = activities_from(map(str, range(size + 2)), read_modes(text, requests(), resources, counts, 0))
    capacities = rows.numbers(availability_count(resources), "the capacities")
    rows.finish()
    for path, message in loop_faults(activities, links):
        text.fault(arcs[int(path[1])][0], message)
    text.raise_faults()
    return assemble(resources=resources_from(resources, capacities), activities=activities, links=Links.of(links))


def _successors(
    text: Text, line: int, words: list[str], job: int, last: int
) -> tuple[int, list[tuple[int, list[int]]]]:
    """Read a row of job, modes, count, successors and lags.

    Return the number of modes, and each successor with its lags.
    """
    plain, bracket, lags = " ".join(words).partition("[")
    values = wholes(text, line, plain.split())
    text.raise_faults()
    if len(values) < 3 or values[0] != job or not 1 <= values[1] <= limits.MODES:
        text.fail(line, f"expected job {job}, then its numbers of modes (1 to {limits.MODES}) and of successors")
    groups = [group.split() for group in re.findall(r"\[([^\]]*)\]", bracket + lags)]
    if not _BRACKETS.fullmatch(bracket + lags):
        text.fail(
            line,
            "expected each lag in brackets, such as [4]",
            (text.lines[line].index("["), len(text.lines[line])),
        )
    if not values[2] == len(values) - 3 == len(groups):
        message = f"job {job} declares {values[2]} successors, but lists {len(values) - 3} with {len(groups)} lags"
        text.word_fail(line, 2, message)
    successors, position = [], len(values)
    for nth, (target, group) in enumerate(zip(values[3:], groups), 3):
        if target > last or target == job:
            text.word_fault(line, nth, f"job {job} cannot have successor {target}: expected another job up to {last}")
        else:
            successors.append(
                (target, [signed(text, line, at, word, "a lag") for at, word in enumerate(group, position)])
            )
        position += len(group)
    return values[1], successors


def _link(text: Text, counts: Sequence[int], line: int, source: int, target: int, lags: list[int]) -> Link | None:
    columns = counts[target]
    if len(lags) != counts[source] * columns:
        expected = f"{counts[source] * columns} lags from job {source} to job {target}, one for each pair of modes"
        text.fault(line, f"expected {expected}, but found {len(lags)}")
        return None
    return Link(str(source), str(target), "SS", lag_from(lags, columns))
