"""New ids for the parts of a plan, for formats that number them."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import Any

from .....engine.model.wording import enumerate_some
from .draft import PlanDraft


def is_number(name: str) -> bool:
    return re.fullmatch(r"[1-9][0-9]{0,8}", name) is not None


def numbers_for(records: Sequence[Any], free: Collection[str] = ()) -> dict[str, str]:
    """A number for each record's id.

    If all ids are numbers of up to nine digits they stay, and otherwise all count from 1. An id that is `free` does not
    force that renumbering: if it is not a number, it gets an unused one.
    """
    ids = [record.id for record in records]
    numbers = set(filter(is_number, ids))
    if not all(name in numbers or name in free for name in ids):
        return {name: str(number) for number, name in enumerate(ids, 1)}
    fresh = count(max(map(int, numbers), default=0) + 1)
    return {name: name if name in numbers else str(next(fresh)) for name in ids}


def _changes(draft: PlanDraft, noun: str, new: Mapping[str, str]) -> bool:
    """Whether any id changes. If so, and there is a `noun`, a note lists the changes."""
    changes = [f"{old} to {number}" for old, number in new.items() if old != number]
    if changes and noun:
        draft.notes.append(f"{noun} were renumbered: {enumerate_some(changes, 6)}")
    return bool(changes)


def rename_tasks(draft: PlanDraft, new: Mapping[str, str], noun: str = "activities") -> None:
    """Give the tasks their `new` ids. A note lists the renumbered activities, unless `noun` is empty."""
    _changes(
        draft, noun, {task.id: new[task.id] for task in draft.original.tasks if task.id in new and not task.summary}
    )
    if _changes(draft, "", new):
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
        draft.change_each(
            "calendars", lambda calendar: calendar._replace(id=new[calendar.id], base=new.get(calendar.base))
        )
        for part in ("tasks", "resources"):
            draft.change_each(part, lambda row: row._replace(calendar=new.get(row.calendar)))
