"""MPLIB files, where each project has a source and a sink of its own."""

from collections import defaultdict
from collections.abc import Sequence

from ....engine.model import Activity, Links
from ..draft import Draft, Output, Target
from ..numbering import (
    add_source_and_sink,
    in_link_order,
    is_dummy,
    is_framed,
    letter_resources,
    number_projects,
    renumber_activities,
    successors,
)
from .rows import amounts, as_output, columns, demands

CARRIES = ("projects and releases",)


def write(draft: Draft, target: Target) -> Output:
    letter_resources(draft)
    _drop_shared_dummies(draft)
    if len(projects := draft.instance.projects) == 1:
        draft.change_each("activities", lambda a: a._replace(project=projects[0].id) if is_dummy(a) else a)
    number_projects(draft)
    _number_jobs(draft)
    instance = draft.instance
    resources, following, members = instance.resources, successors(instance), _by_project(instance.activities)
    lines = [
        columns(4, [len(instance.projects)]),
        columns(4, [len(resources)]),
        columns(6, amounts(resources)),
    ]
    for project in instance.projects:
        jobs = members[project.id]
        used = [int(any(resource.id in job.modes[0].demand for job in jobs)) for resource in resources]
        lines += ["", columns(4, [len(jobs)]) + columns(5, [project.release]), columns(4, used), ""]
        for job in jobs:
            mode, after = job.modes[0], following[job.id]
            lines.append(" ".join([columns(4, [mode.duration, *demands(mode, resources), len(after)]), *after]))
    return as_output(lines)


def _by_project(activities: Sequence[Activity]) -> dict[str | None, list[Activity]]:
    members: dict[str | None, list[Activity]] = defaultdict(list)
    for activity in activities:
        members[activity.project].append(activity)
    return members


def _drop_shared_dummies(draft: Draft) -> None:
    instance = draft.instance
    links = Links.of(instance.links)
    between = set(links.sources) & set(links.targets)
    shared = {a.id for a in instance.activities if a.project is None and is_dummy(a) and a.id not in between}
    if shared and any(project.release or len(instance.projects) > 1 for project in instance.projects):
        draft.notes.append("the source and sink that the projects shared gave way to each project's own")
        draft.change(
            activities=tuple(activity for activity in instance.activities if activity.id not in shared),
            links=Links.of(link for link in links if shared.isdisjoint((link.source, link.target))),
        )


def _number_jobs(draft: Draft) -> None:
    given, ordered = _by_project(draft.instance.activities), _by_project(in_link_order(draft.instance))
    new: dict[str, str] = {}
    for project in draft.instance.projects:
        ids = [job.id for job in given[project.id]]
        if not is_framed(given[project.id], [f"{project.id}:{number}" for number in range(1, len(ids) + 1)]):
            ids = add_source_and_sink(draft, ordered[project.id], project.id)
        new |= {old: f"{project.id}:{number}" for number, old in enumerate(ids, 1)}
    renumber_activities(draft, new)
