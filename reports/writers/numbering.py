"""Exact translations for formats that number their jobs and resources, and need a dummy source and sink."""

import re
from collections.abc import Mapping, Sequence
from itertools import count

from ...engine.model import Activity, Demands, Instance, Link, Links, Mode, Project, Resource
from ...engine.model.graph import strong_components, successor_lists
from ...engine.model.wording import counted, enumerate_some
from .draft import Draft
from .link_forms import arcs_of, on_cycles, retyped

_LETTERS = {"renewable": "R", "nonrenewable": "N", "doubly": "D", "partial": "P"}


def _note_renumbering(draft: Draft, noun: str, new: Mapping[str, str]) -> bool:
    changes = [f"{old} to {number}" for old, number in new.items() if old != number]
    if changes:
        draft.notes.append(f"{noun} were renumbered: {enumerate_some(changes, 6)}")
    return bool(changes)


def renumber_activities(draft: Draft, new: Mapping[str, str]) -> None:
    """Give the activities new ids, and put them in the order of the mapping."""
    instance = draft.instance
    by_id = {activity.id: activity for activity in instance.activities}
    if _note_renumbering(draft, "activities", new) or list(new) != list(by_id):
        links = Links.of(instance.links)
        sources, targets = (tuple(map(new.__getitem__, column)) for column in (links.sources, links.targets))
        draft.change(
            activities=tuple(by_id[old]._replace(id=number) for old, number in new.items()),
            links=Links(sources, targets, links.types, links.lags),
            mode_groups=tuple(tuple(new[member] for member in group) for group in instance.mode_groups),
            evening_milestones=frozenset(new[milestone] for milestone in instance.evening_milestones),
        )


def renumber_resources(draft: Draft, new: Mapping[str, str]) -> None:
    instance = draft.instance
    by_id = {resource.id: resource for resource in instance.resources}
    draft.change(resources=tuple(by_id[old]._replace(id=number) for old, number in new.items()))
    if _note_renumbering(draft, "resources", new):
        draft.change_modes(lambda _, mode: mode._replace(demand={new[r]: n for r, n in mode.demand.items()}))
        if instance.listing and instance.listing.reports:
            reports = tuple(report._replace(resource=new[report.resource]) for report in instance.listing.reports)
            draft.change(listing=instance.listing._replace(reports=reports))


def plain_numbers(items: Sequence[Activity] | Sequence[Resource], digits: int) -> dict[str, str]:
    """A new id for each id. They stay the same if all are numbers of at most `digits` digits, or else count from 1."""
    ids = [item.id for item in items]
    usable = all(re.fullmatch(rf"[1-9][0-9]{{0,{digits - 1}}}", name) for name in ids)
    return {name: name if usable else str(number) for number, name in enumerate(ids, 1)}


def letter_resources(draft: Draft) -> None:
    """Name the resources by their kinds and put them in that order: R1, R2, then N1, then D1, then P1."""
    new: dict[str, str] = {}
    for kind, letter in _LETTERS.items():
        of_kind = (resource for resource in draft.instance.resources if resource.kind == kind)
        new |= {resource.id: f"{letter}{number}" for number, resource in enumerate(of_kind, 1)}
    renumber_resources(draft, new)


def number_projects(draft: Draft, exempt: Sequence[str] = ()) -> None:
    """Number the projects from 1. Activities with no project go into a new last one, unless they are `exempt`."""
    instance = draft.instance
    new: dict[str | None, str] = {project.id: str(number) for number, project in enumerate(instance.projects, 1)}
    _note_renumbering(draft, "projects", {str(old): number for old, number in new.items()})
    projects = [project._replace(id=new[project.id]) for project in instance.projects]
    if not projects or any(a.project is None and a.id not in exempt for a in instance.activities):
        new[None] = str(len(projects) + 1)
        if projects:
            draft.notes.append(f"the activities that had no project became project {new[None]}")
        projects.append(Project(new[None]))

    def assigned(activity: Activity) -> Activity:
        project = None if activity.id in exempt else new[activity.project]
        return activity if project == activity.project else activity._replace(project=project)

    draft.change(projects=tuple(projects), activities=tuple(map(assigned, instance.activities)))


