"""The paper's simulated annealing (section 3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import le
from random import Random
from typing import NamedTuple

from ..model import Piece
from ..scheduling.decoder import priority_order
from ..scheduling.incumbent import Incumbent
from ..scheduling.problem import NEVER
from ..search_tools.effort import Effort
from ..search_tools.method import refuse
from .problem import PreemptiveProblem, RateMode, in_pieces, joined_pieces

# A repaired list may overspend again when it is decoded, so the repairs are capped. The second number is the paper's.
_REPAIRS = 3  # for one list
_FAILURES_AN_ACTIVITY = 4  # changes of mode in a row that do not help, after which a repair gives up
_MODE_MOVES = 0.5  # the share of the moves that change a mode, if modes are annealed


@dataclass(frozen=True, slots=True)
class Cooling:
    """The annealing's parameters. The defaults are the middle levels of the paper's Table 4.

    Attributes:
        temperature: The first temperature, in periods of makespan.
        alpha: The speed of cooling: each step turns a temperature T into T / (1 + alpha * T).
        ms_per_activity: The time limit in milliseconds for each activity. It is ignored under a limit on schedules.
        anneal_modes: Whether moves also change modes. This is our addition.
    """

    temperature: float = 17
    alpha: float = 0.0055
    ms_per_activity: float = 70
    anneal_modes: bool = False


class _Decoded(NamedTuple):
    """For each activity, its finish and each (time, mode) that it works."""

    finishes: list[int]
    worked: list[list[tuple[int, RateMode]]]


def refuse_beyond_paper(preemptive: PreemptiveProblem) -> None:
    """Raise an error that names each feature of the problem that the paper's method cannot honour."""
    problem = preemptive.unbroken
    ordinary = (options for options, work in zip(problem.options, preemptive.contents) if not work)
    features = {
        "activities that cannot be interrupted": any(len(options) > 1 or options[0].duration for options in ordinary),
        "lags": any(arc.link.lag for arc in problem.arcs),
        "imposed dates or release dates": any(problem.releases)
        or any(a.finish_by is not None for a in preemptive.instance.activities),
        "mode groups": any(len(group) > 1 for group in problem.mode_groups),
    }
    found = [*preemptive.beyond_the_paper, *(feature for feature, present in features.items() if present)]
    refuse("annealing", found, "" if any(preemptive.contents) else ", or add --preempt")


def _efficient(rate_modes: Sequence[RateMode]) -> list[RateMode]:
    """Section 3.2: a mode is dropped if another is as fast and takes no more of anything."""
    kept = list(rate_modes)
    for rate_mode in reversed(rate_modes):
        takes = (*rate_mode.demands, *rate_mode.costs)
        if any(
            o is not rate_mode and o.rate >= rate_mode.rate and all(map(le, (*o.demands, *o.costs), takes))
            for o in kept
        ):
            kept.remove(rate_mode)
    return kept


def _work_per_resource(rate_mode: RateMode) -> float:
    return rate_mode.rate / max(1, sum(rate_mode.demands) + sum(rate_mode.costs))


