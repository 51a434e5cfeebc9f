"""A problem's numbers as arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem import Problem, Solution

Array = NDArray[Any]


class Schedules(NamedTuple):
    """`modes` are indices into each activity's options."""

    starts: Array
    finishes: Array
    modes: Array

    @property
    def makespans(self) -> Array:
        return np.asarray(self.finishes.max(axis=1))

    def rows(self, index: Array | slice) -> "Schedules":
        return Schedules(self.starts[index], self.finishes[index], self.modes[index])

    def mirrored(self) -> "Schedules":
        """The same schedules with time running backwards from their ends."""
        ends = self.makespans[:, None]
        return Schedules(ends - self.finishes, ends - self.starts, self.modes)

    def joined(self, other: "Schedules") -> "Schedules":
        return Schedules(*(np.vstack(pair) for pair in zip(self, other)))


class Tables:
    """Options are numbered through all activities: `first_option[activity] + mode`.

    `work` is in periods of the whole resource. A budget is counted in `swings`, the usual difference between an
    activity's dearest and cheapest mode, so that all budgets weigh alike.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.size = size = problem.size
        self.mode_counts = np.array([len(options) for options in problem.options])
        self.most_modes = most = int(self.mode_counts.max())
        self.first_option = np.arange(size) * most
        self.options = [options[min(mode, len(options) - 1)] for options in problem.options for mode in range(most)]
        self.time_type: Any = np.int16 if problem.horizon < 15_000 else np.int64
        self.durations: Array = np.array([option.duration for option in self.options], self.time_type)
        self.typical_duration = max(1.0, float(self.durations.mean()))
        peaks = [max(1, peak) for peak in problem.peaks]
        work = [[option.work(k) / peak for k, peak in enumerate(peaks)] or [0] for option in self.options]
        self.work = np.array(work, np.float32)
        self.costs = np.array([option.costs for option in self.options], np.int64).reshape(size * most, -1)
        self.limits = np.array(problem.budget_limits, np.int64)
        self.swings = np.maximum(1, np.ptp(self.costs.reshape(size, most, -1), axis=1).mean(axis=0))
        self.releases: Array = np.array(problem.releases, self.time_type)
        self.dues: Array = np.array([min(due, 2 * problem.horizon) for due in problem.dues], self.time_type)
        self.has_dues = min(problem.dues) <= problem.horizon
        self.leaders = np.arange(size)
        for team in problem.teams:
            self.leaders[list(team)] = team[0]
        self.independent = np.bincount(self.leaders, minlength=size)[self.leaders] == 1

    def balances(self, modes: Array) -> Array:
        """For each schedule and budget, the swings overdrawn, or if negative, left."""
        return np.asarray((self.costs.take(modes + self.first_option, 0).sum(axis=1) - self.limits) / self.swings)

    def solution(self, schedules: Schedules, row: int) -> Solution:
        modes = [self.options[option].mode for option in (schedules.modes[row] + self.first_option).tolist()]
        return Solution(int(schedules.finishes[row].max()), schedules.starts[row].tolist(), modes)

    def schedules(self, solution: Solution) -> Schedules:
        modes = np.array([self.problem.option_indices(solution)])
        starts = np.array([solution.starts], self.time_type)
        return Schedules(starts, starts + self.durations.take(modes + self.first_option), modes)
