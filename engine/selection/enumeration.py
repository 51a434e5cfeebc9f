"""The paper's implicit enumeration: a depth-first search over sequences of (project, mode)."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from operator import le
from typing import NamedTuple

from ..effort import Effort
from ..method import refuse
from ..pool import Pool
from ..scheduling.problem import Solution
from .best import Best
from .grid import Entry, Grid, Plan, latest_starts, order_of
from .result import PRIORITIES, RULES, TraceRow

# Comparing with every earlier node would cost more than it saves, so each list keeps only its latest.
_REMEMBERED = 12
_TRACE_ROWS = 20_000


class _Candidate(NamedTuple):
    """A project in one mode. Without a plan it fits nowhere."""

    project: str
    mode: int
    plan: Plan | None = None
    order: Sequence[int] = ()
    latest: Sequence[int] = ()
    alone: Solution | None = None


class _Node(NamedTuple):
    """`eligible` has a bit for each candidate, and `placed` the path's schedules as a linked list."""

    number: int
    profit: int
    usage: int
    spent: tuple[int, ...]
    projects: frozenset[str]
    finished: int
    eligible: int
    placed: "tuple[Plan, list[int], _Node] | None"


@dataclass(frozen=True, slots=True)
class Fathoming:
    priority: str = PRIORITIES[0]
    rules: Collection[str] = RULES
    trace: bool = False


def beyond_the_paper(pool: Pool) -> list[str]:
    """What the enumeration cannot honour, in the first project that has any such thing."""
    for project, part in zip(pool.projects, pool.parts):
        choices = sum(len(part.options[team[0]]) > 1 for team in part.teams)
        features = {
            f"modes for each activity, as in project {project.id}, which is not one mode group": choices > 1,
            f"maximum lags, as in project {project.id}": part.network.cyclic,
            "partially renewable resources": bool(part.partials),
        }
        if found := [feature for feature, present in features.items() if present]:
            return found
    return []


