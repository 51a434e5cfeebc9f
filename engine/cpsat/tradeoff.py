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

_EPISODES_AN_ACTIVITY = 2
_NPV_UNITS = 10**9
_OBJECTIVE_UNITS = 10**15


class CpSatSolver:
    """One model serves every query, which adds its own limits and objective to a copy."""

    def __init__(self, objectives: Objectives, effort: Effort, seed: int) -> None:
        self.objectives, self.effort, self.seed = objectives, effort, seed
        self.archive = Archive(objectives, 1 / _NPV_UNITS)
        self.units = 1.0, objectives.scale / _NPV_UNITS, 1.0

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
        self.variables = portfolio.makespan, self._loss(), self._variation()

    def _loss(self) -> Any:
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
                terms.append(round(values[max(soonest, time if time < horizon else 0)] / self.units[1]) * literal)
        loss = model.new_int_var(-2 * _NPV_UNITS, 2 * _NPV_UNITS, "")
        model.add(loss == -sum(terms))
        return loss

    def _start_if_working(self, node: int) -> Any:
        """Its start, or the horizon in a mode of no duration."""
        portfolio = self.portfolio
        options = portfolio.problem.options[node]
        if len({bool(option.duration) for option in options}) == 1:
            return portfolio.starts[node] if options[0].duration else portfolio.longest
        start = portfolio.model.new_int_var(0, portfolio.longest, "")
        for option, pick in zip(options, portfolio.picks[node]):
            portfolio.model.add(
                start == (portfolio.starts[node] if option.duration else portfolio.longest)
            ).only_enforce_if(pick)
        return start

    def _variation(self) -> Any:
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
                portfolio.heed_time()
                step, change = sum(terms), model.new_int_var(0, portfolio.problem.peaks[resource], "")
                model.add(change >= step)
                model.add(change >= -step)
                changes.append(change)
        variation = model.new_int_var(0, len(changes) * max(portfolio.problem.peaks, default=0), "")
        model.add(variation == sum(changes))
        return variation

    def search(self, query: Query, share: float) -> bool:
        if self.effort.spent():
            return False
        portfolio, archive = self.portfolio, self.archive
        if not query.novel and (known := archive.best(query)):
            portfolio.hint_plans(known.plans)
        model = portfolio.model.clone()
        portfolio.model.clear_hints()  # type: ignore[no-untyped-call]
        margins = 0, archive.tolerance / 2, 0
        for variable, limit, unit, margin in zip(self.variables, query.limits, self.units, margins):
            if limit < math.inf:
                model.add(variable <= math.floor((limit + margin) / unit))
        for vector, _ in archive.points if query.novel else ():
            better = [model.new_bool_var("") for _ in vector]
            model.add_bool_or(better)
            for variable, value, unit, margin, literal in zip(self.variables, vector, self.units, margins, better):
                model.add(variable <= math.ceil((value - 3 * margin) / unit) - 1).only_enforce_if(literal)
        model.minimize(self._objective(model, query))
        run = Run(
            model, self.effort, self.seed, lambda v: archive.add(self.objectives.point(portfolio.plans(v))), share
        )
        return run.finished and (not query.novel or run.bound is None)

    def _objective(self, model: Any, query: Query) -> Any:
        """The weights as whole numbers, as fine as the solver's integers allow."""
        terms = list(self.variables)
        sizes = [max(map(abs, variable.proto.domain)) + 1 for variable in terms]
        for axis, (goal, unit) in enumerate(zip(query.goals or (), self.units)):
            # Thousandths, since a goal need not be a whole number.
            fine = 1 if axis == 1 else 1000
            excess = model.new_int_var(0, 2 * fine * sizes[axis], "")
            model.add(excess >= fine * terms[axis] - round(fine * max(-sizes[axis], min(sizes[axis], goal / unit))))
            terms[axis], sizes[axis] = excess, 2 * fine * sizes[axis]
        weights = [
            w * unit / (1000 if query.goals and axis != 1 else 1)
            for axis, (w, unit) in enumerate(zip(query.weights, self.units))
        ]
        if sum(map(bool, weights)) == 1:
            return sum(term for term, weight in zip(terms, weights) if weight)
        scale = _OBJECTIVE_UNITS / (sum(weight * size for weight, size in zip(weights, sizes)) or 1)
        return sum(math.ceil(weight * scale) * term for weight, term in zip(weights, terms))
