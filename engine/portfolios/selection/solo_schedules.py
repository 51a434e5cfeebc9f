"""Each mode assignment's best schedule on its own. New portfolios are put together from these."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from ...scheduling.modes import ModeChooser
from ..pool import Pool
from .grid import Entry, ModeAssignment
from .profits import Profits

# More first choices of modes give a better start, and delay the search over portfolios.
_MOST_FIRST_CHOICES = 12
_DURATION_WEIGHTS = (0, 0.5, 1)  # for drawn modes: 0 seeks the least work, and 1 the shortest durations


class State(NamedTuple):
    """A scheduled portfolio, whose keys are its starts. `score` is the profit, less a little for late work."""

    entries: Sequence[Entry]
    finishes: Sequence[int]
    score: float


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
            counts = [len(part.options[group[0]]) for group in part.mode_groups]
            if sum(count > 1 for count in counts) <= 1 and max(counts) <= _MOST_FIRST_CHOICES:
                own = [tuple(min(index, count - 1) for count in counts) for index in range(max(counts))]
            else:
                chooser = ModeChooser(part, self.random)
                draws = [chooser.draw(weight, 0, lambda: False) for weight in _DURATION_WEIGHTS]
                own = [tuple(draw) for draw in draws if draw is not None]
            choices += [(project, choice) for choice in dict.fromkeys(own)]
        return choices

    def alone(self, assignment: ModeAssignment) -> State | None:
        return self._alone.get(assignment.key)

    def with_finishes(self) -> list[tuple[Entry, int]]:
        return [(state.entries[0], state.finishes[0]) for state in self._alone.values()]

    def keep(self, state: State) -> None:
        """Store a state of one project, unless a better one is known for the same modes."""
        key = state.entries[0].assignment.key
        if key not in self._alone or state.score >= self._alone[key].score:
            self._alone[key] = state
            self._ranked = []

    def promising(self, taken: Sequence[Entry] = ()) -> Entry | None:
        """A mode assignment of a project that is not taken, the likelier the more it earns alone."""
        self._ranked = self._ranked or sorted(self._alone.values(), key=lambda state: -state.score)
        projects = {entry.assignment.project for entry in taken}
        free = [state.entries[0] for state in self._ranked if state.entries[0].assignment.project not in projects]
        if not free:
            return None
        # A log-uniform rank: the first is as likely as the next two together, and as the four after those.
        return free[int((len(free) + 1) ** self.random.random()) - 1]
