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

_FEW_UNITS = 70


class PreemptiveStrategy:
    def __init__(self, works: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.works, self.incumbent, self.effort, self.seed = works, incumbent, effort, seed
        self.size = works.unit_count
        self.warnings: list[str] = []
        self._exact: tuple[Units, Prover] | None = None
        self._general: Strategy | None = None
        self._slices = 0

    @property
    def nodes(self) -> int:
        return self._exact[1].search.nodes if self._exact else self._general.nodes if self._general else 0

    def _over(self) -> bool:
        return self.incumbent.settled or self.effort.spent()

    def run(self) -> None:
        from .evolution import suits

        works, incumbent, effort = self.works, self.incumbent, self.effort
        fast = suits(works)
        share = 0.3 if not fast or works.instance.mode_groups else 0
        if not fast and not works.has_few_units:
            share = 1
            self.warnings.append(
                f"with these durations, links or resources, interruptions are sought in at most {MOST_UNITS:,} periods "
                "of work, so a schedule without them is taken if there is one"
            )
        self._without_interruptions(share)
        if self._over():
            return
        if not fast:
            self._on_units_alone()
            return
        for _ in range(12 if self.size <= _FEW_UNITS else 0):
            if not self._over():
                self._prove()
        if not self._over():
            turn = partial(self._take_turn, Turns(effort), _improver(works, incumbent, effort, self.seed, 0.8))
            search_with_helpers(turn, partial(_improver, works), incumbent, effort, self.seed, self.size)

    def _without_interruptions(self, share: float) -> None:
        """Any schedule without them is one with. With no share of the effort, only the priority rules run."""
        with suppress(InfeasibleError, OutOfTimeError):
            problem = reduce_problem(self.works.unbroken)
            require_time_enough(problem)
            relay = Relay(self.incumbent, partial(_unbroken_pieces, problem), exact=False)
            relay.horizon = min(relay.horizon, problem.horizon)
            if share:
                with self.effort.part(share) as part:
                    Strategy(problem, relay, part, self.seed).run()
            else:
                Strategy(problem, relay, Effort(self.effort.seconds_left, 9), self.seed).open()

    def _on_units_alone(self) -> None:
        """For what the recipes cannot express, the ordinary search takes the problem as units."""
        if self.works.has_few_units or self.incumbent.best is None:
            units = Units(self.works)
            relay = Relay(self.incumbent, units.to_pieces, exact=True)
            relay.best = self.incumbent.best and units.from_pieces(self.incumbent.best)
            self._general = Strategy(units.problem, relay, self.effort, self.seed)
            self._general.run()

    def _take_turn(self, turns: Turns, improve: Step, helped: bool) -> None:
        share = (0.9 if helped else 0.6) if self.size <= _FEW_UNITS else min(0.3, 30 / self.size)
        if self.incumbent.best is None:
            share = 0.5 * (self.effort.elapsed > self.size / 500 or self.effort.schedule_limit is not None)
        elif self.size > _FEW_UNITS and share * self.effort.elapsed < (self.size / 500) ** 2:
            share = 0  # Building the exact model is not worth it for a few moments of search.
        turns.take(share, self._prove, improve)

    def _prove(self) -> None:
        real = self.incumbent
        if self._exact is None:
            units = Units(self.works)
            self._exact = (
                units,
                Prover(units.problem, Relay(real, units.to_pieces, exact=True), self.effort.out_of_time),
            )
        units, prover = self._exact
        if real.best and real.target < prover.incumbent.target:
            prover.incumbent.best = units.from_pieces(real.best)
        self._slices += 1
        (prover.climb if self._slices % 8 == 0 and real.best else prover.descend)(30)


def _unbroken_pieces(problem: Problem, solution: Solution) -> Solution:
    return in_pieces(problem.pieces(solution))


def _improver(works: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int, share: float) -> Step:
    from .evolution import PreemptiveEvolution

    return PreemptiveEvolution(works, incumbent, effort, seed, share).advance
