"""All renewable resources in one integer, so that one addition and one mask test them all."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

Steps = tuple[tuple[int, int], ...]
"""A capacity: each time point at which it takes a new level, from 0 on, with that level."""


def stretches(steps: Iterable[tuple[int, int]], end: int) -> Iterator[tuple[int, int, int]]:
    """Each level as (since, until, level), cut off at the end."""
    for (since, level), (until, _) in pairwise([*steps, (end, 0)]):
        if since < end:
            yield since, min(until, end), level


class Packing:
    """The layout of a packed load: a bit field for each resource, with a guard bit on top.

    A field starts at guard - 1 - capacity, so its guard bit comes on exactly when usage passes the capacity. With
    capacity 5 the guard is 0b1000 and the idle field is 0b0010. Adding 5 gives 0b0111, and adding 6 gives 0b1000.
    So a demand fits if `(load + demand) & guards` is 0.

    `heaviest` is, for each resource, the most that will ever be added beyond the capacity.
    """

    def __init__(self, capacities: Sequence[Steps], heaviest: Sequence[int]) -> None:
        self.capacities = capacities
        self.widths = [
            max(most, *(level for _, level in steps)).bit_length() + 1 for steps, most in zip(capacities, heaviest)
        ]
        self.shifts = []
        self.guards = self.bits = 0
        for width in self.widths:
            self.shifts.append(self.bits)
            self.bits += width
            self.guards |= 1 << (self.bits - 1)
        self._guarded = {shift + width: k for k, (shift, width) in enumerate(zip(self.shifts, self.widths))}

    def pack(self, amounts: Sequence[int]) -> int:
        """An amount for each resource, as one integer that can be added to a load."""
        return sum([amount << shift for amount, shift in zip(amounts, self.shifts) if amount])

    @cached_property
    def empty_profile(self) -> tuple[list[int], list[int]]:
        """The times at which any capacity changes, from 0 on, and the packed load from each when idle."""
        changes = {0: self.guards - self.pack([1] * len(self.shifts))}
        for steps, shift in zip(self.capacities, self.shifts):
            previous = 0
            for time, level in steps:
                changes[time] = changes.get(time, 0) - ((level - previous) << shift)
                previous = level
        times = sorted(changes)
        loads, load = [], 0
        for time in times:
            load += changes[time]
            loads.append(load)
        return times, loads

    def idle_loads(self, periods: int) -> list[int]:
        """The empty profile, period by period."""
        loads: list[int] = []
        for since, until, load in stretches(zip(*self.empty_profile), periods):
            loads += [load] * (until - since)
        return loads

    def first_overload(self, load: int) -> tuple[int, int]:
        """The first resource over its capacity, and the most that could be taken off with it still being over."""
        over = load & self.guards
        lowest_guard = over & -over  # the lowest bit that is set: 0b10100 gives 0b00100
        resource = self._guarded[lowest_guard.bit_length()]
        below_guard = (1 << (self.widths[resource] - 1)) - 1
        return resource, (load >> self.shifts[resource]) & below_guard
