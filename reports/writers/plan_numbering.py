"""New ids for the parts of a plan, for formats that number them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...engine.model.wording import enumerate_some
from .plan_draft import PlanDraft


def numbers_for(records: Sequence[Any]) -> dict[str, str]:
    """Ids stay if all are numbers of up to nine digits, and else count from 1."""
    ids = [record.id for record in records]
    usable = all(re.fullmatch(r"[1-9][0-9]{0,8}", name) for name in ids)
    return {name: name if usable else str(number) for number, name in enumerate(ids, 1)}


def _changes(draft: PlanDraft, noun: str, new: Mapping[str, str]) -> bool:
    changes = [f"{old} to {number}" for old, number in new.items() if old != number]
    if changes and noun:
        draft.notes.append(f"{noun} were renumbered: {enumerate_some(changes, 6)}")
    return bool(changes)


def rename_tasks(draft: PlanDraft, new: Mapping[str, str]) -> None:
    if _changes(draft, "activities", new):
        earlier = draft.renamed or {name: name for name in new}
        draft.renamed = {first: new[name] for first, name in earlier.items() if name in new}
        draft.change_each("tasks", lambda task: task._replace(id=new[task.id], parent=new.get(task.parent)))
        draft.change_each("links", lambda link: link._replace(source=new[link.source], target=new[link.target]))
        draft.change_each("assignments", lambda assignment: assignment._replace(task=new[assignment.task]))


def rename_resources(draft: PlanDraft, new: Mapping[str, str]) -> None:
    if _changes(draft, "resources", new):
        draft.change_each("resources", lambda resource: resource._replace(id=new[resource.id]))
        for part in ("assignments", "project_assignments"):
            draft.change_each(part, lambda assignment: assignment._replace(resource=new.get(assignment.resource)))


def rename_calendars(draft: PlanDraft, new: Mapping[str, str]) -> None:
    """A planner knows calendars by name, so this needs no note."""
    if _changes(draft, "", new):
        draft.change(calendar=new[draft.plan.calendar])
        draft.change_each("calendars", lambda own: own._replace(id=new[own.id], base=new.get(own.base)))
        for part in ("tasks", "resources"):
            draft.change_each(part, lambda row: row._replace(calendar=new.get(row.calendar)))
