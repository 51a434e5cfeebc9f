"""The anytime search: simulated annealing over which projects run, their modes, and one order of all activities."""

import math
from collections.abc import Sequence
from operator import le
from random import Random

from ...search_tools.effort import Effort
from ..pool import Pool, ProjectSchedules
from .best import Best
from .grid import Entry, Grid, ModeAssignment
from .moves import Moves, moved
from .sequencing import Sequencing
from .solo_schedules import SoloSchedules, State

# The tuning numbers, all by judgement.
_STEPS_AN_ADVANCE = 8  # fewer gives the exact search its turns sooner, with more switching
_STEPS_AN_ACTIVITY = 12  # without a new record, before a restart: depth against variety
_SOLO_CHANCE = 0.2  # improve one project alone, and not the portfolio
_TEMPERATURE = 0.25  # after a record, in mean costs of a period's delay; it falls evenly to 0 at the restart
_LATENESS_WEIGHT = 0.3  # prefers early work among portfolios of equal profit, since that leaves room to improve
_SLOPE_REACH = 2  # periods on each side, over which the cost of a delay is averaged
_RESTART_CANDIDATES = (2, 6)  # the least and most projects tried for each addition: greed against speed
_LENGTH_EXPONENT = 0.5  # 0 would add projects by gain alone, and 1 by gain per added period

# The chance that a step goes to `Sequencing`, which pays most where many projects are selected.
_FEWEST_TO_SEQUENCE = 3  # projects
_PROJECTS_FOR_CERTAINTY = 10  # the chance is the number of projects over this
_MOST_SEQUENCING_CHANCE = 0.95
_SEQUENCING_PATIENCE = 40  # steps without gain for each project, over which the chance fades
_LEAST_FADING = 0.2  # the part of the chance that always remains

_EMPTY = State((), (), 0.0)


