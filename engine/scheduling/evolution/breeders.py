"""Making and decoding a generation: in numpy where the problem suits it, and else one schedule at a time."""

from abc import ABC, abstractmethod

import numpy as np

from ...search_tools.effort import Effort
from ..decoder import Decoder
from .decoding import ArrayDecoder
from .mode_terms import priced_modes, random_mode_terms
from .packing_orders import Packer, can_pack
from .tables import Array, Schedules, Tables
from .variation import SHIFTS, crossover, random_parents, shift

# Measured speeds, which only decide how large a population the time allows.
_PLACINGS_PER_SECOND = 1.8e6  # children times activities, with single modes
_PLACINGS_PER_SECOND_WITH_MODES = 0.8e6
_LONE_PLACINGS_PER_SECOND = 6e4
# A generation has about so many activities in all: enough to hide the cost of numpy's calls, and still in the cache.
_GENERATION_CELLS = 27_000
_SMALLEST_GENERATION, _LARGEST_GENERATION = 24, 256
_LATE_START_NOISE = 0.6  # at most, as a share of the critical path
_KEY_STEPS_PER_PERIOD = 8  # keys are whole numbers, so noise within a period needs a finer scale


class Breeder(ABC):
    """A way to make schedules, at first from nothing and then from a population."""

    batch: int
    """The number of children at a time that is fastest."""
    rate: float
    """About how many children it makes in a second."""
    passes = 2
    """About how many schedules a child counts as."""

    def __init__(self, tables: Tables, effort: Effort, random: np.random.Generator) -> None:
        self.tables, self.effort, self.random = tables, effort, random

    @abstractmethod
    def founders(self, count: int) -> Schedules:
        """At most `count` schedules for a first population."""

    @abstractmethod
    def children(self, population: Schedules, count: int) -> Schedules:
        """At most `count` new schedules, from parents in the population."""

    def credit(self, share: float) -> None:  # noqa: B027
        """Learn what share of the last children was good enough to matter, if there is a choice of moves."""

    def _noisy_late_starts(self, count: int) -> Array:
        length = self.tables.problem.critical_path
        late_starts = np.array(self.tables.problem.late_starts(length), float)
        noise = self.random.random((count, self.tables.size)) * self.random.random((count, 1))
        return np.asarray(late_starts + _LATE_START_NOISE * length * noise)

    def _random_moves(self, count: int) -> Array:
        """The activities for `shift` to move, by move and child."""
        return self.random.integers(0, self.tables.size, (SHIFTS, count))


class ArrayBreeder(Breeder):
    """A child is decoded in one direction and justified in the other. Generations take turns at which is first."""

    def __init__(
        self, tables: Tables, effort: Effort, random: np.random.Generator, decoder: ArrayDecoder, *, plain: bool = True
    ) -> None:
        """A `plain` decoder never interrupts an activity.

        Only with such a decoder may a child come from `Packer`, or have its last pass run backwards.
        """
        super().__init__(tables, effort, random)
        self.decoder = decoder
        self.packer = Packer(decoder, random) if plain and can_pack(tables.problem) else None
        self.batch = int(np.clip(_GENERATION_CELLS // tables.size, _SMALLEST_GENERATION, _LARGEST_GENERATION))
        placings = _PLACINGS_PER_SECOND if self.packer else _PLACINGS_PER_SECOND_WITH_MODES
        self.rate = decoder.speed * placings / tables.size
        self._reversible = plain and tables.reversible
        self._backward = False

    def founders(self, count: int) -> Schedules:
        right_justified = self._justified(self._first_schedules(count), backward=True)
        return self._justified(right_justified, backward=False)

    def children(self, population: Schedules, count: int) -> Schedules:
        # If the problem is not reversible, the first pass is always the backward one, so that the last runs forwards.
        self._backward = not self._backward if self._reversible else True
        backward = self._backward
        fathers, mothers = random_parents(population.mirrored() if backward else population, count, self.random)
        if self.packer and self.packer.turns.take():
            first = self.packer.children(population, fathers, mothers, backward=backward)
        else:
            keys, modes = crossover(self.tables, fathers, mothers, self.random)
            shift(self.tables, keys, self._random_moves(count), self.random, self.decoder.network(backward=backward))
            first = self.decoder.decode(keys, modes, fathers.makespans if backward else None)
        self.effort.schedules += count
        second = self._justified(first, backward=not backward)
        return second if backward else second.mirrored()

    def credit(self, share: float) -> None:
        if self.packer:
            self.packer.turns.credit(share)

    def _first_schedules(self, count: int) -> Schedules:
        self.effort.schedules += count
        if self.packer:
            return self.packer.founders(count)
        modes = priced_modes(self.tables, count, self.random)
        keys, forwards = self._noisy_late_starts(count), self.decoder.directions[0]
        # The noise must not put an activity behind one of its successors.
        for node in forwards.order[::-1]:
            keys[:, node] = keys[:, forwards.reaches[node]].min(axis=1)
        return self.decoder.decode(_KEY_STEPS_PER_PERIOD * keys, modes, None)

    def _justified(self, schedules: Schedules, *, backward: bool) -> Schedules:
        """Decode schedules of the other direction again in this one, the last to finish first."""
        self.effort.schedules += len(schedules.starts)
        mirrored = schedules.mirrored()
        terms = None if self.tables.most_modes == 1 else random_mode_terms(self.tables, mirrored, self.random)
        return self.decoder.decode(mirrored.starts, mirrored.modes, schedules.makespans if backward else None, terms)


class LoneBreeder(Breeder):
    """Decodes one child at a time with `Decoder`, which suits any problem. A child that fails to decode is left out."""

    batch = 16

    def __init__(self, tables: Tables, effort: Effort, random: np.random.Generator) -> None:
        super().__init__(tables, effort, random)
        self.rate = _LONE_PLACINGS_PER_SECOND / tables.size
        self._decoder: Decoder | None = None

    def founders(self, count: int) -> Schedules:
        return self._decoded(self._noisy_late_starts(count), priced_modes(self.tables, count, self.random))

    def children(self, population: Schedules, count: int) -> Schedules:
        keys, modes = crossover(self.tables, *random_parents(population, count, self.random), self.random)
        shift(self.tables, keys, self._random_moves(count), self.random)
        return self._decoded(keys, modes)

    def _decoded(self, keys: Array, modes: Array) -> Schedules:
        tables = self.tables
        kept, starts = [], []
        for row, options in enumerate((modes + tables.first_option).tolist()):
            chosen = [tables.options[option] for option in options]
            if self._decoder is None or self._decoder.chosen != chosen:
                self._decoder = Decoder(tables.problem, chosen, self.effort.out_of_time)
            decoder = self._decoder
            self.effort.schedules += 3  # One pass to decode, and two to justify.
            if first := decoder.forward(keys[row].tolist()):
                kept.append(row)
                justified = decoder.justified(first) or first
                starts.append(min(justified, first, key=decoder.score))
            if self.effort.out_of_time():
                break
        begins = np.array(starts, tables.time_type).reshape(len(kept), tables.size)
        return Schedules(begins, begins + tables.durations.take(modes[kept] + tables.first_option), modes[kept])
