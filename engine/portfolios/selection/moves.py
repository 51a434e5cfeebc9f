"""The annealing's random changes to a portfolio. Each alters a list of entries in place."""

from collections.abc import Callable

from .grid import Entry, Grid
from .solo_schedules import SoloSchedules


class Moves:
    def __init__(self, grid: Grid, solo_schedules: SoloSchedules) -> None:
        self.grid, self.solo_schedules = grid, solo_schedules
        self.pool, self.profits, self.random = grid.pool, solo_schedules.profits, solo_schedules.random
        self._weights: dict[Callable[[list[Entry]], None], int] = {
            self._shift_activities: 8,
            self._shake_window: 4,
            self._shift_project: 3,
            self._change_mode: 0 if all(part.single_mode for part in self.pool.parts) else 3,
            self._bring_in: 4,
            self._hold_back: 2 * any(self.profits.rises),
        }

    def change(self, entries: list[Entry]) -> None:
        self.random.choices(list(self._weights), list(self._weights.values()))[0](entries)

    def change_within_projects(self, entries: list[Entry]) -> None:
        self.random.choice([self._shake_window, self._shift_activities, self._change_mode])(entries)

    def _shift_activities(self, entries: list[Entry]) -> None:
        number = self.random.randrange(len(entries))
        entry = entries[number]
        keys, reach = list(entry.keys), 2 * max(entry.plan.decoder.durations) + 1
        for _ in range(self.random.randint(1, 3)):
            keys[self.random.randrange(len(keys))] += self.random.uniform(-reach, reach)
        entries[number] = entry._replace(keys=keys)

    def _shake_window(self, entries: list[Entry]) -> None:
        random, chosen = self.random, self.random.choice(entries)
        middle, reach = random.choice(chosen.keys), max(chosen.plan.decoder.durations) * random.uniform(0.5, 3)
        entries[:] = [
            entry._replace(
                keys=[key + random.uniform(-reach, reach) if abs(key - middle) <= reach else key for key in entry.keys]
            )
            for entry in entries
        ]

    def _shift_project(self, entries: list[Entry]) -> None:
        """By a little, which changes how it interleaves, or past another project, or so that it goes first whole."""
        random = self.random
        number, other = random.randrange(len(entries)), random.choice(entries)
        entry = entries[number]
        length = max(entry.keys) - min(entry.keys) + 1
        if random.random() < 0.5:
            entries[number] = moved(entry, random.uniform(-0.5, 0.5) * length)
        else:
            alone = self.solo_schedules.alone(entry.plan)
            self._put(entries, alone.entries[0] if alone else entry, _middle(other) + random.uniform(-1, 1) * length)

    def _change_mode(self, entries: list[Entry]) -> None:
        random = self.random
        number = random.randrange(len(entries))
        entry = entries[number]
        part, choice = self.pool.parts[entry.plan.project], list(entry.plan.choice)
        if flexible := [index for index, team in enumerate(part.teams) if len(part.options[team[0]]) > 1]:
            for team in random.choices(flexible, k=random.randint(1, min(2, len(flexible)))):
                count = len(part.options[part.teams[team][0]])
                choice[team] = (choice[team] + random.randrange(1, count)) % count
        if plan := self.grid.plan(entry.plan.project, tuple(choice)):
            if len(flexible) == 1 and (alone := self.solo_schedules.alone(plan)):
                self._put(entries, alone.entries[0], _middle(entry))
            else:
                entries[number] = entry._replace(plan=plan)

    def _bring_in(self, entries: list[Entry]) -> None:
        """A new project: in place of one, next to one, or after them all."""
        random = self.random
        if (newcomer := self.solo_schedules.promising(entries)) is None:
            return
        number, chance = random.randrange(len(entries)), random.random()
        where = _middle(entries[number])
        if chance < 0.5:
            del entries[number]
        elif chance < 0.7:
            where += random.choice([-1, 1]) * (max(entries[number].keys) - min(entries[number].keys)) / 2
        else:
            where = 2 * self.pool.horizon
        self._put(entries, newcomer, where)

    def _put(self, entries: list[Entry], entry: Entry, where: float) -> None:
        """Put it among the others by where its middle falls, as a block: those behind make way."""
        others = [other for other in entries if other.plan.project != entry.plan.project]
        ahead = max((max(other.keys) for other in others if _middle(other) <= where), default=0)
        overlap = self.random.choice([0, 0, self.random.uniform(0, 0.5) * (max(entry.keys) - min(entry.keys))])
        entry = moved(entry, ahead - min(entry.keys) - overlap)
        behind = min((min(other.keys) for other in others if _middle(other) > where), default=0)
        entries[:] = [
            entry,
            *(
                moved(other, max(entry.keys) - behind - overlap) if _middle(other) > where else other
                for other in others
            ),
        ]

    def _hold_back(self, entries: list[Entry]) -> None:
        number = self.random.randrange(len(entries))
        project = entries[number].plan.project
        earnings = self.profits.at[project]
        after = self.random.randint(self.profits.soonest[project], len(earnings) - 1)
        hold = earnings.index(max(earnings[after : after + self.random.randint(1, 12)]), after)
        entries[number] = entries[number]._replace(hold=self.random.choice([hold, hold, 0]))


def _middle(entry: Entry) -> float:
    return sum(entry.keys) / len(entry.keys)


def moved(entry: Entry, by: float) -> Entry:
    return entry._replace(keys=[key + by for key in entry.keys])