class Annealing:
    """Each project is first scheduled alone. Portfolios are then built from those schedules and changed by `Moves`.

    `_current` is the state being changed, and `_record` the one with the best score. `_adopted` is the last portfolio
    of `best` that this search has seen, so that it notices when another search finds a better one.
    """

    def __init__(self, pool: Pool, best: Best, effort: Effort, seed: int) -> None:
        self.pool, self.best, self.effort, self.profits = pool, best, effort, best.profits
        self.random = Random(seed)
        self.grid = Grid(pool)
        self.solo_schedules = SoloSchedules(pool, self.profits, self.random)
        self.moves = Moves(self.grid, self.solo_schedules)
        self._current = self._record = _EMPTY
        self._adopted = best.schedules
        self._idle_steps = self._idle_sequencing_steps = 0
        self._sequencing: Sequencing | None = None

    def advance(self) -> None:
        """Take a few steps."""
        for _ in range(_STEPS_AN_ADVANCE):
            if self.effort.spent() or self.best.settled:
                return
            self.effort.schedules += 1
            if self.solo_schedules.untried:
                self._try_alone(*self.solo_schedules.untried.pop())
            elif self._sequencing_is_due():
                self._resequence()
            elif self.best.schedules is not self._adopted:
                self._adopt(self.best.schedules)
            elif not self._current.entries or self._idle_steps > _STEPS_AN_ACTIVITY * self._size(self._current):
                self._restart()
            elif self.random.random() < _SOLO_CHANCE:
                self._improve_alone()
            else:
                self._step()

    def _sequencing_is_due(self) -> bool:
        """Sequencing runs first. Later it is likelier if many projects are selected and it has gained lately."""
        if self._sequencing is None:
            return True
        count = len(self._sequencing.prefixes) - 1
        if count < _FEWEST_TO_SEQUENCE:
            return False
        chance = min(_MOST_SEQUENCING_CHANCE, count / _PROJECTS_FOR_CERTAINTY)
        fading = max(_LEAST_FADING, 1 - self._idle_sequencing_steps / (_SEQUENCING_PATIENCE * count))
        return self.random.random() < chance * fading

    def _resequence(self) -> None:
        if self._sequencing is None:
            self._sequencing = Sequencing(self.grid, self.profits, self.solo_schedules.with_finishes, self.random)
            self._sequencing.build(self.effort.out_of_time)
        elif not self._sequencing.step():
            self._idle_sequencing_steps += 1
            return
        self._idle_sequencing_steps = 0
        state = self._evaluate(self._sequencing.entries())
        if state.score > self._record.score:
            self._current = self._record = state
            self._idle_steps = 0

    @staticmethod
    def _size(state: State) -> int:
        return sum(len(entry.keys) for entry in state.entries)

    def _evaluate(self, entries: Sequence[Entry]) -> State:
        """Schedule the entries, justify the schedule once, and return the better of the two."""
        entries = self._affordable(entries)
        state = self._decoded(entries)
        if state.entries:
            keys = [[int(start) for start in entry.keys] for entry in state.entries]
            state = max(self._decoded(self.grid.justified_keys(state.entries, keys)), state, key=lambda s: s.score)
        return state

    def _affordable(self, entries: Sequence[Entry]) -> list[Entry]:
        """The entries that keep within the budgets and the limit on selection, taken first to last."""
        kept: list[Entry] = []
        left = self.pool.parts[0].budget_limits
        for entry in entries:
            rest = [have - cost for have, cost in zip(left, entry.assignment.costs)]
            if len(kept) < self.pool.max_selected and min(rest, default=0) >= 0:
                kept.append(entry)
                left = rest
        return kept

    def _decoded(self, entries: Sequence[Entry]) -> State:
        """Schedule the entries, drop those that do not fit or can no longer pay, and offer the rest to `best`."""
        self.effort.schedules += 1
        kept, finishes, profit, score = [], [], 0, 0.0
        for entry, starts in zip(entries, self.grid.forward(entries)):
            if starts is None:
                continue
            ends = [start + duration for start, duration in zip(starts, entry.assignment.decoder.durations)]
            earnings, finish = self.profits.at[entry.assignment.project], max(ends)
            if earnings[finish] or self.profits.from_on[entry.assignment.project][finish]:
                kept.append(entry._replace(keys=starts))
                finishes.append(finish)
                profit += earnings[finish]
                lateness = _LATENESS_WEIGHT * max(1, self._slope(entry, finish)) * sum(ends) / len(ends) / (finish + 1)
                score += earnings[finish] - lateness
        if not self._within_partials(kept):
            return _EMPTY
        if profit > self.best.profit:
            self.best.offer(
                {entry.assignment.project: entry.assignment.solution([int(s) for s in entry.keys]) for entry in kept}
            )
            self._adopted = self.best.schedules
        return State(kept, finishes, score)

    def _slope(self, entry: Entry, finish: int) -> float:
        """What a period's delay costs the project, smoothed."""
        later = self.profits.from_on[entry.assignment.project]
        before, after = max(0, finish - _SLOPE_REACH), min(len(later) - 1, finish + _SLOPE_REACH)
        return (later[before] - later[after]) / (2 * _SLOPE_REACH)

    def _within_partials(self, entries: Sequence[Entry]) -> bool:
        """Whether the scheduled entries keep the partially renewable resources, which the grid does not know."""
        part = self.pool.parts[0]
        if not part.partials:
            return True
        placed = (pair for entry in entries for pair in zip(entry.assignment.decoder.chosen, entry.keys))
        totals = map(sum, zip(*(part.totals_taken(option, int(start)) for option, start in placed)))
        return all(map(le, totals, part.total_limits))

    def _entry(self, assignment: ModeAssignment, keys: Sequence[float]) -> Entry:
        """A new entry. If the project's returns rise, it is held back until the finish that pays best."""
        project = assignment.project
        best_time = self.profits.at[project].index(self.profits.potentials[project], self.profits.soonest[project])
        return Entry(assignment, keys, best_time if self.profits.rises[project] else 0)

    def _try_alone(self, project: int, choice: tuple[int, ...]) -> None:
        if assignment := self.grid.assign(project, choice):
            entry = self._entry(
                assignment, [s + d for s, d in zip(assignment.decoder.late_starts(), assignment.decoder.durations)]
            )
            state = self._evaluate([entry])
            self.solo_schedules.keep(state if state.entries else State([entry], [self.pool.horizon], 0))

    def _improve_alone(self) -> None:
        """Change one project's solo schedule. New modes are stored only if they beat those that they came from."""
        if entry := self.solo_schedules.promising():
            entries, alone = [entry], self.solo_schedules.alone
            self.moves.change_within_projects(entries)
            state, before = self._evaluate(entries), alone(entry.assignment) or _EMPTY
            if state.entries and (alone(state.entries[0].assignment) or state.score > before.score):
                self.solo_schedules.keep(state)

    def _adopt(self, schedules: ProjectSchedules) -> None:
        """Continue from a portfolio that another search found."""
        self._adopted, entries = schedules, []
        for project, solution in schedules.items():
            part = self.pool.parts[project]
            indices = part.option_indices(solution)
            choice = tuple(indices[group[0]] for group in part.mode_groups)
            if assignment := self.grid.assign(project, choice):
                min_finish = solution.makespan if self.profits.rises[project] else 0
                entries.append(Entry(assignment, solution.starts, min_finish))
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
            tried = (
                self.solo_schedules.promising(state.entries) for _ in range(self.random.randint(*_RESTART_CANDIDATES))
            )
            options = [self._decoded(self._affordable([*state.entries, moved(entry, end)])) for entry in tried if entry]
            grown = max(
                options,
                key=lambda s: (s.score - state.score) / max(1, max(s.finishes, default=0) - end) ** _LENGTH_EXPONENT,
                default=state,
            )
            if grown.score <= state.score:
                break
            state = grown
        self._current = state

    def _step(self) -> None:
        """One random move, accepted by the Metropolis rule."""
        current, random = self._current, self.random
        entries = list(current.entries)
        self.moves.change(entries)
        state = self._evaluate(entries)
        temperature = _TEMPERATURE * sum(map(self._slope, current.entries, current.finishes)) / len(current.entries)
        cooling = 1 - self._idle_steps / (_STEPS_AN_ACTIVITY * self._size(current) + 1)
        self._idle_steps += 1
        if state.score >= current.score + temperature * cooling * math.log(1 - random.random()):
            self._current = state
            if state.score > self._record.score:
                self._record, self._idle_steps = state, 0
