"""The paper's mathematical model on the exact solver."""

from collections.abc import Callable, Sequence

from ...exact.search import Answer, Search
from ...exact.store import Literal, at_most, negation
from ...exact.sums import SumAtMost, plateaus
from ...scheduling.formulation import Formulation
from ...scheduling.problem import Solution
from ..pool import Pool, ProjectSchedules
from .best import Best


def _minus(view: int) -> int:
    """The store's view of the negated variable: views 6 and 7, for example, are x and -x."""
    return view ^ 1


class PortfolioProver:
    """Looks among some of the pool's projects for a more profitable portfolio than the best, or proves there is none.

    `numbers` are those projects' positions in the whole pool, and `own` is always a position in `numbers`. `ends`,
    `earnings` and `total` are variables of the store. A literal (view, value) says "view >= value".
    """

    def __init__(self, pool: Pool, numbers: Sequence[int], best: Best, out_of_time: Callable[[], bool]) -> None:
        self.numbers, self.best = numbers, best
        self.pool = pool = pool.only(numbers)
        self.model = model = Formulation(pool.problem, max(pool.problem.dues), out_of_time, pool.owners)
        store = model.store
        self.ends = [self._end(own) for own in range(len(numbers))]
        self.earnings = [self._earnings(own) for own in range(len(numbers))]
        self.total = store.variable(0, sum(map(store.high, self.earnings)))
        SumAtMost(store, [(1, self.total), *((1, _minus(earning)) for earning in self.earnings)], 0)
        SumAtMost(store, [(1, view) for view, _ in model.selected], pool.max_selected)
        if pool.max_concurrent is not None:
            self._limit_concurrency(pool.max_concurrent)
        self.search = Search(store, self._branch)
        self.exhausted = False
        self._hinted: ProjectSchedules | None = None

    def _end(self, own: int) -> int:
        """Make the variable for the project's finish."""
        model, store, part = self.model, self.model.store, self.pool.parts[own]
        end = store.variable(part.critical_path, max(part.dues))
        finishes = [model.finishes[node] for node in self.pool.members[own]]
        for finish in finishes:
            store.add_gap(*finish, end)
        store.forbid([model.selected[own], at_most(end, self.best.profits.soonest[self.numbers[own]] - 1)])
        if self.best.profits.rises[self.numbers[own]]:
            # A later end can pay more, so some activity must really end then.
            for time in range(store.low[end], store.high(end) + 1):
                store.forbid([(end, time), *(at_most(view, time - 1 - offset) for view, offset in finishes)])
        return end

    def _earnings(self, own: int) -> int:
        """Make the variable for the project's profit: 0 if it is rejected, and at most the return at its finish."""
        store, end, selected = self.model.store, self.ends[own], self.model.selected[own]
        row, most = self.best.profits.at[self.numbers[own]], self.best.profits.potentials[self.numbers[own]]
        earning = store.variable(0, most)
        store.forbid([negation(selected), (earning, 1)])
        store.forbid([selected, at_most(earning, 0)])
        times = range(store.root_low[end], max(self.pool.parts[own].dues) + 1)
        edges = [time for time in times if time == times.start or row[time] != row[time - 1]]
        for begin, stop, shortfall in plateaus([*edges, times.stop], [max(0, most - row[time]) for time in edges]):
            store.forbid([(end, begin), at_most(end, stop - 1), (earning, most - shortfall + 1)])
        return earning

    def _limit_concurrency(self, most: int) -> None:
        """Any activity that runs sets its project's flag for the period, and at most `most` flags may be set."""
        model, store = self.model, self.model.store
        for time in range(store.high(model.makespan)):
            working = [store.variable(0, 1) for _ in self.numbers]
            for node, owner in enumerate(self.pool.owners):
                finish, offset = model.finishes[node]
                runs = [at_most(model.starts[node], time), (finish, time + 1 - offset)]
                store.forbid([model.selected[owner], *runs, at_most(working[owner], 0)])
            SumAtMost(store, [(1, view) for view in working], most)

    def _branch(self) -> Literal | None:
        """Decide the selection first, then the profits and finishes where returns rise, and then the starts."""
        store = self.model.store
        for selected in self.model.selected:
            if not store.holds(selected) and not store.holds(negation(selected)):
                return selected
        for number, end, earning in zip(self.numbers, self.ends, self.earnings):
            if self.best.profits.rises[number] and store.low[earning] < store.high(earning):
                return earning, (store.low[earning] + store.high(earning) + 1) // 2
            if self.best.profits.rises[number] and store.low[end] < store.high(end):
                return at_most(end, store.low[end])
        return self.model.earliest_first()

    def advance(self, conflicts: int) -> None:
        """Search for up to this many conflicts, and offer any better portfolio to `best`."""
        model, store, best = self.model, self.model.store, self.best
        store.require((self.total, best.profit + 1))
        if best.schedules is not self._hinted:
            self._hint(best.schedules)
        answer = self.search.run(conflicts)
        if answer is Answer.FOUND:
            schedules = self.pool.split(
                model.solution(), [own for own, on in enumerate(model.selected) if store.holds(on)]
            )
            best.offer({self.numbers[own]: schedule for own, schedule in schedules.items()})
        self.exhausted = answer is Answer.NONE_EXISTS

    @property
    def bound(self) -> int:
        """No portfolio of these projects earns more."""
        return (
            self.best.profit
            if self.exhausted
            else max(self.best.profit, -self.model.store.root_low[_minus(self.total)])
        )

    def _hint(self, schedules: ProjectSchedules) -> None:
        """Have the search try the values of this portfolio first."""
        self._hinted, pool = schedules, self.pool
        starts, modes = list(pool.problem.early_starts), [options[0].mode for options in pool.problem.options]
        for number, members in zip(self.numbers, pool.members):
            if schedule := schedules.get(number):
                starts[members.start : members.stop], modes[members.start : members.stop] = (
                    schedule.starts,
                    schedule.modes,
                )
        self.search.hint = values = self.model.hint(Solution(pool.horizon, starts, modes))
        for own, number in enumerate(self.numbers):
            if schedule := schedules.get(number):
                values[self.model.selected[own][0]], values[self.ends[own]] = 1, schedule.makespan
                values[self.earnings[own]] = self.best.profits.at[number][schedule.makespan]
