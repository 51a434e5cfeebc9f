"""Depth-first search with learning, backjumping and restarts."""

from collections.abc import Callable, Sequence
from enum import Enum, auto

from .learning import LearnedNogood, learn
from .store import Literal, Nogood, Store, negation

Brancher = Callable[[], Literal | None]
"""Gives the next literal to decide, or None if the solution is complete."""

# These numbers were chosen by judgement.
# Conflicts between restarts. Fewer undo bad early decisions sooner, but repeat more propagation.
_RESTART_CONFLICTS = 60
# Learned nogoods that are kept before the first tidying; each tidying allows a tenth of this more. More nogoods prune
# more, but make propagation slower.
_FIRST_TIDYING = 1500
# The weight of a conflict in the branching scores, relative to the next one. A lower number forgets sooner.
_DECAY = 0.95
# When the increment passes this, all scores are scaled down, and those below that share of it are forgotten.
_RESCALE_ABOVE = 1e6
_FORGET_BELOW = 1e-6


class Answer(Enum):
    FOUND = auto()
    NONE_EXISTS = auto()
    UNDECIDED = auto()


class Search:
    """Looks for values that satisfy a store. `complete` must keep branching until all that matters is fixed.

    With `follow_conflicts`, bounds that took part in recent conflicts are decided first (VSIDS, as in SAT solvers).
    Each is decided so as to agree with `hint`, which is the `store.low` of some solution. Without `follow_conflicts`,
    the search keeps to the order of `complete`.
    """

    def __init__(self, store: Store, complete: Brancher, *, follow_conflicts: bool = True) -> None:
        self.store = store
        self.complete = complete
        self.follow_conflicts = follow_conflicts
        self.hint: Sequence[int] | None = None
        self.nodes = 0
        self.conflicts = 0
        self._learned: list[tuple[int, Nogood]] = []  # each with its number of levels
        self._tidy_at = _FIRST_TIDYING
        self._scores: dict[Literal, float] = {}
        self._ranking: list[Literal] = []
        self._increment = 1.0

    def run(self, conflicts: int, assumptions: Sequence[Literal] = ()) -> Answer:
        """Search for at most so many conflicts. After FOUND, the store holds the solution.

        `assumptions` hold for this run only. NONE_EXISTS then means that no solution meets them.
        """
        store = self.store
        last = self.conflicts + conflicts
        restart_at = self.conflicts + _RESTART_CONFLICTS
        self._restart()
        while not store.refuted:
            if (conflict := store.propagate()) is not None:
                self.conflicts += 1
                self._backjump(learn(store, conflict))
                continue
            if self.conflicts >= last or store.out_of_time():
                return Answer.UNDECIDED
            if self.conflicts >= restart_at and (self.follow_conflicts or len(self._learned) > self._tidy_at):
                restart_at = self.conflicts + _RESTART_CONFLICTS
                self._restart()
            if (level := len(store.level_starts)) < len(assumptions):
                if store.holds(negation(assumptions[level])):
                    break
                store.decide(assumptions[level])
            elif literal := self._most_active() or self.complete():
                self.nodes += 1
                store.decide(literal)
            else:
                return Answer.FOUND
        return Answer.NONE_EXISTS

    def _backjump(self, learned: LearnedNogood | None) -> None:
        """Go back to the level at which the learned nogood forces a new bound, and set that bound."""
        store = self.store
        if learned is None:
            store.refuted = True
            return
        store.backtrack(learned.back_to)
        if len(learned.nogood) > 1:
            store.watch(learned.nogood)
            self._learned.append((learned.levels, learned.nogood))
        store.tighten(*negation(learned.nogood[0]), learned.nogood)
        if self.follow_conflicts:
            self._bump_scores(learned.involved)

    def _bump_scores(self, literals: Sequence[Literal]) -> None:
        """Raise the scores of a conflict's literals. The increment then grows, so that old scores count for less."""
        scores, increment = self._scores, self._increment
        for view, value in literals:
            # A literal and its negation share one score, kept under the even view.
            key = (view ^ 1, 1 - value) if view & 1 else (view, value)
            if key in scores:
                scores[key] += increment
            else:
                scores[key] = increment
                self._ranking.append(key)
        self._increment /= _DECAY
        self._ranking.sort(key=scores.__getitem__, reverse=True)
        if self._increment > _RESCALE_ABOVE:
            negligible = increment * _FORGET_BELOW
            self._scores = {key: score / increment for key, score in scores.items() if score > negligible}
            del self._ranking[len(self._scores) :]
            self._increment = 1.0

    def _most_active(self) -> Literal | None:
        """A decision on the open literal with the highest score. Without a hint, it takes the lower values."""
        low = self.store.low
        for view, value in self._ranking:
            if low[view] < value <= -low[view ^ 1]:
                if self.hint is not None and self.hint[view] >= value:
                    return view, value
                return view ^ 1, 1 - value
        return None

    def _restart(self) -> None:
        store = self.store
        store.backtrack(0)
        if len(self._learned) > self._tidy_at and not store.refuted and store.propagate() is None:
            self._tidy()

    def _tidy(self) -> None:
        """Forget the half of the learned nogoods that span most levels, and every nogood that the root has settled."""
        store, low = self.store, self.store.low

        def still_open(nogood: Nogood) -> bool:
            """Remove the literals that hold for good, and tell whether all the others could still come to hold."""
            nogood[:] = [literal for literal in nogood if low[literal[0]] < literal[1]]
            return all(low[view ^ 1] + value <= 0 for view, value in nogood)

        self._learned.reverse()  # The sort is stable, so the newer nogood wins a tie.
        best_first = sorted(self._learned, key=lambda entry: entry[0])
        self._learned = [entry for entry in best_first[: len(best_first) // 2] if still_open(entry[1])]
        self._learned.reverse()
        store.nogoods = [nogood for nogood in store.nogoods if still_open(nogood)]
        for watched in store.watches:
            watched.clear()
        for nogood in (*store.nogoods, *(nogood for _, nogood in self._learned)):
            store.watch(nogood)
        self._tidy_at += _FIRST_TIDYING // 10
