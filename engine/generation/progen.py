"""Projects after ProGen: a network complexity, and a resource factor and strength for each kind of resource."""

import math
from random import Random

from ..model import (
    Activity,
    Instance,
    Link,
    Mode,
    OptionError,
    Piece,
    ProgenHeader,
    Project,
    Resource,
    limits,
)
from ..model.instance import amend
from ..model.parts import ResourceKind
from ..model.progen_parameters import ProgenParameters, ResourceParameters
from ..network.critical_path import analyse_network
from ..network.usage import resource_usage
from .networks import NetworkShape, RandomNetwork

_KINDS: dict[str, ResourceKind] = {"R": "renewable", "N": "nonrenewable", "D": "doubly", "P": "partial"}

# These numbers were chosen by judgement. Changing one changes the instance that a seed gives.
# The jobs in all trial networks of one project. A large project gets fewer trials, which keeps it fast.
_MOST_JOBS_TRIED = 20_000
# After this trial, a network within the tolerance is accepted, and `widen` frees the numbers of starts and ends.
_STRICT_TRIALS = 20
# With `widen`, a job may have at least so many successors and predecessors, and so many for each unit of complexity.
_WIDENED_LIMIT = 3
_WIDENED_LIMIT_FACTOR = 1.5
# The periods of one partially renewable resource.
_MOST_PARTIAL_PERIODS = 10_000

_RequestCounts = dict[tuple[int, int], int]
"""For each (job, mode), how many resources of one kind it uses."""


def generate_progen(
    parameters: ProgenParameters, seed: int, *, base_file: str = "none", widen: bool = True
) -> Instance:
    """A random instance. The same parameters and seed always give the same one.

    If the complexity or a resource factor cannot be met, the nearest that was found is used, with a warning. With
    `widen`, the limits on a job's links and requests, and the numbers of starts and ends, give way to those targets.
    `base_file` is only noted in the header. Raises OptionError if the parameters allow no instance.
    """
    _check_parameters(parameters)
    return _Generator(parameters, Random(seed), widen).instance(ProgenHeader(None, base_file, seed))


def _check_parameters(parameters: ProgenParameters) -> None:
    p = parameters
    if min(p.projects, p.jobs[0], p.modes[0], p.most_successors, p.most_predecessors) < 1:
        raise OptionError("the numbers of projects, activities, modes, successors and predecessors must be 1 or more")
    resources = sum(getattr(p, kind).number[1] for kind in _KINDS.values())
    if p.projects * p.jobs[1] + 2 > limits.ACTIVITIES or p.modes[1] > limits.MODES or resources > limits.RESOURCES:
        raise OptionError("that many activities, modes or resources are beyond the limits")
    if p.mode_groups * p.group_size > p.projects * p.jobs[0]:
        raise OptionError(f"{p.mode_groups} mode groups of {p.group_size} need more activities")


