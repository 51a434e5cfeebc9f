"""The annealing's random changes to a portfolio. Each alters a list of entries in place."""

from collections.abc import Callable

from .grid import Entry, Grid
from .solo_schedules import SoloSchedules

# The sizes of the moves, all by judgement. A larger move escapes further, and is accepted less often.
_MOST_SHIFTED = 3  # activities in one move
_SHIFT_REACH = 2  # in durations of the project's longest activity
_WINDOW_REACH = (0.5, 3)  # least and most, in the same unit
_NUDGE_CHANCE = 0.5  # shift a project a little; otherwise put it near another
_NUDGE_REACH = 0.5  # in lengths of the project
_MOST_MODE_CHANGES = 2
_REPLACE_BELOW, _BESIDE_BELOW = 0.5, 0.7  # bounds on one draw for a new project; above both it goes last
_MOST_OVERLAP = 0.5  # of an inserted project's length with its neighbours
_MOST_FINISHES_COMPARED = 12  # when a project is held back


class Moves:
    """`_weights` says how often each move is drawn. A move that cannot help in this pool has a weight of 0."""

    def __init__(self, grid: Grid, solo_schedules: SoloSchedules) -> None:
        self.grid, self.solo_schedules = grid, solo_schedules
        self.pool, self.profits, self.random = grid.pool, solo_schedules.profits, solo_schedules.random
        self._weights: dict[Callable[[list[Entry]], None], int] = {
            self._shift_activities: 8,
            self._perturb_window: 4,
            self._shift_project: 3,
            self._change_mode: 0 if all(part.single_mode for part in self.pool.parts) else 3,
            self._add_project: 4,
            self._hold_back: 2 if any(self.profits.rises) else 0,
        }

    def change(self, entries: list[Entry]) -> None:
        (move,) = self.random.choices(list(self._weights), list(self._weights.values()))
        move(entries)

    def change_within_projects(self, entries: list[Entry]) -> None:
        move = self.random.choice([self._perturb_window, self._shift_activities, self._change_mode])
        move(entries)

    def _shift_activities(self, entries: list[Entry]) -> None:
        number = self.random.randrange(len(entries))
        entry = entries[number]
        keys, reach = list(entry.keys), _SHIFT_REACH * max(entry.assignment.decoder.durations) + 1
        for _ in range(self.random.randint(1, _MOST_SHIFTED)):
            keys[self.random.randrange(len(keys))] += self.random.uniform(-reach, reach)
        entries[number] = entry._replace(keys=keys)

    def _perturb_window(self, entries: list[Entry]) -> None:
        """Add noise to all keys, in every project, that lie near one random key."""
        random, chosen = self.random, self.random.choice(entries)
        middle, reach = (
            random.choice(chosen.keys),
            max(chosen.assignment.decoder.durations) * random.uniform(*_WINDOW_REACH),
        )
        entries[:] = [
            entry._replace(
                keys=[key + random.uniform(-reach, reach) if abs(key - middle) <= reach else key for key in entry.keys]
            )
            for entry in entries
        ]

    def _shift_project(self, entries: list[Entry]) -> None:
        """Shift a project a little, which changes how it interleaves, or put it as a block near another one."""
        random = self.random
        number, other = random.randrange(len(entries)), random.choice(entries)
        entry = entries[number]
        length = max(entry.keys) - min(entry.keys) + 1
        if random.random() < _NUDGE_CHANCE:
            entries[number] = moved(entry, random.uniform(-_NUDGE_REACH, _NUDGE_REACH) * length)
        else:
            alone = self.solo_schedules.alone(entry.assignment)
            self._put(entries, alone.entries[0] if alone else entry, _middle(other) + random.uniform(-1, 1) * length)

    def _change_mode(self, entries: list[Entry]) -> None:
        random = self.random
        number = random.randrange(len(entries))
        entry = entries[number]
        part, choice = self.pool.parts[entry.assignment.project], list(entry.assignment.choice)
        if flexible := [index for index, group in enumerate(part.mode_groups) if len(part.options[group[0]]) > 1]:
            for group in random.choices(flexible, k=random.randint(1, min(_MOST_MODE_CHANGES, len(flexible)))):
                count = len(part.options[part.mode_groups[group][0]])
                choice[group] = (choice[group] + random.randrange(1, count)) % count
        if assignment := self.grid.assign(entry.assignment.project, tuple(choice)):
            if len(flexible) == 1 and (alone := self.solo_schedules.alone(assignment)):
                self._put(entries, alone.entries[0], _middle(entry))
            else:
                entries[number] = entry._replace(assignment=assignment)

    def _add_project(self, entries: list[Entry]) -> None:
        """A new project: in place of one, next to one, or after them all."""
        random = self.random
        if (newcomer := self.solo_schedules.promising(entries)) is None:
            return
        number, chance = random.randrange(len(entries)), random.random()
        where = _middle(entries[number])
        if chance < _REPLACE_BELOW:
            del entries[number]
        elif chance < _BESIDE_BELOW:
            where += random.choice([-1, 1]) * (max(entries[number].keys) - min(entries[number].keys)) / 2
        else:
            where = 2 * self.pool.horizon
        self._put(entries, newcomer, where)

    def _put(self, entries: list[Entry], entry: Entry, where: float) -> None:
        """Insert the entry as a block after the projects whose mean key is at most `where`, and shift the rest."""
        others = [other for other in entries if other.assignment.project != entry.assignment.project]
        ahead = max((max(other.keys) for other in others if _middle(other) <= where), default=0)
        overlap = self.random.choice(
            [0, 0, self.random.uniform(0, _MOST_OVERLAP) * (max(entry.keys) - min(entry.keys))]
        )
        entry = moved(entry, ahead - min(entry.keys) - overlap)
        behind = min((min(other.keys) for other in others if _middle(other) > where), default=0)
        shift = max(entry.keys) - behind - overlap
        entries[:] = [entry, *(moved(other, shift) if _middle(other) > where else other for other in others)]

    def _hold_back(self, entries: list[Entry]) -> None:
        """Delay a project to the best-paying finish in a random range, or (one time in three) stop delaying it."""
        number = self.random.randrange(len(entries))
        project = entries[number].assignment.project
        earnings = self.profits.at[project]
        after = self.random.randint(self.profits.soonest[project], len(earnings) - 1)
        min_finish = earnings.index(
            max(earnings[after : after + self.random.randint(1, _MOST_FINISHES_COMPARED)]), after
        )
        entries[number] = entries[number]._replace(min_finish=self.random.choice([min_finish, min_finish, 0]))


def _middle(entry: Entry) -> float:
    return sum(entry.keys) / len(entry.keys)


def moved(entry: Entry, by: float) -> Entry:
    """The entry with all its keys shifted."""
    return entry._replace(keys=[key + by for key in entry.keys])
