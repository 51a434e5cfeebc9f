"""Sets of periods as 64-bit masks. Bit t stands for period t of a window, so the earliest period is on the right."""

from functools import cache

import numpy as np

from .tables import Array

WINDOW = 64
"""The periods that an activity looks at for a place: one for each bit of a mask."""

_ONE = np.array(1, np.uint64)  # an array, since NumPy would convert a plain number at every use
_QUARTER_BITS = 16


def periods_with_room(demands: Array, windows: Array, guards: Array) -> Array:
    """A mask of the periods in which each demand fits. The result is flat, and `demands` is overwritten.

    The last axis of both arrays has WINDOW packed loads: see `search_tools.packing`.
    """
    demands += windows
    demands &= guards
    return np.packbits(demands == 0, bitorder="little").view(np.uint64)


def as_flags(masks: Array) -> Array:
    """A 1 or a 0 for each bit, by mask and period."""
    return np.unpackbits(masks.view(np.uint8), bitorder="little").reshape(-1, WINDOW)


def doubling_shifts(durations: Array) -> Array:
    """The shifts that `keep_run_starts` needs for each duration, by round and duration.

    The run that is found doubles each round until it is the duration. For 5 it is 1, 2, 4, 5, by shifts of 1, 2, 1.
    """
    rounds = (max(1, int(durations.max())) - 1).bit_length()
    run_lengths = [np.clip(durations, 1, 1 << power) for power in range(rounds + 1)]
    return np.diff(run_lengths, axis=0).astype(np.uint64)


def keep_run_starts(masks: Array, shifts: Array) -> None:
    """Keep only the periods that begin a run as long as the duration, in place. `shifts` is by round and mask.

    Each round lengthens the run that a bit stands for. For a duration of 3 the shifts are 1 and 1, and 0b0111011
    becomes 0b0011001, then 0b0001000.
    """
    for shift in shifts:
        masks &= masks >> shift


def before_first_period(masks: Array) -> Array:
    """Ones below the lowest set bit of each mask: 0b0110_1000 gives 0b0000_0111, and 0 gives all ones."""
    return np.asarray(~masks & (masks - _ONE))


def first_period(masks: Array) -> Array:
    """The position of each mask's lowest set bit, which is the number of bits below it."""
    return np.asarray(np.bitwise_count(before_first_period(masks)))


def end_of_last_period(masks: Array) -> Array:
    """`int.bit_length` of each mask, read from its exponent as a float.

    It is exact unless a mask has 53 ones in a row, which a float could round up. `preemption.recipes.LONGEST` is less.
    """
    return np.asarray(np.frexp(masks.astype(float))[1], np.int16)


def only_first_periods(masks: Array, counts: Array) -> Array:
    """Keep the lowest `counts` set bits of each mask: 0b1101_1010 with a count of 3 gives 0b0001_1010.

    Each 16-bit quarter is looked up in a table, with the count that the quarters below it have left over.
    """
    quarters = masks.view(np.uint16).reshape(-1, 4).T
    wanted = np.empty(quarters.shape, np.int32)
    wanted[0] = counts
    found = np.bitwise_count(quarters)
    for quarter in range(3):
        np.subtract(wanted[quarter], found[quarter], out=wanted[quarter + 1])
    np.maximum(wanted, 0, out=wanted)
    np.minimum(wanted, _QUARTER_BITS, out=wanted)
    entries = (wanted << _QUARTER_BITS) + quarters
    return np.asarray(_lowest_bits_table().take(entries.T).view(np.uint64).ravel())


@cache
def _lowest_bits_table() -> Array:
    """At `count * 65536 + bits`, the lowest `count` set bits of the 16 `bits`."""
    bits = np.arange(1 << _QUARTER_BITS, dtype=np.uint16)
    rest, rows = bits.copy(), []
    for _ in range(_QUARTER_BITS + 1):
        rows.append(bits ^ rest)
        rest &= rest - np.uint16(1)  # Clears the lowest set bit.
    return np.concatenate(rows)
