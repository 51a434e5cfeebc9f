"""The exact front of a small problem, by dynamic programming over time.

For each set of projects it moves through the periods. Partial schedules that agree on what is running, what is done and
the last level of use have the same futures, so only those that no other beats are kept.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from operator import add, le
from typing import Any, NamedTuple

from ...scheduling.problem import Option, solution_of
from .archive import Archive
from .objectives import Objectives
from .periods import Move, ProjectMoves

_MOVES_PER_YIELD = 1500  # fewer lets the caller check its clock more often, at the cost of more switching


class _Label(NamedTuple):
    """A partial schedule: the last period's move of each project, and the label of the period before.

    `spent` is (variation, minus the NPV, use of each budget...) so far. Less is better in each.
    """

    spent: tuple[float, ...]
    moves: tuple[Move, ...]
    previous: Any


def sweep(objectives: Objectives, archive: Archive) -> Iterator[None]:
    """Yields now and then. When it ends, the archive is the whole front."""
    pool = objectives.pool
    projects = [ProjectMoves(objectives, number) for number in range(len(pool.parts))]
    for count in range(1, pool.max_selected + 1):
        for numbers in combinations(range(len(projects)), count):
            yield from _sweep_set(objectives, archive, numbers, [projects[number] for number in numbers])


def _sweep_set(
    objectives: Objectives, archive: Archive, numbers: Sequence[int], projects: Sequence[ProjectMoves]
) -> Iterator[None]:
    """Forward labelling for one set of projects, all of which must run.

    `layer` maps (each project's state, the last period's use of the levelled resources) to the labels that reach it
    at `time`, of which none dominates another. A label is dropped if the archive covers the best that it can become.
    """
    pool, shared = objectives.pool, projects[0].part
    limits = shared.total_limits
    most_working = len(projects) if pool.max_concurrent is None else pool.max_concurrent
    first = tuple(project.first for project in projects), (0,) * len(objectives.levelled)
    layer = {first: [_Label((0, 0, *(0 for _ in limits)), (), None)]}
    work, guards = 0, shared.packing.guards
    for time, idle in enumerate(shared.packing.idle_loads(pool.horizon + 1)):
        following: dict[Any, list[_Label]] = {}
        for (states, before), labels in layer.items():
            for moves in product(*(project.moves(state, time) for project, state in zip(projects, states))):
                work += 1
                if work % _MOVES_PER_YIELD == 0:
                    yield
                next_states, _, loads, levels, costs, working, complete, earned, to_earn, ends = zip(*moves)
                if sum(working) > most_working or _overloads(idle, loads, guards):
                    continue
                level = tuple(map(sum, zip(*levels)))
                step = (sum([abs(a - b) for a, b in zip(level, before)]), -sum(earned), *map(sum, zip(*costs)))
                for label in labels:
                    spent = tuple(map(add, label.spent, step))
                    variation, minus_npv, budgets_used = spent[0], spent[1], spent[2:]
                    # The use must still fall from `level` to 0, which adds at least that much variation.
                    best_case = max(ends), minus_npv - sum(to_earn), variation + sum(level)
                    if not all(map(le, budgets_used, limits)) or archive.covers(best_case):
                        continue
                    if all(complete):
                        archive.add(objectives.point(_plans(numbers, projects, _Label(spent, moves, label), time)))
                        continue
                    kept = following.setdefault((next_states, level), [])
                    if not any(all(map(le, other.spent, spent)) for other in kept):
                        kept[:] = [other for other in kept if not all(map(le, spent, other.spent))]
                        kept.append(_Label(spent, moves, label))
        layer = following


def _overloads(load: int, additions: Sequence[int], guards: int) -> bool:
    """Test after each addition, since a packed field has room for only one addition beyond its capacity."""
    for addition in additions:
        load += addition
        if load & guards:
            return True
    return False


def _plans(numbers: Sequence[int], projects: Sequence[ProjectMoves], label: _Label, time: int) -> dict[int, Any]:
    """Each project's schedule, read backwards from the label of period `time`."""
    placed: list[dict[int, tuple[int, Option]]] = [{} for _ in projects]
    while label.previous is not None:
        for own, project, move in zip(placed, projects, label.moves):
            own.update({node: (time, project.part.options[node][index]) for node, index in move.started})
        label, time = label.previous, time - 1
    return {
        number: solution_of([own[node][0] for node in sorted(own)], [own[node][1] for node in sorted(own)])
        for number, own in zip(numbers, placed)
    }
