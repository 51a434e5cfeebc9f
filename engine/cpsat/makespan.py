"""`solve --method cpsat`."""

import math
from collections.abc import Callable
from typing import Any, Protocol

from ortools.sat.python import cp_model

from ..scheduling.incumbent import Incumbent, Relay
from ..scheduling.problem import Solution
from ..search_tools.effort import Effort
from ..search_tools.method import Method
from .running import Run, start_with_ours

_ROUNDING_ERROR = 1e-6  # The bound is a float, and 41.0000001 must not be rounded up to 42.


class MakespanModel(Protocol):
    """A CP-SAT model with a makespan variable. It takes a solution as a hint, and reads one from the solver."""

    model: cp_model.CpModel
    makespan: Any

    def start_from(self, solution: Solution) -> None: ...

    def solution(self, values: Any) -> Solution: ...


class CpSatSearch:
    """Minimises the makespan with CP-SAT.

    `ours`, if given, makes our own search, which finds a first schedule. `build` makes the model for the longest
    makespan of interest. No bound of our search is passed on, so what CP-SAT proves is independent of it.
    """

    def __init__(
        self,
        build: Callable[[int], MakespanModel],
        ours: Callable[[Incumbent, Effort, int], Method] | None,
        incumbent: Incumbent,
        effort: Effort,
        seed: int,
    ) -> None:
        self.build, self.ours, self.incumbent, self.effort, self.seed = build, ours, incumbent, effort, seed
        self.nodes = 0

    def run(self) -> None:
        incumbent = self.incumbent
        if ours := self.ours:
            first = Relay(incumbent, lambda solution: solution, exact=False)
            start_with_ours(self.effort, lambda part: ours(first, part, self.seed).run())
        if incumbent.settled:
            return
        longest = incumbent.best.makespan if incumbent.best else incumbent.horizon
        built = self.build(longest)
        built.model.minimize(built.makespan)
        if incumbent.best:
            built.start_from(incumbent.best)
        run = Run(built.model, self.effort, self.seed, lambda values: incumbent.offer(built.solution(values)))
        self.nodes = run.nodes
        if run.bound is not None:
            incumbent.raise_bound(math.ceil(run.bound - _ROUNDING_ERROR))
        elif run.finished:
            incumbent.raise_bound(longest + 1)  # It is proved that no schedule fits.
