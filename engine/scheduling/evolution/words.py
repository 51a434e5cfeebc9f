"""Packed loads in NumPy's own integers, for problems whose demands are level."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...search_tools.packing import Packing
from .tables import Array, Tables

WORD_BITS = 64


class Word(NamedTuple):
    """As many resources as one machine word holds, packed as `Packing` describes.

    Attributes:
        guards: The guard bits. A load is too high if it has any of them.
        demands: The packed demand of each option.
        idles: The load with nothing running, from each change of capacity on. A last entry is for peak capacities.
    """

    guards: Array
    demands: Array
    idles: Array

    @property
    def idle_at_peaks(self) -> Any:
        return self.idles[-1]


def pack_words(tables: Tables) -> Iterator[Word]:
    """The renewable resources, in order, in words of up to WORD_BITS. One word, if they all fit into it."""
    widths = tables.problem.packing.widths
    group: list[int] = []
    for resource, width in enumerate(widths):
        if width + sum(widths[other] for other in group) > WORD_BITS:
            yield _pack_word(tables, group)
            group = []
        group.append(resource)
    yield _pack_word(tables, group)


def _pack_word(tables: Tables, group: Sequence[int]) -> Word:
    problem = tables.problem
    peaks = [problem.peaks[resource] for resource in group]
    packing = Packing([problem.capacities[resource] for resource in group], peaks)
    kind = np.min_scalar_type((1 << packing.bits) - 1).type
    demands = [
        packing.pack([option.runs[0].demands[resource] for resource in group]) if option.runs else 0
        for option in tables.options
    ]
    times, loads = packing.empty_profile
    idles = [loads[bisect_right(times, time) - 1] for time in problem.packing.empty_profile[0]]
    idles.append(packing.guards - packing.pack([peak + 1 for peak in peaks]))
    return Word(np.array(packing.guards, kind), np.array(demands, kind), np.array(idles, kind))
