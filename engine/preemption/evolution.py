"""The genetic search with interruptions: each phase of a recipe takes the first periods that have room for it."""

from collections.abc import Sequence

import numpy as np

from ..model import Piece
from ..scheduling.evolution import period_masks
from ..scheduling.evolution.breeders import ArrayBreeder, Breeder
from ..scheduling.evolution.by_periods import PeriodDecoder, PeriodUsage
from ..scheduling.evolution.decoding import MOST_ACTIVITIES, ModeSelector, release_successors
from ..scheduling.evolution.period_masks import WINDOW
from ..scheduling.evolution.population import Evolution
from ..scheduling.evolution.tables import Array, Schedules, Tables
from ..scheduling.evolution.words import WORD_BITS
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import Solution
from ..search_tools.effort import Effort
from .problem import PreemptiveProblem, in_pieces, joined_pieces
from .recipes import LONGEST, Recipe, recipe_problem

_LONGEST_HORIZON = 9000  # the decoder keeps times in 16 bits, and its timelines are twice the horizon and more
_LARGEST_BUDGET = 1 << 50


def suits(preemptive: PreemptiveProblem) -> bool:
    """Whether the genetic search can take the problem: its features, and the sizes that its arrays can hold."""
    problem = preemptive.unbroken
    return (
        not preemptive.beyond_the_paper
        and problem.size <= MOST_ACTIVITIES
        and preemptive.horizon < _LONGEST_HORIZON
        and problem.packing.bits <= WORD_BITS
        and max(problem.budget_limits, default=0) < _LARGEST_BUDGET
        and all(option.duration <= LONGEST for options in problem.options for option in options)
    )


