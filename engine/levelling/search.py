"""How the effort of levelling is divided: priority rules, the searches on the grid, a proof, and polishing."""

import math
from contextlib import suppress
from functools import partial
from random import Random

from ..scheduling.decoder import late_starts_for
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import NEVER, Solution
from ..scheduling.reasons import require_time_enough
from ..scheduling.reduction import InfeasibleError, reduce_problem
from ..scheduling.strategy import Strategy, reduce_lateness, search_with_helpers
from ..search_tools.effort import Effort, OutOfTimeError, Step
from .bounds import critical_path_bound, work_bound
from .branching import branch_and_bound, can_branch
from .candidates import Candidate, Candidates
from .grid import Grid
from .polishing import polish

# Each stage gets this share of the effort that is left when it begins, so a larger share leaves less for the later
# stages. Polishing gets the rest. The shares are by judgement.
_FOR_DATES = 0.3
_FOR_BRANCHING = 0.6
_FOR_THE_GRID = 0.87
# The most activity lists that are tried in order to meet missed dates.
_ROUNDS_FOR_DATES = 30
# Building the grid and decoding its schedule take about as long as this many schedules on the real calendars.
_SCHEDULES_FOR_A_GRID = 4
# The grid search leaves time for this many schedules, which is the most that decoding its result takes.
_SCHEDULES_FOR_DECODING = 2


class LevellingSearch:
    """Runs the stages of the search. The best schedule and what is proven are left in `candidates`.

    `by_rule` is the first schedule, which the late-start priority rule gives. With `accepts_lateness`, the search goes
    on for the least late schedule even when the dates cannot all be met.
    """

    def __init__(self, candidates: Candidates, seed: int, *, accepts_lateness: bool) -> None:
        self.candidates, self.effort, self.seed = candidates, candidates.effort, seed
        self.accepts_lateness = accepts_lateness
        self.by_rule: Candidate | None = None

    @property
    def best(self) -> Candidate:
        assert self.candidates.best is not None
        return self.candidates.best

    def run(self) -> None:
        candidates, effort, terms = self.candidates, self.effort, self.candidates.terms
        candidates.bound = max(critical_path_bound(candidates), work_bound(candidates))
        late = terms.unlevelled.linked_late if candidates.needs else terms.unlevelled.linked
        began = effort.elapsed
        self.by_rule = candidates.make({row: span.start for row in candidates.needs if (span := late[row])})
        seconds_a_schedule = effort.elapsed - began
        if not self.by_rule.dates.waits and not self.by_rule.score.unplaced:
            return  # No activity had to wait for a resource.
        if can_branch(candidates) and not candidates.is_shortest:
            polish(candidates, Random(self.seed))
        has_time = effort.seconds_left > _SCHEDULES_FOR_A_GRID * seconds_a_schedule
        if has_time and not candidates.is_shortest and not effort.spent():
            self._shorten(Grid(candidates, self.best.score.finish), seconds_a_schedule)
        if self.accepts_lateness or not candidates.is_infeasible:
            polish(candidates, Random(self.seed))

    def _shorten(self, grid: Grid, seconds_a_schedule: float) -> None:
        """Try to meet missed dates, branch if the plan is small, and then search the grid."""
        candidates = self.candidates
        if self.best.score.lateness:
            with self.effort.part(_FOR_DATES) as effort:
                self._meet_dates(grid, effort)
        if not grid.is_exact and can_branch(candidates) and not candidates.is_shortest:
            with self.effort.part(_FOR_BRANCHING) as effort:
                branch_and_bound(candidates, effort)
        is_settled = candidates.is_infeasible and (not self.accepts_lateness or can_branch(candidates))
        if not candidates.is_shortest and not is_settled:
            most_seconds = self.effort.seconds_left - _SCHEDULES_FOR_DECODING * seconds_a_schedule
            with self.effort.part(_FOR_THE_GRID, most_seconds) as effort:
                solution = self._search_grid(grid, effort)
            if solution:
                self._decode(grid, solution)

    def _meet_dates(self, grid: Grid, effort: Effort) -> None:
        """Order the activities by urgency. After each try, bring each missed due date forward by the amount missed."""
        candidates, position = self.candidates, self.candidates.supply.axis.position
        dues, durations = list(grid.problem.dues), grid.problem.shortest
        for _ in range(_ROUNDS_FOR_DATES):
            if effort.spent() or not self.best.score.lateness:
                return
            length = grid.in_slots(self.best.score.finish - grid.origin)
            tried = candidates.make(grid.keys_of(late_starts_for(grid.problem.network, durations, dues, length)))
            for node, row in enumerate(grid.rows):
                if (due := grid.problem.dues[node]) < NEVER:
                    dues[node] -= max(0, grid.in_slots(position(tried.span(row).finish) - grid.origin) - due)

    def _search_grid(self, grid: Grid, effort: Effort) -> Solution | None:
        """The best schedule found on the grid, or else the least late. An exact grid also raises the lower bound."""
        incumbent = Incumbent(grid.problem.horizon)
        with suppress(OutOfTimeError):
            if _suits_calendar_decoder(grid):
                incumbent = Incumbent(grid.slots - 1)
                incumbent.raise_bound(math.ceil((self.candidates.bound - grid.origin) / grid.slot))
                step = _evolution(grid, incumbent, effort, self.seed, 1)
                search_with_helpers(
                    lambda _: step(), partial(_evolution, grid), incumbent, effort, self.seed, grid.problem.size
                )
            else:
                self._search_without_calendars(grid, incumbent, effort)
        if grid.is_exact and not self.candidates.is_infeasible:
            self.candidates.bound = max(self.candidates.bound, grid.origin + grid.slot * incumbent.bound)
        return incumbent.best or (incumbent.least_late[1] if incumbent.least_late else None)

    def _search_without_calendars(self, grid: Grid, incumbent: Incumbent, effort: Effort) -> None:
        try:
            problem = reduce_problem(grid.problem)
            require_time_enough(problem)
            Strategy(problem, incumbent, effort, self.seed).run()
        except InfeasibleError:
            incumbent.raise_bound(incumbent.horizon + 1)
        if incumbent.best is None and incumbent.settled:
            self.candidates.is_infeasible |= grid.is_exact
            if self.accepts_lateness or not grid.is_exact:
                reduce_lateness(grid.problem, incumbent, effort, self.seed)

    def _decode(self, grid: Grid, solution: Solution) -> None:
        """Turn a schedule on the grid into one on the real calendars.

        Where links let activities overlap, the order alone may not reproduce the schedule. If the grid is exact, the
        activities are then held at the grid's starts.
        """
        keys = {row: start for row, start in grid.keys_of(solution.starts).items() if row in self.candidates.needs}
        score = self.candidates.make(keys).score
        if grid.is_exact and (not score.is_feasible or score.finish > grid.origin + grid.slot * solution.makespan):
            self.candidates.make(keys, grid.holds_of(solution.starts))


def _suits_calendar_decoder(grid: Grid) -> bool:
    if not grid.has_calendars:
        return False
    from .by_calendars import suits

    return suits(grid)


def _evolution(grid: Grid, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> Step:
    from .by_calendars import CalendarEvolution

    return CalendarEvolution(grid, incumbent, effort, seed, share).advance
