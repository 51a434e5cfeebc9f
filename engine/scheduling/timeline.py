"""What is left of the renewable resources over time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import sub

from ..search_tools.packing import Packing
from .problem import NEVER, Option

PackedRuns = Sequence[tuple[int, int, int]]
"""An option's stretches as (offset, length, packed demand)."""


def pack_runs(packing: Packing, option: Option) -> PackedRuns:
    return [(run.offset, run.length, packing.pack(run.demands)) for run in option.runs]


class Timeline:
    """A resource profile, kept as stretches of level usage so that long durations cost nothing extra.

    `loads[i]` holds from `times[i]` until `times[i + 1]`. The last time is a sentinel that no activity reaches.
    A load packs all resources into one integer (see `Packing`): a demand fits if `(load + demand) & guards` is 0.
    """

    def __init__(self, times: Sequence[int], loads: Sequence[int], guards: int) -> None:
        self.times = [*times, 4 * NEVER]
        self.loads = list(loads)
        self.guards = guards

    def copy(self) -> "Timeline":
        return Timeline(self.times[:-1], self.loads, self.guards)

    def with_bookings(self, bookings: Iterable[tuple[PackedRuns, int]]) -> "Timeline":
        """A copy with many runs booked at their starts, which is faster than one at a time."""
        # At each time, the load minus the load before it.
        changes = dict(zip(self.times, map(sub, self.loads, [0, *self.loads])))
        for runs, start in bookings:
            for offset, length, demand in runs:
                begin, end = start + offset, start + offset + length
                changes[begin] = changes.get(begin, 0) + demand
                changes[end] = changes.get(end, 0) - demand
        times = sorted(changes)
        return Timeline(times, list(accumulate(map(changes.__getitem__, times))), self.guards)

    def mirrored(self, anchor: int) -> "Timeline":
        """Time running backwards from the anchor. Before time 0 the first stretch goes on."""
        count = max(1, bisect_left(self.times, anchor))
        times = [0, *(anchor - time for time in reversed(self.times[1:count]))]
        return Timeline(times, self.loads[:count][::-1], self.guards)

    def earliest(self, runs: PackedRuns, start: int) -> int:
        """The first start from `start` on at which the runs fit. NEVER or more if there is none.

        Each run scans the stretches that it covers, and jumps past any that is too full. A jump moves the other runs
        too, so the scan repeats until none of them jumps.
        """
        times, loads, guards = self.times, self.loads, self.guards
        while True:
            tried = start
            for offset, length, demand in runs:
                index = bisect_right(times, start + offset) - 1
                end = start + offset + length
                while times[index] < end:
                    index += 1
                    if (loads[index - 1] + demand) & guards:
                        start = times[index] - offset
                        end = times[index] + length
                        if start >= NEVER:
                            return start
            if start == tried or len(runs) == 1:
                return start

    def book(self, runs: PackedRuns, start: int, sign: int = 1) -> None:
        """Take the runs' demands, or with sign -1 give them back."""
        times, loads = self.times, self.loads
        for offset, length, demand in runs:
            begin, end = start + offset, start + offset + length
            first = bisect_left(times, begin)
            if times[first] != begin:
                times.insert(first, begin)
                loads.insert(first, loads[first - 1])
            last = bisect_left(times, end, first)
            if times[last] != end:
                times.insert(last, end)
                loads.insert(last, loads[last - 1])
            demand *= sign
            for index in range(first, last):
                loads[index] += demand
