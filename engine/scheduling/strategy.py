"""The default method: how the effort is divided between finding schedules and proving them best."""

from collections.abc import Callable
from functools import partial
from random import Random

from ..effort import Effort, Step, Turns
from ..teamwork import teamwork
from .bounds import best_bound
from .incumbent import Incumbent
from .problem import Problem
from .proof import Prover
from .reasons import require_possible_cycles
from .sampling import sample, shift_for_lateness

_SMALL = 45
_PROVABLE = 200
_LARGE = 2000
# Beyond the provable size, sampling goes on until it finds a schedule, or only this share of the effort is left.
_KEPT_FROM_SAMPLING = 0.3
# The search for less lateness ends after so many schedules that bring none.
_PATIENCE = 6000
_OPENING_CONFLICTS = 1500
_SCHEDULES_A_CONFLICT = 20

Improver = Callable[[Incumbent, Effort, int, float], Step]
"""Makes a step of improvement from an incumbent, an effort, a seed and its expected share of the time."""


class Strategy:
    """The opening does not depend on the clock or on helpers, so an easy instance always gets the same schedule."""

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.problem, self.incumbent, self.effort, self.seed = problem, incumbent, effort, seed
        self._prover: Prover | None = None
        self._slices = 0

    @property
    def nodes(self) -> int:
        return self._prover.search.nodes if self._prover else 0

    def _over(self) -> bool:
        return self.incumbent.settled or self.effort.spent()

    def run(self) -> None:
        self.open()
        if self._over():
            return
        problem, incumbent, effort = self.problem, self.incumbent, self.effort
        improve = _improver(problem, incumbent, effort, self.seed, 1 - self._proving_share())
        turn = partial(self._take_turn, Turns(effort), improve)
        search_with_helpers(turn, partial(_improver, problem), incumbent, effort, self.seed, problem.size)

    def open(self) -> None:
        """Priority rules and bounds; then, if the instance is small or has no schedule yet, a first exact search."""
        problem, incumbent, effort = self.problem, self.incumbent, self.effort
        incumbent.raise_bound(problem.critical_path)
        samples = sample(problem, incumbent, effort, Random(self.seed))
        next(samples)
        if incumbent.settled or effort.out_of_time():
            return
        incumbent.raise_bound(best_bound(problem, effort.out_of_time))
        for _ in range(max(1, 300 // problem.size)):
            if not self._over():
                next(samples)
        if incumbent.best is None and incumbent.least_late is None and problem.network.cyclic:
            require_possible_cycles(problem, effort)
        seconds_kept, schedules_kept = (
            _KEPT_FROM_SAMPLING * left for left in (effort.seconds_left, effort.schedules_left)
        )
        while problem.size > _PROVABLE and incumbent.best is None and not self._over():
            if effort.schedules_left < schedules_kept if effort.schedule_limit else effort.seconds_left < seconds_kept:
                break
            next(samples)
        small = problem.size <= _SMALL
        if small or (problem.size <= _PROVABLE and (incumbent.best is None or min(problem.dues) <= problem.horizon)):
            allowed = min(_OPENING_CONFLICTS if small else 200, effort.schedules_left / _SCHEDULES_A_CONFLICT / 4)
            patience = effort.seconds_left * 0.6 if effort.schedule_limit is None else 0
            for _ in range(int(allowed) // 20):
                if self._over() or effort.seconds_left < patience:
                    break
                self._prove(20)

    def _prove(self, conflicts: int) -> None:
        """Mostly from above where a proof is within reach, and else mostly from below, for the bound."""
        self._prover = prover = self._prover or Prover(self.problem, self.incumbent, self.effort.out_of_time)
        self._slices += 1
        from_below = (self._slices % 8 == 0) == (self._proving_share() > 0.3)
        (prover.climb if from_below and self.incumbent.best else prover.descend)(conflicts)

    def _proving_share(self) -> float:
        """A proof is likelier the smaller the instance and the gap. It is also the last hope for a schedule."""
        problem, incumbent, best = self.problem, self.incumbent, self.incumbent.best
        if best is None:
            return 0.7 if problem.size <= 300 else 0.3
        if problem.size > _LARGE:
            return 0.0
        if problem.size <= _SMALL:
            return 0.6
        if problem.size <= 300 and (problem.network.cyclic or problem.partials):
            return 0.6
        close = best.makespan - incumbent.bound <= max(1, 0.02 * best.makespan)
        return (0.25 if close else 0.1) * min(1.0, 100 / problem.size)

    def _take_turn(self, turns: Turns, improve: Step, helped: bool) -> None:
        effort, share = self.effort, self._proving_share()
        if share > 0.3:
            share = 0.9 if helped else share
        elif effort.schedule_limit is None and share * effort.elapsed < self.problem.size / 2000:
            share = 0  # Building the exact model is not worth it for a few moments of search.
        turns.take(share, partial(self._prove, 30), improve)


def _improver(problem: Problem, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> Step:
    """Sampling, where the instance is too large for a population or its numbers for numpy, and else evolution."""
    samples = sample(problem, incumbent, effort, Random(seed + 1))
    if problem.size > _LARGE or problem.horizon >= 1 << 50 or max(problem.budget_limits, default=0) >= 1 << 50:
        return partial(next, samples)
    from .evolution.population import Evolution

    evolution = Evolution(problem, incumbent, effort, seed, share)

    def step() -> None:
        evolution.advance()
        if evolution.population is None and not effort.spent():
            next(samples)

    return step


def reduce_lateness(problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
    """Improve the incumbent's least late schedule, whatever it has proven about those that are on time."""
    own = Incumbent(problem.horizon)
    own.least_late = incumbent.least_late
    samples, improve = sample(problem, own, effort, Random(seed)), _improver(problem, own, effort, seed, 0.7)
    shifts = shift_for_lateness(problem, own, effort, Random(seed))
    least, last_gain = None, effort.schedules
    try:
        next(samples)
        while own.best is None and not effort.spent() and effort.schedules - last_gain < _PATIENCE:
            before = effort.schedules
            improve()
            next(samples)
            # The local search gets as many schedules as the others have just had.
            for _ in range(effort.schedules - before):
                if not effort.spent():
                    next(shifts)
            if own.least_late is not least:
                least, last_gain = own.least_late, effort.schedules
    finally:
        incumbent.least_late = own.least_late
        if own.best:
            incumbent.offer(own.best)


def search_with_helpers(
    turn: Callable[[bool], object], improver: Improver, incumbent: Incumbent, effort: Effort, seed: int, pieces: int
) -> None:
    """Take turns until the end, while each helper only improves. `turn` is told whether there are helpers."""
    with teamwork(incumbent, partial(_helper, improver, incumbent.horizon), effort, seed, 4096 + 200 * pieces) as team:
        team.stop_at(lambda: incumbent.bound)
        while not incumbent.settled and not effort.spent():
            turn(team.helped)
            team.exchange()


def _helper(improver: Improver, horizon: int, effort: Effort, seed: int) -> tuple[Incumbent, Step]:
    incumbent = Incumbent(horizon)
    return incumbent, improver(incumbent, effort, seed, 1.0)
