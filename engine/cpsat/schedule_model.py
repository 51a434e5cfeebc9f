"""The whole non-preemptive model, with activities that may be left out. The other models build on it."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from ortools.sat.python import cp_model

from ..model import UnsupportedError
from ..model.parts import runs_of
from ..scheduling.problem import Arc, Option, Problem, Solution, solution_of
from ..search_tools.packing import stretches

_LONGEST_HORIZON = 1 << 50


class ScheduleModel:
    """Interval variables and cumulative constraints, for schedules no longer than `longest`.

    `owners` gives the number of each activity's project, if projects are optional. No link may then join two projects.
    An absent activity still has a start and a mode, but uses nothing and does not count in the makespan.

    Attributes:
        selected: For each optional project, the literal that it is chosen.
        presence: For each activity, its project's literal, or True.
        picks: For each activity, a literal for each of its modes, or [True] if it has one. A mode group shares them.
        starts, lengths, finishes: For each activity, a variable, an expression or a number.
    """

    def __init__(self, problem: Problem, longest: int, owners: Sequence[int] | None = None) -> None:
        if longest > _LONGEST_HORIZON:
            raise UnsupportedError("these times are too large for CP-SAT; use --method auto")
        self.problem, self.longest = problem, longest
        self.model = model = cp_model.CpModel()
        self.selected = [model.new_bool_var("") for _ in range(max(owners) + 1)] if owners else []
        self.presence: list[Any] = [self.selected[owner] for owner in owners] if owners else [True] * problem.size
        self.picks: list[list[Any]] = [[True]] * problem.size
        for group in problem.mode_groups:
            if (count := len(problem.options[group[0]])) > 1:
                picks = [model.new_bool_var("") for _ in range(count)]
                model.add_exactly_one(picks)
                for member in group:
                    self.picks[member] = picks
        self._actives: dict[tuple[int, int], Any] = {}
        self.latest_starts = problem.late_starts(longest)
        spans = zip(problem.early_starts, self.latest_starts)
        self.starts = [model.new_int_var(early, max(early, late), "") for early, late in spans]
        self.lengths = [self.by_mode(node, [o.duration for o in own]) for node, own in enumerate(problem.options)]
        self.finishes = [self._finish(node) for node in range(problem.size)]
        self.makespan = model.new_int_var(0, longest, "")
        for finish, due, present in zip(self.finishes, problem.dues, self.presence):
            model.add(finish <= min(due, longest))
            model.add(finish <= self.makespan).only_enforce_if(present)
        for arc in problem.arcs:
            self._add_link(arc)
        for resource in range(len(problem.renewables)):
            self._add_renewable(resource)
        for budget, limit in enumerate(problem.budget_limits):
            model.add(sum(option.costs[budget] * active for _, option, active in self.active_options()) <= limit)
        for resource in range(len(problem.partials)):
            self._add_partial(resource)

    def by_mode(self, node: int, amounts: Sequence[int]) -> Any:
        """A variable that equals the amount for the activity's chosen mode, or a number if all amounts are equal."""
        if len(set(amounts)) == 1:
            return amounts[0]
        variable = self.model.new_int_var_from_domain(cp_model.Domain.from_values(amounts), "")
        self.model.add(variable == sum(amount * pick for amount, pick in zip(amounts, self.picks[node])))
        return variable

    def active(self, node: int, index: int) -> Any:
        """The literal that the activity runs, and in this option."""
        pick, present = self.picks[node][index], self.presence[node]
        if pick is True:
            return present
        if present is True:
            return pick
        key = pick.index, present.index
        if key not in self._actives:
            both = self._actives[key] = self.model.new_bool_var("")
            self.model.add_bool_and([pick, present]).only_enforce_if(both)
            self.model.add_bool_or([~pick, ~present, both])
        return self._actives[key]

    def active_options(self) -> Iterator[tuple[int, Option, Any]]:
        for node, options in enumerate(self.problem.options):
            for index, option in enumerate(options):
                yield node, option, self.active(node, index)

    def _finish(self, node: int) -> Any:
        if isinstance(self.lengths[node], int):
            return self.starts[node] + self.lengths[node]
        finish = self.model.new_int_var(0, self.longest, "")
        self.model.add(finish == self.starts[node] + self.lengths[node])
        return finish

    def _add_link(self, arc: Arc) -> None:
        source, target, link = arc
        before = (self.finishes if link.type[0] == "F" else self.starts)[source]
        after = (self.finishes if link.type[1] == "F" else self.starts)[target]
        if isinstance(link.lag, int):
            self.model.add(before + link.lag <= after).only_enforce_if(self.presence[source])
            return
        for one, one_pick in zip(self.problem.options[source], self.picks[source]):
            for other, other_pick in zip(self.problem.options[target], self.picks[target]):
                rule = self.model.add(before + link.lag_between(one.mode, other.mode) <= after)
                rule.only_enforce_if([one_pick, other_pick, self.presence[source]])

    def _add_renewable(self, resource: int) -> None:
        """One cumulative constraint at the peak capacity. Fixed intervals fill the times at which there is less."""
        model, peak = self.model, self.problem.peaks[resource]
        intervals, demands = [], []
        for since, until, level in stretches(self.problem.capacities[resource], self.longest):
            if level < peak:
                intervals.append(model.new_fixed_size_interval_var(since, until - since, ""))
                demands.append(peak - level)
        for node, options in enumerate(self.problem.options):
            start, present = self.starts[node], self.presence[node]
            if not all(option.is_level for option in options):
                for index, option in enumerate(options):
                    for offset, length, units in (run for run in option.runs if run.demands[resource]):
                        active = self.active(node, index)
                        intervals.append(model.new_optional_fixed_size_interval_var(start + offset, length, active, ""))
                        demands.append(units[resource])
            elif any(peaks := [option.peak(resource) for option in options]):
                intervals.append(
                    model.new_optional_interval_var(start, self.lengths[node], self.finishes[node], present, "")
                )
                demands.append(self.by_mode(node, peaks))
        model.add_cumulative(intervals, demands, peak)

    def covers(self, start: Any, first: int, last: int, active: Any) -> Any:
        """A literal that must hold if `active` does and the start lies from `first` to `last`."""
        inside = self.model.new_bool_var("")
        outside = cp_model.Domain(first, last).complement()
        self.model.add_linear_expression_in_domain(start, outside).only_enforce_if([active, ~inside])
        return inside

    def _add_partial(self, resource: int) -> None:
        """Limit the use of a partially renewable resource, summed over the resource's periods."""
        uses = []
        for node, option, active in self.active_options():
            runs = runs_of(option.partial[resource], option.duration)
            for period, (offset, length, units) in product(self.problem.partials[resource].periods, runs):
                if units:
                    first, last = period - offset - length, period - offset - 1
                    uses.append(units * self.covers(self.starts[node], first, last, active))
        self.model.add(sum(uses) <= self.problem.partial_limits[resource])

    def start_from(self, solution: Solution) -> None:
        self.hint(solution.starts, self.problem.chosen(solution), range(self.problem.size))

    def hint(self, starts: Sequence[int], chosen: Sequence[Option], nodes: Sequence[int]) -> None:
        """Suggest these starts and modes for these activities. A literal that a mode group shares is hinted once."""
        hinted = {}
        for node, start, option in zip(nodes, starts, chosen):
            self.model.add_hint(self.starts[node], start)
            for own, pick in zip(self.problem.options[node], self.picks[node]):
                if pick is not True:
                    hinted[pick.index] = pick, own is option
        for pick, value in hinted.values():
            self.model.add_hint(pick, value)

    def solution(self, values: Any) -> Solution:
        chosen = [
            next(option for option, pick in zip(options, picks) if pick is True or values.value(pick))
            for options, picks in zip(self.problem.options, self.picks)
        ]
        return solution_of([values.value(start) for start in self.starts], chosen)
