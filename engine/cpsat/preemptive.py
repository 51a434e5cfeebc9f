"""`solve --method cpsat` with interruptions: equations 3 to 10 of Afshar-Nadjafi."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from ortools.sat.python import cp_model

from ..model import Piece
from ..preemption.problem import PreemptiveProblem, in_pieces, joined_pieces
from ..preemption.units import Units
from ..scheduling.problem import Solution
from ..search_tools.packing import stretches
from .makespan import MakespanModel
from .schedule_model import ScheduleModel


def preemptive_model(preemptive: PreemptiveProblem, longest: int) -> MakespanModel:
    """The paper's time-indexed model if it can express the problem, and else the model on units of work."""
    if preemptive.beyond_the_paper:
        return _UnitModel(Units(preemptive), longest)
    return TimeIndexedModel(preemptive, longest)


class TimeIndexedModel:
    """`cells[activity][mode, t]` is the paper's x: it works in that mode from t to t + 1.

    For an activity that cannot be interrupted it means that it starts then. Equation 7 is stated through a start
    and a finish for each activity, which says the same in far fewer terms.
    """

    def __init__(self, preemptive: PreemptiveProblem, longest: int) -> None:
        self.preemptive, self.longest = preemptive, longest
        self.model = model = cp_model.CpModel()
        problem = preemptive.unbroken
        self.makespan = model.new_int_var(0, longest, "")
        self.starts = [model.new_int_var(0, longest, "") for _ in problem.options]
        self.finishes = [model.new_int_var(0, min(due, longest), "") for due in problem.dues]
        self.cells: list[dict[tuple[int, int], Any]] = []
        self._loads: dict[tuple[int, int], list[Any]] = defaultdict(list)
        self._costs: list[list[Any]] = [[] for _ in problem.budgets]
        late = problem.late_starts(longest)
        for node in range(problem.size):
            end = late[node] + problem.shortest[node]
            if preemptive.contents[node]:
                self._add_preemptable(node, problem.early_starts[node], end)
            else:
                self._add_ordinary(node, problem.early_starts[node], end)
            model.add(self.finishes[node] <= self.makespan)
        for source, target, link in problem.arcs:
            model.add(self.finishes[source] + link.least_lag <= self.starts[target])
        for group in problem.mode_groups:
            first = group[0]
            keeps_its_mode = preemptive.contents[first] and not preemptive.may_change[first]
            if len(problem.options[first]) > 1 and (len(group) > 1 or keeps_its_mode):
                self._require_one_mode(group)
        for resource, steps in enumerate(problem.capacities):  # Equation 8
            for since, until, level in stretches(steps, longest):
                for time in range(since, until):
                    model.add(sum(self._loads[resource, time]) <= level)
        for terms, limit in zip(self._costs, problem.budget_limits):  # Equation 9
            model.add(sum(terms) <= limit)

    def _require_one_mode(self, nodes: Sequence[int]) -> None:
        """These activities all use the same mode, from start to finish."""
        model = self.model
        picks = {option.mode: model.new_bool_var("") for option in self.preemptive.unbroken.options[nodes[0]]}
        model.add_exactly_one(picks.values())
        for node in nodes:
            for (mode, _), cell in self.cells[node].items():
                model.add_implication(cell, picks[mode])

    def _charge(self, cell: Any, periods: range, demands: tuple[int, ...], costs: tuple[int, ...]) -> None:
        """Add a cell's terms to the use of each resource in these periods, and to each budget."""
        for resource, units in enumerate(demands):
            if units:
                for time in periods:
                    self._loads[resource, time].append(units * cell)
        for terms, cost in zip(self._costs, costs):
            terms.append(cost * cell)

    def _add_preemptable(self, node: int, begin: int, end: int) -> None:
        model, rate_modes, start, finish = (
            self.model,
            self.preemptive.rate_modes[node],
            self.starts[node],
            self.finishes[node],
        )
        cells = {
            (rate_mode.mode, time): model.new_bool_var("") for rate_mode in rate_modes for time in range(begin, end)
        }
        self.cells.append(cells)
        work = sum(
            rate_mode.rate * cells[rate_mode.mode, time] for rate_mode in rate_modes for time in range(begin, end)
        )
        model.add(work >= self.preemptive.contents[node])  # Equation 4
        model.add(sum(cells.values()) <= max(rate_mode.periods for rate_mode in rate_modes))
        model.add(finish >= start + sum(cells.values()))
        for time in range(begin, end):
            model.add_at_most_one(cells[rate_mode.mode, time] for rate_mode in rate_modes)  # Equation 5
            for rate_mode in rate_modes:
                cell = cells[rate_mode.mode, time]
                others = [
                    cells[other.mode, time + 1] for other in rate_modes if other is not rate_mode and time + 1 < end
                ]
                model.add_at_most_one([cell, *others])  # Equation 6
                model.add(start <= time).only_enforce_if(cell)
                model.add(finish >= time + 1).only_enforce_if(cell)
                self._charge(cell, range(time, time + 1), rate_mode.demands, rate_mode.costs)

    def _add_ordinary(self, node: int, begin: int, end: int) -> None:
        model, cells = self.model, {}
        for option in self.preemptive.unbroken.options[node]:
            for time in range(begin, end - option.duration + 1):
                cell = cells[option.mode, time] = model.new_bool_var("")
                model.add(self.starts[node] == time).only_enforce_if(cell)
                model.add(self.finishes[node] == time + option.duration).only_enforce_if(cell)
                self._charge(
                    cell,
                    range(time, time + option.duration),
                    option.runs[0].demands if option.runs else (),
                    option.costs,
                )
        model.add_exactly_one(cells.values())
        self.cells.append(cells)

    def start_from(self, solution: Solution) -> None:
        taken: dict[str, set[tuple[int, int]]] = defaultdict(set)
        preemptable = {activity.id for activity in self.preemptive.instance.activities if activity.work}
        for name, mode, start, finish in solution.pieces or ():
            taken[name] |= {(mode - 1, time) for time in range(start, finish if name in preemptable else start + 1)}
        for activity, cells in zip(self.preemptive.instance.activities, self.cells):
            for key, cell in cells.items():
                self.model.add_hint(cell, key in taken[activity.id])

    def solution(self, values: Any) -> Solution:
        pieces = []
        for activity, cells in zip(self.preemptive.instance.activities, self.cells):
            taken = sorted((time, mode) for (mode, time), cell in cells.items() if values.value(cell))
            if activity.work:
                # The solver may work on after the work content is done. Those periods are dropped.
                done = accumulate((activity.modes[mode].rate or 0 for _, mode in taken), initial=0)
                pieces += joined_pieces(
                    activity.id, (period for period, before in zip(taken, done) if before < activity.work)
                )
            else:
                pieces += [
                    Piece(activity.id, mode + 1, time, time + activity.durations()[mode]) for time, mode in taken
                ]
        return in_pieces(pieces)


class _UnitModel:
    """The non-preemptive model, with an activity for each period of work.

    It serves for the links and resources that the paper's model does not have.
    """

    def __init__(self, units: Units, longest: int) -> None:
        self.units = units
        self.schedules = ScheduleModel(units.problem, longest)
        self.model, self.makespan = self.schedules.model, self.schedules.makespan

    def start_from(self, solution: Solution) -> None:
        self.schedules.start_from(self.units.from_pieces(solution))

    def solution(self, values: Any) -> Solution:
        return self.units.to_pieces(self.schedules.solution(values))
