"""Making and decoding a generation: in numpy where the problem suits it, and else one schedule at a time."""

from typing import Protocol

import numpy as np

from ...effort import Effort
from ..decoder import Decoder
from .decoding import ArrayDecoder
from .mode_terms import bargaining, priced_modes
from .packing_orders import Packer, can_pack
from .tables import Array, Schedules, Tables
from .variation import crossover, shift_some

_PACKING_COST = 2.5


class Breeder(Protocol):
    """`batch` is the best number of children at a time, and `rate` about how many it makes in a second."""

    batch: int
    rate: float

    def founders(self, count: int) -> Schedules: ...

    def children(self, population: Schedules, count: int) -> Schedules: ...

    def credit(self, share: float) -> None:
        """Learn what share of the last children was good enough to matter."""


def _noisy_late_starts(tables: Tables, count: int, random: np.random.Generator) -> Array:
    length = tables.problem.critical_path
    late = np.array(tables.problem.late_starts(length), float)
    return np.asarray(late + 0.6 * length * random.random((count, tables.size)) * random.random((count, 1)))


def _parents(population: Schedules, count: int, random: np.random.Generator) -> list[Schedules]:
    return [population.rows(random.integers(0, len(population.starts), count)) for _ in range(2)]


class ArrayBreeder:
    """A child is decoded in one direction and justified in the other. Generations take turns at which is first."""

    def __init__(
        self, tables: Tables, effort: Effort, random: np.random.Generator, decoder: ArrayDecoder, *, plain: bool = True
    ) -> None:
        """A `plain` decoder never interrupts, so its schedules can be packed, and run backwards."""
        self.tables, self.effort, self.random, self.decoder = tables, effort, random, decoder
        self.packer = Packer(decoder) if plain and can_pack(tables.problem) else None
        self.batch = int(np.clip(27_000 // tables.size, 24, 256))
        self.rate = decoder.speed * (1.8e6 if self.packer else 0.8e6) / tables.size
        self._reversible = (
            plain and not tables.has_dues and not tables.releases.any() and not tables.problem.last_change
        )
        self._backward = False
        self._packing = False
        self._yields = [0.1, 0.1]
        self._packing_due = 0.0

    def founders(self, count: int) -> Schedules:
        tables, random = self.tables, self.random
        modes = priced_modes(tables, count, random)
        if self.packer:
            late = np.array(tables.problem.late_starts(tables.problem.critical_path)) / (
                tables.problem.critical_path + 1
            )
            keys = self.packer.starts(np.tile(late, (count, 1)), False, 0.2, random)
            first = Schedules(keys, keys + tables.durations, modes)
        else:
            keys, forwards = _noisy_late_starts(tables, count, random), self.decoder.directions[0]
            for node in forwards.order[::-1]:
                keys[:, node] = keys[:, forwards.reaches[node]].min(axis=1)
            first = self.decoder.decode(8 * keys, modes, None)
        self.effort.schedules += 3 * count
        return self._justified(self._justified(first, True), False)

    def children(self, population: Schedules, count: int) -> Schedules:
        tables, random = self.tables, self.random
        backward = self._backward = not (self._backward and self._reversible)
        fathers, mothers = (p.mirrored() if backward else p for p in _parents(population, count, random))
        anchors = fathers.makespans if backward else None
        if self.packer and self._time_to_pack():
            self.packer.learn(population.rows(slice(16)))
            blend = random.random((count, 1))
            positions = (blend * fathers.starts + (1 - blend) * mothers.starts) / (fathers.makespans[:, None] + 1)
            starts = self.packer.starts(positions, backward, 0.06, random)
            first = Schedules(starts, starts + tables.durations, fathers.modes)
        else:
            keys, modes = crossover(tables, fathers, mothers, random)
            along, against = self.decoder.directions[backward], self.decoder.directions[not backward]
            shift_some(tables, keys, random, (along, against))
            first = self.decoder.decode(keys, modes, anchors)
        self.effort.schedules += 2 * count
        second = self._justified(first, not backward)
        return second if backward else second.mirrored()

    def _justified(self, schedules: Schedules, backward: bool) -> Schedules:
        plans = schedules.mirrored()
        terms = None if self.tables.most_modes == 1 else bargaining(self.tables, plans, self.random)
        return self.decoder.decode(plans.starts, plans.modes, schedules.makespans if backward else None, terms)

    def _time_to_pack(self) -> bool:
        """Packing gets turns in proportion to what it yields for its cost, but never none and never all."""
        crossing, packing = self._yields[0], self._yields[1] / _PACKING_COST
        self._packing_due += min(0.5, max(0.03, packing / (packing + crossing + 1e-9)))
        self._packing = self._packing_due >= 1
        self._packing_due -= self._packing
        return self._packing

    def credit(self, share: float) -> None:
        self._yields[self._packing] += 0.6 * (share - self._yields[self._packing])


class LoneBreeder:
    """For the whole model. A child that cannot be decoded is left out."""

    def __init__(self, tables: Tables, effort: Effort, random: np.random.Generator) -> None:
        self.tables, self.effort, self.random = tables, effort, random
        self.batch = 16
        self.rate = 6e4 / tables.size
        self._decoder: Decoder | None = None

    def founders(self, count: int) -> Schedules:
        tables, random = self.tables, self.random
        return self._decoded(_noisy_late_starts(tables, count, random), priced_modes(tables, count, random))

    def children(self, population: Schedules, count: int) -> Schedules:
        fathers, mothers = _parents(population, count, self.random)
        keys, modes = crossover(self.tables, fathers, mothers, self.random)
        shift_some(self.tables, keys, self.random)
        return self._decoded(keys, modes)

    def credit(self, share: float) -> None:
        """It has one way to make children, so there is nothing to learn."""

    def _decoded(self, keys: Array, modes: Array) -> Schedules:
        tables = self.tables
        kept, starts = [], []
        for row, options in enumerate((modes + tables.first_option).tolist()):
            chosen = [tables.options[option] for option in options]
            if self._decoder is None or self._decoder.chosen != chosen:
                self._decoder = Decoder(tables.problem, chosen, self.effort.out_of_time)
            decoder = self._decoder
            self.effort.schedules += 3
            if first := decoder.forward(keys[row].tolist()):
                kept.append(row)
                starts.append(min(decoder.justified(first) or first, first, key=decoder.score))
            if self.effort.out_of_time():
                break
        begins = np.array(starts, tables.time_type).reshape(len(kept), tables.size)
        return Schedules(begins, begins + tables.durations.take(modes[kept] + tables.first_option), modes[kept])
