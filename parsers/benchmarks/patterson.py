"""Patterson files: one stream of numbers, in which line ends mean nothing.

First come the numbers of jobs and of resources, and the capacities. Then each job has its duration, a request for each
resource, the number of its successors, and the successors.
"""

from itertools import accumulate, chain
from typing import NoReturn

from ...engine.model import Instance, Mode, limits
from ...engine.model.instance import assemble
from ..context import Context
from ..text_tools.numbers import check_count, first_numeric_line, skip_title, warn_if_cut, whole, wholes
from ..text_tools.text import Text
from .jobs import activities_from, links_from, modes_from, resource_ids, resources_from


def recognises(text: Text) -> bool:
    return first_numeric_line(text) is not None


class _Stream:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.first = skip_title(text)
        self.rows = list(map(str.split, text.lines[self.first :]))
        try:
            self.values = list(map(whole, chain.from_iterable(self.rows)))
        except KeyError:
            for line, words in enumerate(self.rows, self.first):
                wholes(text, line, words)
            raise text.error() from None

    def place(self, index: int) -> tuple[int, int]:
        """The line of the value at `index`, and its position among the words of that line."""
        for line, words in enumerate(self.rows, self.first):
            if index < len(words):
                return line, index
            index -= len(words)
        raise IndexError(index)

    def fail(self, index: int, message: str) -> NoReturn:
        self.text.word_fail(*self.place(index), message)


def read(text: Text, context: Context) -> Instance:
    stream = _Stream(text)
    values, end = stream.values, len(stream.values)
    if end < 2:
        text.fail_at_end("expected the numbers of jobs and of resources")
    size, count = values[:2]
    check_count(text, *stream.place(0), size, "jobs", limits.ACTIVITIES)
    check_count(text, *stream.place(1), count, "resources", limits.RESOURCES)
    if not size:
        stream.fail(0, "expected one job or more")
    resources = resource_ids(count)
    successors = []
    offsets: list[int] = []  # For each job, the index in `values` at which its successors begin.
    position = 2 + count
    for job in range(1, size + 1):
        first_successor = position + count + 2
        if first_successor > end or first_successor + values[first_successor - 1] > end:
            _refuse_misaligned(stream, offsets, count)
            text.fail_at_end(f"the file ends before job {job} is complete, and it declares {size} jobs")
        position = first_successor + values[first_successor - 1]
        successors.append(values[first_successor:position])
        offsets.append(first_successor)
    if position < end:
        _refuse_misaligned(stream, offsets, count)
        stream.fail(position, f"expected the end of the file, after its {size} jobs")
    durations = [values[offset - count - 2] for offset in offsets]
    requests = [values[offset - count - 1 : offset - 1] for offset in offsets]
    modes = list(zip(modes_from(resources, durations, requests)))  # A tuple of one mode for each job.
    if (misaligned := _first_misaligned(stream, offsets, count)) is not None:
        # After a lost number the rest can fall back into step by chance, but hardly with a proper network:
        # one that starts at a dummy source, in which all other jobs have predecessors and all but the last successors.
        if len(set(chain(*successors))) != size - 1 or not all(successors[:-1]) or modes[0] != (Mode(0),):
            _refuse_misaligned(stream, offsets, count)
        text.warn(
            stream.place(offsets[misaligned] - 1)[0], f"job {misaligned + 1} does not begin a line, as the others do"
        )
    ids = list(map(str, range(1, size + 1)))
    links = links_from(text, ids, successors, lambda job, nth: stream.place(offsets[job] + nth))
    warn_if_cut(text)
    capacities = resources_from(resources, values[2 : 2 + count])
    return assemble(resources=capacities, activities=activities_from(ids, modes), links=links)


def _first_misaligned(stream: _Stream, offsets: list[int], count: int) -> int | None:
    """The index of the first job that does not begin a line, in a file whose jobs mostly do. Otherwise None."""
    line_starts = set(accumulate(map(len, stream.rows)))
    aligned = [offset - count - 2 in line_starts for offset in offsets]
    by_lines = aligned[:2] == [True, True] or sum(aligned) > len(aligned) / 2
    return aligned.index(False) if by_lines and not all(aligned) else None


def _refuse_misaligned(stream: _Stream, offsets: list[int], count: int) -> None:
    if (misaligned := _first_misaligned(stream, offsets, count)) is not None:
        culprit = f"job {misaligned}" if misaligned else "the header"
        message = f"the numbers do not add up; {culprit} seems to have too many or too few"
        stream.fail(offsets[misaligned - 1] - 1 if misaligned else 1, message)
