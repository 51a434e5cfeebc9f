"""The default method: heuristics for the schedule, then the exact search for the proof."""

from itertools import islice
from random import Random

from ..effort import Effort
from .bounds import paper_bound
from .incumbent import Incumbent
from .problem import Problem
from .proof import Prover
from .sampling import sample


class Strategy:
    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.problem, self.incumbent, self.effort, self.seed = problem, incumbent, effort, seed
        self.nodes = 0

    def run(self) -> None:
        problem, incumbent, effort = self.problem, self.incumbent, self.effort
        incumbent.raise_bound(paper_bound(problem))
        samples = iter(()) if problem.network.cyclic else sample(problem, incumbent, effort, Random(self.seed))
        prover = None
        while not incumbent.settled:
            for _ in islice(samples, 30):
                if incumbent.settled or effort.spent():
                    return
            prover = prover or Prover(problem, incumbent, effort.out_of_time)
            prover.advance(200)
            self.nodes = prover.search.nodes
            if effort.spent():
                return
