"""The exact search, run in slices beside the heuristics."""

from collections.abc import Callable

from ..exact.search import Answer, Search
from ..exact.store import at_most
from .formulation import Formulation
from .incumbent import Incumbent
from .problem import Problem, Solution


class Prover:
    """Closes the gap from above (`descend`) or from below (`climb`), for a limited number of conflicts at each call.

    The nogoods that one call learns hold in all later calls, whichever makespan they ask about.
    """

    def __init__(self, problem: Problem, incumbent: Incumbent, out_of_time: Callable[[], bool]) -> None:
        self.incumbent = incumbent
        self.model = Formulation(problem, incumbent.target, out_of_time)
        self.model.keep_left_justified()
        self.model.bound_makespan_by_work()
        self.search = Search(self.model.store, self.model.earliest_first)
        self._hinted: Solution | None = None
        self._stride = 1

    def descend(self, conflicts: int) -> None:
        """Look for a schedule shorter than the best. If there is none, the best is optimal."""
        self._ask(self.incumbent.target, conflicts)

    def climb(self, conflicts: int) -> None:
        """Destructive improvement: refute makespans just above the bound, in strides that grow while that is easy."""
        incumbent, last = self.incumbent, self.search.conflicts + conflicts
        while not incumbent.settled and self.search.conflicts < last:
            trial = min(incumbent.target, incumbent.bound + self._stride - 1)
            if self._ask(trial, last - self.search.conflicts) is not Answer.NONE_EXISTS:
                self._stride = max(1, self._stride // 4)
                return
            self._stride = max(1, min(2 * self._stride, (incumbent.target - incumbent.bound) // 2))

    def _ask(self, longest: int, conflicts: int) -> Answer:
        """Look for a schedule no longer than `longest`, and tell the incumbent what was found or proven."""
        incumbent, model, store = self.incumbent, self.model, self.model.store
        target = incumbent.target
        store.require(at_most(model.makespan, target))
        if incumbent.best is not None and incumbent.best is not self._hinted:
            self._hinted = incumbent.best
            self.search.hint = model.hint(incumbent.best)
        # A trial makespan is only assumed, so that what the search learns stays true without it.
        assumptions = [at_most(model.makespan, longest)] if longest < target else []
        answer = self.search.run(conflicts, assumptions)
        if answer is Answer.FOUND:
            incumbent.offer(model.solution())
        elif answer is Answer.NONE_EXISTS:
            incumbent.raise_bound((target if store.refuted else longest) + 1)
        if not store.refuted:
            incumbent.raise_bound(min(store.root_low[model.makespan], target + 1))
        return answer
