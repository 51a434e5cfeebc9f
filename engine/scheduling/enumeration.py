"""Eldosouky's implicit enumeration (after Talbot and Patterson), with its three accelerators."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..exact.search import Answer, Search
from ..exact.store import Literal, at_most
from ..model.instance import amend
from ..search_tools.effort import Effort
from ..search_tools.method import refuse
from ..search_tools.packing import Packing, Steps, stretches
from .bounds import paper_bound
from .compiling import compile_problem
from .decoder import priority_order
from .formulation import Formulation
from .incumbent import Incumbent
from .problem import NEVER, Problem, solution_of
from .timeline import Timeline


@dataclass(frozen=True, slots=True)
class Accelerators:
    """The paper's three accelerators (section 3), and our pruning. Without that, the algorithm is the paper's.

    Attributes:
        lower_bound: Stop as soon as a schedule reaches the bound of equation 2.
        sort_activities: Take the activities in order of late start, and not of number.
        sort_resources: Test the resources in the order of equation 3, the most strained first.
        pruning: Learn a nogood at each dead end.
    """

    lower_bound: bool = True
    sort_activities: bool = True
    sort_resources: bool = True
    pruning: bool = True


def refuse_beyond_paper(problem: Problem) -> None:
    """Raise an error that names the features of the problem that the paper's method does not cover, if any."""
    features = {
        "several modes": not problem.single_mode,
        "maximum lags": problem.single_mode and problem.network.cyclic,
        "partially renewable resources": bool(problem.partials),
    }
    refuse("enumeration", (feature for feature, present in features.items() if present))


def activity_order(problem: Problem, *, by_late_start: bool) -> list[int]:
    """Least late start first, ties to the lowest number, but never a successor before its predecessor."""
    identifiers = [activity.id for activity in problem.instance.activities]
    # Shorter ids first, so that "9" comes before "10".
    by_number = sorted(range(problem.size), key=lambda node: (len(identifiers[node]), identifiers[node]))
    late = problem.late_starts(problem.critical_path) if by_late_start else [0] * problem.size
    priorities = [0] * problem.size
    for rank, node in enumerate(by_number):
        priorities[node] = late[node] * problem.size + rank
    return priority_order(problem.network.outgoing, priorities)


def resource_indices(problem: Problem) -> list[int]:
    """Equation 3: each activity gives its duration to the resource that it strains most within its float."""
    indices = [0] * len(problem.renewables)
    late = problem.late_starts(problem.critical_path)
    for node, (option, *_) in enumerate(problem.options):
        if option.runs:
            begin = problem.early_starts[node]
            end = max(begin, late[node]) + option.duration
            strains = [
                Fraction(option.peak(resource), _production(steps, begin, end) or 1)
                for resource, steps in enumerate(problem.capacities)
            ]
            indices[strains.index(max(strains))] += option.duration
    return indices


def _production(steps: Steps, begin: int, end: int) -> int:
    """The capacity, summed over the periods between two times."""
    return sum(level * max(0, until - max(begin, since)) for since, until, level in stretches(steps, end))


def _with_resources_sorted(problem: Problem) -> Problem:
    instance = problem.instance
    index = dict(zip((resource.id for resource in problem.renewables), resource_indices(problem)))
    resources = sorted(instance.resources, key=lambda resource: -index.get(resource.id, 0))
    return compile_problem(amend(instance, resources=tuple(resources)))


class Enumeration:
    """Takes the activities in a fixed order, each from its earliest feasible start on (section 2).

    `nodes` counts the assignments of a start to an activity. `resource_checks` counts how often one resource
    was tested for one start, which is what sorting the resources saves; with pruning all are tested at once.
    """

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, using: Accelerators) -> None:
        self.problem = _with_resources_sorted(problem) if using.sort_resources else problem
        self.incumbent = incumbent
        self.effort = effort
        self.using = using
        self.order = activity_order(problem, by_late_start=using.sort_activities)
        self.nodes = 0
        self.resource_checks = 0

    def run(self) -> None:
        if self.using.lower_bound:
            self.incumbent.raise_bound(paper_bound(self.problem))
        if self.using.pruning:
            self._run_pruned()
            return
        while not self.incumbent.settled and not self.effort.spent():
            self._descend()

    def _run_pruned(self) -> None:
        """The same tree, but each dead end leaves a nogood that cuts every branch that it dominates."""
        incumbent = self.incumbent
        model = Formulation(self.problem, incumbent.target, self.effort.out_of_time)
        model.keep_left_justified()
        store, views = model.store, [model.starts[node] for node in self.order]

        def next_assignment() -> Literal | None:
            for view in views:
                if store.low[view] < store.high(view):
                    self.nodes += 1
                    return at_most(view, store.low[view])
            return None

        search = Search(store, next_assignment, follow_conflicts=False)
        while not incumbent.settled and not self.effort.spent():
            store.require(at_most(model.makespan, incumbent.target))
            answer = search.run(_conflict_allowance(self.effort))
            self.effort.schedules = search.conflicts
            if answer is Answer.FOUND:
                incumbent.offer(model.solution())
            elif answer is Answer.NONE_EXISTS:
                incumbent.raise_bound(incumbent.target + 1)

    def _descend(self) -> None:
        """Search depth first until a shorter schedule is found or the tree is exhausted.

        `path` holds, for each activity placed so far, the iterator over the starts that it has yet to try.
        """
        problem, order = self.problem, self.order
        chosen = [options[0] for options in problem.options]
        # Equation 1, and section 4: an imposed finish is a bound that shorter schedules do not move.
        latest = problem.late_starts(self.incumbent.target)
        timelines = [_timeline(steps) for steps in problem.capacities]
        starts = [0] * problem.size
        path: list[Iterator[int]] = []
        while len(path) < len(order):
            node = order[len(path)]
            # Equation 4.
            ready = max([problem.releases[node], *(starts[p] + gap for p, gap in problem.network.incoming[node])])
            path.append(self._assignments(node, ready, latest[node], timelines))
            while (start := next(path[-1], None)) is None:
                path.pop()
                self.effort.schedules += 1
                if not path:
                    self.incumbent.raise_bound(self.incumbent.target + 1)
                    return
            starts[order[len(path) - 1]] = start
            self.nodes += 1
            if self.effort.spent():
                return
        self.incumbent.offer(solution_of(starts, chosen))

    def _assignments(self, node: int, start: int, latest: int, timelines: Sequence[Timeline]) -> Iterator[int]:
        """Yield each feasible start up to `latest`. Its resources stay booked until the next start is asked for."""
        runs = self.problem.options[node][0].runs
        needs = [
            (timeline, [(run.offset, run.length, run.demands[k]) for run in runs])
            for k, timeline in enumerate(timelines)
            if any(run.demands[k] for run in runs)
        ]
        while start <= latest:
            for timeline, demands in needs:
                self.resource_checks += 1
                if (fits := timeline.earliest(demands, start)) > start:
                    start = fits
                    break
            else:
                for timeline, demands in needs:
                    timeline.book(demands, start)
                yield start
                for timeline, demands in needs:
                    timeline.book(demands, start, -1)
                start += 1


def _timeline(steps: Steps) -> Timeline:
    packing = Packing([steps], [0])
    return Timeline(*packing.empty_profile, packing.guards)


def _conflict_allowance(effort: Effort) -> int:
    return int(min(effort.schedules_left, NEVER))
