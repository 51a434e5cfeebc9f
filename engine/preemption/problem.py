"""A preemptive problem: what each activity can do in a period, and what it must take at the least."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from ..model import Instance, Piece, UnsupportedError
from ..model.arithmetic import ceil_div
from ..model.parts import makespan_of
from ..model.wording import enumerate_some
from ..scheduling.bounds import energy_bound, time_to_produce
from ..scheduling.problem import Option, Problem, Solution
from ..scheduling.reduction import InfeasibleError, without_oversized
from .added_ids import AddedIds

MOST_WORKED_PERIODS = 200_000
MOST_UNITS = 1500  # the largest problem that is searched with an activity for each period of work
_MOST_WORK_TO_COVER = 5000  # above this a quicker, weaker bound replaces the dynamic programme


class RateMode(NamedTuple):
    """A mode of a preemptable activity.

    Attributes:
        mode: Its position among the activity's modes, counted from 0.
        rate: The work that it does in one period.
        periods: The periods that the whole work content takes in this mode.
        demands: Its use of each renewable resource.
        costs: What it takes from each budget in one period.
    """

    mode: int
    rate: int
    periods: int
    demands: tuple[int, ...]
    costs: tuple[int, ...]


@dataclass(frozen=True)
class PreemptiveProblem:
    """A problem in which activities with a work content may be interrupted.

    `unbroken` is the problem without interruptions, less the modes that never fit. `mode_change` says whether an
    activity may resume in another mode. `added_ids` makes the ids that `Units` needs.
    """

    unbroken: Problem
    mode_change: bool
    added_ids: AddedIds

    @property
    def instance(self) -> Instance:
        return self.unbroken.instance

    @cached_property
    def contents(self) -> list[int]:
        """Each activity's work content, or 0 for one that cannot be interrupted."""
        return [activity.work or 0 for activity in self.instance.activities]

    @cached_property
    def rate_modes(self) -> list[list[RateMode]]:
        """Each activity's modes with their rates of work. The list is empty if it cannot be interrupted."""

        def rate_mode(option: Option, rate: int) -> RateMode:
            demands = option.runs[0].demands if option.runs else (0,) * len(self.unbroken.renewables)
            return RateMode(
                option.mode, rate, option.duration, demands, tuple(c // option.duration for c in option.costs)
            )

        return [
            [rate_mode(option, activity.modes[option.mode].rate or 1) for option in options] if activity.work else []
            for activity, options in zip(self.instance.activities, self.unbroken.options)
        ]

    @cached_property
    def may_change(self) -> list[bool]:
        """For each activity, whether it may resume in another mode. One in a mode group may not."""
        grouped = {member for group in self.instance.mode_groups for member in group}
        activities = zip(self.instance.activities, self.rate_modes)
        return [
            self.mode_change and len(rate_modes) > 1 and activity.id not in grouped
            for activity, rate_modes in activities
        ]

    @cached_property
    def worked_periods(self) -> int:
        """The most periods that all preemptable activities can take together."""
        return sum(max(rate_mode.periods for rate_mode in rate_modes) for rate_modes in self.rate_modes if rate_modes)

    @property
    def unit_count(self) -> int:
        return self.worked_periods + self.unbroken.size

    @property
    def has_few_units(self) -> bool:
        """Whether a search with an activity for each period of work is small enough to build."""
        return self.unit_count <= MOST_UNITS

    @cached_property
    def beyond_the_paper(self) -> list[str]:
        """What the fast search and the time-indexed model cannot honour."""
        problem = self.unbroken
        features = {
            "overlaps or link types other than finish-to-start": not all(a.link.only_waits for a in problem.arcs),
            "maximum lags": problem.network.cyclic,
            "partially renewable resources": bool(problem.partials),
            "demands that vary by period": not all(o.is_level for options in problem.options for o in options),
        }
        return [feature for feature, present in features.items() if present]

    def _least(self, node: int, a_period: Sequence[int], unbroken: Iterable[int]) -> int:
        """The least that an activity must take of one resource.

        `a_period` is what each mode takes in a period, and `unbroken` what each takes for the whole work. With mode
        change this is a covering knapsack problem: `cheapest[done]` is the least that does so much work.
        """
        if not self.may_change[node]:
            return min(unbroken)
        work, prices = (
            self.contents[node],
            [(rate_mode.rate, price) for rate_mode, price in zip(self.rate_modes[node], a_period)],
        )
        if work > _MOST_WORK_TO_COVER:
            return min(ceil_div(work * price, rate) for rate, price in prices)
        cheapest = [0]
        for done in range(1, work + 1):
            cheapest.append(min([price + cheapest[max(0, done - rate)] for rate, price in prices]))
        return cheapest[work]

    def _least_costs(self, budget: int) -> list[int]:
        return [
            self._least(
                node,
                [rate_mode.costs[budget] for rate_mode in rate_modes],
                (option.costs[budget] for option in options),
            )
            for node, (rate_modes, options) in enumerate(zip(self.rate_modes, self.unbroken.options))
        ]

    def _least_work(self, resource: int) -> list[int]:
        return [
            self._least(
                node,
                [rate_mode.demands[resource] for rate_mode in rate_modes],
                (option.work(resource) for option in options),
            )
            for node, (rate_modes, options) in enumerate(zip(self.rate_modes, self.unbroken.options))
        ]

    def require_budgets(self) -> None:
        """Raise `InfeasibleError` if a budget is too small for even the cheapest modes."""
        for budget, (resource, limit) in enumerate(zip(self.unbroken.budgets, self.unbroken.budget_limits)):
            if (needed := sum(self._least_costs(budget))) > limit:
                raise InfeasibleError(
                    f"resource {resource.label} is short by {needed - limit}: the activities need at least {needed}, "
                    f"whichever modes they use, and there are {limit}"
                )

    def production_bound(self) -> int:
        """A lower bound on the makespan under any links: the time that the resources need to supply the work."""
        totals = (sum(self._least_work(resource)) for resource in range(len(self.unbroken.renewables)))
        return max(map(time_to_produce, self.unbroken.capacities, totals), default=0)

    def lower_bound(self) -> int:
        """The critical path and energy bounds. Valid only if nothing is `beyond_the_paper`."""
        # With such plain links, no interruption can shorten a path.
        problem = self.unbroken
        heads, tails, bounds = problem.early_starts, problem.tails, [problem.critical_path]
        for resource, steps in enumerate(problem.capacities):
            work, peak = self._least_work(resource), ((0, problem.peaks[resource]),)
            bounds += energy_bound(steps, heads, work, tails), energy_bound(peak, tails, work, heads)
        return max(bounds)

    @cached_property
    def horizon(self) -> int:
        """As the problem's own, with room for an idle period before each period of work in another mode."""
        changes = sum(
            max(rate_mode.periods for rate_mode in rate_modes)
            for rate_modes, may in zip(self.rate_modes, self.may_change)
            if may
        )
        lags = sum(max(0, lag if isinstance(lag, int) else max(map(max, lag))) for *_, lag in self.instance.links)
        return self.unbroken.horizon + changes + lags


def preemptive_problem(unbroken: Problem, *, mode_change: bool, added_ids: AddedIds | None = None) -> PreemptiveProblem:
    """Raises UnsupportedError if the work is too long, or if lags depend on a mode that may change."""
    preemptive = PreemptiveProblem(without_oversized(unbroken), mode_change, added_ids or AddedIds(unbroken.instance))
    if preemptive.worked_periods > MOST_WORKED_PERIODS:
        raise UnsupportedError(
            f"{preemptive.worked_periods:,} periods of interruptible work are beyond the limit of "
            f"{MOST_WORKED_PERIODS:,}; use longer periods, or --no-preemption"
        )
    activities = preemptive.instance.activities
    with_mode_lags = {end for arc in unbroken.arcs if not isinstance(arc.link.lag, int) for end in arc[:2]}
    if changing := [activities[node].id for node in sorted(with_mode_lags) if preemptive.may_change[node]]:
        raise UnsupportedError(
            f"lags that depend on the mode cannot be honoured for {enumerate_some(changing)}, which may change mode; "
            "use --no-mode-change"
        )
    return preemptive


def joined_pieces(activity: str, periods: Iterable[tuple[int, int]]) -> list[Piece]:
    """Join the periods worked, each as (time, mode counted from 0), into pieces of one mode without a gap."""
    pieces = []
    # In a run of consecutive periods, the time minus the position in the list stays the same.
    for (_, mode), run in groupby(enumerate(sorted(periods)), lambda entry: (entry[1][0] - entry[0], entry[1][1])):
        times = [time for _, (time, _) in run]
        pieces.append(Piece(activity, mode + 1, times[0], times[-1] + 1))
    return pieces


def in_pieces(pieces: Iterable[Piece]) -> Solution:
    """A solution that is given by its pieces alone, with no list of starts or modes."""
    pieces = tuple(pieces)
    return Solution(makespan_of(pieces), (), (), pieces)
