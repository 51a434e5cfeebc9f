"""Packed loads in NumPy's own integers, for problems whose demands are level."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...search_tools.packing import Packing
from .tables import Array, Tables


class Word(NamedTuple):
    """As many resources as one machine word holds. `idles` has a load for each change of capacity, then for peaks."""

    guards: Any
    demands: Array
    idles: Array

    @property
    def idle_at_peaks(self) -> Any:
        return self.idles[-1]


def pack_words(tables: Tables) -> Iterator[Word]:
    """One word if the problem's packing has 64 bits at most."""
    widths = tables.problem.packing.widths
    group: list[int] = []
    for resource, width in enumerate(widths):
        if width + sum(widths[other] for other in group) > 64:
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
    return Word(kind(packing.guards), np.array(demands, kind), np.array(idles, kind))
