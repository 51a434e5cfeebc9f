"""The anytime search: simulated annealing over which projects run, their modes, and one order of all activities."""

import math
from collections.abc import Sequence
from operator import le
from random import Random

from ...search_tools.effort import Effort
from ..pool import Plans, Pool
from .best import Best
from .grid import Entry, Grid, Plan
from .moves import Moves, moved
from .sequencing import Sequencing
from .solo_schedules import SoloSchedules, State

_STEPS_AN_ACTIVITY = 12


_NOTHING = State((), (), 0.0)


class Annealing:
    def __init__(self, pool: Pool, best: Best, effort: Effort, seed: int) -> None:
        self.pool, self.best, self.effort, self.profits = pool, best, effort, best.profits
        self.random = Random(seed)
        self.grid = Grid(pool)
        self.solo_schedules = SoloSchedules(pool, self.profits, self.random)
        self.moves = Moves(self.grid, self.solo_schedules)
        self._current = self._record = _NOTHING
        self._adopted = best.plans
        self._idle_steps = self._stale = 0
        self._sequencing: Sequencing | None = None

    def advance(self) -> None:
        """A few steps."""
        for _ in range(8):
            if self.effort.spent() or self.best.settled:
                return
            self.effort.schedules += 1
            if self.solo_schedules.untried:
                self._try_alone(*self.solo_schedules.untried.pop())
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
            self._sequencing = Sequencing(self.grid, self.profits, self.solo_schedules.with_finishes, self.random)
            self._sequencing.build(self.effort.out_of_time)
        elif not self._sequencing.step():
            self._stale += 1
            return
        self._stale = 0
        state = self._evaluate(self._sequencing.entries())
        if state.worth > self._record.worth:
            self._current = self._record = state
            self._idle_steps = 0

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
                lateness = 0.3 * max(1, self._slope(entry, finish)) * sum(ends) / len(ends) / (finish + 1)
                worth += earnings[finish] - lateness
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
        if not part.partials:
            return True
        placed = (pair for entry in entries for pair in zip(entry.plan.decoder.chosen, entry.keys))
        totals = map(sum, zip(*(part.totals_taken(option, int(start)) for option, start in placed)))
        return all(map(le, totals, part.total_limits))

    def _entry(self, plan: Plan, keys: Sequence[float]) -> Entry:
        """Where returns rise, it is held back for the best of them."""
        project = plan.project
        best_time = self.profits.at[project].index(self.profits.potentials[project], self.profits.soonest[project])
        return Entry(plan, keys, best_time if self.profits.rises[project] else 0)

    def _try_alone(self, project: int, choice: tuple[int, ...]) -> None:
        if plan := self.grid.plan(project, choice):
            entry = self._entry(plan, [s + d for s, d in zip(plan.decoder.late_starts(), plan.decoder.durations)])
            state = self._evaluate([entry])
            self.solo_schedules.keep(state if state.entries else State([entry], [self.pool.horizon], 0))

    def _polish_alone(self) -> None:
        """A choice of modes that is new to the solo_schedules gets in only if it beats the one that it came from."""
        if entry := self.solo_schedules.promising():
            entries, alone = [entry], self.solo_schedules.alone
            self.moves.change_within_projects(entries)
            state, before = self._evaluate(entries), alone(entry.plan) or _NOTHING
            if state.entries and (alone(state.entries[0].plan) or state.worth > before.worth):
                self.solo_schedules.keep(state)

    def _adopt(self, plans: Plans) -> None:
        self._adopted, entries = plans, []
        for project, solution in plans.items():
            part = self.pool.parts[project]
            indices = part.option_indices(solution)
            choice = tuple(indices[team[0]] for team in part.teams)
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
            tried = (self.solo_schedules.promising(state.entries) for _ in range(self.random.randint(2, 6)))
            options = [self._decoded(self._affordable([*state.entries, moved(entry, end)])) for entry in tried if entry]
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
        self.moves.change(entries)
        state = self._evaluate(entries)
        heat = 0.25 * sum(map(self._slope, current.entries, current.finishes)) / len(current.entries)
        cooling = 1 - self._idle_steps / (_STEPS_AN_ACTIVITY * self._size(current) + 1)
        self._idle_steps += 1
        if state.worth >= current.worth + heat * cooling * math.log(1 - random.random()):
            self._current = state
            if state.worth > self._record.worth:
                self._record, self._idle_steps = state, 0
