"""An instance compiled for the solvers: positions for labels, and only the resources that limit."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..model import Instance, Link, Links, Piece, Resource
from ..model.graph import topological_order
from ..model.instance import amend
from ..model.parts import PerPeriod
from ..network.paths import Network
from ..search_tools.packing import Packing, Steps

NEVER = 1 << 70
"""A time later than any real one. It stands for "no finish date" and for "fits nowhere"."""


class Run(NamedTuple):
    """A stretch of an activity with level demands, one for each renewable resource."""

    offset: int
    length: int
    demands: tuple[int, ...]


class Option(NamedTuple):
    """One mode of one activity.

    Attributes:
        mode: The mode's number in the instance, from 0. Once modes are removed, it differs from the option's index.
        duration: In periods.
        runs: The stretches in which the activity uses any renewable resource.
        costs: What it takes from each budget (nonrenewable resource).
        partial: Its demand for each partially renewable resource.
    """

    mode: int
    duration: int
    runs: tuple[Run, ...]
    costs: tuple[int, ...]
    partial: tuple[PerPeriod, ...]

    @property
    def is_level(self) -> bool:
        """Whether its renewable demands are the same in every period."""
        return not self.runs or self.runs[0].length == self.duration

    def work(self, resource: int) -> int:
        return sum(run.length * run.demands[resource] for run in self.runs)

    def peak(self, resource: int) -> int:
        return max((run.demands[resource] for run in self.runs), default=0)

    def partial_use(self, resource: int, periods: Sequence[int], start: int) -> int:
        """What it takes of a partially renewable resource, whose sorted `periods` count from 1, at that start."""
        amount = self.partial[resource]
        first, last = bisect_right(periods, start), bisect_right(periods, start + self.duration)
        if isinstance(amount, int):
            return amount * (last - first)
        return sum(amount[period - start - 1] for period in periods[first:last])


class Arc(NamedTuple):
    """A link, with the positions of its two activities."""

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
    """What the searches work on. `compile_problem` makes one.

    Attributes:
        instance: The instance that it was compiled from.
        options: For each activity, the modes that it may run in.
        releases: For each activity, the earliest start that its dates allow.
        dues: For each activity, the latest finish that its dates allow, or NEVER.
        arcs: The links.
        renewables: The resources with a capacity in each period.
        budgets: The resources with a limit over the whole project.
        partials: The partially renewable resources, which have a limit over a set of periods.
        mode_groups: The activities, split into sets whose members must take the option with the same index. Unlike in
            the instance, no two groups overlap, and an activity that is tied to no other is a group of one.
    """

    instance: Instance
    options: Sequence[Sequence[Option]]
    releases: Sequence[int]
    dues: Sequence[int]
    arcs: Sequence[Arc]
    renewables: Sequence[Resource]
    budgets: Sequence[Resource]
    partials: Sequence[Resource]
    mode_groups: Sequence[Sequence[int]]

    @property
    def size(self) -> int:
        return len(self.options)

    @cached_property
    def capacities(self) -> list[Steps]:
        return [tuple(resource.capacity_steps()) for resource in self.renewables]

    @cached_property
    def peaks(self) -> list[int]:
        """The highest capacity that each renewable resource ever has."""
        return [resource.peak_capacity for resource in self.renewables]

    @cached_property
    def packing(self) -> Packing:
        """The renewable resources in one integer. It needs every demand to be within its resource's peak."""
        return Packing(self.capacities, self.peaks)

    @cached_property
    def budget_limits(self) -> list[int]:
        return [resource.budget or 0 for resource in self.budgets]

    @cached_property
    def partial_limits(self) -> list[int]:
        return [resource.capacity_steps()[0][1] for resource in self.partials]

    @cached_property
    def total_limits(self) -> tuple[int, ...]:
        """The limits on sums over a whole schedule: the budgets, then the partially renewable resources."""
        return (*self.budget_limits, *self.partial_limits)

    def totals_taken(self, option: Option, start: int) -> tuple[int, ...]:
        """What the option takes of each of the `total_limits`."""
        if not self.partials:
            return option.costs
        return (*option.costs, *(option.partial_use(k, r.periods, start) for k, r in enumerate(self.partials)))

    @cached_property
    def arcs_at(self) -> list[tuple[list[Arc], list[Arc]]]:
        """For each activity, the arcs into it and those out of it."""
        ends: list[tuple[list[Arc], list[Arc]]] = [([], []) for _ in self.options]
        for arc in self.arcs:
            ends[arc.target][0].append(arc)
            ends[arc.source][1].append(arc)
        return ends

    @cached_property
    def same_mode_as(self) -> dict[int, list[int]]:
        """For each activity of a mode group, the others in it."""
        shared = [group for group in self.mode_groups if len(group) > 1]
        return {node: [other for other in group if other != node] for group in shared for node in group}

    @cached_property
    def least_work(self) -> list[list[int]]:
        """By renewable resource and activity, the work in the mode that needs least of that resource."""
        return [
            [min([option.work(resource) for option in options]) for options in self.options]
            for resource in range(len(self.renewables))
        ]

    @cached_property
    def shortest(self) -> list[int]:
        """Each activity's duration in its shortest mode."""
        return [min([option.duration for option in options]) for options in self.options]

    @cached_property
    def single_mode(self) -> bool:
        return all(len(options) == 1 for options in self.options)

    def _gap_range(self, arc: Arc) -> tuple[int, int]:
        """The least and the greatest start-to-start gap of an arc, over all pairs of modes."""
        before, after = self.options[arc.source], self.options[arc.target]
        if arc.link.type[1] == "S" and isinstance(arc.link.lag, int):
            after = after[:1]  # The target's mode makes no difference.
        gaps = [arc.gap(one, other) for one in before for other in after]
        return min(gaps), max(gaps)

    @cached_property
    def _gap_ranges(self) -> list[tuple[int, int]]:
        """`_gap_range` of each arc, with a short cut for the usual link: finish to start, without a lag."""
        durations = [(low, max([o.duration for o in options])) for low, options in zip(self.shortest, self.options)]
        return [
            durations[arc.source] if arc.link.type == "FS" and arc.link.lag == 0 else self._gap_range(arc)
            for arc in self.arcs
        ]

    @cached_property
    def network(self) -> Network:
        """The links as start-to-start gaps, each the least over all modes, so that it holds whichever are chosen."""
        arcs = ((arc.source, arc.target, least) for arc, (least, _) in zip(self.arcs, self._gap_ranges))
        return Network(self.size, arcs)

    @cached_property
    def early_starts(self) -> list[int]:
        return self.network.earliest(self.releases)

    def late_starts(self, makespan: int) -> list[int]:
        return self.network.latest([min(makespan, due) - d for due, d in zip(self.dues, self.shortest)])

    @cached_property
    def critical_path(self) -> int:
        return max((start + length for start, length in zip(self.early_starts, self.shortest)), default=0)

    @cached_property
    def tails(self) -> list[int]:
        """The time that must follow each activity's finish, if it runs in its shortest mode."""
        latest = self.network.latest([-duration for duration in self.shortest])
        return [-start - duration for start, duration in zip(latest, self.shortest)]

    @cached_property
    def link_order(self) -> list[int]:
        """The activities in a topological order of the links, leaving out maximum lags."""
        return topological_order(self.network.forward_successors(self.early_starts))

    @cached_property
    def last_change(self) -> int:
        """The time after which no capacity changes and no partially renewable resource has a period."""
        capacity_changes = (steps[-1][0] for steps in self.capacities)
        return max([0, *capacity_changes, *(resource.periods[-1] for resource in self.partials)])

    @cached_property
    def horizon(self) -> int:
        """An upper bound on the shortest makespan, if there is any schedule.

        After the last release and the last change of capacity, a period that no activity or lag spans can be cut out.
        """
        spans = [max([option.duration for option in options]) for options in self.options]
        for arc, (_, gap) in zip(self.arcs, self._gap_ranges):
            spans[arc.source] = max(spans[arc.source], gap)
        return max([self.last_change, *self.releases]) + sum(spans)

    @cached_property
    def has_dues(self) -> bool:
        """Whether any finish date can bind."""
        return min(self.dues, default=NEVER) <= self.horizon

    def restricted(self, nodes: Sequence[int]) -> "Problem":
        """The problem of these activities alone. No link or mode group may tie them to the others."""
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
            mode_groups=[[new[member] for member in group] for group in self.mode_groups if group[0] in new],
        )

    def options_for(self, choice: Sequence[int]) -> list[Option]:
        """Each activity's option, given an option index for each group. An empty choice gives the first options."""
        chosen = [options[0] for options in self.options]
        for group, index in zip(self.mode_groups, choice):
            for member in group:
                chosen[member] = self.options[member][index]
        return chosen

    def chosen(self, solution: Solution) -> list[Option]:
        """Each activity's option in a solution."""
        return [
            next(option for option in options if option.mode == mode)
            for options, mode in zip(self.options, solution.modes)
        ]

    def option_indices(self, solution: Solution) -> list[int]:
        return [options.index(option) for options, option in zip(self.options, self.chosen(solution))]

    def pieces(self, solution: Solution) -> tuple[Piece, ...]:
        return solution.pieces or tuple(
            Piece(activity.id, mode + 1, start, start + activity.durations()[mode])
            for activity, mode, start in zip(self.instance.activities, solution.modes, solution.starts)
        )


def solution_of(starts: Sequence[int], chosen: Sequence[Option]) -> Solution:
    makespan = max([start + option.duration for start, option in zip(starts, chosen)], default=0)
    return Solution(makespan, starts, [option.mode for option in chosen])
