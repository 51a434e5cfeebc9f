"""Mode sequences ("recipes") for a work content: one mode throughout, or some periods of one mode and then another.

The genetic search picks a recipe for each activity in the way that it picks a mode for an ordinary one.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from operator import le
from typing import NamedTuple

from ..model.arithmetic import ceil_div
from ..scheduling.problem import Option, Problem, Run
from .problem import PreemptiveProblem, RateMode

LONGEST = 30  # periods in one recipe, so that it fits well within the decoder's window of 64
_MOST_RECIPES = 15  # for one activity, roughly; more reach more schedules, and slow the search


class Phase(NamedTuple):
    """Some periods of work in one mode, which need not be consecutive."""

    mode: int
    periods: int
    demands: tuple[int, ...]


Recipe = tuple[Phase, Phase]
"""The second phase has no periods if one mode does all the work."""

_ModeSequence = list[tuple[RateMode, int]]
"""One or two modes, each with its number of periods."""


def _option(number: int, sequence: _ModeSequence) -> Option:
    """The sequence at its shortest: no interruption but the one idle period that a change of mode needs."""
    runs, offset = [], 0
    for rate_mode, periods in sequence:
        runs.append(Run(offset, periods, rate_mode.demands))
        offset += periods + 1
    costs_by_phase = ([cost * periods for cost in rate_mode.costs] for rate_mode, periods in sequence)
    return Option(number, offset - 1, tuple(runs), tuple(map(sum, zip(*costs_by_phase))), ())


def _two_mode_sequences(preemptive: PreemptiveProblem, node: int) -> Iterator[_ModeSequence]:
    """Each way to begin in a faster mode and do the rest in a slower one, with no period to spare."""
    for fast, slow in permutations(preemptive.rate_modes[node], 2):
        if (fast.rate, fast.mode) <= (slow.rate, slow.mode):
            continue
        for periods in range(1, min(LONGEST, fast.periods)):
            rest = ceil_div(preemptive.contents[node] - periods * fast.rate, slow.rate)
            if periods + rest < LONGEST:
                yield [(fast, periods), (slow, rest)]


def _efficient_sequences(preemptive: PreemptiveProblem, node: int) -> list[_ModeSequence]:
    """Each single mode, and an even sample of the two-mode sequences that nothing dominates, in both orders."""
    resources = range(len(preemptive.unbroken.renewables))

    def needs(sequence: _ModeSequence) -> tuple[int, ...]:
        option = _option(0, sequence)
        return (option.duration, *option.costs, *map(option.work, resources), *map(option.peak, resources))

    sequences = [[(rate_mode, rate_mode.periods)] for rate_mode in preemptive.rate_modes[node]]
    if not preemptive.may_change[node]:
        return sequences
    kept = list(map(needs, sequences))
    mixed = []
    for own, sequence in sorted((needs(sequence), sequence) for sequence in _two_mode_sequences(preemptive, node)):
        if not any(all(map(le, other, own)) for other in kept):
            kept.append(own)
            mixed.append(sequence)
    room = max(1, (_MOST_RECIPES - len(sequences)) // 2)
    stride = max(1, ceil_div(len(mixed), room))
    for sequence in mixed[::stride]:
        sequences += [sequence, sequence[::-1]]
    return sequences


def recipe_problem(preemptive: PreemptiveProblem) -> tuple[Problem, list[list[Recipe]]]:
    """A problem whose options are recipes, each `Option.mode` an index into the activity's list of them."""
    problem = preemptive.unbroken
    nothing = Phase(0, 0, (0,) * len(problem.renewables))
    options, recipes = [], []
    for node, own in enumerate(problem.options):
        if preemptive.contents[node]:
            sequences = _efficient_sequences(preemptive, node)
            options.append([_option(number, sequence) for number, sequence in enumerate(sequences)])
            phases = [
                [Phase(rate_mode.mode, periods, rate_mode.demands) for rate_mode, periods in sequence]
                for sequence in sequences
            ]
        else:
            options.append([option._replace(mode=number) for number, option in enumerate(own)])
            phases = [[Phase(o.mode, o.duration, o.runs[0].demands if o.runs else nothing.demands)] for o in own]
        recipes.append([(first, rest[0] if rest else nothing) for first, *rest in phases])
    return replace(problem, options=options), recipes
