"""`solve --method cpsat`."""

import math
from contextlib import suppress

from ..effort import Effort
from ..exact.store import OutOfTimeError
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import Problem
from ..scheduling.strategy import Strategy
from .running import Run
from .schedule_model import ScheduleModel

_OUR_SHARE = 0.2


class CpSatSearch:
    """Our own heuristics get a fifth of the effort, and CP-SAT starts from their schedule.

    No bound of ours is passed on, so what CP-SAT proves is independent of our own proofs.
    """

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.problem, self.incumbent, self.effort, self.seed = problem, incumbent, effort, seed
        self.nodes = 0

    def run(self) -> None:
        problem, incumbent, effort = self.problem, self.incumbent, self.effort
        ours = Incumbent(problem.horizon)
        try:
            with effort.part(_OUR_SHARE, most_seconds=2) as part, suppress(OutOfTimeError):
                Strategy(problem, ours, part, self.seed).run()
        finally:
            if ours.best:
                incumbent.offer(ours.best)
        longest = incumbent.best.makespan if incumbent.best else problem.horizon
        schedules = ScheduleModel(problem, longest)
        schedules.model.minimize(schedules.makespan)
        if incumbent.best:
            schedules.hint(incumbent.best)
        run = Run(schedules.model, effort, self.seed, lambda values: incumbent.offer(schedules.solution(values)))
        self.nodes = run.nodes
        if run.bound is not None:
            incumbent.raise_bound(math.ceil(run.bound - 1e-6))
        elif run.finished:
            incumbent.raise_bound(longest + 1)
