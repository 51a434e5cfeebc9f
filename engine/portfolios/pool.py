"""An instance as candidates, for `select` and `tradeoff`: projects that compete for resources but are not linked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from ..checking import find_violations
from ..exact.search import Answer, Search
from ..model import Instance, Piece, Project, Resource, UnsupportedError
from ..model.calendar import period_in_words
from ..model.errors import ModelError, ModelFault
from ..model.instance import amend
from ..model.normal_form import levels_from_steps
from ..model.parts import makespan_of
from ..model.wording import enumerate_some
from ..scheduling.bounds import paper_bound
from ..scheduling.compiling import compile_problem
from ..scheduling.decoder import Decoder
from ..scheduling.formulation import Formulation
from ..scheduling.problem import Problem, Solution
from ..scheduling.reasons import require_time_enough
from ..scheduling.reduction import InfeasibleError, usable_modes

MOST_PERIODS = 100_000
_TIME_FEASIBILITY_CONFLICTS = 20_000  # for one project, after which it is refused as too hard to decide

ProjectSchedules = Mapping[int, Solution]
"""For each selected candidate, by its position in the pool, a schedule of its own activities."""


@dataclass(frozen=True)
class Pool:
    """The candidate projects that may fit. The searches know a project by its position in `projects`.

    Attributes:
        instance: The whole instance, with the excluded projects too.
        horizon: The latest time at which any project may usefully end.
        projects: The candidates.
        parts: Each candidate as a scheduling problem of its own. All have the same resources.
        excluded: For the id of each project that can never run, the reason.
    """

    instance: Instance
    horizon: int
    projects: Sequence[Project]
    parts: Sequence[Problem]
    excluded: Mapping[str, str]
    _whole: Problem
    _nodes: Sequence[Sequence[int]]

    @cached_property
    def problem(self) -> Problem:
        """All the parts, one after another."""
        joined = self._whole.restricted([node for nodes in self._nodes for node in nodes])
        return replace(joined, options=[options for part in self.parts for options in part.options])

    @cached_property
    def owners(self) -> list[int]:
        """For each activity of `problem`, the position of its project."""
        return [number for number, part in enumerate(self.parts) for _ in part.options]

    @cached_property
    def members(self) -> list[range]:
        """Each project's activities in `problem`."""
        ends = list(accumulate(part.size for part in self.parts))
        return [range(end - part.size, end) for part, end in zip(self.parts, ends)]

    @property
    def max_selected(self) -> int:
        most = self.instance.selection and self.instance.selection.max_selected
        return min(len(self.parts), most) if isinstance(most, int) else len(self.parts)

    @property
    def max_concurrent(self) -> int | None:
        """The most projects that may work in one period, or None if that limit can never bind."""
        most = self.instance.selection and self.instance.selection.max_concurrent
        return most if isinstance(most, int) and most < self.max_selected else None

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.instance.warnings, *(f"project {name} is left out: {why}" for name, why in self.excluded.items()))

    def only(self, numbers: Sequence[int]) -> "Pool":
        """The pool of the projects at these positions, numbered afresh."""
        projects, parts, nodes = self.projects, self.parts, self._nodes
        return replace(
            self,
            projects=[projects[n] for n in numbers],
            parts=[parts[n] for n in numbers],
            _nodes=[nodes[n] for n in numbers],
        )

    def split(self, solution: Solution, selected: Sequence[int]) -> dict[int, Solution]:
        """A solution of `problem` as a schedule for each selected project."""
        schedules = {}
        for number in selected:
            own = slice(self.members[number].start, self.members[number].stop)
            schedule = Solution(0, solution.starts[own], solution.modes[own])
            schedules[number] = schedule._replace(makespan=makespan_of(self.parts[number].pieces(schedule)))
        return schedules

    def checked_schedule(self, schedules: ProjectSchedules) -> tuple[Piece, ...]:
        """The schedules as pieces, once the independent checker has passed them."""
        pieces = tuple(piece for number in sorted(schedules) for piece in self.parts[number].pieces(schedules[number]))
        if violations := find_violations(self.instance, pieces):
            raise AssertionError(f"punchplan made a wrong portfolio: {violations[0]}")
        return pieces


def as_candidates(instance: Instance) -> Instance:
    """Turn an instance with one project, or none, into one candidate that holds every activity."""
    if len(instance.projects) > 1:
        return instance
    project = instance.projects[0] if instance.projects else Project("1")
    activities = tuple(activity._replace(project=project.id) for activity in instance.activities)
    loose = [a.id for a in instance.activities if instance.projects and a.project is None and any(a.durations())]
    warnings = instance.warnings
    if loose:
        warnings += (f"activities {enumerate_some(loose)} belong to no project, and are taken as part of {project.id}",)
    return amend(instance, projects=(project,), activities=activities, warnings=warnings)


def require_of_each(instance: Instance, field: str, who_needs_it: str) -> None:
    """Raise a `ModelError` that names each project in which this field is not set."""
    if faults := [
        ModelFault(("projects", number), f"project {project.id} has no {field}; {who_needs_it} for each project")
        for number, project in enumerate(instance.projects)
        if getattr(project, field) is None
    ]:
        raise ModelError(faults)


