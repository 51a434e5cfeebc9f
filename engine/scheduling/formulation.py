"""The whole non-preemptive model as variables and rules of the exact solver."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise

from ..exact.store import Literal, Store, at_most, negation
from ..exact.sums import OneOf, SumAtMost, plateaus
from ..exact.timetable import Task, Timetable
from ..search_tools.effort import OutOfTimeError
from .problem import Arc, Problem, Solution, solution_of
from .start_times import possible_starts

_NODES_PER_CLOCK_CHECK = 64


def _negated(view: int) -> int:
    """The view of -x for that of x. The two differ in the lowest bit: view 6 goes with view 7."""
    return view ^ 1


class Formulation:
    """A model of the schedules that are no longer than `longest`. `exact/store.py` explains views and literals.

    If projects are optional, `owners` gives the number of each activity's project. An activity of a project that is not
    selected keeps its place in time and its mode, but uses nothing.

    Attributes:
        makespan: The view of the makespan.
        starts: The view of each activity's start.
        lengths: The view of each activity's duration.
        finishes: Each activity's finish as a view plus an offset, so that a fixed duration needs no further variable.
        picks: By activity and option, the literal that chooses the option. With one option it always holds.
        selected: For each optional project, the literal that selects it.
    """

    def __init__(
        self, problem: Problem, longest: int, out_of_time: Callable[[], bool], owners: Sequence[int] = ()
    ) -> None:
        self.problem = problem
        self.store = store = Store(out_of_time)
        self._by_mode: dict[tuple[int, tuple[int, ...]], int] = {}
        self._owners = owners
        self.selected: list[Literal] = [(store.variable(0, 1), 1) for _ in range(max(owners, default=-1) + 1)]
        self.makespan = store.variable(problem.critical_path, longest)
        self.starts = [store.variable(*span) for span in zip(problem.early_starts, problem.late_starts(longest))]
        self.picks: list[list[Literal]] = [[] for _ in problem.options]
        for group in problem.mode_groups:
            picks = self._one_of(len(problem.options[group[0]]))
            for member in group:
                self.picks[member] = picks
        self.lengths = [self.by_mode(node, [o.duration for o in problem.options[node]]) for node in self._nodes()]
        self.finishes = [self._finish(node, longest) for node in self._nodes()]
        self._add_links()
        self._add_budgets()
        self._add_partials()
        self._add_renewables()

    def _nodes(self) -> Iterator[int]:
        """Each activity in turn. Raises OutOfTimeError if building the model outlasts the time limit."""
        for node in range(self.problem.size):
            if node % _NODES_PER_CLOCK_CHECK == 0 and self.store.out_of_time():
                raise OutOfTimeError
            yield node

    def keep_left_justified(self) -> None:
        """Pass over start times that no left-justified schedule uses. Sound only where earlier is never worse."""
        if (times := possible_starts(self.problem, self.store.high(self.makespan))) is not None:
            OneOf(self.store, self.starts, times)

    def bound_makespan_by_work(self) -> None:
        """A resource's work in the chosen modes fits into the makespan. The timetable alone would see that late."""
        if self.problem.single_mode:
            return
        for resource, peak in enumerate(self.problem.peaks):
            works = [
                self.by_mode(node, [o.work(resource) for o in self.problem.options[node]]) for node in self._nodes()
            ]
            # sum(works) - peak * makespan <= 0
            SumAtMost(self.store, [(peak, _negated(self.makespan)), *((1, work) for work in works)], 0)

    def solution(self) -> Solution:
        store = self.store
        chosen = [
            next(option for option, pick in zip(options, picks) if store.holds(pick))
            for options, picks in zip(self.problem.options, self.picks)
        ]
        return solution_of([store.low[start] for start in self.starts], chosen)

    def hint(self, solution: Solution) -> list[int]:
        """The bounds, by view, that the variables have in a solution."""
        values = self.store.root_low.copy()
        chosen = self.problem.chosen(solution)
        indices = self.problem.option_indices(solution)
        for node, start in enumerate(solution.starts):
            values[self.starts[node]] = start
            finish, offset = self.finishes[node]
            values[finish] = start + chosen[node].duration - offset
            if len(self.picks[node]) > 1:
                for index, (view, _) in enumerate(self.picks[node]):
                    values[view] = int(index == indices[node])
        for (node, amounts), view in self._by_mode.items():
            values[view] = amounts[indices[node]]
        values[self.makespan] = solution.makespan
        return values

    def open_pick(self, node: int) -> Literal | None:
        """The first option that is neither chosen nor ruled out."""
        low = self.store.low
        for pick in self.picks[node]:
            view = pick[0]
            if low[view] != -low[view ^ 1]:  # Its lower and upper bounds differ.
                return pick
        return None

    def earliest_first(self) -> Literal | None:
        """Branch as a serial scheduler would: the activity that can start first, in its first mode, at once."""
        low = self.store.low
        best, best_key = -1, None
        for node, start in enumerate(self.starts):
            earliest, latest = low[start], -low[start ^ 1]  # `store.high(start)`, written out for speed
            if earliest != latest:
                key = earliest, latest
                if best_key is None or key < best_key:
                    best, best_key = node, key
        if best >= 0:
            return self.open_pick(best) or at_most(self.starts[best], low[self.starts[best]])
        if self.problem.single_mode:
            return None
        return next(filter(None, map(self.open_pick, range(self.problem.size))), None)

    def _one_of(self, count: int) -> list[Literal]:
        """That many new literals, of which exactly one holds."""
        if count == 1:
            return [(self.store.constant(1), 1)]
        picks = [(self.store.variable(0, 1), 1) for _ in range(count)]
        self.store.forbid(map(negation, picks))
        for pair in combinations(picks, 2):
            self.store.forbid(pair)
        return picks

    def by_mode(self, node: int, by_option: Sequence[int]) -> int:
        """A view that equals the amount of whichever option is chosen. Its bounds follow the options still open."""
        store = self.store
        amounts = tuple(by_option)
        levels = sorted(set(amounts))
        if len(levels) == 1:
            return store.constant(levels[0])
        if (node, amounts) not in self._by_mode:
            view = self._by_mode[node, amounts] = store.variable(levels[0], levels[-1])
            picks = list(zip(self.picks[node], amounts))
            # Choosing an option fixes the amount.
            for pick, amount in picks:
                store.forbid([pick, at_most(view, amount - 1)])
                store.forbid([pick, (view, amount + 1)])
            # Ruling out all options on one side of a level moves the bound past them.
            for lower, upper in pairwise(levels):
                store.forbid([at_most(view, upper - 1), *(negation(p) for p, a in picks if a <= lower)])
                store.forbid([(view, lower + 1), *(negation(p) for p, a in picks if a >= upper)])
        return self._by_mode[node, amounts]

    def if_present(self, node: int) -> list[Literal]:
        """The literals to add to a nogood so that it applies only if the activity's project is selected."""
        return [self.selected[self._owners[node]]] if self._owners else []

    def _charge(self, node: int, by_option: Sequence[int]) -> int:
        """As `by_mode`, but the view may be 0 if the activity's project is not selected."""
        amount = self.by_mode(node, by_option)
        if not self._owners or not any(by_option):
            return amount
        charge = self.store.variable(0, max(by_option))
        for level in set(by_option):
            self.store.forbid([*self.if_present(node), (amount, level), at_most(charge, level - 1)])
        return charge

    def _finish(self, node: int, longest: int) -> tuple[int, int]:
        store, start, length = self.store, self.starts[node], self.lengths[node]
        if store.low[length] == store.high(length):
            return start, store.low[length]
        finish = store.variable(store.low[start] + store.low[length], min(longest, self.problem.dues[node]))
        store.add_sum(start, length, 0, finish)
        store.add_sum(finish, _negated(length), 0, start)
        return finish, 0

    def end(self, node: int, letter: str) -> tuple[int, int]:
        """The start ("S") or the finish ("F") of an activity, as a view plus an offset."""
        return self.finishes[node] if letter == "F" else (self.starts[node], 0)

    def _add_links(self) -> None:
        """The links, and that every activity finishes by the makespan."""
        followed = set()  # Activities that a successor waits for, so that they need no arc to the makespan.
        for arc in self.problem.arcs:
            link = arc.link
            source, source_offset = self.end(arc.source, link.type[0])
            target, target_offset = self.end(arc.target, link.type[1])
            if isinstance(link.lag, int):
                self.store.add_gap(source, source_offset + link.lag - target_offset, target)
                if link.only_waits and not self.problem.network.cyclic:
                    followed.add(arc.source)
            else:
                self.store.add_sum(source, self._lag(arc), source_offset - target_offset, target)
        for node in self._nodes():
            if node not in followed:
                self.store.add_gap(*self.finishes[node], self.makespan)

    def _lag(self, arc: Arc) -> int:
        """A view that is at least the lag of a link whose lag depends on the modes at both ends."""
        store, options = self.store, self.problem.options
        lags = [[arc.link.lag_between(a.mode, b.mode) for b in options[arc.target]] for a in options[arc.source]]
        view = store.variable(min(map(min, lags)), max(map(max, lags)))
        for before, row in zip(self.picks[arc.source], lags):
            store.forbid([before, at_most(view, min(row) - 1)])
            for after, lag in zip(self.picks[arc.target], row):
                store.forbid([before, after, at_most(view, lag - 1)])
        for after, column in zip(self.picks[arc.target], zip(*lags)):
            store.forbid([after, at_most(view, min(column) - 1)])
        return view

    def _add_budgets(self) -> None:
        options = self.problem.options
        for budget, limit in enumerate(self.problem.budget_limits):
            costs = [self._charge(node, [o.costs[budget] for o in options[node]]) for node in self._nodes()]
            SumAtMost(self.store, [(1, cost) for cost in costs], limit)

    def _add_partials(self) -> None:
        for resource, limit in enumerate(self.problem.partial_limits):
            SumAtMost(self.store, [(1, self._partial_use(node, resource)) for node in self._nodes()], limit)

    def _partial_use(self, node: int, resource: int) -> int:
        """A view that is at least what the activity takes, wherever and however it runs."""
        store, start, periods = self.store, self.starts[node], self.problem.partials[resource].periods
        first, last = store.low[start], store.high(start)
        rules = []
        for option, pick in zip(self.problem.options[node], self.picks[node]):
            amount = option.partial[resource]
            # The use changes only at starts where an end of the activity, or a change in its demand, meets a period.
            offsets = (0, option.duration) if isinstance(amount, int) else range(option.duration + 1)
            changes = {period - offset for period in periods for offset in offsets} if amount else set()
            edges = sorted({first, last + 1, *(time for time in changes if first < time <= last)})
            uses = [option.partial_use(resource, periods, time) for time in edges[:-1]]
            rules += [(pick, begin, end, use) for begin, end, use in plateaus(edges, uses)]
        view = store.variable(0, max((use for *_, use in rules), default=0))
        for pick, begin, end, use in rules:
            store.forbid(
                [*self.if_present(node), pick, (start, begin), at_most(start, end - 1), at_most(view, use - 1)]
            )
        return view

    def _add_renewables(self) -> None:
        tasks = [task for node in self._nodes() for task in self._tasks(node)]
        if tasks:
            Timetable(self.store, tasks, self.problem.capacities)

    def _tasks(self, node: int) -> Iterator[Task]:
        """The activity for the timetable: one task if its demands are level, and else one for each run of each mode."""
        options, start = self.problem.options[node], self.starts[node]
        resources = range(len(self.problem.renewables))
        if not any(option.runs for option in options):
            return
        if all(option.is_level for option in options):
            demands = tuple(self._charge(node, [option.peak(k) for option in options]) for k in resources)
            yield Task(start, 0, *self.finishes[node], self.lengths[node], demands)
            return
        for option in options:
            for offset, length, amounts in option.runs:
                demands = tuple(
                    self._charge(node, [amount if other is option else 0 for other in options]) for amount in amounts
                )
                yield Task(start, offset, start, offset + length, self.store.constant(length), demands)