class _Generator:
    """Draws one instance. `durations[job][mode]` and `demands[job][mode]` count the jobs of all projects from 0."""

    def __init__(self, parameters: ProgenParameters, random: Random, widen: bool) -> None:
        self.parameters, self.random, self.widen = parameters, random, widen
        self.warnings: list[str] = []
        self.sizes = [random.randint(*parameters.jobs) for _ in range(parameters.projects)]
        count = sum(self.sizes)
        members = random.sample(range(count), parameters.mode_groups * parameters.group_size)
        self.groups = [sorted(members[first :: parameters.mode_groups]) for first in range(parameters.mode_groups)]
        mode_counts = [random.randint(*parameters.modes) for _ in range(count)]
        for group in self.groups:
            for job in group:
                mode_counts[job] = mode_counts[group[0]]
        self.durations = [sorted(random.randint(*parameters.duration) for _ in range(n)) for n in mode_counts]
        self.demands: list[list[dict[str, int]]] = [[{} for _ in range(n)] for n in mode_counts]

    def instance(self, header: ProgenHeader) -> Instance:
        p, random = self.parameters, self.random
        resources = [resource for letter, kind in _KINDS.items() for resource in self._draw_demands(letter, kind)]
        projects = [Project(str(n), random.randint(0, p.latest_release)) for n in range(1, p.projects + 1)]
        owners = [project.id for project, size in zip(projects, self.sizes) for _ in range(size)]
        jobs = [
            Activity(str(number), tuple(map(Mode, durations, demands)), owner)
            for number, (durations, demands, owner) in enumerate(zip(self.durations, self.demands, owners), 2)
        ]
        horizon = max(project.release for project in projects) + sum(map(max, self.durations))
        unlimited = Instance(
            resources,
            [Activity("1", (Mode(0),)), *jobs, Activity(str(len(jobs) + 2), (Mode(0),))],
            self._links(),
            projects=projects,
            mode_groups=[[jobs[job].id for job in group] for group in self.groups],
            progen=header._replace(horizon=horizon),
        )
        resources = [self._with_capacity(unlimited, resource) for resource in unlimited.resources]
        return amend(
            unlimited,
            resources=tuple(resources),
            projects=self._with_due_dates(unlimited, horizon),
            warnings=tuple(self.warnings),
        )

    def _links(self) -> list[Link]:
        sink = str(sum(self.sizes) + 2)
        from_source, from_jobs = [], []
        first = 2  # The id of the project's first job. The dummy source is 1.
        for size in self.sizes:
            network = self._network(size)
            for job in range(size):
                if not network.predecessors[job]:
                    from_source.append(Link("1", str(first + job)))
                targets = [str(first + target) for target in sorted(network.successors[job])] or [sink]
                from_jobs += [Link(str(first + job), target) for target in targets]
            first += size
        return from_source + from_jobs

    def _network(self, size: int) -> RandomNetwork:
        """Draw networks of so many jobs, and return the one whose number of links is nearest to the complexity."""
        p, random = self.parameters, self.random
        wanted = round(p.complexity * (size + 2))
        least_limit = max(_WIDENED_LIMIT, math.ceil(_WIDENED_LIMIT_FACTOR * p.complexity)) if self.widen else 0
        best = None
        for trial in range(max(1, min(p.trials, _MOST_JOBS_TRIED // size))):
            starts, ends = (max(1, min(size // 2, random.randint(*span))) for span in (p.starts, p.ends))
            if self.widen and trial > _STRICT_TRIALS:
                starts, ends = (random.randint(1, max(1, size // 2)) for _ in range(2))
            shape = NetworkShape(
                size, starts, ends, wanted, max(least_limit, p.most_successors), max(least_limit, p.most_predecessors)
            )
            network = RandomNetwork(shape, random)
            if network.connected and (best is None or abs(network.links - wanted) < abs(best.links - wanted)):
                best = network
            if best is None:
                continue
            missed_by = abs(best.links - wanted)
            if missed_by == 0 or (trial > _STRICT_TRIALS and missed_by <= p.network_tolerance * wanted):
                return best
        if best is None:
            raise OptionError(f"no network of {size} activities keeps to the limits on starts, ends and links")
        if abs(best.links - wanted) > p.network_tolerance * wanted:
            self.warnings.append(
                f"the network complexity is {best.links / (size + 2):.2f}, the nearest found to {p.complexity:g}"
            )
        return best

    def _draw_demands(self, letter: str, kind: ResourceKind) -> list[Resource]:
        """Draw the resources of one kind and the demands for them. Their capacities are left at 0."""
        own: ResourceParameters = getattr(self.parameters, kind)
        ids = [f"{letter}{number}" for number in range(1, self.random.randint(*own.number) + 1)]
        if not ids:
            return []
        self._draw_amounts(own, ids, self._draw_request_counts(own, kind, len(ids)))
        total = 0 if kind == "doubly" else None
        periods = (1,) if kind == "partial" else ()  # A valid stand-in until `_with_capacity` draws them.
        return [Resource(name, 0, kind, total=total, periods=periods) for name in ids]

    def _draw_request_counts(self, own: ResourceParameters, kind: ResourceKind, count: int) -> _RequestCounts:
        """Add requests at random until the resource factor, the mean share of resources that a job uses, is met."""
        random = self.random
        least, most = (min(count, bound) for bound in own.used)
        if self.widen and own.factor * count < least:
            least = 0
        slots = [(job, mode) for job, modes in enumerate(self.demands) for mode in range(len(modes))]
        used = dict.fromkeys(slots, least)
        extra = slots * (most - least)
        random.shuffle(extra)
        factor = least / count
        for job, mode in extra:
            step = 1 / (len(self.demands) * count * len(self.demands[job]))
            if factor + step / 2 > own.factor:
                break
            used[job, mode] += 1
            factor += step
        if abs(factor - own.factor) > self.parameters.factor_tolerance * own.factor + 1e-9:
            self.warnings.append(f"the {kind} resource factor is {factor:.2f}, the nearest possible to {own.factor:g}")
        return used

    def _draw_amounts(self, own: ResourceParameters, ids: list[str], used: _RequestCounts) -> None:
        """Choose which resources each mode uses, and how much of each."""
        random = self.random
        for job, modes in enumerate(self.demands):
            chosen = [random.sample(ids, used[job, mode]) for mode in range(len(modes))]
            for name in ids:
                users = [mode for mode, names in zip(modes, chosen) if name in names]
                # A longer mode never asks for more, so that there is a trade-off between time and resources.
                levels = sorted(
                    (random.randint(max(1, own.demand[0]), max(1, own.demand[1])) for _ in users),
                    reverse=True,
                )
                constant = random.random() < own.constant_share
                for demand, level in zip(users, levels):
                    demand[name] = levels[-1] if constant else level

    def _with_capacity(self, instance: Instance, resource: Resource) -> Resource:
        own: ResourceParameters = getattr(self.parameters, resource.kind)
        if resource.kind == "partial":
            length = max(1, *(piece.finish for piece in _heaviest_schedule(instance, resource)))
            count = max(1, min(_MOST_PARTIAL_PERIODS, round(self.parameters.partial_share * length)))
            resource = resource._replace(periods=tuple(sorted(self.random.sample(range(1, length + 1), count))))
        return with_capacity(instance, resource, own.strength, own.total_strength)

    def _with_due_dates(self, instance: Instance, horizon: int) -> tuple[Project, ...]:
        finishes = dict.fromkeys((project.id for project in instance.projects), 0)
        for activity, times in zip(instance.activities, analyse_network(instance).activities):
            if activity.project is not None:
                finishes[activity.project] = max(finishes[activity.project], times.early_finish)
        # For a single project released at 0, the MPM time is the length of the critical path, and is not stored.
        derived = len(finishes) == 1 and not instance.projects[0].release
        return tuple(
            project._replace(
                due=finish + round(self.parameters.due_date_factor * (horizon - finish)),
                tardiness_cost=self.random.randint(0, size),
                mpm_time=None if derived else finish - project.release,
            )
            for project, finish, size in zip(instance.projects, finishes.values(), self.sizes)
        )


def with_capacity(instance: Instance, resource: Resource, strength: float, total_strength: float) -> Resource:
    """The resource with a capacity set by resource strengths: `strength` for periods, `total_strength` for totals.

    Strength 0 gives the least with which each job can run. Strength 1 gives so much that it never limits.
    """
    table = _amounts(instance, resource)

    def scaled(least: int, most: int, share: float) -> int:
        return least + round(share * max(0, most - least))

    totals = [
        [units * (length if activity.work else 1) for units, length in zip(row, activity.durations())]
        for row, activity in zip(table, instance.activities)
    ]
    total = scaled(sum(map(min, totals)), sum(map(max, totals)), total_strength)
    if resource.kind == "nonrenewable":
        return resource._replace(capacity=total)
    (usage,) = resource_usage(amend(instance, resources=(resource,)), _heaviest_schedule(instance, resource))
    if resource.kind == "partial":
        return resource._replace(capacity=scaled(0, usage.total_usage, strength))
    capacity = scaled(max(map(min, table)), usage.peak, strength)
    return resource._replace(capacity=capacity, total=total if resource.kind == "doubly" else None)


def _amounts(instance: Instance, resource: Resource) -> list[list[int]]:
    """For each activity and mode, the highest demand for the resource in a period."""
    demands = ((mode.demand.get(resource.id, 0) for mode in activity.modes) for activity in instance.activities)
    return [[units if isinstance(units, int) else max(units) for units in row] for row in demands]


def _heaviest_schedule(instance: Instance, resource: Resource) -> list[Piece]:
    """Early starts, with each job in the mode that asks most of the resource."""
    modes = [row.index(max(row)) for row in _amounts(instance, resource)]
    fixed = tuple(
        activity._replace(modes=(activity.modes[mode],)) for activity, mode in zip(instance.activities, modes)
    )
    times = analyse_network(amend(instance, activities=fixed)).activities
    return [Piece(t.activity, mode + 1, t.early_start, t.early_finish) for t, mode in zip(times, modes)]