def make_pool(instance: Instance, ends: Mapping[str, int], solved_as: Instance | None = None) -> Pool:
    """Compile each project on its own, and exclude those that can never run.

    `ends` holds the time by which each project must end to be of interest. `solved_as` is the instance with other
    resources, if the solvers are to see those instead.
    """
    _require_independent_projects(instance)
    horizon = max(ends.values(), default=0)
    if horizon > MOST_PERIODS:
        raise UnsupportedError(f"a portfolio's horizon of {horizon:,} periods is beyond the limit of {MOST_PERIODS:,}")
    solved_as = solved_as or instance
    resources = [_until(horizon, resource) for resource in solved_as.resources]
    given = compile_problem(amend(solved_as, resources=tuple(resources)))
    whole = replace(given, dues=[min(due, ends[a.project or ""]) for due, a in zip(given.dues, instance.activities)])
    nodes: dict[str | None, list[int]] = {project.id: [] for project in instance.projects}
    for node, activity in enumerate(instance.activities):
        nodes[activity.project].append(node)
    projects, parts, excluded = [], [], {}
    for project in instance.projects:
        try:
            parts.append(_viable(whole.restricted(nodes[project.id]), [given.dues[n] for n in nodes[project.id]]))
            projects.append(project)
        except InfeasibleError as error:
            excluded[project.id] = str(error)
    return Pool(instance, horizon, projects, parts, excluded, whole, [nodes[project.id] for project in projects])


def _until(horizon: int, resource: Resource) -> Resource:
    """The resource without the changes of capacity that come too late to matter."""
    steps = [(time + 1, level) for time, level in resource.capacity_steps() if time <= horizon]
    return resource._replace(capacity=levels_from_steps(steps))


def _require_independent_projects(instance: Instance) -> None:
    owner = {activity.id: activity.project for activity in instance.activities}
    if loose := [name for name, project in owner.items() if project is None]:
        raise UnsupportedError(f"every activity must belong to a candidate project, but {enumerate_some(loose)} do not")
    if any(activity.work is not None for activity in instance.activities):
        raise UnsupportedError("candidates cannot have preemptable activities; `solve` schedules those")
    links = [("a link", (link.source, link.target)) for link in instance.links]
    groups = [("a mode group", group) for group in instance.mode_groups]
    for what, tied in (*links, *groups):
        if len(projects := {owner[name] or "" for name in tied}) > 1:
            raise UnsupportedError(
                f"{what} ties projects {enumerate_some(sorted(projects))} together, but candidates must stand alone; "
                "make them one project, or use `solve`"
            )


def _viable(part: Problem, own_dues: Sequence[int]) -> Problem:
    """The project without its unusable modes. Raises `InfeasibleError`, with the reason, if it can never run.

    `own_dues` are its due dates as given, before they were cut to the last time of interest.
    """
    if not part.size:
        raise InfeasibleError("it has no activities")
    selection = part.instance.selection
    whole, part = part, usable_modes(part)
    if selection and (selection.max_selected == 0 or (selection.max_concurrent == 0 and any(part.shortest))):
        raise InfeasibleError("the limits on selection allow no project")
    require_time_enough(replace(part, dues=own_dues), replace(whole, dues=own_dues))
    if (least := paper_bound(part)) > max(part.dues):
        end = period_in_words(part.instance.calendar, max(part.dues), ending=True)
        if least > max(own_dues):
            raise InfeasibleError(f"the resources cannot supply its work by its last allowed finish, in {end}")
        raise InfeasibleError(f"it cannot end by {end}, after which it earns nothing")
    if not _is_time_feasible(part):
        raise InfeasibleError("no choice of modes keeps its links and dates, whatever the resources")
    return part


def keeps_due_dates(decoder: Decoder) -> bool:
    """Whether the lags are consistent and the earliest starts keep every due date, in the decoder's modes."""
    if decoder.early_starts is None:
        return False
    periods_late, _ = decoder.score(decoder.early_starts)
    return not periods_late


def _is_time_feasible(part: Problem) -> bool:
    """Whether some choice of modes keeps the project's links and dates, if resources are ignored.

    The exact models give start times to a rejected project too, so every candidate must pass this test. It first
    tries all first modes, all second modes and so on, and then an exact search.
    """
    for rank in range(max(map(len, part.options))):
        decoder = Decoder(part, [options[min(rank, len(options) - 1)] for options in part.options])
        if keeps_due_dates(decoder):
            return True
    options = [[option._replace(runs=()) for option in own] for own in part.options]
    model = Formulation(replace(part, options=options, budgets=[], partials=[]), max(part.dues), bool)
    answer = Search(model.store, model.earliest_first).run(_TIME_FEASIBILITY_CONFLICTS)
    if answer is Answer.UNDECIDED:
        raise UnsupportedError(f"the modes and lags of project {part.instance.activities[0].project} are too tangled")
    return answer is Answer.FOUND
