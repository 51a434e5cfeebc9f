"""`tradeoff --method cpsat`: equations 1 to 14 of Davari-Ardakani and Dehghani."""

import math
from collections.abc import Callable
from typing import Any

from ..portfolios.tradeoff.archive import Archive, Query
from ..portfolios.tradeoff.local_search import LocalSearch
from ..portfolios.tradeoff.objectives import Objectives
from ..search_tools.effort import Effort
from .portfolio_model import PortfolioModel
from .running import Run, start_with_ours

# Episodes of local search in the warm start, for each activity. More give CP-SAT better hints, but less time.
_EPISODES_AN_ACTIVITY = 2
# CP-SAT works in integers. Larger numbers below round less, but come closer to overflowing its 64 bits.
_NPV_UNITS = 10**9  # in the largest possible NPV
_OBJECTIVE_UNITS = 10**15  # in the largest possible weighted sum
# For each objective, the steps to a unit in which the excess over a goal is counted. A goal need not be a whole
# number, so makespan and variation are counted in thousandths. The NPV's units are fine enough already.
_GOAL_STEPS = (1000, 1, 1000)


class CpSatSolver:
    """Answers the queries of a trade-off study. Each query adds its limits and objective to a copy of one model.

    `variables` are the three objectives, in the order of a `Vector`: makespan, minus the NPV, and variation. `units`
    says what 1 in each variable is worth.
    """

    def __init__(self, objectives: Objectives, effort: Effort, seed: int) -> None:
        self.objectives, self.effort, self.seed = objectives, effort, seed
        self.archive = Archive(objectives, 1 / _NPV_UNITS)
        self.npv_unit = objectives.scale / _NPV_UNITS
        self.units = 1.0, self.npv_unit, 1.0

    def serve(self, study: Callable[[], object]) -> None:
        """Run a study that puts its queries here, after our own search has given the archive its first points."""
        start_with_ours(self.effort, self._search_locally)
        self.build()
        study()

    def _search_locally(self, effort: Effort) -> None:
        local = LocalSearch(self.objectives, self.archive, effort, self.seed)
        for _ in range(_EPISODES_AN_ACTIVITY * self.objectives.pool.problem.size):
            if effort.spent():
                return
            local.episode(None)

    def build(self) -> None:
        self.portfolio = portfolio = PortfolioModel(self.objectives.pool, self.effort.out_of_time)
        portfolio.model.add_bool_or(portfolio.selected)
        self.variables = portfolio.makespan, self._negative_npv(), self._variation()

    def _negative_npv(self) -> Any:
        """Minus the NPV, in whole units. A project earns by the first period in which it works."""
        portfolio, objectives = self.portfolio, self.objectives
        model, horizon, terms = portfolio.model, portfolio.longest, []
        for number, (members, selected) in enumerate(zip(portfolio.pool.members, portfolio.selected)):
            values, soonest = objectives.values[number], objectives.firsts[number]
            first = model.new_int_var(0, horizon, "")
            model.add_min_equality(first, [self._start_if_working(node) for node in members])
            literals = [model.new_bool_var("") for _ in range(horizon + 1)]
            model.add_exactly_one([*literals, ~selected])
            for time, literal in enumerate(literals):
                model.add(first == time).only_enforce_if(literal)
                # The horizon stands for a project that never works, which earns as if it began at once.
                begins = max(soonest, time if time < horizon else 0)
                terms.append(round(values[begins] / self.npv_unit) * literal)
        negative_npv = model.new_int_var(-2 * _NPV_UNITS, 2 * _NPV_UNITS, "")
        model.add(negative_npv == -sum(terms))
        return negative_npv

    def _start_if_working(self, node: int) -> Any:
        """Its start, or the horizon in a mode of no duration."""
        portfolio = self.portfolio
        options = portfolio.problem.options[node]
        if len({bool(option.duration) for option in options}) == 1:
            return portfolio.starts[node] if options[0].duration else portfolio.longest
        start = portfolio.model.new_int_var(0, portfolio.longest, "")
        for option, pick in zip(options, portfolio.picks[node]):
            value = portfolio.starts[node] if option.duration else portfolio.longest
            portfolio.model.add(start == value).only_enforce_if(pick)
        return start

    def _variation(self) -> Any:
        """The sum, over the levelled resources, of the absolute changes in use from each period to the next."""
        portfolio = self.portfolio
        model, changes = portfolio.model, []
        for resource in self.objectives.levelled:
            steps: list[list[Any]] = [[] for _ in range(portfolio.longest + 1)]
            for node, options in enumerate(portfolio.problem.options):
                for index, option in enumerate(options):
                    for offset, length, demands in (run for run in option.runs if run.demands[resource]):
                        for time, literal in portfolio.start_literals(node, index).items():
                            steps[time + offset].append(demands[resource] * literal)
                            steps[time + offset + length].append(-demands[resource] * literal)
            for terms in filter(None, steps):
                portfolio.check_time()
                step, change = sum(terms), model.new_int_var(0, portfolio.problem.peaks[resource], "")
                model.add(change >= step)
                model.add(change >= -step)
                changes.append(change)
        variation = model.new_int_var(0, len(changes) * max(portfolio.problem.peaks, default=0), "")
        model.add(variation == sum(changes))
        return variation

    def search(self, query: Query, share: float) -> bool:
        """Put what CP-SAT finds for the query in the archive, using `share` of the effort that is left.

        Return whether the answer is proved. For a novel query, that means that no further point exists.
        """
        if self.effort.spent():
            return False
        portfolio, archive = self.portfolio, self.archive
        if not query.novel and (known := archive.best(query)):
            portfolio.hint_schedules(known.schedules)
        model = portfolio.model.clone()
        portfolio.model.clear_hints()  # type: ignore[no-untyped-call]
        self._add_limits(model, query)
        model.minimize(self._objective(model, query))

        def found(values: Any) -> None:
            archive.add(self.objectives.point(portfolio.schedules(values)))

        run = Run(model, self.effort, self.seed, found, share)
        return run.finished and (not query.novel or run.bound is None)

    def _add_limits(self, model: Any, query: Query) -> None:
        """Add the query's limits. A novel point must also beat each archived point in at least one objective."""
        margins = 0, self.archive.tolerance / 2, 0  # Only the NPV is rounded.
        for variable, limit, unit, margin in zip(self.variables, query.limits, self.units, margins):
            if limit < math.inf:
                model.add(variable <= math.floor((limit + margin) / unit))
        if not query.novel:
            return
        for vector, _ in self.archive.points:
            better = [model.new_bool_var("") for _ in vector]
            model.add_bool_or(better)
            for variable, value, unit, margin, literal in zip(self.variables, vector, self.units, margins, better):
                # Better by the archive's tolerance (two margins), and one margin more for rounding.
                model.add(variable <= math.ceil((value - 3 * margin) / unit) - 1).only_enforce_if(literal)

    def _objective(self, model: Any, query: Query) -> Any:
        """The weights as whole numbers, as fine as the solver's integers allow."""
        terms = list(self.variables)
        sizes = [max(map(abs, variable.proto.domain)) + 1 for variable in terms]
        for axis, (goal, unit) in enumerate(zip(query.goals or (), self.units)):
            steps = _GOAL_STEPS[axis]
            excess = model.new_int_var(0, 2 * steps * sizes[axis], "")
            model.add(excess >= steps * terms[axis] - round(steps * max(-sizes[axis], min(sizes[axis], goal / unit))))
            terms[axis], sizes[axis] = excess, 2 * steps * sizes[axis]
        weights = [
            weight * unit / (steps if query.goals else 1)
            for weight, unit, steps in zip(query.weights, self.units, _GOAL_STEPS)
        ]
        if sum(map(bool, weights)) == 1:
            return sum(term for term, weight in zip(terms, weights) if weight)
        scale = _OBJECTIVE_UNITS / (sum(weight * size for weight, size in zip(weights, sizes)) or 1)
        return sum(math.ceil(weight * scale) * term for weight, term in zip(weights, terms))
