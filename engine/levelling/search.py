"""How the effort of levelling is divided: priority rules, the searches on the grid, a proof, and polishing."""

import math
from collections import defaultdict
from contextlib import suppress
from functools import partial
from random import Random

from ..scheduling.decoder import urgency
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import NEVER, Solution
from ..scheduling.reasons import require_time_enough
from ..scheduling.reduction import InfeasibleError, reduce_problem
from ..scheduling.strategy import Strategy, reduce_lateness, search_with_helpers
from ..search_tools.effort import Effort, OutOfTimeError, Step
from ..search_tools.packing import stretches
from .branching import branch_and_bound, can_branch
from .candidates import Candidate, Candidates
from .grid import Grid
from .polishing import polish

# Each stage gets this share of what is left when it begins. Polishing gets the rest.
_FOR_DATES, _FOR_BRANCHING, _FOR_THE_GRID = 0.3, 0.6, 0.87
_ROUNDS_FOR_DATES = 30
# Building the grid and decoding its schedule take about as long as so many schedules on the real calendars.
_SCHEDULES_FOR_A_GRID = 4


class LevellingSearch:
    """`by_rule` is the schedule of the late-start priority rule."""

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
        candidates.bound = max(self._finish_without_resources(), work_bound(candidates))
        late = terms.unlevelled.linked_late if candidates.needs else terms.unlevelled.linked
        began = effort.elapsed
        self.by_rule = candidates.make({row: span.start for row in candidates.needs if (span := late[row])})
        seconds_a_schedule = effort.elapsed - began
        if not self.by_rule.dates.waits and not self.by_rule.score.unplaced:
            return
        if can_branch(candidates) and not candidates.is_shortest:
            polish(candidates, Random(self.seed))
        has_time = effort.seconds_left > _SCHEDULES_FOR_A_GRID * seconds_a_schedule
        if has_time and not candidates.is_shortest and not effort.spent():
            self._shorten(Grid(candidates, self.best.score.finish), seconds_a_schedule)
        if self.accepts_lateness or not candidates.is_infeasible:
            polish(candidates, Random(self.seed))

    def _finish_without_resources(self) -> int:
        supply = self.candidates.supply
        spans = [*self.candidates.earliest, *(supply.terms.unlevelled.early[row] for row in supply.terms.fixed)]
        return supply.axis.position(max((span.finish for span in spans if span), default=supply.origin))

    def _shorten(self, grid: Grid, seconds_a_schedule: float) -> None:
        candidates = self.candidates
        if self.best.score.lateness:
            with self.effort.part(_FOR_DATES) as effort:
                self._meet_dates(grid, effort)
        if not grid.is_exact and can_branch(candidates) and not candidates.is_shortest:
            with self.effort.part(_FOR_BRANCHING) as effort:
                branch_and_bound(candidates, effort)
        is_settled = candidates.is_infeasible and (not self.accepts_lateness or can_branch(candidates))
        if not candidates.is_shortest and not is_settled:
            with self.effort.part(_FOR_THE_GRID, self.effort.seconds_left - 2 * seconds_a_schedule) as effort:
                solution = self._search_grid(grid, effort)
            if solution:
                self._decode(grid, solution)

    def _meet_dates(self, grid: Grid, effort: Effort) -> None:
        """Order by urgency, and each time take the dates that were missed as so much earlier."""
        candidates, position = self.candidates, self.candidates.supply.axis.position
        dues, durations = list(grid.problem.dues), grid.problem.shortest
        for _ in range(_ROUNDS_FOR_DATES):
            if effort.spent() or not self.best.score.lateness:
                return
            length = grid.in_slots(self.best.score.finish - grid.origin)
            tried = candidates.make(grid.keys_of(urgency(grid.problem.network, durations, dues, length)))
            for node, row in enumerate(grid.rows):
                if (due := grid.problem.dues[node]) < NEVER:
                    dues[node] -= max(0, grid.in_slots(position(tried.span(row).finish) - grid.origin) - due)

    def _search_grid(self, grid: Grid, effort: Effort) -> Solution | None:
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
        """Under overlaps a list may not give its schedule back, so an exact grid's starts are then held."""
        keys = {row: start for row, start in grid.keys_of(solution.starts).items() if row in self.candidates.needs}
        score = self.candidates.make(keys).score
        if grid.is_exact and (not score.is_sound or score.finish > grid.origin + grid.slot * solution.makespan):
            self.candidates.make(keys, grid.holds_of(solution.starts))


def _suits_calendar_decoder(grid: Grid) -> bool:
    if not grid.has_calendars:
        return False
    from .by_calendars import suits

    return suits(grid)


def _evolution(grid: Grid, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> Step:
    from .by_calendars import CalendarEvolution

    return CalendarEvolution(grid, incumbent, effort, seed, share).advance


def work_bound(candidates: Candidates) -> int:
    """No schedule ends before each resource has been free for as long as all its work takes."""
    supply = candidates.supply
    work: dict[int, int] = defaultdict(int)
    first: dict[int, int] = {}
    for row, needs in supply.needs.items():
        span, strands = candidates.earliest[row], supply.terms.network.work[row].strands
        for need in needs:
            # A need on another calendar may be cut short by the activity's finish.
            if span and any(time is need.time and need.offset + need.length <= seconds for time, seconds in strands):
                for number, amount in need.amounts.items():
                    work[number] += amount * need.length
                    first[number] = min(first.get(number, NEVER), supply.axis.position(span.start))
    bound = 0
    for number, left in work.items():
        for since, until, level in stretches(supply.capacities[number], NEVER):
            since = max(since, first[number])
            if since < until and level * (until - since) >= left:
                bound = max(bound, since + math.ceil(left / level))
                break
            left -= level * max(0, until - since)
    return bound
