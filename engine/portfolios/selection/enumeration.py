"""The paper's implicit enumeration: a depth-first search over sequences of (project, mode)."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from operator import add, le
from typing import NamedTuple

from ...search_tools.effort import Effort
from ...search_tools.method import refuse
from ..pool import Pool
from .best import Best
from .candidates import Candidate, candidates_by
from .grid import Grid, ModeAssignment
from .result import PRIORITIES, RULES, SIBLINGS, TraceRow

# Comparing with every earlier node would cost more than it saves, so each list keeps only its latest.
_REMEMBERED = 12
_TRACE_ROWS = 20_000


class _Node(NamedTuple):
    """A sequence of candidates. A set of candidates is an integer in which bit i stands for `candidates[i]`.

    Attributes:
        number: The node's number in the trace.
        profit: What the sequence earns.
        usage: Its packed timeline (see `Grid`).
        spent: What it takes from each budget.
        projects: The ids of its projects.
        chosen: The set of its candidates.
        eligible: The set of the candidates that may come next.
        placed: The last project that pays, its starts, and the node that it was added to: a linked list.
    """

    number: int
    profit: int
    usage: int
    spent: tuple[int, ...]
    projects: frozenset[str]
    chosen: int
    eligible: int
    placed: "tuple[ModeAssignment, list[int], _Node] | None"


class _Placing(NamedTuple):
    """A candidate added to a node. `potential` is the most that it could earn by ending then or later."""

    earned: int
    potential: int
    usage: int
    starts: list[int]
    spent: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class EnumerationOptions:
    """The enumeration's options: the order of the candidates, the rules in use, and whether to keep a trace."""

    priority: str = PRIORITIES[0]
    rules: Collection[str] = RULES
    trace: bool = False


def beyond_the_paper(pool: Pool) -> list[str]:
    """What the enumeration cannot honour, in the first project that has any such thing."""
    for project, part in zip(pool.projects, pool.parts):
        choices = sum(len(part.options[group[0]]) > 1 for group in part.mode_groups)
        features = {
            f"modes for each activity, as in project {project.id}, which is not one mode group": choices > 1,
            f"maximum lags, as in project {project.id}": part.network.cyclic,
            "partially renewable resources": bool(part.partials),
        }
        if found := [feature for feature, present in features.items() if present]:
            return found
    return []