class Annealing:
    """Simulated annealing over activity lists. `nodes` counts the lists tried.

    The decoder picks modes by the paper's rule, except for the activities in `forced`, which a repair or a mode move
    has fixed. `budget_limits` are what the budgets have left for the preemptable activities.
    """

    def __init__(
        self, preemptive: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int, cooling: Cooling
    ) -> None:
        self.preemptive, self.incumbent, self.effort, self.cooling = preemptive, incumbent, effort, cooling
        self.problem = problem = preemptive.unbroken
        self.random = Random(seed)
        self.rate_modes = [_efficient(rate_modes) for rate_modes in preemptive.rate_modes]
        self.loads = {
            rate_mode: problem.packing.pack(rate_mode.demands)
            for rate_modes in self.rate_modes
            for rate_mode in rate_modes
        }
        fixed = (options[0].costs for options, work in zip(problem.options, preemptive.contents) if not work)
        self.budget_limits = [limit - sum(costs) for limit, *costs in zip(problem.budget_limits, *fixed)]
        # Equation 12 leaves its T open. With the critical path in the fastest modes, fewest lists overspend.
        fastest = [min((rate_mode.periods for rate_mode in rate_modes), default=0) for rate_modes in self.rate_modes]
        starts = problem.network.with_gaps(fastest[arc.source] for arc in problem.arcs).earliest([0] * problem.size)
        length = max((start + periods for start, periods in zip(starts, fastest)), default=0)
        self.ratio = sum(preemptive.contents) / max(1, sum(problem.budget_limits) + length * sum(problem.peaks))
        self.flexible = [node for node, rate_modes in enumerate(self.rate_modes) if len(rate_modes) > 1]
        self.nodes = 0

    def run(self) -> None:
        problem, effort, random = self.problem, self.effort, self.random
        if effort.schedule_limit is None:
            effort.ends = min(effort.ends, effort.began + self.cooling.ms_per_activity * problem.size / 1000)
        late = problem.late_starts(problem.critical_path)
        order = priority_order(problem.network.outgoing, [start + d for start, d in zip(late, problem.shortest)])
        annealed = self.cooling.anneal_modes and bool(self.flexible)
        modes = {node: max(self.rate_modes[node], key=_work_per_resource) for node in self.flexible} if annealed else {}
        cost, temperature = self._evaluate(order, modes.copy()), self.cooling.temperature
        while not self.incumbent.settled and not effort.spent():
            new_order, new_modes = order, modes.copy()
            if annealed and random.random() < _MODE_MOVES:
                self._change_a_mode(new_modes)
            else:
                new_order = self._shifted(order)
            found = self._evaluate(new_order, new_modes)
            if found <= cost - temperature * math.log(1 - random.random()):
                order, modes, cost = new_order, new_modes if annealed else {}, found
            temperature /= 1 + self.cooling.alpha * temperature

    def _change_a_mode(self, modes: dict[int, RateMode]) -> None:
        """Hold one activity to another mode, or leave it to the paper's rule, under which it may change modes."""
        node = self.random.choice(self.flexible)
        rate_mode = self.random.choice(
            [rate_mode for rate_mode in (*self.rate_modes[node], None) if rate_mode is not modes.get(node)]
        )
        if rate_mode is None:
            del modes[node]
        else:
            modes[node] = rate_mode

    def _shifted(self, order: list[int]) -> list[int]:
        """Section 3.5: one activity moves to anywhere between its last predecessor and its first successor."""
        rest, network = order.copy(), self.problem.network
        node = rest.pop(self.random.randrange(len(rest)))
        first = max((rest.index(before) + 1 for before, _ in network.incoming[node]), default=0)
        last = min((rest.index(after) for after, _ in network.outgoing[node]), default=len(rest))
        rest.insert(self.random.randint(first, last), node)
        return rest

    def _evaluate(self, order: Sequence[int], forced: dict[int, RateMode]) -> int:
        """The makespan, or a value above any makespan if the budgets cannot be kept. Repairs change `forced`."""
        self.nodes += 1
        for attempt in range(_REPAIRS + 1):
            self.effort.schedules += 1
            if (decoded := self._decode(order, forced)) is None:
                return NEVER
            spent = [
                [sum(rate_mode.costs[k] for _, rate_mode in own) for k in range(len(self.budget_limits))]
                for own in decoded.worked
            ]
            if not (excess := self._excess([sum(column) for column in zip(*spent)])):
                return self._offer(decoded)
            if attempt < _REPAIRS and self._repair(spent, forced):
                break
        return self.preemptive.horizon + excess

    def _offer(self, decoded: _Decoded) -> int:
        makespan = max(decoded.finishes, default=0)
        if makespan <= self.incumbent.target and all(map(le, decoded.finishes, self.problem.dues)):
            pieces = []
            for activity, options, finish, own in zip(
                self.preemptive.instance.activities, self.problem.options, *decoded
            ):
                milestone = Piece(activity.id, options[0].mode + 1, finish, finish)
                pieces += joined_pieces(activity.id, ((time, rate_mode.mode) for time, rate_mode in own)) or [milestone]
            self.incumbent.offer(in_pieces(pieces))
        return makespan

    def _excess(self, totals: Sequence[int]) -> int:
        """Equation 14: the total by which the budgets are overspent."""
        return sum([total - limit for total, limit in zip(totals, self.budget_limits) if total > limit])

    def _repair(self, spent: list[list[int]], forced: dict[int, RateMode]) -> int:
        """Fix random activities in random modes while that does no harm. Returns the excess that is left."""
        totals = [sum(column) for column in zip(*spent)]
        excess, failures = self._excess(totals), 0
        while excess and self.flexible and failures < _FAILURES_AN_ACTIVITY * len(spent):
            node = self.random.choice(self.flexible)
            rate_mode = self.random.choice(
                [rate_mode for rate_mode in self.rate_modes[node] if rate_mode is not forced.get(node)]
            )
            own = [cost * rate_mode.periods for cost in rate_mode.costs]
            changed = [total - old + new for total, old, new in zip(totals, spent[node], own)]
            left = self._excess(changed)
            failures = 0 if left < excess else failures + 1
            if left <= excess:
                forced[node], spent[node], totals, excess = rate_mode, own, changed, left
        return excess

    def _decode(self, order: Sequence[int], forced: dict[int, RateMode]) -> _Decoded | None:
        """The paper's Table 2, a parallel schedule generation scheme. None if it runs past the horizon.

        In each period, each ready activity in list order takes a mode that still fits, or else waits. `ready` holds
        the unfinished activities whose predecessors have finished, and `left` the work that each has left. `load` is
        the period's packed use (see `Packing`). `done` and `spent` are all the work and all the costs so far.
        """
        problem, guards, loads = self.problem, self.problem.packing.guards, self.loads
        rank = {node: position for position, node in enumerate(order)}
        idle_loads = dict(zip(*problem.packing.empty_profile))
        left, waiting = list(self.preemptive.contents), [len(arcs) for arcs in problem.network.incoming]
        decoded = _Decoded([0] * problem.size, [[] for _ in order])
        ready = [node for node in order if not waiting[node]]
        time = idle = done = spent = 0
        while True:
            while finished := [node for node in ready if left[node] <= 0]:
                for node in finished:
                    decoded.finishes[node] = time
                    ready.remove(node)
                    for target, _ in problem.network.outgoing[node]:
                        waiting[target] -= 1
                        if not waiting[target]:
                            ready.append(target)
                ready.sort(key=rank.__getitem__)
            if not ready or time > self.preemptive.horizon:
                return None if ready else decoded
            load = idle = idle_loads.get(time, idle)
            supplied = (time + 1) * sum(problem.peaks)
            for node in ready:
                own = decoded.worked[node]
                choices = [forced[node]] if node in forced else self.rate_modes[node]
                if own:
                    last_time, last_mode = own[-1]
                    # A mode can change only after an idle period.
                    if last_time == time - 1 or not self.preemptive.may_change[node]:
                        choices = [last_mode]
                if fitting := [rate_mode for rate_mode in choices if not (load + loads[rate_mode]) & guards]:
                    # No mode is considered that is faster than the slowest one that would finish the work.
                    enough = min(
                        (rate_mode.rate for rate_mode in fitting if rate_mode.rate >= left[node]), default=NEVER
                    )
                    # Equation 13: the mode that keeps work done for resources spent nearest to the planned ratio.
                    misses = (
                        (abs((done + p.rate) / max(1, spent + sum(p.costs) + supplied) - self.ratio), p)
                        for p in fitting
                        if p.rate <= enough
                    )
                    _, rate_mode = min(misses)
                    own.append((time, rate_mode))
                    left[node] -= rate_mode.rate
                    load, done, spent = load + loads[rate_mode], done + rate_mode.rate, spent + sum(rate_mode.costs)
            time += 1