def is_dummy(activity: Activity) -> bool:
    return activity.modes == (Mode(0, Demands()),) and not activity.not_before and activity.finish_by is None


def in_link_order(instance: Instance) -> list[Activity]:
    """Predecessors first, which most tools take for granted. An order that is already so is kept."""
    arcs = arcs_of(instance)
    if all(source < target for source, target in arcs):
        return list(instance.activities)
    components = strong_components(successor_lists(len(instance.activities), arcs))
    return [instance.activities[node] for members in components for node in sorted(members)]


def add_source_and_sink(draft: Draft, members: Sequence[Activity], project: str | None = None) -> list[str]:
    """Put a source before the members and a sink after them, unless they have them. Return all ids in order.

    Other tools take the sink's start for the makespan, so every finish must lead to it.
    """
    instance = draft.instance
    ids = [activity.id for activity in members]
    inside = set(ids)
    has_predecessor, has_successor = set(), set()
    start_is_bounded = set()  # members that cannot start before another member starts, so need no link from the source
    finish_is_bounded = set()  # members that must finish before another member starts, so need no link to the sink
    for start, finish, cyclic in zip(retyped(instance, "SS"), retyped(instance, "FS"), on_cycles(instance)):
        has_predecessor.add(start.target)
        has_successor.add(start.source)
        if not cyclic and start.source in inside and start.target in inside:
            if start.least_lag >= 0:
                start_is_bounded.add(start.target)
            if finish.least_lag >= 0:
                finish_is_bounded.add(start.source)
    taken = {activity.id for activity in instance.activities}
    added = []

    def dummy(role: str, candidates: Sequence[Activity], linked: set[str]) -> str:
        """The id of a candidate that can serve as the source or sink, or else of a new dummy."""
        for activity in candidates:
            if is_dummy(activity) and activity.id not in linked and activity.project == project:
                ids.remove(activity.id)
                return activity.id
        names = (f"({role}{number or ''})" for number in count())
        name = next(name for name in names if name not in taken)
        added.append(Activity(name, (Mode(0),), project))
        return name

    source = dummy("source", members[:1], has_predecessor)
    sink = dummy("sink", members[-1:] if len(members) > 1 else [], has_successor)
    links = [Link(source, member) for member in ids if member not in start_is_bounded]
    links += [Link(member, sink) for member in ids or [source] if member not in finish_is_bounded]
    if added or links:
        draft.notes.append(
            f"added {counted(len(added), 'dummy', 'dummies')} and {counted(len(links), 'link')} to frame the jobs"
        )
        draft.change(activities=(*instance.activities, *added), links=Links.of([*instance.links, *links]))
    return [source, *ids, sink]


def is_framed(activities: Sequence[Activity], ids: Sequence[str]) -> bool:
    """Whether the jobs are numbered and framed as the format wants, so that they can stay as they are."""
    numbered = [activity.id for activity in activities] == list(ids)
    return numbered and len(activities) > 1 and is_dummy(activities[0]) and is_dummy(activities[-1])


def number_jobs(draft: Draft, first: int) -> None:
    """One source, the jobs project by project, and one sink, numbered from `first`."""
    instance = draft.instance
    activities = instance.activities
    rank = {project.id: number for number, project in enumerate(instance.projects)}

    def by_project(activity: Activity) -> int:
        return rank.get(activity.project or "", len(rank))

    if is_framed(activities, [str(number) for number in range(first, first + len(activities))]):
        ranks = [by_project(activity) for activity in activities[1:-1]]
        if ranks == sorted(ranks) and activities[0].project is None and activities[-1].project is None:
            return
    members = in_link_order(instance)
    source, *inner, sink = add_source_and_sink(draft, members)
    by_id = {activity.id: activity for activity in members}
    order = [source, *sorted(inner, key=lambda name: by_project(by_id[name])), sink]
    renumber_activities(draft, {name: str(number) for number, name in enumerate(order, first)})


def successors(instance: Instance) -> dict[str, list[str]]:
    links = Links.of(instance.links)
    following: dict[str, list[str]] = {activity.id: [] for activity in instance.activities}
    for source, target in zip(links.sources, links.targets):
        following[source].append(target)
    return following
