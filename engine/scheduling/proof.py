"""The exact search, run in slices beside the heuristics."""

from collections.abc import Callable

from ..exact.search import Answer, Search
from ..exact.store import at_most
from .formulation import Formulation
from .incumbent import Incumbent
from .problem import Problem, Solution


class Prover:
    """Looks for a schedule shorter than the incumbent, and so proves a bound when there is none."""

    def __init__(self, problem: Problem, incumbent: Incumbent, out_of_time: Callable[[], bool]) -> None:
        self.incumbent = incumbent
        self.model = Formulation(problem, incumbent.target, out_of_time)
        self.model.keep_left_justified()
        self.search = Search(self.model.store, self.model.earliest_first)
        self._hinted: Solution | None = None

    def advance(self, conflicts: int) -> None:
        """Search until a better schedule, a proof, or so many conflicts."""
        incumbent, model, store = self.incumbent, self.model, self.model.store
        target = incumbent.target
        store.require(at_most(model.makespan, target))
        if incumbent.best is not None and incumbent.best is not self._hinted:
            self._hinted = incumbent.best
            self.search.hint = model.hint(incumbent.best)
        answer = self.search.run(conflicts)
        if answer is Answer.NONE_EXISTS:
            incumbent.raise_bound(target + 1)
            return
        if answer is Answer.FOUND:
            incumbent.offer(model.solution())
        incumbent.raise_bound(min(store.root_low[model.makespan], target + 1))
