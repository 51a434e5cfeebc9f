"""An instance on its way into a format."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ...engine.model import Activity, Instance, Mode
from ...engine.model.instance import amend
from ...engine.model.normal_form import normal_mode
from ...engine.model.wording import some
from ...parsers.decks.fortran.statements import Layout


class Draft:
    """An instance that is changed step by step until a format can hold it, with a record of the changes.

    `notes` tell of exact translations, and of dropped data that constrains no schedule. `losses` tell of all other
    changes, which need the user's consent.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.notes: list[str] = []
        self.losses: list[str] = list(instance.unread)

    def change(self, **parts: Any) -> None:
        self.instance = amend(self.instance, **parts)

    def change_each(self, part: str, change: Callable[[Any], Any]) -> list[str]:
        """Change each activity, resource or project, and return the ids of those that came out different."""
        before = getattr(self.instance, part)
        after = tuple(map(change, before))
        changed = [old.id for old, new in zip(before, after) if old is not new and old != new]
        if changed:
            self.change(**{part: after})
        return changed

    def change_modes(self, change: Callable[[Activity, Mode], Mode]) -> list[str]:
        return self.change_each(
            "activities", lambda a: a._replace(modes=tuple(normal_mode(change(a, mode)) for mode in a.modes))
        )

    def lose(self, what: str, noun: str, ids: Iterable[str]) -> None:
        """Record a loss such as "the names of activities 1 and 2", unless there are no `ids`."""
        if ids := list(ids):
            self.losses.append(f"{what} of {some(noun, ids)}")


class Target(NamedTuple):
    """How to write a card deck: its `layout`, and whether the resource cards go `apart`, in a file of their own."""

    layout: Callable[[], Layout]
    apart: bool = False


class Output(NamedTuple):
    """`text` is written as UTF-8, unless it is bytes already."""

    text: str | bytes
    resource_deck: str | None = None
