"""The default method: annealing, with the exact search on the whole pool if it is small and else on parts of it."""

from functools import partial
from random import Random

from ...search_tools.effort import Effort, Step, Turns
from ...search_tools.teamwork import teamwork
from ..pool import Pool
from .annealing import Annealing
from .best import Best
from .enumeration import Enumeration, EnumerationOptions, beyond_the_paper
from .exact import PortfolioProver
from .profits import Profits

# The tuning numbers, all by judgement. Sizes are in activities. The exact search can prove a small pool optimal, but
# on a large one its time is better spent on annealing.
_SMALL = 40
_MOST_TO_PROVE_WHOLE = 80
_MOST_IN_A_PART = 160
_MOST_CELLS = 40_000  # activities times periods, which is the size of a limit on concurrent projects
_SMALL_SHARE, _LARGE_SHARE = 0.7, 0.15  # of the effort, for the exact search
_CONFLICTS_A_TURN = 30
_CONFLICTS_A_PART = 600  # after which another part is tried
_NEWCOMER_SHORTLIST = 8  # the most promising rejected projects, of which one may join a part
_OPENING_ADVANCES, _OPENING_PROOF_TURNS = 15, 40
_MOST_PROJECTS_TO_ENUMERATE = 12
_ENUMERATION_SHARE = 0.05

# Shared memory for the portfolio that parallel searches exchange.
_BOARD_BYTES, _BOARD_BYTES_AN_ACTIVITY = 4096, 100


class Strategy:
    def __init__(self, pool: Pool, best: Best, effort: Effort, seed: int) -> None:
        self.pool, self.best, self.effort, self.seed = pool, best, effort, seed
        self.random = Random(seed)
        self.size = sum(part.size for part in pool.parts)
        self._prover: PortfolioProver | None = None
        self._past_nodes = 0

    @property
    def nodes(self) -> int:
        return self._past_nodes + (self._prover.search.nodes if self._prover else 0)

    def _over(self) -> bool:
        return self.best.settled or self.effort.spent()

    def run(self) -> None:
        pool, best, effort = self.pool, self.best, self.effort
        annealing = Annealing(pool, best, effort, self.seed)
        if self.size <= _SMALL:
            self._open(annealing)
        if self._over():
            return
        turns, share = Turns(effort), _SMALL_SHARE if self.size <= _SMALL else _LARGE_SHARE
        helper = partial(_helper, pool, best.profits, best.bound)
        with teamwork(best, helper, effort, self.seed, _BOARD_BYTES + _BOARD_BYTES_AN_ACTIVITY * self.size) as team:
            team.stop_at(lambda: -best.bound)
            if self.size > _SMALL and len(pool.parts) <= _MOST_PROJECTS_TO_ENUMERATE and not beyond_the_paper(pool):
                with effort.part(_ENUMERATION_SHARE) as part:
                    Enumeration(pool, best, part, EnumerationOptions()).run()
            while not self._over():
                turns.take(share, self._prove, annealing.advance)
                team.exchange()

    def _open(self, annealing: Annealing) -> None:
        """A fixed opening, free of the clock and of helpers, so that an easy pool always gets the same portfolio."""
        for _ in range(_OPENING_ADVANCES):
            annealing.advance()
        for _ in range(_OPENING_PROOF_TURNS):
            if not self._over():
                self._prove()

    def _prove(self) -> None:
        """One turn of the exact search. Only a search of the whole pool gives a bound."""
        prover, count = self._prover, len(self.pool.parts)
        whole = prover is not None and len(prover.numbers) == count
        if prover is None or prover.exhausted or (not whole and prover.search.conflicts > _CONFLICTS_A_PART):
            self._past_nodes = self.nodes
            self._prover = prover = self._next_prover()
        if prover:
            prover.advance(_CONFLICTS_A_TURN)
            if len(prover.numbers) == count:
                self.best.tighten_bound(prover.bound)

    def _next_prover(self) -> PortfolioProver | None:
        """A prover for the whole pool, or for the best portfolio and perhaps one more project. None if too large."""
        pool, best = self.pool, self.best
        numbers = sorted(range(len(pool.parts)), key=lambda number: -best.profits.potentials[number])
        if self.size > _MOST_TO_PROVE_WHOLE:
            others = [number for number in numbers if number not in best.schedules]
            newcomers = min(len(others), self.random.randint(0 if best.schedules else 1, 1))
            numbers = [*best.schedules, *self.random.sample(others[:_NEWCOMER_SHORTLIST], newcomers)]
        size = sum(pool.parts[number].size for number in numbers)
        if size > _MOST_IN_A_PART or (pool.max_concurrent is not None and size * pool.horizon > _MOST_CELLS):
            return None
        return PortfolioProver(pool, numbers, best, self.effort.out_of_time)


def _helper(pool: Pool, profits: Profits, bound: int, effort: Effort, seed: int) -> tuple[Best, Step]:
    best = Best(profits, bound)
    return best, Annealing(pool, best, effort, seed).advance
