"""MPLIB files: several projects on shared resources, with successors written project:job."""

import re

from ...engine.model import Instance, Mode, Project, limits
from ...engine.model.instance import assemble
from ..context import Context
from ..text_tools.numbers import Rows, check_count, first_numeric_line, wholes
from ..text_tools.text import Text, quoted
from .jobs import activities_from, links_from, mode_from, resource_ids, resources_from


def recognises(text: Text) -> bool:
    first = first_numeric_line(text)
    if first is None or len(text.lines[first].split()) != 1:
        return False
    return any(re.search(r"\d:\d", line) for line in text.lines[first:] if ":" in line)


def read(text: Text, context: Context) -> Instance:
    rows = Rows(text)
    (count,) = rows.numbers(1, "the number of projects")
    (width,) = rows.numbers(1, "the number of resources")
    check_count(text, rows.line, 0, width, "resources", limits.RESOURCES)
    resources = resource_ids(width)
    capacities = rows.numbers(width, "the capacities")
    projects: list[Project] = []
    ids: list[str] = []
    owners: list[str] = []
    modes: list[tuple[Mode, ...]] = []
    listed: list[tuple[int, list[str]]] = []
    for project in map(str, range(1, count + 1)):
        size, release = rows.numbers(2, f"project {project}: its number of jobs and its release date")
        check_count(text, rows.line, 0, len(ids) + size, "jobs", limits.ACTIVITIES)
        projects.append(Project(project, release))
        flags = rows.numbers(width, f"the resources that project {project} uses")
        if max(flags, default=0) > 1:
            text.fail(rows.line, f"expected 1 or 0 for each resource, to say whether project {project} uses it")
        for job in range(1, size + 1):
            words = rows.words(f"job {project}:{job}")
            values = wholes(text, rows.line, words[: width + 2])
            # A duration, a request for each resource, the number of successors, and then the successors.
            successor_count = values[-1] if len(values) > width + 1 else 0
            rows.expect_length(words, width + 2 + successor_count, f"job {project}:{job}")
            ids.append(f"{project}:{job}")
            owners.append(project)
            modes.append((mode_from(resources, values[0], values[1:-1]),))
            listed.append((rows.line, words[width + 2 :]))
    rows.finish()
    numbers = {name: number for number, name in enumerate(ids, 1)}
    for line, names in listed:
        for position, name in enumerate(names, width + 2):
            if name not in numbers:
                text.word_fault(line, position, f"expected a successor as project:job, but there is no {quoted(name)}")
    text.raise_faults()
    successors = [[numbers[name] for name in names] for _, names in listed]
    return assemble(
        resources=resources_from(resources, capacities),
        activities=activities_from(ids, modes, owners),
        links=links_from(text, ids, successors, lambda job, nth: (listed[job][0], width + 2 + nth)),
        projects=tuple(projects),
    )
