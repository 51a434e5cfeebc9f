"""A problem's numbers as arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem import Problem, Solution

Array = NDArray[Any]


class Schedules(NamedTuple):
    """Many schedules. Each array is by schedule, then activity, and `modes` are indices into an activity's options.

    `late_starts`, where a search keeps them, are the starts of a right-justified twin with the same makespan.
    """

    starts: Array
    finishes: Array
    modes: Array
    late_starts: Array | None = None

    @property
    def makespans(self) -> Array:
        return np.asarray(self.finishes.max(axis=1))

    @property
    def twin_starts(self) -> Array:
        """A schedule without a twin stands in for it."""
        return self.starts if self.late_starts is None else self.late_starts

    def rows(self, index: Array | slice) -> "Schedules":
        late_starts = None if self.late_starts is None else self.late_starts[index]
        return Schedules(self.starts[index], self.finishes[index], self.modes[index], late_starts)

    def mirrored(self) -> "Schedules":
        """The same schedules with time running backwards from their ends."""
        ends = self.makespans[:, None]
        return Schedules(ends - self.finishes, ends - self.starts, self.modes)

    def turned(self) -> "Schedules":
        """The twins with time running backwards, where they are the left-justified ones of each pair."""
        ends, durations = self.makespans[:, None], self.finishes - self.starts
        finishes = ends - self.twin_starts
        return Schedules(finishes - durations, finishes, self.modes, ends - self.finishes)

    def joined(self, other: "Schedules") -> "Schedules":
        both = Schedules(*(np.vstack(pair) for pair in zip(self[:3], other[:3])))
        if self.late_starts is None and other.late_starts is None:
            return both
        return both._replace(late_starts=np.vstack([self.twin_starts, other.twin_starts]))


class Tables:
    """Options are numbered through all activities: `first_option[activity] + mode`.

    `work` is in periods of the whole resource. A budget is counted in `budget_units`, the mean difference between an
    activity's dearest and cheapest mode, so that all budgets weigh alike. Activities that share a mode take that of
    their entry in `leaders`; the others are `independent`.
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
        self.work_rates = self.work.mean(axis=1) / np.maximum(1, self.durations)
        self.costs = np.array([option.costs for option in self.options], np.int64).reshape(size * most, -1)
        self.limits = np.array(problem.budget_limits, np.int64)
        self.budget_units = np.maximum(1, np.ptp(self.costs.reshape(size, most, -1), axis=1).mean(axis=0))
        self.releases: Array = np.array(problem.releases, self.time_type)
        self.dues: Array = np.array([min(due, 2 * problem.horizon) for due in problem.dues], self.time_type)
        self.has_dues = problem.has_dues
        self.reversible = not self.has_dues and not self.releases.any() and not problem.last_change
        """Whether the mirror image of a schedule of the mirrored network is a schedule too."""
        self.leaders = np.arange(size)
        for team in problem.teams:
            self.leaders[list(team)] = team[0]
        self.independent = np.bincount(self.leaders, minlength=size)[self.leaders] == 1

    def balances(self, modes: Array) -> Array:
        """For each schedule and budget, the budget units overdrawn, or if negative, left."""
        if not len(self.limits):
            return np.zeros((len(modes), 0))
        return np.asarray((self.costs.take(modes + self.first_option, 0).sum(axis=1) - self.limits) / self.budget_units)

    def lateness(self, schedules: Schedules) -> Array:
        """For each schedule, the periods by which it misses finish dates, in all."""
        return np.asarray(np.maximum(schedules.finishes - self.dues, 0).sum(axis=1))

    def solution(self, schedules: Schedules, row: int) -> Solution:
        modes = [self.options[option].mode for option in (schedules.modes[row] + self.first_option).tolist()]
        return Solution(int(schedules.finishes[row].max()), schedules.starts[row].tolist(), modes)

    def schedules(self, solution: Solution) -> Schedules:
        modes = np.array([self.problem.option_indices(solution)])
        starts = np.array([solution.starts], self.time_type)
        return Schedules(starts, starts + self.durations.take(modes + self.first_option), modes)
