"""The default method with interruptions: the genetic search over recipes, and the exact search over units."""

from contextlib import suppress
from functools import partial

from ..scheduling.incumbent import Incumbent, Relay
from ..scheduling.problem import Problem, Solution
from ..scheduling.proof import Prover
from ..scheduling.reasons import require_time_enough
from ..scheduling.reduction import InfeasibleError, reduce_problem
from ..scheduling.strategy import Strategy, search_with_helpers
from ..search_tools.effort import Effort, OutOfTimeError, Step, Turns
from .problem import MOST_UNITS, PreemptiveProblem, in_pieces
from .units import Units

# The tuning numbers, all by judgement. Sizes are in units. The exact search can prove a small problem optimal, but on
# a large one its time is better spent on the genetic search.
_FEW_UNITS = 70
_OPENING_PROOF_TURNS = 12  # for a small problem, before the genetic search starts
_CONFLICTS_A_TURN = 30
_TURNS_A_CLIMB = 8  # one turn in so many raises the lower bound; the others look for a shorter schedule
_UNITS_A_SECOND = 500  # scales how long the genetic search runs before the exact model is built

# The exact search's share of the effort.
_SMALL_SHARE, _SMALL_SHARE_WITH_HELPERS = 0.6, 0.9
_MOST_LARGE_SHARE, _LARGE_SHARE_TIMES_UNITS = 0.3, 30  # the share falls as 1 / units
_NO_SCHEDULE_SHARE = 0.5

_UNBROKEN_SHARE = 0.3  # for a search without interruptions, with mode groups or where recipes do not apply
_PRIORITY_RULE_SCHEDULES = 9  # for that search otherwise
_EVOLUTION_SHARE = 0.8  # of the remaining time, which the genetic search can expect to get


class PreemptiveStrategy:
    """Start from a schedule without interruptions, and then let the two searches take turns."""

    def __init__(self, preemptive: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.preemptive, self.incumbent, self.effort, self.seed = preemptive, incumbent, effort, seed
        self.size = preemptive.unit_count
        self.warnings: list[str] = []
        self._exact: tuple[Units, Prover] | None = None
        self._general: Strategy | None = None
        self._proof_turns = 0

    @property
    def nodes(self) -> int:
        if self._exact:
            _, prover = self._exact
            return prover.search.nodes
        return self._general.nodes if self._general else 0

    def _over(self) -> bool:
        return self.incumbent.settled or self.effort.spent()

    def run(self) -> None:
        from .evolution import suits

        preemptive, incumbent, effort = self.preemptive, self.incumbent, self.effort
        recipes_apply = suits(preemptive)
        share = _UNBROKEN_SHARE if not recipes_apply or preemptive.instance.mode_groups else 0
        if not recipes_apply and not preemptive.has_few_units:
            share = 1
            self.warnings.append(
                f"with these durations, links or resources, interruptions are sought in at most {MOST_UNITS:,} periods "
                "of work, so a schedule without them is taken if there is one"
            )
        self._without_interruptions(share)
        if self._over():
            return
        if not recipes_apply:
            self._on_units_alone()
            return
        if self.size <= _FEW_UNITS:
            for _ in range(_OPENING_PROOF_TURNS):
                if not self._over():
                    self._prove()
        if not self._over():
            improve = _improver(preemptive, incumbent, effort, self.seed, _EVOLUTION_SHARE)
            turn = partial(self._take_turn, Turns(effort), improve)
            search_with_helpers(turn, partial(_improver, preemptive), incumbent, effort, self.seed, self.size)

    def _without_interruptions(self, share: float) -> None:
        """Find a schedule without interruptions, which is valid here too. With a share of 0, use priority rules."""
        with suppress(InfeasibleError, OutOfTimeError):
            problem = reduce_problem(self.preemptive.unbroken)
            require_time_enough(problem)
            relay = Relay(self.incumbent, partial(_unbroken_pieces, problem), exact=False)
            relay.horizon = min(relay.horizon, problem.horizon)
            if share:
                with self.effort.part(share) as part:
                    Strategy(problem, relay, part, self.seed).run()
            else:
                Strategy(problem, relay, Effort(self.effort.seconds_left, _PRIORITY_RULE_SCHEDULES), self.seed).open()

    def _on_units_alone(self) -> None:
        """For what the recipes cannot express, the ordinary search takes the problem as units."""
        if self.preemptive.has_few_units or self.incumbent.best is None:
            units = Units(self.preemptive)
            relay = Relay(self.incumbent, units.to_pieces, exact=True)
            relay.best = self.incumbent.best and units.from_pieces(self.incumbent.best)
            self._general = Strategy(units.problem, relay, self.effort, self.seed)
            self._general.run()

    def _take_turn(self, turns: Turns, improve: Step, helped: bool) -> None:
        turns.take(self._proof_share(helped), self._prove, improve)

    def _proof_share(self, helped: bool) -> float:
        """The exact search's share of the effort. `helped` says that other processes run the genetic search too."""
        effort, delay = self.effort, self.size / _UNITS_A_SECOND
        if self.incumbent.best is None:
            return _NO_SCHEDULE_SHARE if effort.elapsed > delay or effort.schedule_limit is not None else 0
        if self.size <= _FEW_UNITS:
            return _SMALL_SHARE_WITH_HELPERS if helped else _SMALL_SHARE
        share = min(_MOST_LARGE_SHARE, _LARGE_SHARE_TIMES_UNITS / self.size)
        # Building the exact model is not worth it for a few moments of search.
        return 0 if share * effort.elapsed < delay**2 else share

    def _prove(self) -> None:
        """One turn of the exact search, which is built at the first call."""
        real = self.incumbent
        if self._exact is None:
            units = Units(self.preemptive)
            self._exact = (
                units,
                Prover(units.problem, Relay(real, units.to_pieces, exact=True), self.effort.out_of_time),
            )
        units, prover = self._exact
        if real.best and real.target < prover.incumbent.target:
            prover.incumbent.best = units.from_pieces(real.best)
        self._proof_turns += 1
        if self._proof_turns % _TURNS_A_CLIMB == 0 and real.best:
            prover.climb(_CONFLICTS_A_TURN)
        else:
            prover.descend(_CONFLICTS_A_TURN)


def _unbroken_pieces(problem: Problem, solution: Solution) -> Solution:
    return in_pieces(problem.pieces(solution))


def _improver(preemptive: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> Step:
    from .evolution import PreemptiveEvolution

    return PreemptiveEvolution(preemptive, incumbent, effort, seed, share).advance