class Enumeration:
    """The fathoming rules are described in docs/methods/selection.md. `uses` counts how often each one applied."""

    def __init__(self, pool: Pool, best: Best, effort: Effort, using: EnumerationOptions) -> None:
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
        self._same_projects: dict[frozenset[str], deque[_Node]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))
        self._same_modes: dict[int, deque[_Node]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))

    def run(self) -> None:
        if not self.pool.parts:
            return
        self.grid = Grid(self.pool)
        self.candidates = candidates_by(self.using.priority, self.grid, self.best.profits)
        self._project_bits: Counter[str] = Counter()
        for index, candidate in enumerate(self.candidates):
            self._project_bits[candidate.project] += 1 << index
        spent = (0,) * len(self.pool.parts[0].budgets)
        everything = (1 << len(self.candidates)) - 1
        root = _Node(
            number=0,
            profit=0,
            usage=self.grid.idle,
            spent=spent,
            projects=frozenset(),
            chosen=0,
            eligible=everything,
            placed=None,
        )
        path = [self._children(root)]
        while path and not self.effort.spent():
            if (child := next(path[-1], None)) is None:
                path.pop()
            else:
                path.append(self._children(child))
        if path:
            self.warnings.append("the enumeration was stopped before it had seen the whole tree")

    def _children(self, node: _Node) -> Iterator[_Node]:
        """Step 2 of the paper's section 3.4. A child is yielded only if the search is to go below it."""
        eligible = node.eligible if len(node.projects) < self._depth() else 0
        indices = [index for index in range(eligible.bit_length()) if eligible >> index & 1]
        placing_of = cache(partial(self._try, node))
        bounds: dict[str, int] = {}
        for index in indices:
            candidate, bit, placing = self.candidates[index], 1 << index, placing_of(index)
            self.effort.schedules += 1
            if placing is None:
                eligible ^= bit
                self._log(node, candidate, None, "FR2")
                continue
            if not placing.earned:
                if "FR2" in self.rules:
                    self._unprofitable[index].appendleft(node)
                if "FR1" in self.rules:
                    eligible ^= bit
                    self._log(node, candidate, None, "FR1")
                    continue
            child = self._child(node, candidate, placing, bit, eligible)
            self.nodes += 1
            if child.profit > self.best.profit:
                self._record(child)
            # While a path is the best so far, nothing can bound it, and its siblings need not be placed yet.
            if not bounds and child.eligible and "BOUND" in self.rules and child.profit < self.best.profit:
                bounds = self._bounds_on_the_rest(node, zip(indices, map(placing_of, indices)))
            rule = None
            if child.eligible:
                cannot_improve = bounds and child.profit + bounds[candidate.project] <= self.best.profit
                rule = "BOUND" if cannot_improve else self._dominated(child)
            self._log(node, candidate, child, rule)
            if rule in ("FR3", "FR4") and SIBLINGS in self.rules:
                self.uses[SIBLINGS] += 1
                return
            if not rule and child.eligible:
                yield child

    def _try(self, node: _Node, index: int) -> _Placing | None:
        """Place the candidate. None if it was unprofitable at an earlier node with as much free capacity (FR2)."""
        if any(self._uses_no_more(earlier, node) for earlier in self._unprofitable[index]):
            return None
        return self._place(node, self.candidates[index])

    def _bounds_on_the_rest(self, node: _Node, tries: Iterable[tuple[int, _Placing | None]]) -> dict[str, int]:
        """For each project that may come next, the most that the others can add after it.

        Like FR1, this assumes that no project ends sooner for having fewer resources left.
        """
        most: Counter[str] = Counter()
        for index, placing in tries:
            project = self.candidates[index].project
            most[project] = max(most[project], placing.potential if placing else 0)
        places, ranked = self._depth() - len(node.projects) - 1, most.most_common()
        return {own: sum([potential for other, potential in ranked if other != own][:places]) for own in most}

    def _depth(self) -> int:
        selection = self.pool.instance.selection
        return len(self.candidates) if not selection or selection.max_selected is None else selection.max_selected

    def _place(self, node: _Node, candidate: Candidate) -> _Placing:
        """The candidate added to the node. If it does not fit, it earns and takes nothing."""
        if assignment := candidate.assignment:
            spent = tuple(map(add, node.spent, assignment.costs))
            affordable = all(map(le, spent, assignment.decoder.problem.budget_limits))
            if affordable and (added := self.grid.append(node.usage, assignment, candidate.order, candidate.latest)):
                usage, starts = added
                profits, project, finish = self.best.profits, assignment.project, assignment.decoder.makespan(starts)
                return _Placing(profits.at[project][finish], profits.from_on[project][finish], usage, starts, spent)
        return _Placing(0, 0, node.usage, [], node.spent)

    def _child(self, node: _Node, candidate: Candidate, placing: _Placing, bit: int, eligible: int) -> _Node:
        """A project that does not fit, or does not pay, is a node like any other but takes nothing."""
        profit, usage, spent, placed = node.profit, node.usage, node.spent, node.placed
        if placing.earned and candidate.assignment:
            profit, usage, spent = profit + placing.earned, placing.usage, placing.spent
            placed = candidate.assignment, placing.starts, node
        eligible &= ~self._project_bits[candidate.project]
        return _Node(
            self.nodes + 1,
            profit,
            usage,
            spent,
            node.projects | {candidate.project},
            node.chosen | bit,
            eligible,
            placed,
        )

    def _uses_no_more(self, earlier: _Node, node: _Node) -> bool:
        return self.grid.covers(earlier.usage, node.usage) and all(map(le, earlier.spent, node.spent))

    def _dominated(self, node: _Node) -> str | None:
        """The rule by which an earlier node dominates this one. If there is none, the node is remembered.

        FR3 looks among nodes of the same projects in any modes, and FR4 among those of the same modes.
        """
        lists = {"FR3": self._same_projects[node.projects], "FR4": self._same_modes[node.chosen]}
        for rule, nodes in lists.items():
            if rule not in self.rules:
                continue
            for earlier in nodes:
                has_all_branches = rule == "FR4" or not node.eligible & ~earlier.eligible
                if earlier.profit >= node.profit and has_all_branches and self._uses_no_more(earlier, node):
                    return rule
        for rule in self.rules & lists.keys():
            lists[rule].appendleft(node)
        return None

    def _record(self, node: _Node) -> None:
        schedules = {}
        while node.placed:
            assignment, starts, node = node.placed
            schedules[assignment.project] = assignment.solution(starts)
        self.best.offer(schedules)

    def _log(self, parent: _Node, candidate: Candidate, child: _Node | None, rule: str | None) -> None:
        if rule:
            self.uses[rule] += 1
        if self.using.trace and len(self.trace) < _TRACE_ROWS:
            money, node = self.best.profits.in_money, child or parent
            finish = None
            if node.placed and node.placed is not parent.placed:
                assignment, starts, _ = node.placed
                finish = assignment.decoder.makespan(starts)
            earned = money(node.profit - parent.profit)
            row = TraceRow(
                child.number if child else None,
                parent.number,
                candidate.project,
                candidate.mode,
                finish,
                earned,
                money(node.profit),
                rule,
            )
            self.trace.append(row)
            if len(self.trace) == _TRACE_ROWS:
                self.warnings.append(f"the trace stops after {_TRACE_ROWS:,} rows")
