"""An instance compiled for the solvers: positions for labels, and only the resources that limit."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ..model import Instance, Link, Links, Mode, Piece, Resource
from ..model.graph import strong_components, successor_lists
from ..model.instance import amend, positions, release_times
from ..model.parts import PerPeriod, runs_of
from ..network.paths import Network
from ..packing import Packing, Steps

NEVER = 1 << 70


class Run(NamedTuple):
    """A stretch of an activity with level demands, one for each renewable resource."""

    offset: int
    length: int
    demands: tuple[int, ...]


class Option(NamedTuple):
    """One mode of one activity. `mode` counts from 0 among the modes that the instance gives it."""

    mode: int
    duration: int
    runs: tuple[Run, ...]
    costs: tuple[int, ...]
    partial: tuple[PerPeriod, ...]

    @property
    def is_level(self) -> bool:
        return not self.runs or self.runs[0].length == self.duration

    def work(self, resource: int) -> int:
        return sum(run.length * run.demands[resource] for run in self.runs)

    def peak(self, resource: int) -> int:
        return max((run.demands[resource] for run in self.runs), default=0)

    def partial_use(self, resource: int, periods: Sequence[int], start: int) -> int:
        amount = self.partial[resource]
        first, last = bisect_right(periods, start), bisect_right(periods, start + self.duration)
        if isinstance(amount, int):
            return amount * (last - first)
        return sum(amount[period - start - 1] for period in periods[first:last])


class Arc(NamedTuple):
    source: int
    target: int
    link: Link

    def gap(self, before: Option, after: Option) -> int:
        """The least time from the source's start to the target's."""
        return self.link.start_gap(before.mode, before.duration, after.mode, after.duration)


class Solution(NamedTuple):
    """A start and a mode, as in `Option.mode`, for each activity; or, if activities are interrupted, the pieces."""

    makespan: int
    starts: Sequence[int]
    modes: Sequence[int]
    pieces: tuple[Piece, ...] | None = None


@dataclass(frozen=True)
class Problem:
    """`teams` splits the activities into sets that share a mode; their options line up."""

    instance: Instance
    options: Sequence[Sequence[Option]]
    releases: Sequence[int]
    dues: Sequence[int]
    arcs: Sequence[Arc]
    renewables: Sequence[Resource]
    budgets: Sequence[Resource]
    partials: Sequence[Resource]
    teams: Sequence[Sequence[int]]

    @property
    def size(self) -> int:
        return len(self.options)

    @cached_property
    def capacities(self) -> list[Steps]:
        return [tuple(resource.capacity_steps()) for resource in self.renewables]

    @cached_property
    def peaks(self) -> list[int]:
        return [max(level for _, level in steps) for steps in self.capacities]

    @cached_property
    def packing(self) -> Packing:
        """For a problem without oversized modes, where one demand at most is added beyond the capacity."""
        return Packing(self.capacities, self.peaks)

    @cached_property
    def budget_limits(self) -> list[int]:
        return [resource.budget or 0 for resource in self.budgets]

    @cached_property
    def partial_limits(self) -> list[int]:
        return [resource.capacity_steps()[0][1] for resource in self.partials]

    @cached_property
    def shortest(self) -> list[int]:
        return [min([option.duration for option in options]) for options in self.options]

    @cached_property
    def single_mode(self) -> bool:
        return all(len(options) == 1 for options in self.options)

    def _gap_range(self, arc: Arc) -> tuple[int, int]:
        before, after = self.options[arc.source], self.options[arc.target]
        if arc.link.type[1] == "S" and isinstance(arc.link.lag, int):
            after = after[:1]
        gaps = [arc.gap(one, other) for one in before for other in after]
        return min(gaps), max(gaps)

    @cached_property
    def _gap_ranges(self) -> list[tuple[int, int]]:
        plain = [(low, max([o.duration for o in options])) for low, options in zip(self.shortest, self.options)]
        return [plain[arc.source] if arc.link[2:] == ("FS", 0) else self._gap_range(arc) for arc in self.arcs]

    @cached_property
    def network(self) -> Network:
        """The links at their least, whichever modes are chosen."""
        return Network(self.size, ((*arc[:2], gaps[0]) for arc, gaps in zip(self.arcs, self._gap_ranges)))

    @cached_property
    def early_starts(self) -> list[int]:
        return self.network.earliest(self.releases)

    def late_starts(self, makespan: int) -> list[int]:
        return self.network.latest([min(makespan, due) - d for due, d in zip(self.dues, self.shortest)])

    @cached_property
    def critical_path(self) -> int:
        return max((start + length for start, length in zip(self.early_starts, self.shortest)), default=0)

    @cached_property
    def last_change(self) -> int:
        """From this time on, one period is like another."""
        capacity_changes = (steps[-1][0] for steps in self.capacities)
        return max([0, *capacity_changes, *(resource.periods[-1] for resource in self.partials)])

    @cached_property
    def horizon(self) -> int:
        """If any schedule exists, one ends by then: later on, time that nothing spans can be cut out."""
        spans = [max([option.duration for option in options]) for options in self.options]
        for arc, (_, gap) in zip(self.arcs, self._gap_ranges):
            spans[arc.source] = max(spans[arc.source], gap)
        return max([self.last_change, *self.releases]) + sum(spans)

    def restricted(self, nodes: Sequence[int]) -> "Problem":
        """Only these activities, which no link or mode group may tie to others."""
        new = {node: position for position, node in enumerate(nodes)}
        arcs = [Arc(new[arc.source], new[arc.target], arc.link) for arc in self.arcs if arc.source in new]
        activities = tuple(self.instance.activities[node] for node in nodes)
        return replace(
            self,
            instance=amend(self.instance, activities=activities, links=Links.of(a.link for a in arcs), mode_groups=()),
            options=[self.options[node] for node in nodes],
            releases=[self.releases[node] for node in nodes],
            dues=[self.dues[node] for node in nodes],
            arcs=arcs,
            teams=[[new[member] for member in team] for team in self.teams if team[0] in new],
        )

    def options_for(self, choice: Sequence[int]) -> list[Option]:
        """From an index into each team's options."""
        chosen = [options[0] for options in self.options]
        for team, index in zip(self.teams, choice):
            for member in team:
                chosen[member] = self.options[member][index]
        return chosen

    def chosen(self, solution: Solution) -> list[Option]:
        return [
            next(option for option in options if option.mode == mode)
            for options, mode in zip(self.options, solution.modes)
        ]

    def pieces(self, solution: Solution) -> tuple[Piece, ...]:
        return solution.pieces or tuple(
            Piece(activity.id, mode + 1, start, start + activity.durations()[mode])
            for activity, mode, start in zip(self.instance.activities, solution.modes, solution.starts)
        )


