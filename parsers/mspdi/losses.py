"""What the model has no place for, gathered so that each kind is named once."""

from collections import defaultdict

from ...engine.model.wording import counted, enumerate_some
from .elements import Element


class Losses:
    def __init__(self) -> None:
        self._ids: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def add(self, what: str, element: Element) -> None:
        self._ids[what, element.name.lower()][element.string("UID")] = None

    def in_words(self) -> list[str]:
        return [
            f"{what} of {counted(len(ids), noun)} (UID {enumerate_some(ids, 5)})"
            for (what, noun), ids in self._ids.items()
        ]
