"""MISTA 2013 files: a list of PSPLIB projects, some of whose resources are shared."""

import re

from ...engine.model import Activity, Demands, Instance, Link, Links, Project, ReadError, Resource, limits
from ...engine.model.instance import assemble
from ..context import Context
from ..text_tools.numbers import Rows, check_count, first_numeric_line, signed
from ..text_tools.text import Text, leading_lines
from . import psplib

# In place of a global capacity, it says that each project has this resource for itself.
_LOCAL = -1


def _lines(text: Text, count: int) -> list[str]:
    """Up to `count` lines that are not blank, from the first numeric one on."""
    first = first_numeric_line(text)
    return [] if first is None else [line.strip() for n, line in leading_lines(text, count + 8) if n >= first][:count]


def recognises(text: Text) -> bool:
    lines = _lines(text, 4)
    return len(lines) == 4 and all(map(str.isdigit, lines[:3])) and re.search(r"[^\W\d]", lines[3]) is not None


def references(text: Text) -> list[str]:
    """The paths that the file names."""
    # After the number of projects, each has three lines, of which the last is its path. Two more lines end the file.
    return _lines(text, len(text.lines))[3:-2:3]


def read(text: Text, context: Context) -> Instance:
    rows = Rows(text)
    (count,) = rows.numbers(1, "the number of projects")
    projects: list[Project] = []
    members: list[Instance] = []
    jobs = 0
    for number in range(1, count + 1):
        (release,) = rows.numbers(1, f"the release date of project {number}")
        (length,) = rows.numbers(1, f"the critical path of project {number}")
        rows.words(f"the path of project {number}'s file")
        projects.append(Project(str(number), release, mpm_time=length))
        members.append(_read_project(text, rows.line, context))
        jobs += len(members[-1].activities)
        check_count(text, rows.line, 0, jobs, "jobs", limits.ACTIVITIES)
    (width,) = rows.numbers(1, "the number of resources")
    words = rows.words("the global capacities")
    rows.expect_length(words, width, "the global capacities")
    shared = [signed(text, rows.line, position, word, "a capacity") for position, word in enumerate(words)]
    if min(shared) < _LOCAL or not members:
        text.fail(rows.line, "expected one project or more, and capacities that are -1 (local) or more")
    columns = [resource.id for resource in members[0].resources]
    if len(columns) != width or any([r.id for r in member.resources] != columns for member in members):
        text.fail(rows.line, f"there are {width} capacities here, so every project needs the same {width} resources")
    rows.finish()
    return _combined(projects, members, shared)


def _read_project(text: Text, line: int, context: Context) -> Instance:
    path = text.lines[line].strip()
    try:
        member = context.beside(path)
    except ReadError as error:
        text.fail(line, f"the project file cannot be read: {error}")
    instance = psplib.read(member, context)
    text.warnings += [f"{path}: {warning}" for warning in member.warnings]
    if len(instance.projects) > 1 or any(project.release for project in instance.projects):
        text.fail(line, "expected a file with one project and no release date of its own")
    return instance


def _combined(projects: list[Project], members: list[Instance], shared: list[int]) -> Instance:
    """A shared resource keeps its name, R1; project 2's own is 2:R2."""
    first = zip(members[0].resources, shared)
    resources: list[Resource] = [resource._replace(capacity=level) for resource, level in first if level != _LOCAL]
    activities: list[Activity] = []
    links: list[Link] = []
    for project, member in zip(projects, members):
        prefix = f"{project.id}:"
        names = {r.id: prefix + r.id if level == _LOCAL else r.id for r, level in zip(member.resources, shared)}
        resources += [r._replace(id=names[r.id]) for r in member.resources if names[r.id] != r.id]
        for activity in member.activities:
            modes = (m._replace(demand=Demands((names[r], n) for r, n in m.demand.items())) for m in activity.modes)
            activities.append(Activity(prefix + activity.id, tuple(modes), project.id))
        links += [Link(prefix + link.source, prefix + link.target) for link in member.links]
    return assemble(
        resources=tuple(resources),
        activities=tuple(activities),
        links=Links.of(links),
        projects=tuple(projects),
    )
