"""PSPLIB files, laid out to the byte as ProGen wrote them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ....engine.model import Instance, ProgenHeader, Project, Resource
from ....engine.model.instance import positions
from ....engine.network.paths import Network
from ..draft import Draft, Output, Target
from ..link_forms import arcs_of, split_plain
from ..numbering import letter_resources, number_jobs, number_projects, successors
from .rows import amounts, as_output, columns, demands

CARRIES = (
    "ProGen header",
    "projects and releases",
    "several modes",
    "nonrenewable resources",
    "doubly constrained resources",
)
RULE = "*" * 72


def write(draft: Draft, target: Target) -> Output:
    fit(draft)
    instance = draft.instance
    return as_output([*head(instance, successors(instance)), *requests(instance), *availabilities(instance)])


def fit(draft: Draft) -> None:
    """Number the jobs, projects and resources as PSPLIB does, and complete ProGen's header."""
    letter_resources(draft)
    number_jobs(draft, 1)
    activities = draft.instance.activities
    number_projects(draft, exempt=(activities[0].id, activities[-1].id))
    instance = draft.instance
    header = instance.progen or ProgenHeader()
    complete = header.horizon is not None and all(
        project.due is not None and project.tardiness_cost is not None for project in instance.projects
    )
    stated = [project.mpm_time is not None for project in instance.projects]
    if not complete or any(stated) or not _has_plain_mpm_time(instance):
        _fill_in_header(draft, header)
    if not complete:
        draft.notes.append("a horizon, due dates and tardiness costs were filled in; they bind nothing")
    header = draft.instance.progen or header
    base_file = " ".join("".join(filter(str.isprintable, header.base_file or "")).split())
    draft.change(progen=ProgenHeader(max(0, header.horizon or 0), base_file or "none", header.seed or 0))


def _has_plain_mpm_time(instance: Instance) -> bool:
    """Whether a reader checks the MPM-Time against the critical path and then drops it.

    It does so for a single project with no release date, whose jobs come after their predecessors.
    """
    if len(instance.projects) > 1 or instance.projects[0].release:
        return False
    return all(source < target for source, target in arcs_of(split_plain(instance)[0]))


def _fill_in_header(draft: Draft, header: ProgenHeader) -> None:
    instance = draft.instance
    lengths = _mpm_times(instance, successors(split_plain(instance)[0]))
    plain = _has_plain_mpm_time(instance)

    def filled(project: Project) -> Project:
        length = lengths[project.id] if project.mpm_time is None else project.mpm_time
        due = project.release + length if project.due is None else project.due
        mpm_time = None if plain and length == lengths[project.id] else length
        return project._replace(due=due, tardiness_cost=project.tardiness_cost or 0, mpm_time=mpm_time)

    draft.change_each("projects", filled)
    if header.horizon is None:
        latest = max(project.release for project in instance.projects)
        draft.change(progen=header._replace(horizon=latest + sum(max(a.durations()) for a in instance.activities)))


def _mpm_times(instance: Instance, following: Mapping[str, Sequence[str]]) -> Counter[str | None]:
    """Each project's critical path in the shortest modes, from its own start."""
    position = positions(instance)
    shortest = [min(activity.durations()) for activity in instance.activities]
    arcs = [(position[job], position[after], shortest[position[job]]) for job in following for after in following[job]]
    if all(source < target for source, target, _ in arcs):
        starts = [0] * len(shortest)
        for source, target, gap in arcs:
            starts[target] = max(starts[target], starts[source] + gap)
    else:
        starts = Network(len(shortest), arcs).earliest([0] * len(shortest))
    lengths: Counter[str | None] = Counter()
    for activity, start, duration in zip(instance.activities, starts, shortest):
        lengths[activity.project] = max(lengths[activity.project], start + duration)
    return lengths


def tabled(instance: Instance) -> list[Resource]:
    """The resources that have a column in PSPLIB's tables, which is all but the partially renewable ones."""
    return [resource for resource in instance.resources if resource.kind != "partial"]


def head(instance: Instance, following: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Everything before the requests."""
    header = instance.progen or ProgenHeader()
    kinds = Counter(resource.kind for resource in instance.resources)
    yield from (RULE, f"file with basedata            : {header.base_file}")
    yield from (f"initial value random generator: {header.seed}", RULE)
    yield f"projects                      :  {len(instance.projects)}"
    yield f"jobs (incl. supersource/sink ):  {len(instance.activities)}"
    yield f"horizon                       :  {header.horizon}"
    yield "RESOURCES"
    yield f"  - renewable                 :  {kinds['renewable']}   R"
    yield f"  - nonrenewable              :  {kinds['nonrenewable']}   N"
    yield f"  - doubly constrained        :  {kinds['doubly']}   D"
    yield from (RULE, "PROJECT INFORMATION:", "pronr.  #jobs rel.date duedate tardcost  MPM-Time")
    sizes = Counter(activity.project for activity in instance.activities)
    for project in instance.projects:
        length = _mpm_times(instance, following)[project.id] if project.mpm_time is None else project.mpm_time
        lead = columns(5, [project.id]) + columns(7, [sizes[project.id], project.release])
        yield lead + columns(9, [project.due, project.tardiness_cost, length])
    yield from (RULE, "PRECEDENCE RELATIONS:", "jobnr.    #modes  #successors   successors")
    for activity in instance.activities:
        after = following[activity.id]
        yield f"{activity.id:>4} {len(activity.modes):8} {len(after):10}        {columns(4, after)}"
    yield RULE


def labels(resources: Iterable[Resource]) -> str:
    return "".join(f"  {resource.id[0]} {resource.id[1:]}" for resource in resources)


def requests(instance: Instance) -> Iterator[str]:
    resources = tabled(instance)
    yield from ("REQUESTS/DURATIONS:", "jobnr. mode duration" + labels(resources), "-" * 72)
    for activity in instance.activities:
        for number, (mode, duration) in enumerate(zip(activity.modes, activity.durations()), 1):
            job = activity.id if number == 1 else ""
            yield f"{job:>3} {number:6} {duration:5}   {columns(5, demands(mode, resources))}"
    yield RULE


def availabilities(instance: Instance) -> Iterator[str]:
    resources = tabled(instance)
    yield from ("RESOURCEAVAILABILITIES:", labels(resources), columns(5, amounts(resources)), RULE)
