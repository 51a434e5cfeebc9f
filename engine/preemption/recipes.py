"""The ways worth trying to do a work content: one mode throughout, or so many periods of one and then another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from operator import le
from typing import NamedTuple

from ..scheduling.problem import Option, Problem, Run
from .problem import PreemptiveProblem, RateMode

LONGEST = 30
_MOST_RECIPES = 15


class Phase(NamedTuple):
    mode: int
    periods: int
    demands: tuple[int, ...]


Recipe = tuple[Phase, Phase]
"""The second phase has no periods if there is but one."""


def _option(number: int, parts: Sequence[tuple[RateMode, int]]) -> Option:
    runs, offset = [], 0
    for pace, periods in parts:
        runs.append(Run(offset, periods, pace.demands))
        offset += periods + 1
    costs = tuple(map(sum, zip(*([cost * periods for cost in pace.costs] for pace, periods in parts))))
    return Option(number, offset - 1, tuple(runs), costs, ())


def _mixtures(works: PreemptiveProblem, node: int) -> Iterator[list[tuple[RateMode, int]]]:
    """In each, no period can be spared. The faster mode comes first."""
    for fast, slow in permutations(works.paces[node], 2):
        for periods in range(1, min(LONGEST, fast.periods)) if (fast.rate, fast.mode) > (slow.rate, slow.mode) else ():
            rest = -(-(works.contents[node] - periods * fast.rate) // slow.rate)
            if periods + rest < LONGEST:
                yield [(fast, periods), (slow, rest)]


def _worthwhile(works: PreemptiveProblem, node: int) -> list[list[tuple[RateMode, int]]]:
    """A mixture must beat each shorter or equal way in some cost or in some resource's work or peak."""
    resources = range(len(works.unbroken.renewables))

    def takes(parts: list[tuple[RateMode, int]]) -> tuple[int, ...]:
        option = _option(0, parts)
        return (option.duration, *option.costs, *map(option.work, resources), *map(option.peak, resources))

    ways = [[(pace, pace.periods)] for pace in works.paces[node]]
    kept = list(map(takes, ways))
    mixed = []
    for own, parts in (
        sorted((takes(parts), parts) for parts in _mixtures(works, node)) if works.may_change[node] else ()
    ):
        if not any(all(map(le, other, own)) for other in kept):
            kept.append(own)
            mixed.append(parts)
    room = max(1, (_MOST_RECIPES - len(ways)) // 2)
    return ways + [order for parts in mixed[:: -(-len(mixed) // room) or 1] for order in (parts, parts[::-1])]


def recipe_problem(works: PreemptiveProblem) -> tuple[Problem, list[list[Recipe]]]:
    """A problem whose options are recipes, each `Option.mode` an index into the activity's list of them."""
    problem = works.unbroken
    nothing = Phase(0, 0, (0,) * len(problem.renewables))
    options, recipes = [], []
    for node, own in enumerate(problem.options):
        if works.contents[node]:
            ways = _worthwhile(works, node)
            options.append([_option(number, parts) for number, parts in enumerate(ways)])
            phases = [[Phase(pace.mode, periods, pace.demands) for pace, periods in parts] for parts in ways]
        else:
            options.append([option._replace(mode=number) for number, option in enumerate(own)])
            phases = [[Phase(o.mode, o.duration, o.runs[0].demands if o.runs else nothing.demands)] for o in own]
        recipes.append([(first, rest[0] if rest else nothing) for first, *rest in phases])
    return replace(problem, options=options), recipes
