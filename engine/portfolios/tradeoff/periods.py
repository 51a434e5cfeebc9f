"""What one project can do in one period, for the exact sweep."""

from collections.abc import Iterator, Sequence
from operator import add, le
from typing import NamedTuple

from .objectives import Objectives

# A negative option index marks an activity that has not started, or that is finished and forgotten.
_NOT_STARTED, _FORGOTTEN = -1, -2
_WAITING, _DONE = (_NOT_STARTED, 0), (_FORGOTTEN, 0)

Stage = tuple[int, int]
"""_WAITING, _DONE, or an activity's option index and its age: the periods since it started."""

State = tuple[bool, tuple[Stage, ...]]
"""Whether the project has worked yet, and the stage of each activity."""


class Move(NamedTuple):
    """What a project does in one period.

    Attributes:
        after: Its state at the start of the next period.
        started: The (activity, option index) of each activity that starts.
        load: Its packed demands in the period.
        levels: Its use of each levelled resource.
        costs: What the activities that start take from each budget and partially renewable resource.
        working: Whether any activity runs.
        complete: Whether it has nothing left to do, in this period or later.
        earned: Its NPV if this move settles it, and otherwise 0.
        to_earn: An upper bound on the NPV that is still to come.
        soonest_end: A lower bound on its finish.
    """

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
            _, before = state
            found = (self._move(state, stages, time) for stages in self._ways_to_start(list(before), 0, time))
            self._moves[state, time] = [move for move in found if move]
        return self._moves[state, time]

    def _ways_to_start(self, stages: list[Stage], position: int, time: int) -> Iterator[list[Stage]]:
        """The stages after each set of activities that can start now, in each mode, from `position` in link order."""
        while position < len(self.part.link_order) and stages[self.part.link_order[position]] != _WAITING:
            position += 1
        if position == len(self.part.link_order):
            yield stages
            return
        node, part = self.part.link_order[position], self.part
        possible = [index for index in range(len(part.options[node])) if self._may_start(stages, node, index, time)]
        for index in possible:
            yield from self._ways_to_start([*stages[:node], (index, 0), *stages[node + 1 :]], position + 1, time)
        # A milestone gains nothing by waiting, unless a lag ties something to it from behind.
        is_milestone = len(part.options[node]) == 1 and not part.shortest[node] and not part.network.cyclic
        at_once = possible and is_milestone and all(stages[arc.source] != _WAITING for arc in self.incoming[node])
        if time < self.late[node] and not at_once:
            yield from self._ways_to_start(stages, position + 1, time)

    def _may_start(self, stages: Sequence[Stage], node: int, index: int, time: int) -> bool:
        """Whether the dates, the mode group and the links let the activity start now in this option."""
        part = self.part
        option = part.options[node][index]
        if time < part.early_starts[node] or time + option.duration > part.dues[node]:
            return False
        if any(
            stages[other][0] not in (index, _NOT_STARTED, _FORGOTTEN) for other in self.part.same_mode_as.get(node, ())
        ):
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
        """The move that takes the activities from `state` to `stages`, or None if it exceeds a peak capacity."""
        part = self.part
        had_worked, before = state
        started = tuple((node, own) for node, (own, age) in enumerate(stages) if own >= 0 and before[node] == _WAITING)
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
        complete, has_worked = not running and not waiting, had_worked or bool(running)
        earned = 0.0
        if not had_worked and (running or complete):
            # A project that completes without ever working earns as if it began at time 0.
            earned = self.values[time if running else 0]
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
        """The activity's stage one period later.

        It becomes _DONE once no waiting activity depends on when or how it ran, so that more states are equal.
        """
        own, age = stages[node]
        if own < 0:
            return stages[node]
        options = self.part.options
        tied = [*self.part.same_mode_as.get(node, ()), *(arc.source for arc in self.incoming[node])]
        gaps = [
            arc.gap(options[node][own], after)
            for arc in self.outgoing[node]
            if stages[arc.target] == _WAITING
            for after in options[arc.target]
        ]
        remembered = age + 1 < max([options[node][own].duration, *gaps]) or any(stages[n] == _WAITING for n in tied)
        return (own, age + 1) if remembered else _DONE
