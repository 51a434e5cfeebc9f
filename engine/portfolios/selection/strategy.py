"""The default method: annealing, with the exact search on the whole pool if it is small and else on parts of it."""

from functools import partial
from random import Random

from ...search_tools.effort import Effort, Step, Turns
from ...search_tools.teamwork import teamwork
from ..pool import Pool
from .annealing import Annealing
from .best import Best
from .enumeration import Enumeration, Fathoming, beyond_the_paper
from .exact import PortfolioProver
from .profits import Profits

_SMALL = 40
_MOST_CELLS = 40_000
_CONFLICTS_A_PART = 600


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
        turns, share = Turns(effort), 0.7 if self.size <= _SMALL else 0.15
        helper = partial(_helper, pool, best.profits, best.bound)
        with teamwork(best, helper, effort, self.seed, 4096 + 100 * self.size) as team:
            team.stop_at(lambda: -best.bound)
            if self.size > _SMALL and len(pool.parts) <= 12 and not beyond_the_paper(pool):
                with effort.part(0.05) as part:
                    Enumeration(pool, best, part, Fathoming()).run()
            while not self._over():
                turns.take(share, self._prove, annealing.advance)
                team.exchange()

    def _open(self, annealing: Annealing) -> None:
        """It does not depend on the clock or on helpers, so an easy pool always gets the same portfolio."""
        for _ in range(15):
            annealing.advance()
        for _ in range(40):
            if not self._over():
                self._prove()

    def _prove(self) -> None:
        prover, count = self._prover, len(self.pool.parts)
        whole = prover is not None and len(prover.numbers) == count
        if prover is None or prover.exhausted or (not whole and prover.search.conflicts > _CONFLICTS_A_PART):
            self._past_nodes = self.nodes
            self._prover = prover = self._next_prover()
        if prover:
            prover.advance(30)
            if len(prover.numbers) == count:
                self.best.tighten_bound(prover.bound)

    def _next_prover(self) -> PortfolioProver | None:
        """Over the whole pool; or over the best portfolio's projects, and perhaps one more."""
        pool, best = self.pool, self.best
        numbers = sorted(range(len(pool.parts)), key=lambda number: -best.profits.potentials[number])
        if self.size > 2 * _SMALL:
            others = [number for number in numbers if number not in best.plans]
            numbers = [
                *best.plans,
                *self.random.sample(others[:8], min(len(others), self.random.randint(not best.plans, 1))),
            ]
        size = sum(pool.parts[number].size for number in numbers)
        if size > 4 * _SMALL or (pool.max_concurrent is not None and size * pool.horizon > _MOST_CELLS):
            return None
        return PortfolioProver(pool, numbers, best, self.effort.out_of_time)


def _helper(pool: Pool, profits: Profits, bound: int, effort: Effort, seed: int) -> tuple[Best, Step]:
    best = Best(profits, bound)
    return best, Annealing(pool, best, effort, seed).advance
