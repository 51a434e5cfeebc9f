"""Children from parents. A child is a key for each activity, by which a decoder orders them, and modes."""

import numpy as np

from .decoding import Direction
from .tables import Array, Schedules, Tables

# The numbers were chosen by trial on j120 and MMLIB100.
_WINDOWS_TRIED = 3
SHIFTS = 3
"""How many activities of a child are moved. More explore further, and spoil more good children."""
_LONGEST_SHIFT = 2.5  # typical durations
_SHORT_WINDOW = 3  # periods added to each window's length, so that the very short ones do not win by chance
_SCATTERED_MODES = 0.3  # the share of children that take each mode from either parent, and not by window
_MOST_MODE_MUTATIONS = 3  # expected, in the child that has most


def random_parents(population: Schedules, count: int, random: np.random.Generator) -> tuple[Schedules, Schedules]:
    fathers, mothers = random.integers(0, len(population.starts), (2, count))
    return population.rows(fathers), population.rows(mothers)


def best_windows(tables: Tables, fathers: Schedules, mothers: Schedules, windows: Array) -> tuple[Array, Array]:
    """For each pair, the window in which the mother gets most work done beyond the father, and that gain.

    `windows` is by try, pair, and then opening and closing time. The problem has single modes.
    """
    opens, closes = windows[..., :1], windows[..., 1:]

    def time_inside(parents: Schedules) -> Array:
        return np.asarray(np.maximum(np.minimum(parents.finishes, closes) - np.maximum(parents.starts, opens), 0))

    gains = (time_inside(mothers) - time_inside(fathers)) @ tables.work_rates
    # By chance alone, a gain grows as the root of the window's length.
    best_tries = (gains / np.sqrt(closes - opens + _SHORT_WINDOW)[..., 0]).argmax(axis=0)
    pairs = np.arange(gains.shape[1])
    return windows[best_tries, pairs], gains[best_tries, pairs]


def crossover(
    tables: Tables, fathers: Schedules, mothers: Schedules, random: np.random.Generator
) -> tuple[Array, Array]:
    """Two-point crossover in time: the father's order, but the activities of one window take the mother's order.

    They take her modes too. Returns the keys and the modes.
    """
    single_mode, count = tables.most_modes == 1, len(fathers.starts)
    ends = fathers.makespans[:, None] + 1
    shares = np.sort(random.random((_WINDOWS_TRIED if single_mode else 1, count, 2)), axis=2)
    tries = (shares * ends).astype(tables.time_type)
    windows = best_windows(tables, fathers, mothers, tries)[0] if single_mode else tries[0]
    # 0 before the window, 1 in it, and 2 after it.
    parts = (fathers.starts >= windows[:, :1]).astype(np.int64) + (fathers.starts >= windows[:, 1:])
    part_length = np.maximum(ends, mothers.makespans[:, None] + 1)
    keys = np.where(parts == 1, mothers.starts, fathers.starts) + parts * part_length
    if single_mode:
        return keys, fathers.modes
    return keys, _crossed_modes(tables, fathers, mothers, parts == 1, random)


def _crossed_modes(
    tables: Tables, fathers: Schedules, mothers: Schedules, in_window: Array, random: np.random.Generator
) -> Array:
    """The mother's modes in the window, or for some children in a random half of the activities. A few then mutate."""
    shape = in_window.shape
    scattered = random.random((shape[0], 1)) < _SCATTERED_MODES
    from_mother = np.where(scattered, random.random(shape) < 0.5, in_window)
    modes = np.where(from_mother, mothers.modes, fathers.modes)
    mutated = random.random(shape) < _MOST_MODE_MUTATIONS / tables.size * random.random((shape[0], 1))
    modes = np.where(mutated, random.integers(0, 1 << 20, shape) % tables.mode_counts, modes)
    return np.asarray(modes[:, tables.leaders])


def shift(
    tables: Tables,
    keys: Array,
    moves: Array,
    random: np.random.Generator,
    network: tuple[Direction, Direction] | None = None,
) -> None:
    """Move activities earlier in the first half of the children, and later in the rest.

    This is the mutation, and it changes `keys` in place. `moves` holds the activities, by move and child. Given the
    `network` (see `ArrayDecoder.network`), an activity pushes its predecessors or successors along with it.
    """
    count, half = len(keys), len(keys) // 2
    children = np.arange(count)
    for moved in moves:
        steps = 1 + (random.random((count, 1)) * _LONGEST_SHIFT * tables.typical_duration).astype(keys.dtype)
        steps[:half] *= -1
        targets = keys[children, moved][:, None] + steps
        if network is None:
            keys[children, moved] = targets[:, 0]
            continue
        along, against = network
        np.minimum(keys[:half], targets[:half], out=keys[:half], where=against.reaches[moved[:half]])
        np.maximum(keys[half:], targets[half:], out=keys[half:], where=along.reaches[moved[half:]])
