"""A problem's numbers as arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..problem import Problem, Solution

Array = NDArray[Any]

LONGEST_16_BIT_HORIZON = 15_000
"""Below this horizon, the sum of two times fits into a 16-bit integer."""


class Schedules(NamedTuple):
    """Many schedules. Each array is by schedule, then activity, and `modes` are indices into an activity's options.

    A schedule's twin is a right-justified schedule with the same makespan. Only `WindowBreeder` keeps twins, as
    their starts in `late_starts`.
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
        """The starts of the twins, or the schedules' own if no twins are kept."""
        return self.starts if self.late_starts is None else self.late_starts

    def rows(self, index: Array | slice) -> "Schedules":
        late_starts = None if self.late_starts is None else self.late_starts[index]
        return Schedules(self.starts[index], self.finishes[index], self.modes[index], late_starts)

    def mirrored(self) -> "Schedules":
        """The same schedules with time running backwards from their ends."""
        ends = self.makespans[:, None]
        return Schedules(ends - self.finishes, ends - self.starts, self.modes)

    def turned(self) -> "Schedules":
        """Each pair with time running backwards. The twin is then the left-justified one, so the two swap roles."""
        ends, durations = self.makespans[:, None], self.finishes - self.starts
        finishes = ends - self.twin_starts
        return Schedules(finishes - durations, finishes, self.modes, ends - self.finishes)

    def joined(self, other: "Schedules") -> "Schedules":
        """These rows, followed by the other's."""
        both = Schedules(
            np.vstack([self.starts, other.starts]),
            np.vstack([self.finishes, other.finishes]),
            np.vstack([self.modes, other.modes]),
        )
        if self.late_starts is None and other.late_starts is None:
            return both
        return both._replace(late_starts=np.vstack([self.twin_starts, other.twin_starts]))


class Tables:
    """What the breeders and decoders read of a problem.

    Options are numbered through all activities: `first_option[activity] + mode`. Each activity has `most_modes`
    numbers, and one with fewer modes repeats its last.

    Attributes:
        time_type: The integer type for times: 16 bits where the horizon allows, since that is faster.
        durations: By option.
        typical_duration: The mean duration, which the tuning numbers use as their unit of time.
        work: By option and renewable resource, in periods of the whole resource.
        work_rates: By option, the mean share of the resources that it takes while it runs.
        costs: By option and budget.
        limits: By budget.
        budget_units: By budget, the mean difference between an activity's dearest and cheapest mode. Counting each
            budget in this unit makes them all weigh alike.
        reversible: Whether a schedule of the reversed network, read backwards, is a schedule of the problem.
        leaders: For each activity, the first of its mode group, whose mode it takes. Without a group, itself.
        independent: For each activity, whether it is in no mode group.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.size = size = problem.size
        self.mode_counts = np.array([len(options) for options in problem.options])
        self.most_modes = most = int(self.mode_counts.max())
        self.first_option = np.arange(size) * most
        self.options = [options[min(mode, len(options) - 1)] for options in problem.options for mode in range(most)]
        self.time_type: Any = np.int16 if problem.horizon < LONGEST_16_BIT_HORIZON else np.int64
        self.durations: Array = np.array([option.duration for option in self.options], self.time_type)
        self.typical_duration = max(1.0, float(self.durations.mean()))
        peaks = [max(1, peak) for peak in problem.peaks]
        # Without renewable resources there is one column of zeros, so that means over resources are defined.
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
        self.leaders = np.arange(size)
        for group in problem.mode_groups:
            self.leaders[list(group)] = group[0]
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
