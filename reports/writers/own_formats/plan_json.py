"""Version 2 of punchplan's JSON, which carries all of a plan. Values at their defaults are left out."""

from datetime import date, datetime
from typing import Any

from ....engine.model.plan import Plan
from ....parsers.own_formats.plan_json import STORED_FIELDS, VERSION
from ...text import iso_moment, json_document, json_text
from ..plans.fitting.draft import PlanDraft


def write(draft: PlanDraft) -> str:
    return json_document(_members(draft.plan))


def one_line(plan: Plan) -> str:
    return json_text(_members(plan)) + "\n"


def _members(plan: Plan) -> dict[str, object]:
    members: dict[str, object] = {"format": "punchplan", "version": VERSION}
    for member in STORED_FIELDS:
        if (value := getattr(plan, member.name)) != member.default and value != {}:
            members[member.name] = _plain(value)
    return members


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        if not hasattr(value, "_fields"):
            return [_plain(item) for item in value]
        record: Any = value
        defaults = record._field_defaults
        members = zip(record._fields, record)
        return {name: _plain(member) for name, member in members if name not in defaults or member != defaults[name]}
    if isinstance(value, datetime):
        return iso_moment(value, exact=True)
    return value.isoformat() if isinstance(value, date) else value
