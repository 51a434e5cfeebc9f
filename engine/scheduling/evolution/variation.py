"""Children from parents. A child is a key for each activity, by which a decoder orders them, and modes."""

import numpy as np

from .decoding import Direction
from .tables import Array, Schedules, Tables

_WINDOWS_TRIED = 3
_SHIFTS = 3


def crossover(
    tables: Tables, fathers: Schedules, mothers: Schedules, random: np.random.Generator
) -> tuple[Array, Array]:
    """The father's order, but for one window of time whose activities take the mother's order and modes.

    Of a few random windows it is the one in which the mother gets most work done beyond what the father does.
    """
    count = len(fathers.starts)
    ends = fathers.makespans[:, None] + 1
    tries = np.sort(random.random((_WINDOWS_TRIED if tables.most_modes == 1 else 1, count, 2)), axis=2)
    windows = (tries * ends).astype(tables.time_type)
    if len(windows) > 1:
        rates = tables.work.mean(axis=1) / np.maximum(1, tables.durations)
        opens, closes = windows[..., :1], windows[..., 1:]

        def work_done(parents: Schedules) -> Array:
            inside = np.minimum(parents.finishes, closes) - np.maximum(parents.starts, opens)
            return np.asarray(np.maximum(inside, 0) @ rates)

        gains = (work_done(mothers) - work_done(fathers)) / np.sqrt(closes - opens + 3)[..., 0]
        windows = windows[gains.argmax(axis=0), np.arange(count)][None]
    parts = (fathers.starts >= windows[0, :, :1]).astype(np.int64) + (fathers.starts >= windows[0, :, 1:])
    keys = np.where(parts == 1, mothers.starts, fathers.starts) + parts * np.maximum(
        ends, mothers.makespans[:, None] + 1
    )
    if tables.most_modes == 1:
        return keys, fathers.modes
    inherited = np.where(random.random((count, 1)) < 0.3, random.random(keys.shape) < 0.5, parts == 1)
    modes = np.where(inherited, mothers.modes, fathers.modes)
    mutated = random.random(keys.shape) < 3 / tables.size * random.random((count, 1))
    modes = np.where(mutated, random.integers(0, 1 << 20, keys.shape) % tables.mode_counts, modes)
    return keys, modes[:, tables.leaders]


def shift_some(
    tables: Tables, keys: Array, random: np.random.Generator, network: tuple[Direction, Direction] | None = None
) -> None:
    """Move a few activities earlier in half of the children, and later in the rest.

    Given the network along and against the keys, an activity takes with it those that must stay ahead or behind.
    """
    count, half = len(keys), len(keys) // 2
    for _ in range(_SHIFTS):
        moved = random.integers(0, tables.size, count)
        steps = 1 + (random.random((count, 1)) * 2 * tables.typical_duration).astype(np.int64)
        steps[:half] *= -1
        targets = keys[np.arange(count), moved][:, None] + steps
        if network is None:
            keys[np.arange(count), moved] = targets[:, 0]
        else:
            np.minimum(keys[:half], targets[:half], out=keys[:half], where=network[1].reaches[moved[:half]])
            np.maximum(keys[half:], targets[half:], out=keys[half:], where=network[0].reaches[moved[half:]])
