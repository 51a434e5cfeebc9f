"""A portfolio under repair: activities are taken out and put back at any start, so that they can wait on purpose."""

from collections.abc import Sequence
from operator import add, le, sub
from typing import NamedTuple

from ...scheduling.problem import Option, solution_of
from ..pool import ProjectSchedules
from .objectives import Objectives, Vector

_NOISE_OFFSETS = 7  # successive activities begin at different places in the list of noise


class PeriodProfile(NamedTuple):
    """An option, period by period.

    `loads` holds the packed demands of each period. `steps` holds (position in `Draft.steps` for a start at time 0,
    change in use) wherever the option's use of a levelled resource changes.
    """

    option: Option
    loads: Sequence[int]
    steps: Sequence[tuple[int, int]]


class PlacementWeights(NamedTuple):
    """The weights of the greedy cost by which an activity's option and start are chosen.

    Attributes:
        variation: The cost of one unit of variation.
        lateness: The cost of finishing one period later.
        opening: The cost of a period in which the project did not yet work, if concurrent projects are limited.
        npv: The reward for one unit of NPV.
        budget: The cost of using up a whole budget.
    """

    variation: float
    lateness: float
    opening: float
    npv: float
    budget: float


class Draft:
    """A partial schedule whose resource use and variation are kept up to date as activities come and go.

    Attributes:
        placed: The (option index, start) of each activity that is in the schedule.
        usage: The packed load of each period (see `Packing`).
        steps: The change in use at each time: `horizon + 1` entries for each levelled resource, one after another.
        variation: The sum of the absolute values of `steps`.
        working: `working[project][period]` counts the project's activities that run in the period.
        concurrent: The number of projects that work in each period.
        left: What remains of each budget and each partially renewable resource.
    """

    def __init__(self, objectives: Objectives) -> None:
        self.objectives, self.pool = objectives, objectives.pool
        self.problem = problem = self.pool.problem
        self.horizon, self.owners, self.max_concurrent = self.pool.horizon, self.pool.owners, self.pool.max_concurrent
        self.profiles = [[self._profile(option) for option in options] for options in problem.options]
        self.usage = problem.packing.idle_loads(self.horizon)
        self.steps = [0] * (self.horizon + 1) * len(objectives.levelled)
        self.variation = 0
        self.working = [[0] * self.horizon for _ in self.pool.parts]
        self.concurrent = [0] * self.horizon
        self.left = problem.total_limits
        self.budget_shares = [1 / max(1, limit) for limit in self.left]
        self.cheapest = [
            (*map(min, zip(*(o.costs for o in own))), *(0 for _ in problem.partials)) for own in problem.options
        ]
        self.placed: dict[int, tuple[int, int]] = {}
        self.incoming, self.outgoing = zip(*problem.arcs_at)
        self.ranks = {node: rank for rank, node in enumerate(problem.link_order)}

    def _profile(self, option: Option) -> PeriodProfile:
        loads = [0] * option.duration
        steps: dict[int, int] = {}
        for offset, length, demands in option.runs:
            loads[offset : offset + length] = [self.problem.packing.pack(demands)] * length
            for row, resource in enumerate(self.objectives.levelled):
                for at, sign in ((offset, 1), (offset + length, -1)):
                    at += row * (self.horizon + 1)
                    steps[at] = steps.get(at, 0) + sign * demands[resource]
        return PeriodProfile(option, loads, [(at, step) for at, step in steps.items() if step])

    def put(self, node: int, index: int, start: int) -> None:
        self.placed[node] = index, start
        self._book(node, 1)

    def take(self, node: int) -> None:
        self._book(node, -1)
        del self.placed[node]

    def _book(self, node: int, sign: int) -> None:
        """Add the activity to the running totals if `sign` is 1, or remove it from them if `sign` is -1."""
        index, start = self.placed[node]
        option, loads, own_steps = self.profiles[node][index]
        usage, steps, working, concurrent = self.usage, self.steps, self.working[self.owners[node]], self.concurrent
        # A project begins to work in a period when its count there rises to 1, and stops when it falls to 0.
        threshold = 1 if sign > 0 else 0
        for period, load in enumerate(loads, start):
            usage[period] += sign * load
            working[period] += sign
            if working[period] == threshold:
                concurrent[period] += sign
        for at, step in own_steps:
            before = steps[start + at]
            steps[start + at] = before + sign * step
            self.variation += abs(before + sign * step) - abs(before)
        self.left = tuple(map(sub if sign > 0 else add, self.left, self.problem.totals_taken(option, start)))

    def restore(self, placed: dict[int, tuple[int, int]]) -> None:
        """Change the schedule to `placed`, touching only the activities that differ."""
        for node in [node for node, place in self.placed.items() if placed.get(node) != place]:
            self.take(node)
        for node, place in placed.items():
            if node not in self.placed:
                self.put(node, *place)

    def finish(self, node: int) -> int:
        index, start = self.placed[node]
        return start + self.profiles[node][index].option.duration

    def selected(self) -> list[int]:
        return [number for number, members in enumerate(self.pool.members) if members.start in self.placed]

    def first_work(self, project: int) -> int | None:
        return next((period for period, count in enumerate(self.working[project]) if count), None)

    def vector(self) -> Vector:
        npv = sum(self.objectives.values[project][self.first_work(project) or 0] for project in self.selected())
        return max(map(self.finish, self.placed)), -npv, self.variation

    def schedules(self) -> ProjectSchedules:
        return {
            project: solution_of(
                [self.placed[node][1] for node in self.pool.members[project]],
                [self.profiles[node][self.placed[node][0]].option for node in self.pool.members[project]],
            )
            for project in self.selected()
        }

    def places_of(self, schedules: ProjectSchedules) -> dict[int, tuple[int, int]]:
        """The schedules in the form of `placed`."""
        return {
            node: place
            for project, schedule in schedules.items()
            for node, place in zip(
                self.pool.members[project], zip(self.pool.parts[project].option_indices(schedule), schedule.starts)
            )
        }

    def put_back(self, nodes: Sequence[int], end: int, weights: PlacementWeights, noise: Sequence[float]) -> bool:
        """Place the activities, predecessors first, each where it costs least and leaves time for the rest.

        All must finish by `end`. False if one has no place, and the draft is then left incomplete.
        """
        problem = self.problem
        latest: dict[int, int] = {}
        for node in sorted(nodes, key=self.ranks.__getitem__, reverse=True):
            limits = [min(end, problem.dues[node]) - problem.shortest[node]]
            for target, gap in problem.network.outgoing[node]:
                if target in self.placed or target in latest:
                    limits.append((self.placed[target][1] if target in self.placed else latest[target]) - gap)
            latest[node] = min(limits)
        # Keep back enough of each budget for the cheapest options of the activities that are still to come.
        reserved = tuple(map(sum, zip(*(self.cheapest[node] for node in nodes))))
        for number, node in enumerate(nodes):
            reserved = tuple(map(sub, reserved, self.cheapest[node]))
            available = tuple(map(sub, self.left, reserved))
            place = self._best_place(node, latest, end, available, weights, noise[number % _NOISE_OFFSETS :])
            if place is None:
                return False
            self.put(node, *place)
        return True

    def _window(self, node: int, option: Option, latest: dict[int, int], end: int) -> range:
        """The starts that the dates and links allow. A successor that is not placed counts at its `latest` start."""
        problem = self.problem
        first, last = problem.early_starts[node], min(end, problem.dues[node]) - option.duration
        for arc in self.incoming[node]:
            if place := self.placed.get(arc.source):
                first = max(first, place[1] + arc.gap(problem.options[arc.source][place[0]], option))
        for arc in self.outgoing[node]:
            options = problem.options[arc.target]
            if place := self.placed.get(arc.target):
                last = min(last, place[1] - arc.gap(option, options[place[0]]))
            else:
                last = min(last, latest[arc.target] - min(arc.gap(option, after) for after in options))
        return range(first, last + 1)

    def _best_place(
        self,
        node: int,
        latest: dict[int, int],
        end: int,
        available: tuple[int, ...],
        weights: PlacementWeights,
        noise: Sequence[float],
    ) -> tuple[int, int] | None:
        """Greedy insertion: the (option index, start) of least cost that fits, or None if none fits.

        The cheap terms of the cost come first, so that most starts are dropped before the capacities are checked.
        `most_saved` is the most by which the option can lower the variation: each of its steps cancels another.
        """
        project, usage, steps, guards = self.owners[node], self.usage, self.steps, self.problem.packing.guards
        working, concurrent, most = self.working[project], self.concurrent, self.max_concurrent
        values, first_work = self.objectives.values[project], self.first_work(project)
        group_option = next(
            (self.placed[other][0] for other in self.problem.same_mode_as.get(node, ()) if other in self.placed), None
        )
        best, least, count = None, float("inf"), 0
        for index, (option, loads, own_steps) in enumerate(self.profiles[node]):
            if group_option not in (None, index) or not all(map(le, option.costs, available)):
                continue
            budget_used = sum([amount * share for amount, share in zip(option.costs, self.budget_shares)])
            base = weights.lateness * option.duration + weights.budget * budget_used
            most_saved = weights.variation * sum([abs(step) for _, step in own_steps])
            for start in self._window(node, option, latest, end):
                count += 1
                cost = base + weights.lateness * start + noise[count % len(noise)]
                if loads:
                    cost -= weights.npv * values[start if first_work is None or start < first_work else first_work]
                elif first_work is not None:
                    cost -= weights.npv * values[first_work]
                if cost - most_saved >= least:
                    continue
                for at, step in own_steps:
                    cost += weights.variation * (abs(steps[start + at] + step) - abs(steps[start + at]))
                if cost >= least:
                    continue
                for period, load in enumerate(loads, start):
                    if (usage[period] + load) & guards:
                        break
                    if most is not None and not working[period]:
                        if concurrent[period] >= most:
                            break
                        cost += weights.opening
                else:
                    if cost < least and all(map(le, self.problem.totals_taken(option, start), available)):
                        best, least = (index, start), cost
        return best
