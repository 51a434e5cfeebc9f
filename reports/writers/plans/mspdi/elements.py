"""Records as XML, with their elements in the order of the schema."""

from collections.abc import Mapping
from datetime import datetime
from html import escape as escape_markup
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from .....engine.model.plan import Kept
from .....engine.model.plan.user_data import computed_part
from .....parsers.plans.mspdi import codes
from .....parsers.plans.mspdi.schema import ELEMENTS, KEPT_ELEMENTS
from .....parsers.tables.escapes import escape, escape_lines

Children = list[tuple[str, Any]]
"""Each child's name and value. A value is more children, a plain value, or None for no element."""

_PLACES = {kind: {name: place for place, name in enumerate(names)} for kind, names in ELEMENTS.items()}


class Verbatim(str):
    """Text that is already escaped as its element needs."""


def children(**values: Any) -> Children:
    return list(values.items())


def record(kind: str, kept: Kept, values: Mapping[str, Any], defaults: Mapping[str, Any] | None = None) -> Children:
    """The children of a record of this `kind`, in the order of the schema.

    The `values` override what was `kept`, which overrides the `defaults`. A tuple gives an element for each item.
    """
    members = {**(defaults or {}), **_kept_members(kind, kept), **_kept_members(kind, computed_part(kept))}
    members.update((name, value) for name, value in values.items() if value is not None)
    ordered: Children = []
    places = _PLACES[kind]
    for name in sorted(members.keys() & places.keys(), key=places.__getitem__):
        value = members[name]
        if isinstance(value, tuple):
            ordered += [(name, item) for item in value]
        elif value is not None:
            ordered.append((name, value))
    return ordered


def _kept_members(kind: str, kept: Kept) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, value in kept.items():
        own_kind = KEPT_ELEMENTS[kind].get(name)
        if own_kind in ELEMENTS and isinstance(value, tuple):
            members[name] = tuple(record(own_kind, inner, {}, _required(own_kind, inner)) for inner in value)
        elif own_kind and isinstance(value, str):
            members[name] = value
    return members


def _required(kind: str, kept: Kept) -> dict[str, str]:
    """The schema demands a GUID of an outline code, which files from before 2007 do not give."""
    return {"Guid": str(uuid5(NAMESPACE_OID, str(kept.get("FieldID")))).upper()} if kind == "OutlineCode" else {}


def add_lines(lines: list[str], members: Children, depth: int) -> None:
    indent = " " * depth
    for name, value in members:
        if isinstance(value, list):
            lines.append(f"{indent}<{name}>")
            add_lines(lines, value, depth + 1)
            lines.append(f"{indent}</{name}>")
        elif value is not None:
            lines.append(f"{indent}<{name}>{_spelled(value)}</{name}>")


def _spelled(value: object) -> str:
    if isinstance(value, str):
        if value.isalnum():
            return value
        return escape_markup(value if isinstance(value, Verbatim) else escape(value), quote=False).replace(
            "\r", "&#13;"
        )
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, float):
        return f"{value:.10f}".rstrip("0").removesuffix(".")
    return str(int(value) if isinstance(value, bool) else value)


def notes(text: str) -> Verbatim | None:
    return Verbatim(escape_lines(text)) if text else None


def details(own: Mapping[str, str], names: Mapping[str, str]) -> dict[str, str]:
    """The details under MS Project's element names. `names` maps those to ours."""
    return {theirs: own[ours] for theirs, ours in names.items() if ours in own}


def duration(minutes: float | None) -> Verbatim | None:
    if minutes is None:
        return None
    whole_minutes, seconds = divmod(abs(round(minutes * 60)), 60)
    return Verbatim(f"{'-' if minutes < 0 else ''}PT{whole_minutes // 60}H{whole_minutes % 60}M{seconds}S")


def tenths(minutes: float) -> int:
    return round(minutes * codes.TENTHS_A_MINUTE)


def code_of(meanings: Mapping[int, object], meaning: object) -> int:
    return next(code for code, candidate in meanings.items() if candidate == meaning)
