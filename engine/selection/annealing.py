"""The anytime search: simulated annealing over which projects run, their modes, and one order of all activities."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from ..effort import Effort
from ..pool import Plans, Pool
from ..scheduling.modes import ModeChooser
from .best import Best
from .grid import Entry, Grid, Plan
from .sequencing import Sequencing

_MOST_FIRST_CHOICES = 12
_STEPS_AN_ACTIVITY = 12


class State(NamedTuple):
    """Each entry's keys are its starts. `worth` is the profit, less a little for work that ends late."""

    entries: Sequence[Entry]
    finishes: Sequence[int]
    worth: float


_NOTHING = State((), (), 0.0)


class Annealing:
    """`alone` keeps the best state of each plan on its own. New portfolios are put together from those."""

    def __init__(self, pool: Pool, best: Best, effort: Effort, seed: int) -> None:
        self.pool, self.best, self.effort, self.profits = pool, best, effort, best.profits
        self.random = Random(seed)
        self.grid = Grid(pool)
        self.alone: dict[tuple[int, tuple[int, ...]], State] = {}
        self._untried = self._first_choices()
        self._ranked: list[State] = []
        self._current = self._record = _NOTHING
        self._adopted = best.plans
        self._idle_steps = self._stale = 0
        self._sequencing: Sequencing | None = None
        self._moves: list[tuple[Callable[[list[Entry]], None], int]] = [
            (self._shift_activities, 8),
            (self._shake_window, 4),
            (self._shift_project, 3),
            (self._change_mode, 0 if all(part.single_mode for part in pool.parts) else 3),
            (self._bring_in, 4),
            (self._hold_back, 2 * any(self.profits.rises)),
        ]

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

    def advance(self) -> None:
        """A few steps."""
        for _ in range(8):
            if self.effort.spent() or self.best.settled:
                return
            self.effort.schedules += 1
            if self._untried:
                self._try_alone(*self._untried.pop())
            elif self._sequencing_is_due():
                self._resequence()
            elif self.best.plans is not self._adopted:
                self._adopt(self.best.plans)
            elif not self._current.entries or self._idle_steps > _STEPS_AN_ACTIVITY * self._size(self._current):
                self._restart()
            elif self.random.random() < 0.2:
                self._polish_alone()
            else:
                self._step()

    def _sequencing_is_due(self) -> bool:
        """First of all, and then the more often the more projects are selected and the more it has lately found."""
        if self._sequencing is None:
            return True
        count = len(self._sequencing.places) - 1
        return count > 2 and self.random.random() < min(0.95, count / 10) * max(0.2, 1 - self._stale / (40 * count))

    def _resequence(self) -> None:
        if self._sequencing is None:
            self._sequencing = Sequencing(self.grid, self.profits, self._alone_with_finishes, self.random)
            self._sequencing.build(self.effort.out_of_time)
        elif not self._sequencing.step():
            self._stale += 1
            return
        self._stale = 0
        state = self._evaluate(self._sequencing.entries())
        if state.worth > self._record.worth:
            self._current = self._record = state
            self._idle_steps = 0

    def _alone_with_finishes(self) -> list[tuple[Entry, int]]:
        return [(state.entries[0], state.finishes[0]) for state in self.alone.values()]

    @staticmethod
    def _size(state: State) -> int:
        return sum(len(entry.keys) for entry in state.entries)

    def _evaluate(self, entries: Sequence[Entry]) -> State:
        entries = self._affordable(entries)
        state = self._decoded(entries)
        if state.entries:
            keys = [[int(start) for start in entry.keys] for entry in state.entries]
            state = max(self._decoded(self.grid.justified_keys(state.entries, keys)), state, key=lambda s: s.worth)
        return state

    def _affordable(self, entries: Sequence[Entry]) -> list[Entry]:
        """The first entries have first call on the budgets and on the places."""
        kept: list[Entry] = []
        left = self.pool.parts[0].budget_limits
        for entry in entries:
            rest = [have - cost for have, cost in zip(left, entry.plan.costs)]
            if len(kept) < self.pool.max_selected and min(rest, default=0) >= 0:
                kept.append(entry)
                left = rest
        return kept

    def _decoded(self, entries: Sequence[Entry]) -> State:
        self.effort.schedules += 1
        kept, finishes, profit, worth = [], [], 0, 0.0
        for entry, starts in zip(entries, self.grid.forward(entries)):
            if starts is None:
                continue
            ends = [start + duration for start, duration in zip(starts, entry.plan.decoder.durations)]
            earnings, finish = self.profits.at[entry.plan.project], max(ends)
            if earnings[finish] or self.profits.from_on[entry.plan.project][finish]:
                kept.append(entry._replace(keys=starts))
                finishes.append(finish)
                profit += earnings[finish]
                worth += earnings[finish] - 0.3 * max(1, self._slope(entry, finish)) * sum(ends) / len(ends) / (
                    finish + 1
                )
        if not self._within_partials(kept):
            return _NOTHING
        if profit > self.best.profit:
            self.best.offer({entry.plan.project: entry.plan.solution([int(s) for s in entry.keys]) for entry in kept})
            self._adopted = self.best.plans
        return State(kept, finishes, worth)

    def _slope(self, entry: Entry, finish: int) -> float:
        """What a period's delay costs the project, smoothed."""
        later = self.profits.from_on[entry.plan.project]
        return (later[max(0, finish - 2)] - later[min(len(later) - 1, finish + 2)]) / 4

    def _within_partials(self, entries: Sequence[Entry]) -> bool:
        part = self.pool.parts[0]
        placed = (
            [pair for entry in entries for pair in zip(entry.plan.decoder.chosen, entry.keys)] if part.partials else []
        )
        return all(
            sum(option.partial_use(k, resource.periods, int(start)) for option, start in placed) <= limit
            for k, (resource, limit) in enumerate(zip(part.partials, part.partial_limits))
        )

    def _entry(self, plan: Plan, keys: Sequence[float]) -> Entry:
        """Where returns rise, it is held back for the best of them."""
        project = plan.project
        best_time = self.profits.at[project].index(self.profits.potentials[project], self.profits.soonest[project])
        return Entry(plan, keys, best_time if self.profits.rises[project] else 0)

    def _try_alone(self, project: int, choice: tuple[int, ...]) -> None:
        if plan := self.grid.plan(project, choice):
            entry = self._entry(plan, [s + d for s, d in zip(plan.decoder.late_starts(), plan.decoder.durations)])
            state = self._evaluate([entry])
            self._keep_alone(state if state.entries else State([entry], [self.pool.horizon], 0))

    def _keep_alone(self, state: State) -> None:
        key = state.entries[0].plan[:2]
        if key not in self.alone or state.worth >= self.alone[key].worth:
            self.alone[key] = state
            self._ranked = []

    def _promising(self, taken: Sequence[Entry] = ()) -> Entry | None:
        """A plan of a project that is not taken, the likelier the more it earns alone."""
        self._ranked = self._ranked or sorted(self.alone.values(), key=lambda state: -state.worth)
        projects = {entry.plan.project for entry in taken}
        free = [state.entries[0] for state in self._ranked if state.entries[0].plan.project not in projects]
        return free[int((len(free) + 1) ** self.random.random()) - 1] if free else None

    def _polish_alone(self) -> None:
        if entry := self._promising():
            entries = [entry]
            self.random.choice([self._shake_window, self._shift_activities, self._change_mode])(entries)
            if (state := self._evaluate(entries)).entries and (
                state.entries[0].plan[:2] in self.alone or state.worth > self.alone[entry.plan[:2]].worth
            ):
                self._keep_alone(state)

    def _adopt(self, plans: Plans) -> None:
        self._adopted, entries = plans, []
        for project, solution in plans.items():
            part = self.pool.parts[project]
            chosen = part.chosen(solution)
            choice = tuple(part.options[team[0]].index(chosen[team[0]]) for team in part.teams)
            if plan := self.grid.plan(project, choice):
                entries.append(Entry(plan, solution.starts, solution.makespan * self.profits.rises[project]))
        self._current = self._record = self._evaluate(entries)
        self._idle_steps = 0

    def _restart(self) -> None:
        """Keep the first few projects of the best state, or none, and add others greedily."""
        self._idle_steps = 0
        by_finish = [
            entry for _, entry in sorted(zip(self._record.finishes, self._record.entries), key=lambda pair: pair[0])
        ]
        state = self._evaluate(by_finish[: self.random.randint(0, len(by_finish))])
        while not self.effort.spent():
            end = max(state.finishes, default=0)
            tried = (self._promising(state.entries) for _ in range(self.random.randint(2, 6)))
            options = [
                self._decoded(self._affordable([*state.entries, _moved(entry, end)])) for entry in tried if entry
            ]
            grown = max(
                options,
                key=lambda s: (s.worth - state.worth) / max(1, max(s.finishes, default=0) - end) ** 0.5,
                default=state,
            )
            if grown.worth <= state.worth:
                break
            state = grown
        self._current = state

    def _step(self) -> None:
        current, random = self._current, self.random
        entries = list(current.entries)
        moves, weights = zip(*self._moves)
        random.choices(moves, weights)[0](entries)
        state = self._evaluate(entries)
        heat = 0.25 * sum(map(self._slope, current.entries, current.finishes)) / len(current.entries)
        cooling = 1 - self._idle_steps / (_STEPS_AN_ACTIVITY * self._size(current) + 1)
        self._idle_steps += 1
        if state.worth >= current.worth + heat * cooling * math.log(1 - random.random()):
            self._current = state
            if state.worth > self._record.worth:
                self._record, self._idle_steps = state, 0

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
            entries[number] = _moved(entry, random.uniform(-0.5, 0.5) * length)
        else:
            self._put(
                entries,
                self.alone.get(entry.plan[:2], State([entry], (), 0)).entries[0],
                _middle(other) + random.uniform(-1, 1) * length,
            )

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
            if len(flexible) == 1 and plan[:2] in self.alone:
                self._put(entries, self.alone[plan[:2]].entries[0], _middle(entry))
            else:
                entries[number] = entry._replace(plan=plan)

    def _bring_in(self, entries: list[Entry]) -> None:
        """A new project: in place of one, next to one, or after them all."""
        random = self.random
        if (newcomer := self._promising(entries)) is None:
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
        entry = _moved(entry, ahead - min(entry.keys) - overlap)
        behind = min((min(other.keys) for other in others if _middle(other) > where), default=0)
        entries[:] = [
            entry,
            *(
                _moved(other, max(entry.keys) - behind - overlap) if _middle(other) > where else other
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


def _moved(entry: Entry, by: float) -> Entry:
    return entry._replace(keys=[key + by for key in entry.keys])
