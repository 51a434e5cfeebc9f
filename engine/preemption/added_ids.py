"""Ids for the activities and resources that preemption adds to an instance."""

import re
from functools import cached_property

from ..model import Activity, Instance, Project, Resource


class AddedIds:
    """Makes ids that the instance does not have, and remembers what each stands for.

    `originals` gives, for each added id, the user's id of the activity or resource that it was added for.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.originals: dict[str, str] = {}

    @cached_property
    def _prefix(self) -> str:
        """Text that is in none of the user's ids and names, so that an added id can be told from them in a message."""
        instance = self._instance
        named: list[Activity | Resource | Project] = [*instance.activities, *instance.resources, *instance.projects]
        all_text = " ".join(f"{own.id} {own.name}" for own in named)
        attempt = 1
        while f"<added {attempt}." in all_text:
            attempt += 1
        return f"<added {attempt}."

    def new(self, original: str) -> str:
        """A new id, such as "<added 1.17>". The `original` may itself be an added id."""
        added = f"{self._prefix}{len(self.originals)}>"
        self.originals[added] = self.originals.get(original, original)
        return added

    def in_users_words(self, message: str) -> str:
        """The message with each added id replaced by its original."""
        if not self.originals:
            return message
        added_id = re.escape(self._prefix) + r"\d+>"
        return re.sub(added_id, lambda found: self.originals.get(found[0], found[0]), message)
