"""A plan on its way into a format."""

from collections.abc import Callable, Collection
from typing import Any

from .....engine.model import ModelError
from .....engine.model.plan import Plan
from .....engine.model.plan.plan import amend_plan
from .....engine.model.wording import some
from .....engine.plans.schedule import PlanSchedule


class PlanDraft:
    """A plan that is changed step by step until a format can hold it, with a record of the changes.

    Attributes:
        plan: The plan as it stands.
        original: The plan before any change.
        notes: Messages about exact translations.
        losses: Messages about all other changes, which need the user's consent.
        renamed: The new id for each task's original id.
    """

    def __init__(self, plan: Plan, schedule: PlanSchedule | None = None) -> None:
        self.plan = self.original = plan
        self.notes: list[str] = []
        self.losses: list[str] = list(plan.unread)
        self.renamed: dict[str, str] = {}
        self._schedule = schedule

    def change(self, **parts: Any) -> None:
        if any(value != getattr(self.plan, name) for name, value in parts.items()):
            self.plan = amend_plan(self.plan, **parts)
            self._schedule = None

    def change_each(self, part: str, change: Callable[[Any], Any]) -> list[Any]:
        """Change each task, link or other record, and return the old form of those that came out different."""
        before = getattr(self.plan, part)
        after = tuple(map(change, before))
        changed = [old for old, new in zip(before, after) if old is not new and old != new]
        if changed:
            self.change(**{part: after})
        return changed

    def lose(self, what: str, noun: str, ids: Collection[str]) -> None:
        if ids:
            self.losses.append(f"{what} of {some(noun, ids)}")

    def note(self, noun: str, ids: Collection[str], sentence: str) -> None:
        """Add a note, unless there are no `ids`. They take the place of "{}" in the sentence."""
        if ids:
            self.notes.append(sentence.format(some(noun, ids)))

    def drop(self, part: str, what: str, **empty: Any) -> None:
        """Set members of each task, resource or assignment to their `empty` values.

        `what` names the loss. If it is empty, no loss is recorded.
        """
        changed = self.change_each(part, lambda record: record._replace(**empty))
        if what:
            ids = [f"{old.resource or 'none'} on {old.task}" if part == "assignments" else old.id for old in changed]
            self.lose(what, part.removesuffix("s"), ids)

    def schedule(self) -> PlanSchedule | None:
        """The dates of the plan as it now stands."""
        self._schedule = self._schedule or schedule_if_any(self.plan)
        return self._schedule

    def needed_schedule(self) -> PlanSchedule:
        """For a change that depends on the dates. Raises ModelError, which says why, if the plan has none."""
        return self.schedule() or PlanSchedule(self.plan)


def schedule_if_any(plan: Plan) -> PlanSchedule | None:
    """A plan whose links form a loop has no dates, but it can still be converted."""
    try:
        return PlanSchedule(plan)
    except ModelError:
        return None