class Enumeration:
    def __init__(self, pool: Pool, best: Best, effort: Effort, using: Fathoming) -> None:
        refuse("enumeration", beyond_the_paper(pool))
        self.pool, self.best, self.effort, self.using = pool, best, effort, using
        self.rules = set(using.rules)
        self.warnings: list[str] = []
        if any(best.profits.rises) and self.rules & {"FR1", "FR2"}:
            self.rules -= {"FR1", "FR2"}
            self.warnings.append("FR1 and FR2 are off, because they assume returns that never rise")
        self.nodes = 0
        self.uses: Counter[str] = Counter(dict.fromkeys(RULES, 0))
        self.trace: list[TraceRow] = []
        self._unprofitable: dict[int, deque[_Node]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))
        self._earlier: dict[frozenset[str], deque[_Node]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))
        self._same: dict[int, deque[_Node]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))

    def run(self) -> None:
        if not self.pool.parts:
            return
        self.grid = Grid(self.pool)
        self.candidates = self._by_priority(list(self._candidates()))
        self._of_project: Counter[str] = Counter()
        for index, candidate in enumerate(self.candidates):
            self._of_project[candidate.project] += 1 << index
        spent = (0,) * len(self.pool.parts[0].budgets)
        root = _Node(0, 0, self.grid.idle[0], spent, frozenset(), 0, (1 << len(self.candidates)) - 1, None)
        path = [self._children(root)]
        while path and not self.effort.spent():
            if (child := next(path[-1], None)) is None:
                path.pop()
            else:
                path.append(self._children(child))
        if path:
            self.warnings.append("the enumeration was stopped before it had seen the whole tree")

    def _candidates(self) -> Iterator[_Candidate]:
        numbers = {project.id: number for number, project in enumerate(self.pool.projects)}
        counts: Counter[str | None] = Counter()
        for activity in self.pool.instance.activities:
            counts[activity.project] = max(counts[activity.project], len(activity.modes))
        for project in self.pool.instance.projects:
            plans = self._plans(numbers[project.id], counts[project.id]) if project.id in numbers else {}
            for mode in range(counts[project.id]):
                plan = plans.get(mode)
                yield (
                    self._prepared(_Candidate(project.id, mode + 1), plan) if plan else _Candidate(project.id, mode + 1)
                )

    def _plans(self, number: int, count: int) -> dict[int, Plan | None]:
        part = self.pool.parts[number]
        leader = next(node for node, activity in enumerate(part.instance.activities) if len(activity.modes) == count)
        leader = next((team[0] for team in part.teams if len(part.options[team[0]]) > 1), leader)
        return {
            option.mode: self.grid.plan(number, tuple(index * (leader in team) for team in part.teams))
            for index, option in enumerate(part.options[leader])
        }

    def _prepared(self, candidate: _Candidate, plan: Plan) -> _Candidate:
        """Its activities always go in one order: the best that a few rules find for it on its own."""
        decoder, grid = plan.decoder, self.grid
        late = decoder.late_starts()
        latest = latest_starts(plan)
        entries = [Entry(plan, late), Entry(plan, [start + d for start, d in zip(late, decoder.durations)])]
        entries += [grid.justified_keys([e], [starts])[0] for e in entries if (starts := grid.forward([e])[0])]
        tried = [(order, grid.append(grid.idle[0], plan, order, latest)) for order in map(order_of, entries)]
        order, placed = min(tried, key=lambda pair: decoder.makespan(pair[1][1]) if pair[1] else grid.horizon + 1)
        return candidate._replace(plan=plan, order=order, latest=latest, alone=placed and plan.solution(placed[1]))

    def _by_priority(self, candidates: list[_Candidate]) -> list[_Candidate]:
        """Section 3.2: projects by their best mode, and each project's modes in the same way."""

        def rank(candidate: _Candidate) -> float:
            if self.using.priority == "none":
                return 0
            if candidate.plan is None or candidate.alone is None:
                return float("inf")
            if self.using.priority == "duration":
                return candidate.alone.makespan
            work = sum(run.length * sum(run.demands) for option in candidate.plan.decoder.chosen for run in option.runs)
            profit = self.best.profits.at[candidate.plan.project][candidate.alone.makespan]
            return -profit / (max(1, work) if self.using.priority == "profit-per-resource" else 1)

        ranks = {candidate[:2]: rank(candidate) for candidate in candidates}
        projects: dict[str, tuple[float, int]] = {}
        for position, ((project, _), own) in enumerate(ranks.items()):
            projects[project] = min(projects.get(project, (own, position)), (own, position))
        return sorted(candidates, key=lambda candidate: (projects[candidate.project], ranks[candidate[:2]]))

    def _children(self, node: _Node) -> Iterator[_Node]:
        """Step 2. A child is yielded only if the search is to go below it."""
        eligible = node.eligible if len(node.projects) < self._depth() else 0
        unvisited = eligible
        while unvisited:
            bit = unvisited & -unvisited
            unvisited ^= bit
            index = bit.bit_length() - 1
            candidate = self.candidates[index]
            self.effort.schedules += 1
            if "FR2" in self.rules and any(self._no_fuller(earlier, node) for earlier in self._unprofitable[index]):
                eligible ^= bit
                self._note(node, candidate, None, "FR2")
                continue
            child = self._child(node, candidate, bit, eligible)
            if child.profit <= node.profit:
                if "FR2" in self.rules:
                    self._unprofitable[index].appendleft(node)
                if "FR1" in self.rules:
                    eligible ^= bit
                    self._note(node, candidate, None, "FR1")
                    continue
            self.nodes += 1
            if child.profit > self.best.profit:
                self._record(child)
            rule = self._dominated(child) if child.eligible else None
            self._note(node, candidate, child, rule)
            if not rule and child.eligible:
                yield child

    def _depth(self) -> int:
        selection = self.pool.instance.selection
        return len(self.candidates) if not selection or selection.max_selected is None else selection.max_selected

    def _child(self, node: _Node, candidate: _Candidate, bit: int, eligible: int) -> _Node:
        """A project that does not fit, or does not pay, is a node like any other but takes nothing."""
        profit, usage, spent, placed = node.profit, node.usage, node.spent, node.placed
        if plan := candidate.plan:
            after = tuple([have + cost for have, cost in zip(spent, plan.costs)])
            affordable = all(map(le, after, plan.decoder.problem.budget_limits))
            added = self.grid.append(usage, plan, candidate.order, candidate.latest) if affordable else None
            if added and (earned := self.best.profits.at[plan.project][plan.decoder.makespan(added[1])]):
                profit, usage, spent, placed = profit + earned, added[0], after, (plan, added[1], node)
        eligible &= ~self._of_project[candidate.project]
        return _Node(
            self.nodes + 1,
            profit,
            usage,
            spent,
            node.projects | {candidate.project},
            node.finished | bit,
            eligible,
            placed,
        )

    def _no_fuller(self, earlier: _Node, node: _Node) -> bool:
        return self.grid.covers(earlier.usage, node.usage) and all(map(le, earlier.spent, node.spent))

    def _dominated(self, node: _Node) -> str | None:
        """FR3 looks among nodes of the same projects in any modes, and FR4 among those of the same modes."""
        lists = {"FR3": self._earlier[node.projects], "FR4": self._same[node.finished]}
        for rule, nodes in lists.items():
            for earlier in nodes if rule in self.rules else ():
                as_free = rule == "FR4" or not node.eligible & ~earlier.eligible
                if earlier.profit >= node.profit and as_free and self._no_fuller(earlier, node):
                    return rule
        for rule in self.rules & lists.keys():
            lists[rule].appendleft(node)
        return None

    def _record(self, node: _Node) -> None:
        plans = {}
        while node.placed:
            plan, starts, node = node.placed
            plans[plan.project] = plan.solution(starts)
        self.best.offer(plans)

    def _note(self, parent: _Node, candidate: _Candidate, child: _Node | None, rule: str | None) -> None:
        if rule:
            self.uses[rule] += 1
        if self.using.trace and len(self.trace) < _TRACE_ROWS:
            money, node = self.best.profits.in_money, child or parent
            placed = node.placed if node.placed is not parent.placed else None
            finish = placed[0].decoder.makespan(placed[1]) if placed else None
            earned = money(node.profit - parent.profit)
            row = TraceRow(
                child and child.number, parent.number, *candidate[:2], finish, earned, money(node.profit), rule
            )
            self.trace.append(row)
            if len(self.trace) == _TRACE_ROWS:
                self.warnings.append(f"the trace stops after {_TRACE_ROWS:,} rows")
