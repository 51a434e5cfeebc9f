"""Version 1 of punchplan's JSON, which holds an instance. This checks the shape, and the model the values."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, TypeVar

from ...engine.model import (
    Activity,
    Calendar,
    Instance,
    Link,
    ListingOptions,
    Mode,
    ModelError,
    ProgenHeader,
    Project,
    ReadError,
    Report,
    Resource,
    Selection,
    limits,
)
from ...engine.model.normal_form import levels_from_steps
from ...engine.model.plan import Plan
from ...engine.model.value_checks import Path
from ...engine.model.wording import suggestion
from ..context import Context
from ..text_tools.text import Text
from .json_text import Locator, Repeated, load

VERSION = 1
_REQUIRED = ("format", "version", "resources", "activities")
_OPTIONAL = (
    "name",
    "calendar",
    "deadline",
    "projects",
    "selection",
    "links",
    "mode_groups",
    "evening_milestones",
    "progen",
    "listing",
)

Item = TypeVar("Item")
# How JSON begins: a brace before a quote or its closing brace, or a square bracket before another bracket or a brace.
_JSON_START = re.compile(r"\s*(\{\s*[\"}']|\[\s*[\[{\]])")


def recognises(text: Text) -> bool:
    return not text.head.startswith("<") and _JSON_START.match(text.content) is not None


def read(text: Text, context: Context) -> Instance | Plan:
    document = load(text)
    if isinstance(document, dict) and document.get("format") == "punchplan" and document.get("version") == 2:
        from .plan_json import read_plan

        return read_plan(text, document)
    reader = _Reader(text)
    parts = reader.parts(document)
    if reader.complete:
        try:
            instance = Instance(**parts)
        except ModelError as error:
            for fault in error.faults:
                reader.locator.fault(*fault)
        else:
            for index, name in enumerate(parts.get("evening_milestones", ())):
                if name not in instance.evening_milestones:
                    message = "expected the id of an activity with an imposed start and no duration"
                    reader.locator.fault(("evening_milestones", index), message)
    text.raise_faults()
    return instance


class _Reader:
    """Turns a JSON document into the arguments of `Instance`.

    `complete` turns false when a part could not be built. The model is then not asked, because its faults would only
    follow from that one.
    """

    def __init__(self, text: Text) -> None:
        self.text = text
        self.locator = Locator(text)
        self.complete = True

    def parts(self, document: Any) -> dict[str, Any]:
        if not isinstance(document, dict) or document.get("format") != "punchplan":
            result = isinstance(document, dict) and "source" in document
            what = "a result, not an instance" if result else "not a punchplan instance"
            self.locator.fault(("format",), f'this JSON is {what}: expected "format": "punchplan"')
        elif (version := document.get("version", VERSION)) != VERSION or type(version) is not int:
            self.locator.fault(("version",), 'this release reads "version": 1 and 2; a later one may read this')
        self.text.raise_faults()
        parts = self.members((), document, _REQUIRED, _OPTIONAL)
        for key, most in (("activities", limits.ACTIVITIES), ("resources", limits.RESOURCES)):
            if isinstance(parts[key], list) and len(parts[key]) > most:
                raise ReadError(f"{self.text.name}: {len(parts[key]):,} {key} are beyond the limit of {most:,}")
        if not self.complete:
            self.text.raise_faults()
        del parts["format"], parts["version"]
        lists: dict[str, Callable[[Path, Any], Any]] = {
            "resources": self.resource,
            "projects": lambda path, value: self.record(path, value, Project, "id"),
            "activities": self.activity,
            "links": self.link,
            "mode_groups": lambda path, value: value,
        }
        singles: dict[str, Callable[[Path, Any], Any]] = {
            "calendar": self.calendar,
            "selection": lambda path, value: self.record(path, value, Selection),
            "progen": lambda path, value: self.record(path, value, ProgenHeader),
            "listing": self.listing,
        }
        for key in parts:
            if key in lists:
                parts[key] = self.each((key,), parts[key], lists[key])
            elif key in singles:
                parts[key] = singles[key]((key,), parts[key])
        return parts

    def broken(self, path: Path, message: str) -> None:
        self.complete = False
        self.locator.fault(path, message)

    def members(self, path: Path, value: Any, required: Sequence[str], optional: Sequence[str]) -> dict[str, Any]:
        """An object's known members. A null stands for an absent one."""
        members = dict.fromkeys(required)
        if not isinstance(value, dict):
            self.broken(path, "expected an object, in braces")
            return members
        self.refuse_repeats(path, value)
        for key, member in value.items():
            if key not in optional and key not in required:
                known = [*required, *(name for name in optional if name not in required)]
                hint = suggestion(key, known) or f"; expected one of {', '.join(known)}"
                self.locator.fault((*path, key), f'unknown key "{key[:40]}"{hint}', at_key=True)
            elif member is not None:
                members[key] = member
        for key in required:
            if members[key] is None:
                self.broken(path, f'"{key}" is missing here')
        return members

    def refuse_repeats(self, path: Path, value: Any) -> None:
        if isinstance(value, Repeated):
            self.locator.fault((*path, value.key), f'the key "{value.key[:40]}" is given twice', at_key=True)

    def record(self, path: Path, value: Any, kind: Any, *required: str) -> Any:
        return kind(**self.members(path, value, required, kind._fields))

    def each(self, path: Path, values: Any, build: Callable[[Path, Any], Item]) -> tuple[Item, ...]:
        if not isinstance(values, list):
            if values is not None:
                self.broken(path, f'"{path[-1]}" must be a list, in square brackets')
            return ()
        return tuple([build((*path, index), value) for index, value in enumerate(values)])

    def resource(self, path: Path, value: Any) -> Resource:
        """A capacity may also be an object, from each level's first period to that level."""
        resource: Resource = self.record(path, value, Resource, "id", "capacity")
        by_period: Any = resource.capacity
        if not isinstance(by_period, dict):
            return resource
        self.refuse_repeats((*path, "capacity"), by_period)
        for period, level in by_period.items():
            if not re.fullmatch("[1-9][0-9]{0,8}", period) or int(period) > limits.PERIODS or type(level) is not int:
                message = f'expected first periods up to {limits.PERIODS:,} and their levels, as in {{"1": 6, "9": 3}}'
                self.broken((*path, "capacity"), message)
                return resource
        return resource._replace(
            capacity=levels_from_steps(sorted((int(at), level) for at, level in by_period.items()))
        )

    def activity(self, path: Path, value: Any) -> Activity:
        members = self.members(path, value, ("id", "modes"), Activity._fields)
        members["modes"] = self.each((*path, "modes"), members["modes"], self.mode)
        return Activity(**members)

    def mode(self, path: Path, value: Any) -> Mode:
        mode: Mode = self.record(path, value, Mode)
        self.refuse_repeats((*path, "demand"), mode.demand)
        return mode

    def link(self, path: Path, value: Any) -> Link:
        members = self.members(path, value, ("from", "to"), ("type", "lag"))
        return Link(members["from"], members["to"], members.get("type", "FS"), members.get("lag", 0))

    def calendar(self, path: Path, value: Any) -> Calendar:
        members = self.members(path, value, ("start",), Calendar._fields)
        members["start"] = _as_date(path, members["start"])
        members["holidays"] = self.each((*path, "holidays"), members.get("holidays"), _as_date)
        return Calendar(**members)

    def listing(self, path: Path, value: Any) -> ListingOptions:
        members = self.members(path, value, (), ListingOptions._fields)
        if "prints" in members:
            members["prints"] = self.each((*path, "prints"), members["prints"], lambda _, name: name)
        if "reports" in members:
            members["reports"] = self.each(
                (*path, "reports"),
                members["reports"],
                lambda at, one: self.record(at, one, Report, "resource"),
            )
        return ListingOptions(**members)


def _as_date(path: Path, value: Any) -> Any:
    with suppress(TypeError, ValueError):  # The model says what a date must be.
        return date.fromisoformat(value)
    return value
