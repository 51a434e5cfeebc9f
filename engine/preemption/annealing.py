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

# The paper repairs until the budgets are kept, which may be never.
_REPAIRS = 3  # for one list
_FAILURES_AN_ACTIVITY = 4  # changes of mode in a row that do not help, after which a repair gives up
_MODE_MOVES = 0.5  # the share of the moves that change a mode, if modes are annealed


@dataclass(frozen=True, slots=True)
class Cooling:
    """The middle levels of the paper's Table 4. `anneal_modes` is our addition."""

    temperature: float = 17
    alpha: float = 0.0055
    ms_per_activity: float = 70
    anneal_modes: bool = False


class _Decoded(NamedTuple):
    """For each activity, its finish and each (time, pace) that it works."""

    finishes: list[int]
    worked: list[list[tuple[int, RateMode]]]


def refuse_beyond_paper(works: PreemptiveProblem) -> None:
    problem = works.unbroken
    ordinary = (options for options, work in zip(problem.options, works.contents) if not work)
    features = {
        "activities that cannot be interrupted": any(options[1:] or options[0].duration for options in ordinary),
        "lags": any(arc.link.lag for arc in problem.arcs),
        "imposed dates or release dates": any(problem.releases)
        or any(a.finish_by is not None for a in works.instance.activities),
        "mode groups": any(team[1:] for team in problem.teams),
    }
    found = [*works.beyond_the_paper, *(feature for feature, present in features.items() if present)]
    refuse("annealing", found, "" if any(works.contents) else ", or add --preempt")


def _efficient(paces: Sequence[RateMode]) -> list[RateMode]:
    """Section 3.2: a mode goes if another is as fast and takes no more of anything."""
    kept = list(paces)
    for pace in reversed(paces):
        takes = (*pace.demands, *pace.costs)
        if any(o is not pace and o.rate >= pace.rate and all(map(le, (*o.demands, *o.costs), takes)) for o in kept):
            kept.remove(pace)
    return kept


def _work_a_unit(pace: RateMode) -> float:
    return pace.rate / max(1, sum(pace.demands) + sum(pace.costs))


