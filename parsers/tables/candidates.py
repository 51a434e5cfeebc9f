"""A table of candidate projects: each row names a project file, and gives what the project earns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from ...engine.model import Activity, Instance, Link, ModelError, Project, ReadError, Resource
from ...engine.model.wording import enumerate_some
from ..context import Context
from ..text_tools.text import Text, quoted
from .table import Header, Row, Table, find_header

_COLUMNS = {name: name for name in ("id", "name", "file", "release", "returns", "value", "decline", "npv")}
_COLUMNS |= {"project": "id", "path": "file", "projectfile": "file", "profit": "value", "samemode": "same_mode"}
# A list of declining returns ends at this length, or once a return has fallen to this share of the first.
_MOST_RETURNS = 100_000
_LEAST_SHARE = 1e-4
# A negative decline makes the returns grow. They stop growing here.
_LARGEST_RETURN = 1e14
# The "plans/" and the ".sm" of "plans/bridge.sm".
_FOLDER_OR_SUFFIX = re.compile(r".*[/\\]|\.[^.]*$")
# Blanks, semicolons, bars, or a comma with a blank after it. A comma alone may be a decimal mark.
_BETWEEN_RETURNS = re.compile(r"[\s;|]+|,\s+")


def _header(text: Text) -> Header | None:
    def wanted(keys: set[str]) -> bool:
        names = {_COLUMNS.get(key) for key in keys}
        return "file" in names and not names.isdisjoint({"returns", "value", "npv"})

    return find_header(text, wanted)


def recognises(text: Text) -> bool:
    return _header(text) is not None


def references(text: Text) -> list[str]:
    """The paths that the table names. If it is faulty there are none, and `read` will say why."""
    try:
        header = _header(text)
        return [row["file"].text for row in Table(text.fresh(), header, _COLUMNS).rows] if header else []
    except ReadError:
        return []


def read(text: Text, context: Context) -> Instance:
    if (header := _header(text)) is None:
        text.fail(0, "expected a table of candidates, with a column file and one of returns, value and npv")
    table = Table(text, header, _COLUMNS)
    if table.others:
        text.unread.append(f"the columns {enumerate_some(map(quoted, table.others))}")
    if not table.rows:
        text.fail(header.line, "the table has no candidates")
    members = [_read_project(table, row, context) for row in table.rows]
    _refuse_mixed_units(table, members)
    text.raise_faults()
    members = _matched_by_name(members, text)
    releases = [table.whole(row.get("release"), "a release time") or 0 for row in table.rows]
    horizon = sum(max(activity.durations()) for member in members for activity in member.activities) + max(releases)
    activities: list[Activity] = []
    projects, links, groups, evening = [], [], [], []
    for row, member, release in zip(table.rows, members, releases):
        name = row["id"].text if "id" in row and row["id"].raw else _FOLDER_OR_SUFFIX.sub("", row["file"].text)
        npv = table.number(row["npv"], "an NPV") if "npv" in row else None
        title = row["name"].text if "name" in row else member.name
        projects.append(Project(name, release, title, _returns(table, row, horizon), npv))
        activities += _activities(member, name)
        links += [Link(f"{name}:{link.source}", f"{name}:{link.target}", *link[2:]) for link in member.links]
        groups += [[f"{name}:{own}" for own in group] for group in _mode_groups(table, row, member)]
        evening += [f"{name}:{own}" for own in member.evening_milestones]
    resources = list(_shared_resources(table, members, context))
    calendars = {member.calendar for member in members}
    if len(calendars) > 1:
        text.unread.append("the projects' calendars, which differ; each one's dates count from period 1")
    text.raise_faults()
    try:
        return Instance(
            resources,
            activities,
            links,
            calendar=members[0].calendar if len(calendars) == 1 else None,
            projects=projects,
            mode_groups=groups,
            evening_milestones=evening,
        )
    except ModelError as error:
        path, message = error.faults[0]
        text.fail(table.rows[int(path[1])]["file"].line if path[0] == "projects" else header.line, message)


def _read_project(table: Table, row: Row, context: Context) -> Instance:
    try:
        member = context.read_beside(row["file"].text)
    except ReadError as error:
        table.fault(row["file"], f"the project file cannot be read: {error}")
        return Instance((), ())
    table.text.warnings += [f"{row['file'].text}: {warning}" for warning in member.warnings]
    return member


def _refuse_mixed_units(table: Table, members: list[Instance]) -> None:
    dated = [(row["file"], member.calendar.unit) for row, member in zip(table.rows, members) if member.calendar]
    for file, unit in dated:
        if unit != dated[0][1]:
            table.fault(file, f"this project counts in {unit}s, but {dated[0][0].text} in {dated[0][1]}s")


def _matched_by_name(members: list[Instance], text: Text) -> list[Instance]:
    """Use the names of resources as their ids, if the files give one name different ids.

    Decks and MS Project number their resources in any order.
    """
    pairs = {(resource.id, resource.name.casefold()) for member in members for resource in member.resources}
    named = sorted(pair for pair in pairs if pair[1])
    all_named = all(len({r.name.casefold() for r in m.resources} - {""}) == len(m.resources) for m in members)
    if all_named and len({name for _, name in named}) < len(named):
        text.warnings.append("the files number their resources differently, so resources are matched by name")
        ids = {r.name.casefold(): r.name for member in reversed(members) for r in member.resources}
        return [
            _with_resource_ids(member, {r.id: ids[r.name.casefold()] for r in member.resources}) for member in members
        ]
    for shared, group in groupby(named, key=lambda pair: pair[0]):
        if len(names := [quoted(name) for _, name in group]) > 1:
            text.warnings.append(
                f"resource {shared} is shared as one, though the files call it {enumerate_some(names)}"
            )
    return members


def _with_resource_ids(member: Instance, new: dict[str, str]) -> Instance:
    def renamed(activity: Activity) -> Activity:
        modes = (mode._replace(demand={new[r]: n for r, n in mode.demand.items()}) for mode in activity.modes)
        return activity._replace(modes=tuple(modes))

    resources = [resource._replace(id=new[resource.id]) for resource in member.resources]
    return replace(member, resources=resources, activities=list(map(renamed, member.activities)), listing=None)


def _activities(member: Instance, project: str) -> Iterator[Activity]:
    """The file's own releases and deadline become dates of its activities."""
    releases: dict[str | None, int] = {own.id: own.release for own in member.projects}
    for activity in member.activities:
        limits = [limit for limit in (activity.finish_by, member.deadline) if limit is not None]
        not_before = max(activity.not_before, releases.get(activity.project, 0))
        yield activity._replace(
            id=f"{project}:{activity.id}", project=project, not_before=not_before, finish_by=min(limits, default=None)
        )