def solution_of(starts: Sequence[int], chosen: Sequence[Option]) -> Solution:
    makespan = max([start + option.duration for start, option in zip(starts, chosen)], default=0)
    return Solution(makespan, starts, [option.mode for option in chosen])


def compile_problem(instance: Instance) -> Problem:
    """An activity with a work content is taken to run without interruption."""
    limiting = [resource for resource in instance.resources if resource.key]
    renewables = [resource for resource in limiting if resource.per_period]
    budgets = [resource for resource in limiting if resource.budget is not None]
    partials = [resource for resource in limiting if resource.kind == "partial"]

    def option(number: int, mode: Mode, duration: int) -> Option:
        amount = mode.demand.get
        times_paid = 1 if mode.rate is None else duration
        costs = [amount(resource.id, 0) for resource in budgets]
        return Option(
            number,
            duration,
            _runs([amount(resource.id, 0) for resource in renewables], duration),
            tuple([cost * times_paid if isinstance(cost, int) else sum(cost) for cost in costs]),
            tuple([amount(resource.id, 0) for resource in partials]),
        )

    options = [
        [option(number, *pair) for number, pair in enumerate(zip(activity.modes, activity.durations()))]
        for activity in instance.activities
    ]
    position = positions(instance)
    arcs = [Arc(position[link.source], position[link.target], link) for link in instance.links]
    pairs = [(position[a], position[b]) for group in instance.mode_groups for a, b in pairwise(group)]
    teams = strong_components(successor_lists(len(options), pairs + [pair[::-1] for pair in pairs]))
    releases, dues = release_times(instance), _dues(instance)
    return Problem(instance, options, releases, dues, arcs, renewables, budgets, partials, teams)


def _dues(instance: Instance) -> list[int]:
    last_return: dict[str | None, int] = {p.id: len(p.returns) for p in instance.projects if p.returns}
    deadline = NEVER if instance.deadline is None else instance.deadline
    return [
        min(deadline, last_return.get(a.project, NEVER), NEVER if a.finish_by is None else a.finish_by)
        for a in instance.activities
    ]


def _runs(amounts: Sequence[PerPeriod], duration: int) -> tuple[Run, ...]:
    level = tuple([amount for amount in amounts if isinstance(amount, int)])
    if len(level) == len(amounts):
        return (Run(0, duration, level),) if duration and any(level) else ()
    edges = sorted({duration, *(offset for amount in amounts for offset, _, _ in runs_of(amount, duration))})
    runs = [
        Run(begin, end - begin, tuple(a if isinstance(a, int) else a[begin] for a in amounts))
        for begin, end in pairwise(edges)
    ]
    return tuple(run for run in runs if any(run.demands))
