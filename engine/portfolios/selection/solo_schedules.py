"""Each plan's best schedule on its own. New portfolios are put together from these."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ...scheduling.modes import ModeChooser
from ..pool import Pool
from .grid import Entry, Plan
from .profits import Profits

_MOST_FIRST_CHOICES = 12


class State(NamedTuple):
    """Each entry's keys are its starts. `worth` is the profit, less a little for work that ends late."""

    entries: Sequence[Entry]
    finishes: Sequence[int]
    worth: float


class SoloSchedules:
    """`untried` lists the (project, choice of modes) that are yet to be scheduled alone."""

    def __init__(self, pool: Pool, profits: Profits, random: Random) -> None:
        self.pool, self.profits, self.random = pool, profits, random
        self.untried = self._first_choices()
        self._alone: dict[tuple[int, tuple[int, ...]], State] = {}
        self._ranked: list[State] = []

    def _first_choices(self) -> list[tuple[int, tuple[int, ...]]]:
        """Each project's modes if they are few, and else a few draws; the most promising project last."""
        choices = []
        for project in sorted(range(len(self.pool.parts)), key=self.profits.potentials.__getitem__):
            part = self.pool.parts[project]
            counts = [len(part.options[team[0]]) for team in part.teams]
            if sum(count > 1 for count in counts) <= 1 and max(counts) <= _MOST_FIRST_CHOICES:
                own = [tuple(min(index, count - 1) for count in counts) for index in range(max(counts))]
            else:
                chooser = ModeChooser(part, self.random)
                own = [tuple(draw) for haste in (0, 0.5, 1) if (draw := chooser.draw(haste, 0, bool)) is not None]
            choices += [(project, choice) for choice in dict.fromkeys(own)]
        return choices

    def alone(self, plan: Plan) -> State | None:
        return self._alone.get(plan[:2])

    def with_finishes(self) -> list[tuple[Entry, int]]:
        return [(state.entries[0], state.finishes[0]) for state in self._alone.values()]

    def keep(self, state: State) -> None:
        key = state.entries[0].plan[:2]
        if key not in self._alone or state.worth >= self._alone[key].worth:
            self._alone[key] = state
            self._ranked = []

    def promising(self, taken: Sequence[Entry] = ()) -> Entry | None:
        """A plan of a project that is not taken, the likelier the more it earns alone."""
        self._ranked = self._ranked or sorted(self._alone.values(), key=lambda state: -state.worth)
        projects = {entry.plan.project for entry in taken}
        free = [state.entries[0] for state in self._ranked if state.entries[0].plan.project not in projects]
        return free[int((len(free) + 1) ** self.random.random()) - 1] if free else None