class InterruptingDecoder(PeriodDecoder):
    """Serial schedule generation with interruptions, for many activity lists at once.

    An activity sees a window of 64 periods from its earliest start, its base. A mask is a set of those periods, in
    which bit i stands for time base + i. `worked` keeps the last decoding's order, options, bases and masks.

    Where capacity changes, a window may not hold enough periods. Such a schedule is `failed`, and ends last of all.
    """

    speed = 1 / 3  # relative to the decoder without interruptions

    def __init__(self, tables: Tables, recipes: Sequence[Sequence[Recipe]], preemptable: Sequence[bool]) -> None:
        super().__init__(tables)
        packing, most = tables.problem.packing, tables.most_modes
        self.recipes = [recipes[index // most][option.mode] for index, option in enumerate(tables.options)]
        demands = np.array([[packing.pack(phase.demands) for phase in recipe] for recipe in self.recipes], self.word).T
        self.phase_demands = demands.copy()
        self.phase_loads = np.repeat(demands[:, :, None], WINDOW, axis=2)
        self.periods = np.array([[phase.periods for phase in recipe] for recipe in self.recipes], np.int32).T.copy()
        self.two_phases = bool(self.periods[1].any())
        self.shifts = self.shifts * np.repeat(np.logical_not(preemptable), most).astype(np.uint64)
        self.uninterruptible = np.repeat(np.logical_not(preemptable), most) & (tables.durations > 1)
        self.length = 2 * tables.problem.horizon + 3 * WINDOW
        self.idles = np.array(packing.idle_loads(self.length), self.word)

    def _take_periods(self, window: Array, options: Array, phases: Sequence[int]) -> tuple[list[Array], Array]:
        """For each option, a mask of the periods that each phase takes, and how far into the window the last ends.

        `window` holds packed loads, with shape (lists, WINDOW). An end beyond WINDOW means too few free periods.
        """
        flat = options.ravel()
        masks: list[Array] = []
        ends = np.zeros(len(flat), np.int16)
        for phase in phases:
            free = period_masks.periods_with_room(self.phase_loads[phase].take(options, 0), window, self.guards)
            if masks:
                # The second phase begins after the first has ended and one idle period has passed.
                skipped = (ends + (ends > 0)).astype(np.uint64)
                free = free >> skipped << skipped
            if phase == 0 and self.uninterruptible.any():
                # Such an activity needs consecutive periods: drop those before the first run that is long enough.
                runs = free.copy()
                period_masks.keep_run_starts(runs, self.shifts.take(flat, 1))
                free = np.where(self.uninterruptible.take(flat), free & ~period_masks.before_first_period(runs), free)
            wanted = self.periods[phase].take(flat)
            masks.append(period_masks.only_first_periods(free, wanted))
            too_few = np.bitwise_count(masks[-1]) < wanted
            ends = np.maximum(ends, np.where(too_few, np.int16(2 * WINDOW), period_masks.end_of_last_period(masks[-1])))
        return masks, ends

    def _idle_usage(self, count: int, length: int, anchors: Array | None) -> PeriodUsage:
        """The usage with nothing placed. In a backward pass, the capacities run back from each schedule's anchor."""
        if anchors is not None and self.tables.problem.last_change:
            loads = self.idles.take(anchors[:, None] - 1 - np.arange(length), mode="clip")
        else:
            loads = np.tile(self.idles[:length], (count, 1))
        return PeriodUsage(loads, self.longest)

    def place(
        self,
        order: Array,
        cells: Array,
        options: Array,
        ready: Array,
        anchors: Array | None,
        selector: ModeSelector | None,
    ) -> tuple[Array, Array]:
        """Serial schedule generation with interruptions. See `ArrayDecoder.place` for the arguments.

        `floor` trails the latest finish, so that a window always reaches free periods beyond it. A backward pass runs
        on mirrored time, and so takes the phases in reverse.
        """
        size, count = order.shape
        backward = anchors is not None
        phases = ((1, 0) if backward else (0, 1)) if self.two_phases else (0,)
        length = min(self.length, self.tables.problem.horizon + int(ready.max()) + 2 * WINDOW)
        usage, lags = self._idle_usage(count, length, anchors), self.directions[backward].lags["FS"]
        floor, failed = np.zeros(count, np.int16), np.zeros(count, bool)
        bases, finishes = np.empty((2, size, count), np.int16)
        worked = np.zeros((2, size, count), np.uint64)
        last_base = length - WINDOW
        look_back = (WINDOW - self.longest) // (2 if self.tables.problem.last_change else 1)
        for step in range(size):
            bases[step] = earliest = np.maximum(ready.take(cells[step]), floor)
            failed |= earliest > last_base
            places = usage.origins + np.minimum(earliest, last_base)
            window = usage.windows(places)
            masks, ends = self._take_periods(window, selector.offers[step] if selector else options[step], phases)
            if selector:
                best = selector.choose(step, ends.reshape(-1, count) + earliest)
                options[step] = selector.offers[step].take(best)
                ends = ends.take(best)
                masks = [mask.take(best) for mask in masks]
            failed |= ends > WINDOW
            for phase, mask in zip(phases, masks):
                worked[phase, step] = mask
                window += period_masks.as_flags(mask) * self.phase_demands[phase].take(options[step])[:, None]
            usage.set_windows(places, window)
            finishes[step] = finish = np.minimum(earliest + ends, length)
            release_successors(ready, lags, order[step], finish)
            np.maximum(floor, finish - look_back, out=floor)
        self.worked, self.failed = (order, options, bases, worked), failed
        finishes[-1, failed] = length
        used = worked[0] | worked[1]
        return bases + np.where(used > 0, period_masks.first_period(used), 0), finishes

    def pieces(self, row: int) -> list[Piece]:
        """One schedule of the last decoding, which was a forward one."""
        order, options, bases, worked = self.worked
        pieces = []
        for step in np.argsort(order[:, row]).tolist():
            name, base = self.tables.problem.instance.activities[order[step, row]].id, int(bases[step, row])
            recipe = self.recipes[options[step, row]]
            masks = worked[:, step, row].tolist()
            periods = [
                (base + bit, p.mode)
                for p, mask in zip(recipe, masks)
                for bit in range(mask.bit_length())
                if mask >> bit & 1
            ]
            pieces += joined_pieces(name, periods) or [Piece(name, recipe[0].mode + 1, base, base)]
        return pieces


class PreemptiveEvolution(Evolution):
    """The ordinary genetic search, with recipes as its modes and a decoder that interrupts."""

    def __init__(
        self, preemptive: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int, share: float
    ) -> None:
        problem, self._recipes = recipe_problem(preemptive)
        self._preemptable = [bool(work) for work in preemptive.contents]
        super().__init__(problem, incumbent, effort, seed, share)

    def make_breeder(self, random: np.random.Generator) -> Breeder:
        self.decoder = InterruptingDecoder(self.tables, self._recipes, self._preemptable)
        return ArrayBreeder(self.tables, self.effort, random, self.decoder, plain=False)

    def solution(self, schedules: Schedules, row: int) -> Solution | None:
        return None if self.decoder.failed[row] else in_pieces(self.decoder.pieces(row))

    def as_schedules(self, solution: Solution) -> Schedules | None:
        """Pieces from elsewhere need not follow a recipe, so they cannot join the population."""
        return None
