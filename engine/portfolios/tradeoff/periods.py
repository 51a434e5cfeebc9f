"""What one project can do in one period, for the exact sweep."""

from collections.abc import Iterator, Sequence
from operator import add, le
from typing import NamedTuple

from .objectives import Objectives

_WAITING, _DONE = (-1, 0), (-2, 0)

Stage = tuple[int, int]
"""_WAITING, _DONE, or an activity's option and the periods since it started."""

State = tuple[bool, tuple[Stage, ...]]
"""Whether the project has worked yet, and the stage of each activity."""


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


class ProjectMoves:
    """One project's moves from each state, worked out when first asked for."""

    def __init__(self, objectives: Objectives, number: int) -> None:
        self.part = part = objectives.pool.parts[number]
        self.levelled, self.values = objectives.levelled, objectives.values[number]
        self.late = part.late_starts(objectives.pool.horizon)
        self.incoming, self.outgoing = zip(*part.arcs_at)
        self.first: State = False, (_WAITING,) * part.size
        self._moves: dict[tuple[State, int], list[Move]] = {}

    def moves(self, state: State, time: int) -> list[Move]:
        if (state, time) not in self._moves:
            found = (self._move(state, stages, time) for stages in self._startings(list(state[1]), 0, time))
            self._moves[state, time] = [move for move in found if move]
        return self._moves[state, time]

    def _startings(self, stages: list[Stage], position: int, time: int) -> Iterator[list[Stage]]:
        """Every set of activities that can start now, in every mode."""
        while position < len(self.part.link_order) and stages[self.part.link_order[position]] != _WAITING:
            position += 1
        if position == len(self.part.link_order):
            yield stages
            return
        node, part = self.part.link_order[position], self.part
        possible = [index for index in range(len(part.options[node])) if self._may_start(stages, node, index, time)]
        for index in possible:
            yield from self._startings([*stages[:node], (index, 0), *stages[node + 1 :]], position + 1, time)
        # A milestone gains nothing by waiting, unless a lag ties something to it from behind.
        is_milestone = len(part.options[node]) == 1 and not part.shortest[node] and not part.network.cyclic
        at_once = possible and is_milestone and all(stages[arc.source] != _WAITING for arc in self.incoming[node])
        if time < self.late[node] and not at_once:
            yield from self._startings(stages, position + 1, time)

    def _may_start(self, stages: Sequence[Stage], node: int, index: int, time: int) -> bool:
        part = self.part
        option = part.options[node][index]
        if time < part.early_starts[node] or time + option.duration > part.dues[node]:
            return False
        if any(stages[mate][0] not in (index, -1, -2) for mate in self.part.mates.get(node, ())):
            return False
        for arc in self.incoming[node]:
            own, age = stage = stages[arc.source]
            if stage == _WAITING:
                if min(arc.gap(before, option) for before in part.options[arc.source]) > 0:
                    return False
            elif stage != _DONE and age < arc.gap(part.options[arc.source][own], option):
                return False
        started = ((arc, *stages[arc.target]) for arc in self.outgoing[node] if stages[arc.target][0] >= 0)
        return all(-age >= arc.gap(option, part.options[arc.target][own]) for arc, own, age in started)

    def _move(self, state: State, stages: Sequence[Stage], time: int) -> Move | None:
        part = self.part
        started = tuple(
            (node, own) for node, (own, age) in enumerate(stages) if own >= 0 and state[1][node] == _WAITING
        )
        running = [(part.options[n][own], age) for n, (own, age) in enumerate(stages) if own >= 0]
        running = [(option, age) for option, age in running if age < option.duration]
        demands = [run.demands for option, age in running for run in option.runs if 0 <= age - run.offset < run.length]
        totals = [sum(column) for column in zip(*demands)] or [0] * len(part.renewables)
        if not all(map(le, totals, part.peaks)):
            return None
        costs = [0] * len(part.total_limits)
        for node, own in started:
            costs = list(map(add, costs, part.totals_taken(part.options[node][own], time)))
        waiting = [node for node, stage in enumerate(stages) if stage == _WAITING]
        complete, has_worked = not running and not waiting, state[0] or bool(running)
        earned = 0.0 if state[0] else self.values[time] if running else self.values[0] if complete else 0.0
        later = self.values[min(time + 1, len(self.values) - 1)] if any(part.shortest) else self.values[0]
        ends = [time + option.duration - age for option, age in running]
        ends += [time + 1 + part.shortest[n] + part.tails[n] for n in waiting]
        return Move(
            (has_worked or complete, tuple(self._aged(stages, node) for node in range(part.size))),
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

    def _aged(self, stages: Sequence[Stage], node: int) -> Stage:
        """A period on. An activity is forgotten once nothing that still waits can depend on when or how it ran."""
        own, age = stages[node]
        if own < 0:
            return stages[node]
        options = self.part.options
        tied = [*self.part.mates.get(node, ()), *(arc.source for arc in self.incoming[node])]
        gaps = [
            arc.gap(options[node][own], after)
            for arc in self.outgoing[node]
            if stages[arc.target] == _WAITING
            for after in options[arc.target]
        ]
        remembered = age + 1 < max([options[node][own].duration, *gaps]) or any(stages[n] == _WAITING for n in tied)
        return (own, age + 1) if remembered else _DONE