class Annealing:
    """`nodes` counts the activity lists tried."""

    def __init__(
        self, works: PreemptiveProblem, incumbent: Incumbent, effort: Effort, seed: int, cooling: Cooling
    ) -> None:
        self.works, self.incumbent, self.effort, self.cooling = works, incumbent, effort, cooling
        self.problem = problem = works.unbroken
        self.random = Random(seed)
        self.paces = [_efficient(paces) for paces in works.paces]
        self.loads = {pace: problem.packing.pack(pace.demands) for paces in self.paces for pace in paces}
        fixed = (options[0].costs for options, work in zip(problem.options, works.contents) if not work)
        self.means = [limit - sum(costs) for limit, *costs in zip(problem.budget_limits, *fixed)]
        # Equation 12 leaves its T open. With the critical path in the fastest modes, fewest lists overspend.
        fastest = [min((pace.periods for pace in paces), default=0) for paces in self.paces]
        starts = problem.network.with_gaps(fastest[arc.source] for arc in problem.arcs).earliest([0] * problem.size)
        length = max((start + periods for start, periods in zip(starts, fastest)), default=0)
        self.ratio = sum(works.contents) / max(1, sum(problem.budget_limits) + length * sum(problem.peaks))
        self.flexible = [node for node, paces in enumerate(self.paces) if len(paces) > 1]
        self.nodes = 0

    def run(self) -> None:
        problem, effort, random = self.problem, self.effort, self.random
        if effort.schedule_limit is None:
            effort.ends = min(effort.ends, effort.began + self.cooling.ms_per_activity * problem.size / 1000)
        late = problem.late_starts(problem.critical_path)
        order = priority_order(problem.network.outgoing, [start + d for start, d in zip(late, problem.shortest)])
        annealed = self.cooling.anneal_modes and bool(self.flexible)
        modes = {node: max(self.paces[node], key=_work_a_unit) for node in self.flexible} if annealed else {}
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
        pace = self.random.choice([pace for pace in (*self.paces[node], None) if pace is not modes.get(node)])
        if pace is None:
            del modes[node]
        else:
            modes[node] = pace

    def _shifted(self, order: list[int]) -> list[int]:
        """Section 3.5: one activity moves to anywhere between its last predecessor and its first successor."""
        rest, network = order.copy(), self.problem.network
        node = rest.pop(self.random.randrange(len(rest)))
        first = max((rest.index(before) + 1 for before, _ in network.incoming[node]), default=0)
        last = min((rest.index(after) for after, _ in network.outgoing[node]), default=len(rest))
        rest.insert(self.random.randint(first, last), node)
        return rest

    def _evaluate(self, order: Sequence[int], forced: dict[int, RateMode]) -> int:
        """The makespan, or worse than any if the budgets cannot be mended. Mending changes the `forced` modes."""
        self.nodes += 1
        for attempt in range(_REPAIRS + 1):
            self.effort.schedules += 1
            if (decoded := self._decode(order, forced)) is None:
                return NEVER
            spent = [[sum(pace.costs[k] for _, pace in own) for k in range(len(self.means))] for own in decoded.worked]
            if not (excess := self._excess([sum(column) for column in zip(*spent)])):
                return self._offer(decoded)
            if attempt < _REPAIRS and self._repair(spent, forced):
                break
        return self.works.horizon + excess

    def _offer(self, decoded: _Decoded) -> int:
        makespan = max(decoded.finishes, default=0)
        if makespan <= self.incumbent.target and all(map(le, decoded.finishes, self.problem.dues)):
            pieces = []
            for activity, options, finish, own in zip(self.works.instance.activities, self.problem.options, *decoded):
                milestone = Piece(activity.id, options[0].mode + 1, finish, finish)
                pieces += joined_pieces(activity.id, ((time, pace.mode) for time, pace in own)) or [milestone]
            self.incumbent.offer(in_pieces(pieces))
        return makespan

    def _excess(self, totals: Sequence[int]) -> int:
        """Equation 14."""
        return sum([total - limit for total, limit in zip(totals, self.means) if total > limit])

    def _repair(self, spent: list[list[int]], forced: dict[int, RateMode]) -> int:
        """Fix random activities in random modes while that does no harm. Returns the excess that is left."""
        totals = [sum(column) for column in zip(*spent)]
        excess, failures = self._excess(totals), 0
        while excess and self.flexible and failures < _FAILURES_AN_ACTIVITY * len(spent):
            node = self.random.choice(self.flexible)
            pace = self.random.choice([pace for pace in self.paces[node] if pace is not forced.get(node)])
            own = [cost * pace.periods for cost in pace.costs]
            changed = [total - old + new for total, old, new in zip(totals, spent[node], own)]
            left = self._excess(changed)
            failures = 0 if left < excess else failures + 1
            if left <= excess:
                forced[node], spent[node], totals, excess = pace, own, changed, left
        return excess

    def _decode(self, order: Sequence[int], forced: dict[int, RateMode]) -> _Decoded | None:
        """Table 2: period by period, each activity that is ready takes a mode that still fits, in list order."""
        problem, guards, loads = self.problem, self.problem.packing.guards, self.loads
        rank = {node: position for position, node in enumerate(order)}
        idles = dict(zip(*problem.packing.empty_profile))
        left, waiting = list(self.works.contents), [len(arcs) for arcs in problem.network.incoming]
        decoded = _Decoded([0] * problem.size, [[] for _ in order])
        ready = [node for node in order if not waiting[node]]
        time = idle = done = paid = 0
        while True:
            while finished := [node for node in ready if left[node] <= 0]:
                for node in finished:
                    decoded.finishes[node] = time
                    ready.remove(node)
                    for target, _ in problem.network.outgoing[node]:
                        waiting[target] -= 1
                        ready += [target] * (not waiting[target])
                ready.sort(key=rank.__getitem__)
            if not ready or time > self.works.horizon:
                return None if ready else decoded
            load = idle = idles.get(time, idle)
            offered = (time + 1) * sum(problem.peaks)
            for node in ready:
                own = decoded.worked[node]
                fixed = own and (own[-1][0] == time - 1 or not self.works.may_change[node])
                choices = [own[-1][1]] if fixed else [forced[node]] if node in forced else self.paces[node]
                if fitting := [pace for pace in choices if not (load + loads[pace]) & guards]:
                    enough = min((pace.rate for pace in fitting if pace.rate >= left[node]), default=NEVER)
                    # Equation 13: the mode that keeps work done for resources spent nearest to the planned ratio.
                    misses = (
                        (abs((done + p.rate) / max(1, paid + sum(p.costs) + offered) - self.ratio), p)
                        for p in fitting
                        if p.rate <= enough
                    )
                    pace = min(misses)[1]
                    own.append((time, pace))
                    left[node] -= pace.rate
                    load, done, paid = load + loads[pace], done + pace.rate, paid + sum(pace.costs)
            time += 1
