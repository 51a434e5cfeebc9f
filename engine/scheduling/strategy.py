"""The default method: how the effort is divided between finding schedules and proving them best.

The opening applies priority rules and lower bounds, and may try a short exact search. After it, the exact search and
one heuristic (the improver) take turns until the best schedule is proven or the effort is spent. Any helper processes
run only the heuristic.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from random import Random

from ..search_tools.effort import Effort, Step, Turns
from ..search_tools.teamwork import teamwork
from .bounds import best_bound
from .incumbent import Incumbent
from .problem import Problem
from .proof import Prover
from .reasons import require_possible_cycles
from .sampling import sample, shift_for_lateness

# Sizes, in activities.
_SMALL = 45  # a proof is likely
_PROVABLE = 200  # the exact search is the surest way to a first schedule
_EXACT_LEADS = 300  # with maximum lags or partially renewable resources, the exact search also improves schedules best
_LARGEST_FOR_DISTANCES = 600  # the table of distances for the annealing under maximum lags takes cubic time
_LARGE = 2000  # too many for a population or the exact search

# The exact search's shares of the effort, set by judgement. More finds more proofs, and less finds shorter schedules.
_LEADING_SHARE = 0.6  # where it is the better search
_SHARE_WITH_HELPERS = 0.9  # in that case, if other processes do the improving
_SUPPORTING_SHARE = 0.3  # at most, where it is not
_SHARE_WHEN_CLOSE, _SHARE_WHEN_FAR = 0.25, 0.1  # by the gap between the best makespan and the bound
_FULL_SHARE_SIZE = 100  # activities; beyond it, those two shares fall in inverse proportion to the size
_CLOSE_GAP = 0.02  # as a share of the makespan
_CLOSE_GAP_WITH_LAGS = 0.08  # maximum lags leave less choice, so a proof reaches further
_CONFLICTS_PER_TURN = 30
_SCHEDULES_PER_CONFLICT = 20  # how many schedules cost as much as one conflict
_MODEL_SECONDS = 1 / 2000  # to build the exact model, per activity; it is not built for a shorter share of time
_TURNS_TO_CHANGE_SIDES = 8  # one turn in this many works on the bound in place of the schedule, or the reverse

# The opening.
_OPENING_PLACINGS = 300  # samples times activities, so that a small project gets more samples
_OPENING_REPAIRS = 15  # steps of the search for a list that keeps the maximum lags
_OPENING_CONFLICTS, _OPENING_CONFLICTS_BEYOND_SMALL = 1500, 200
_CONFLICTS_PER_OPENING_TURN = 20
_OPENING_SHARE_OF_SCHEDULES = 0.25  # the most that the first exact search may cost, under a limit on schedules
_KEPT_FROM_OPENING = 0.6  # the share of the time that the first exact search leaves
_KEPT_FROM_SAMPLING = 0.3  # beyond the provable size, sampling for a first schedule leaves this share of the effort

# The search for less lateness.
_PATIENCE = 6000  # it ends after this many schedules without a gain
_LATENESS_IMPROVER_SHARE = 0.7  # of the time, which its improver plans for

# The largest times and amounts that leave room for sums in 64-bit and in 32-bit integers.
_LARGEST_FOR_NUMPY = 1 << 50
_LARGEST_FOR_LAG_ANNEALING = 1 << 26

# The bytes that processes need to exchange one schedule.
_EXCHANGE_BYTES, _EXCHANGE_BYTES_PER_PIECE = 4096, 200

Improver = Callable[[Incumbent, Effort, int, float], Step]
"""Makes a step of improvement from an incumbent, an effort, a seed and its expected share of the time."""


class Strategy:
    """The default search on one problem. `run` leaves its results in the incumbent.

    The opening does not depend on the clock or on helpers, so an easy instance always gets the same schedule.
    """

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.problem, self.incumbent, self.effort, self.seed = problem, incumbent, effort, seed
        self._prover: Prover | None = None
        self._proving_turns = 0
        self._anneals = _suits_lag_annealing(problem)

    @property
    def nodes(self) -> int:
        return self._prover.search.nodes if self._prover else 0

    def _over(self) -> bool:
        return self.incumbent.settled or self.effort.spent()

    @cached_property
    def _improve(self) -> Step:
        return _improver(self.problem, self.incumbent, self.effort, self.seed, 1 - self._proving_share())

    def run(self) -> None:
        self.open()
        if self._over():
            return
        problem, effort = self.problem, self.effort
        turn = partial(self._take_turn, Turns(effort), self._improve)
        search_with_helpers(turn, partial(_improver, problem), self.incumbent, effort, self.seed, problem.size)

    def open(self) -> None:
        """Priority rules and bounds; then, if the instance is small or has no schedule yet, a first exact search."""
        problem, incumbent, effort = self.problem, self.incumbent, self.effort
        incumbent.raise_bound(problem.critical_path)
        samples = sample(problem, incumbent, effort, Random(self.seed))
        next(samples)
        if incumbent.settled or effort.out_of_time():
            return
        incumbent.raise_bound(best_bound(problem, effort.out_of_time))
        if not problem.single_mode and problem.size > _SMALL and _suits_numpy(problem):
            from .mode_bound import mode_bound

            incumbent.raise_bound(mode_bound(problem, effort.out_of_time))
        if not self._anneals or problem.size <= _SMALL:
            for _ in range(max(1, _OPENING_PLACINGS // problem.size)):
                if not self._over():
                    next(samples)
        if self._anneals:
            for _ in range(_OPENING_REPAIRS):
                if incumbent.best is None and not self._over():
                    self._improve()
        if incumbent.best is None and incumbent.least_late is None and problem.network.cyclic:
            require_possible_cycles(problem, effort)
        if problem.size > _PROVABLE:
            if not self._anneals:
                self._sample_until_scheduled(samples)
        elif problem.size <= _SMALL:
            self._prove_briefly(_OPENING_CONFLICTS)
        elif incumbent.best is None or problem.has_dues:
            self._prove_briefly(_OPENING_CONFLICTS_BEYOND_SMALL)

    def _sample_until_scheduled(self, samples: Iterator[None]) -> None:
        effort = self.effort
        seconds, schedules = effort.seconds_left, effort.schedules_left
        while self.incumbent.best is None and not self._over():
            if effort.share_spent(seconds, schedules) > 1 - _KEPT_FROM_SAMPLING:
                return
            next(samples)

    def _prove_briefly(self, conflicts: int) -> None:
        """Run the exact search for that many conflicts at most, and leave most of the effort for later."""
        effort = self.effort
        allowed = int(min(conflicts, effort.schedules_left / _SCHEDULES_PER_CONFLICT * _OPENING_SHARE_OF_SCHEDULES))
        seconds_kept = effort.seconds_left * _KEPT_FROM_OPENING if effort.schedule_limit is None else 0
        for _ in range(allowed // _CONFLICTS_PER_OPENING_TURN):
            if self._over() or effort.seconds_left < seconds_kept:
                return
            self._prove(_CONFLICTS_PER_OPENING_TURN)

    def _prove(self, conflicts: int) -> None:
        """One turn of the exact search.

        If a proof is within reach, most turns look for a shorter schedule. Otherwise most turns raise the lower bound.
        """
        if self._prover is None:
            self._prover = Prover(self.problem, self.incumbent, self.effort.out_of_time)
        self._proving_turns += 1
        from_below = self._proving_share() <= _SUPPORTING_SHARE
        if self._proving_turns % _TURNS_TO_CHANGE_SIDES == 0:
            from_below = not from_below
        if from_below and self.incumbent.best:
            self._prover.climb(conflicts)
        else:
            self._prover.descend(conflicts)

    def _proving_share(self) -> float:
        """The exact search's share of the effort.

        It is larger for a small instance or a small gap, where a proof is likelier. It is also large while there is no
        schedule, since the exact search may find one where the heuristics fail.
        """
        problem, best = self.problem, self.incumbent.best
        annealed = problem.size > _SMALL and self._anneals
        if best is None:
            return _LEADING_SHARE if problem.size <= _EXACT_LEADS and not annealed else _SUPPORTING_SHARE
        if problem.size > _LARGE:
            return 0.0
        gap = best.makespan - self.incumbent.bound
        if annealed:
            exact_leads = problem.size <= _PROVABLE and gap <= _CLOSE_GAP_WITH_LAGS * best.makespan
        else:
            exact_leads = problem.size <= _EXACT_LEADS and (problem.network.cyclic or bool(problem.partials))
        if problem.size <= _SMALL or exact_leads:
            return _LEADING_SHARE
        share = _SHARE_WHEN_CLOSE if gap <= max(1, _CLOSE_GAP * best.makespan) else _SHARE_WHEN_FAR
        return share * min(1.0, _FULL_SHARE_SIZE / problem.size)

    def _take_turn(self, turns: Turns, improve: Step, helped: bool) -> None:
        effort, share = self.effort, self._proving_share()
        if share > _SUPPORTING_SHARE:
            if helped:
                share = _SHARE_WITH_HELPERS
        elif effort.schedule_limit is None and share * effort.elapsed < _MODEL_SECONDS * self.problem.size:
            share = 0
        turns.take(share, partial(self._prove, _CONFLICTS_PER_TURN), improve)


def _suits_numpy(problem: Problem) -> bool:
    return problem.size <= _LARGE and max([problem.horizon, *problem.budget_limits]) < _LARGEST_FOR_NUMPY


def _suits_lag_annealing(problem: Problem) -> bool:
    return (
        problem.network.cyclic
        and problem.single_mode
        and not problem.partials
        and not problem.has_dues
        and problem.size <= _LARGEST_FOR_DISTANCES
        and max([problem.horizon, *problem.peaks]) < _LARGEST_FOR_LAG_ANNEALING
    )


def _improver(problem: Problem, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> Step:
    """The best heuristic that suits the problem. NumPy is imported late, since most commands do not need it."""
    samples = sample(problem, incumbent, effort, Random(seed + 1))
    if not _suits_numpy(problem):
        return partial(next, samples)
    if _suits_lag_annealing(problem):
        from .max_lags.annealing import LagAnnealing

        return LagAnnealing(problem, incumbent, effort, seed).advance
    from .evolution.population import Evolution

    evolution = Evolution(problem, incumbent, effort, seed, share)

    def step() -> None:
        evolution.advance()
        if evolution.population is None and not effort.spent():
            next(samples)

    return step


def reduce_lateness(problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
    """Improve the incumbent's least late schedule.

    The search has an incumbent of its own, so that it goes on even if no schedule can meet all the dates.
    """
    own = Incumbent(problem.horizon)
    own.least_late = incumbent.least_late
    samples = sample(problem, own, effort, Random(seed))
    improve = _improver(problem, own, effort, seed, _LATENESS_IMPROVER_SHARE)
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
    """Call `turn` until the incumbent is settled or the effort is spent, while helper processes run the `improver`.

    `turn` is told whether there are helpers. `pieces` is the most pieces of work that a schedule can have.
    """
    room = _EXCHANGE_BYTES + _EXCHANGE_BYTES_PER_PIECE * pieces
    with teamwork(incumbent, partial(_helper, improver, incumbent.horizon), effort, seed, room) as team:
        team.stop_at(lambda: incumbent.bound)
        while not incumbent.settled and not effort.spent():
            turn(team.helped)
            team.exchange()


def _helper(improver: Improver, horizon: int, effort: Effort, seed: int) -> tuple[Incumbent, Step]:
    incumbent = Incumbent(horizon)
    return incumbent, improver(incumbent, effort, seed, 1.0)
