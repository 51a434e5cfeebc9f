"""The exact front of a small problem, by dynamic programming over time.

For each set of projects it moves through the periods. Partial schedules that agree on what is running, what is done and
the last level of use have the same futures, so only those that no other beats are kept.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from operator import add, le
from typing import Any, NamedTuple

from ..model.graph import topological_order
from ..scheduling.problem import Option, Problem, solution_of
from .archive import Archive
from .objectives import Objectives

_WAITING, _DONE = (-1, 0), (-2, 0)
_WORK_A_YIELD = 1500

Status = tuple[int, int]
"""_WAITING, _DONE, or an activity's option and the periods since it started."""
State = tuple[bool, tuple[Status, ...]]
"""Whether the project has worked yet, and the status of each activity."""


class Move(NamedTuple):
    """What a project does in one period. It is `complete` if it has nothing left to do, in this period or later."""

    after: State
    started: tuple[tuple[int, int], ...]
    load: int
    levels: tuple[int, ...]
    costs: tuple[int, ...]
    working: bool
    complete: bool
    earned: float
    to_earn: float
    soonest_end: int


class _Project:
    """One project's moves from each state, worked out when first asked for."""

    def __init__(self, objectives: Objectives, number: int) -> None:
        self.part = part = objectives.pool.parts[number]
        self.levelled, self.values = objectives.levelled, objectives.values[number]
        self.late = part.late_starts(objectives.pool.horizon)
        length = part.critical_path
        self.tails = [length - start for start in part.network.latest([length - d for d in part.shortest])]
        self.order = topological_order(part.network.forward_successors(part.early_starts))
        self.incoming = [[arc for arc in part.arcs if arc.target == node] for node in range(part.size)]
        self.outgoing = [[arc for arc in part.arcs if arc.source == node] for node in range(part.size)]
        self.mates = {node: [mate for mate in team if mate != node] for team in part.teams for node in team}
        self.first: State = False, (_WAITING,) * part.size
        self._moves: dict[tuple[State, int], list[Move]] = {}

    def moves(self, state: State, time: int) -> list[Move]:
        if (state, time) not in self._moves:
            found = (self._move(state, statuses, time) for statuses in self._startings(list(state[1]), 0, time))
            self._moves[state, time] = [move for move in found if move]
        return self._moves[state, time]

    def _startings(self, statuses: list[Status], position: int, time: int) -> Iterator[list[Status]]:
        """Every set of activities that can start now, in every mode."""
        while position < len(self.order) and statuses[self.order[position]] != _WAITING:
            position += 1
        if position == len(self.order):
            yield statuses
            return
        node, part = self.order[position], self.part
        possible = [index for index in range(len(part.options[node])) if self._may_start(statuses, node, index, time)]
        for index in possible:
            yield from self._startings([*statuses[:node], (index, 0), *statuses[node + 1 :]], position + 1, time)
        # A milestone gains nothing by waiting, unless a lag ties something to it from behind.
        is_milestone = len(part.options[node]) == 1 and not part.shortest[node] and not part.network.cyclic
        at_once = possible and is_milestone and all(statuses[arc.source] != _WAITING for arc in self.incoming[node])
        if time < self.late[node] and not at_once:
            yield from self._startings(statuses, position + 1, time)

    def _may_start(self, statuses: Sequence[Status], node: int, index: int, time: int) -> bool:
        part = self.part
        option = part.options[node][index]
        if time < part.early_starts[node] or time + option.duration > part.dues[node]:
            return False
        if any(statuses[mate][0] not in (index, -1, -2) for mate in self.mates[node]):
            return False
        for arc in self.incoming[node]:
            own, age = status = statuses[arc.source]
            if status == _WAITING:
                if min(arc.gap(before, option) for before in part.options[arc.source]) > 0:
                    return False
            elif status != _DONE and age < arc.gap(part.options[arc.source][own], option):
                return False
        started = ((arc, *statuses[arc.target]) for arc in self.outgoing[node] if statuses[arc.target][0] >= 0)
        return all(-age >= arc.gap(option, part.options[arc.target][own]) for arc, own, age in started)

    def _move(self, state: State, statuses: Sequence[Status], time: int) -> Move | None:
        part = self.part
        started = tuple(
            (node, own) for node, (own, age) in enumerate(statuses) if own >= 0 and state[1][node] == _WAITING
        )
        running = [(part.options[n][own], age) for n, (own, age) in enumerate(statuses) if own >= 0]
        running = [(option, age) for option, age in running if age < option.duration]
        demands = [run.demands for option, age in running for run in option.runs if 0 <= age - run.offset < run.length]
        totals = [sum(column) for column in zip(*demands)] or [0] * len(part.renewables)
        if not all(map(le, totals, part.peaks)):
            return None
        costs = [0] * (len(part.budgets) + len(part.partials))
        for node, own in started:
            option = part.options[node][own]
            partial_uses = (option.partial_use(k, resource.periods, time) for k, resource in enumerate(part.partials))
            costs = list(map(add, costs, (*option.costs, *partial_uses)))
        waiting = [node for node, status in enumerate(statuses) if status == _WAITING]
        complete, has_worked = not running and not waiting, state[0] or bool(running)
        earned = 0.0 if state[0] else self.values[time] if running else self.values[0] if complete else 0.0
        later = self.values[min(time + 1, len(self.values) - 1)] if any(part.shortest) else self.values[0]
        ends = [time + option.duration - age for option, age in running] + [time + 1 + self.tails[n] for n in waiting]
        return Move(
            (has_worked or complete, tuple(self._aged(statuses, node) for node in range(part.size))),
            started,
            part.packing.pack(totals),
            tuple(totals[resource] for resource in self.levelled),
            tuple(costs),
            bool(running),
            complete,
            earned,
            0.0 if has_worked or complete else max(later, self.values[-1]),
            max(ends, default=time),
        )

    def _aged(self, statuses: Sequence[Status], node: int) -> Status:
        """A period on. An activity is forgotten once nothing that still waits can depend on when or how it ran."""
        own, age = statuses[node]
        if own < 0:
            return statuses[node]
        options = self.part.options
        tied = [*self.mates[node], *(arc.source for arc in self.incoming[node])]
        gaps = [
            arc.gap(options[node][own], after)
            for arc in self.outgoing[node]
            if statuses[arc.target] == _WAITING
            for after in options[arc.target]
        ]
        remembered = age + 1 < max([options[node][own].duration, *gaps]) or any(statuses[n] == _WAITING for n in tied)
        return (own, age + 1) if remembered else _DONE


