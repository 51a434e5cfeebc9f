"""`select --method cpsat`: equations 1 to 8 of Sajadi and Pourdehghan."""

import math

from ..portfolios.pool import Pool
from ..portfolios.selection.best import Best
from ..portfolios.selection.strategy import Strategy
from ..search_tools.effort import Effort
from .portfolio_model import PortfolioModel
from .running import Run, start_with_ours


class CpSatSelection:
    """CP-SAT starts from the portfolio that our own search finds in a fifth of the effort."""

    def __init__(self, pool: Pool, best: Best, effort: Effort, seed: int) -> None:
        self.pool, self.best, self.effort, self.seed = pool, best, effort, seed
        self.nodes = 0

    def run(self) -> None:
        pool, best = self.pool, self.best
        ours: Best = Best(best.profits, best.bound, lambda *_: best.offer(ours.schedules))
        start_with_ours(self.effort, lambda part: Strategy(pool, ours, part, self.seed).run())
        self.solve(self.build())

    def build(self) -> PortfolioModel:
        """The model: each selected project ends at exactly one time with a profit, and their sum is maximised."""
        pool, best = self.pool, self.best
        portfolio = PortfolioModel(pool, self.effort.out_of_time)
        model, earnings = portfolio.model, []
        for members, selected, profit_at, part in zip(pool.members, portfolio.selected, best.profits.at, pool.parts):
            portfolio.check_time()
            end = model.new_int_var(0, max(part.dues), "")
            model.add_max_equality(end, [portfolio.finishes[node] for node in members])
            ending = {
                time: model.new_bool_var("")
                for time in range(part.critical_path, max(part.dues) + 1)
                if profit_at[time]
            }
            model.add_exactly_one([*ending.values(), ~selected])
            for time, literal in ending.items():
                model.add(end == time).only_enforce_if(literal)
                earnings.append(profit_at[time] * literal)
        model.maximize(sum(earnings))
        return portfolio

    def solve(self, portfolio: PortfolioModel) -> None:
        best = self.best
        if best.schedules:
            portfolio.hint_schedules(best.schedules)
        run = Run(portfolio.model, self.effort, self.seed, lambda values: best.offer(portfolio.schedules(values)))
        self.nodes = run.nodes
        if run.bound is not None:
            best.tighten_bound(best.profit if run.finished else max(best.profit, math.ceil(run.bound)))