def _mode_groups(table: Table, row: Row, member: Instance) -> list[list[str]]:
    """The file's own mode groups. If same_mode is yes, all its multi-mode activities form one more."""
    answer = row["same_mode"].raw.lower() if "same_mode" in row else ""
    if answer not in ("", "yes", "no", "true", "false", "1", "0"):
        table.fault(row["same_mode"], "expected yes or no")
    groups = [list(group) for group in member.mode_groups]
    multi_mode = [activity.id for activity in member.activities if len(activity.modes) > 1]
    if multi_mode and answer in ("yes", "true", "1"):
        groups.append(multi_mode)
    return groups


def _returns(table: Table, row: Row, periods: int) -> tuple[float, ...] | None:
    """A list, or a value for period 1 that falls in each later period by an amount or by a per cent."""
    listed, value, decline = (
        row[name] if name in row and row[name].raw else None for name in ("returns", "value", "decline")
    )
    if listed and (value or decline):
        table.fault(listed, "give either a list of returns, or a value and a decline")
    if listed:
        words = _BETWEEN_RETURNS.split(listed.text.strip("[] "))
        if len(words) == 1 and (words[0].count(",") > 1 or table.header.delimiter == ","):
            words = words[0].split(",")
        return tuple(table.number(listed._replace(raw=word), "a return") or 0 for word in words)
    if value is None:
        if decline:
            table.fault(decline, "a decline needs a value to fall from")
        return None
    first = table.number(value, "a value") or 0
    fall = (table.number(decline._replace(raw=decline.raw.rstrip("% ")), "a decline") or 0) if decline else 0
    in_per_cent = decline is not None and decline.raw.endswith("%")
    returns = [first]
    while len(returns) < min(periods, _MOST_RETURNS) and returns[-1] > abs(first) * _LEAST_SHARE:
        later = first * (1 - min(100, fall) / 100) ** len(returns) if in_per_cent else first - fall * len(returns)
        returns.append(round(min(later, _LARGEST_RETURN), 4))
    return tuple(returns)


def _shared_resources(table: Table, members: list[Instance], context: Context) -> Iterator[Resource]:
    """Resources of the same id are one. Where the files disagree on its capacity, the user must give it."""
    versions: dict[str, list[Resource]] = {}
    for member in members:
        for resource in member.resources:
            versions.setdefault(resource.id, []).append(resource)
    for name, (first, *others) in versions.items():
        if any(other._replace(capacity=0, name="") != first._replace(capacity=0, name="") for other in others):
            table.text.fault(table.header.line, f"the project files disagree on what kind of resource {name} is")
        elif name not in context.capacities:
            if any(other.capacity != first.capacity for other in others):
                message = f"the files differ on {name}; give its shared capacity, as in --capacity {name}=12"
                table.text.fault(table.header.line, message)
            elif others:
                table.text.warnings.append(
                    f"the projects share resource {name}, at the capacity in their files; --capacity changes it"
                )
        yield first