class _Label(NamedTuple):
    """`spent` is the variation so far, minus the NPV so far, and what each budget has given."""

    spent: tuple[float, ...]
    moves: tuple[Move, ...]
    previous: Any


def sweep(objectives: Objectives, archive: Archive) -> Iterator[None]:
    """Yields now and then. When it ends, the archive is the whole front."""
    pool = objectives.pool
    projects = [_Project(objectives, number) for number in range(len(pool.parts))]
    for count in range(1, pool.max_selected + 1):
        for numbers in combinations(range(len(projects)), count):
            yield from _sweep_set(objectives, archive, numbers, [projects[number] for number in numbers])


def _sweep_set(
    objectives: Objectives, archive: Archive, numbers: Sequence[int], projects: Sequence[_Project]
) -> Iterator[None]:
    pool, shared = objectives.pool, projects[0].part
    limits = (*shared.budget_limits, *shared.partial_limits)
    most_working = len(projects) if pool.max_concurrent is None else pool.max_concurrent
    first = tuple(project.first for project in projects), (0,) * len(objectives.levelled)
    layer = {first: [_Label((0, 0, *(0 for _ in limits)), (), None)]}
    work = 0
    for time in range(pool.horizon + 1):
        idle, guards = _idle_load(shared, time), shared.packing.guards
        following: dict[Any, list[_Label]] = {}
        for (states, before), labels in layer.items():
            for moves in product(*(project.moves(state, time) for project, state in zip(projects, states))):
                if (work := work + 1) % _WORK_A_YIELD == 0:
                    yield
                afters, _, loads, levels, costs, working, complete, earned, to_earn, ends = zip(*moves)
                if sum(working) > most_working or _overloads(idle, loads, guards):
                    continue
                level = tuple(map(sum, zip(*levels)))
                step = (sum([abs(a - b) for a, b in zip(level, before)]), -sum(earned), *map(sum, zip(*costs)))
                for label in labels:
                    spent = tuple(map(add, label.spent, step))
                    hope = max(ends), spent[1] - sum(to_earn), spent[0] + sum(level)
                    if not all(map(le, spent[2:], limits)) or archive.covers(hope):
                        continue
                    if all(complete):
                        archive.add(objectives.point(_plans(numbers, projects, _Label(spent, moves, label), time)))
                        continue
                    rivals = following.setdefault((afters, level), [])
                    if not any(all(map(le, rival.spent, spent)) for rival in rivals):
                        rivals[:] = [rival for rival in rivals if not all(map(le, spent, rival.spent))]
                        rivals.append(_Label(spent, moves, label))
        layer = following


def _idle_load(problem: Problem, time: int) -> int:
    return next(load for since, load in reversed(list(zip(*problem.packing.empty_profile))) if since <= time)


def _overloads(load: int, additions: Sequence[int], guards: int) -> bool:
    """One at a time, since a field has room for only one addition beyond its capacity."""
    return any((load := load + addition) & guards for addition in additions)


def _plans(numbers: Sequence[int], projects: Sequence[_Project], label: _Label, time: int) -> dict[int, Any]:
    placed: list[dict[int, tuple[int, Option]]] = [{} for _ in projects]
    while label.previous is not None:
        for own, project, move in zip(placed, projects, label.moves):
            own.update({node: (time, project.part.options[node][index]) for node, index in move.started})
        label, time = label.previous, time - 1
    return {
        number: solution_of([own[node][0] for node in sorted(own)], [own[node][1] for node in sorted(own)])
        for number, own in zip(numbers, placed)
    }
