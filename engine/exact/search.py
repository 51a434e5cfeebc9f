"""Depth-first search with learning, backjumping and restarts."""

from collections.abc import Callable, Sequence
from enum import Enum, auto

from .learning import Lesson, learn
from .store import Literal, Nogood, Store, negation

Brancher = Callable[[], Literal | None]

_RESTART_CONFLICTS = 60
_FIRST_TIDYING = 1500
_DECAY = 0.95


class Answer(Enum):
    FOUND = auto()
    NONE_EXISTS = auto()
    UNDECIDED = auto()


class Search:
    """Looks for values that satisfy a store. `complete` must keep branching until all that matters is fixed.

    With `follow_conflicts`, bounds that took part in recent conflicts are decided first, and on the side of
    `hint`, a solution's `store.low`. Without it the search keeps to the order of `complete`.
    """

    def __init__(self, store: Store, complete: Brancher, *, follow_conflicts: bool = True) -> None:
        self.store = store
        self.complete = complete
        self.follow_conflicts = follow_conflicts
        self.hint: Sequence[int] | None = None
        self.nodes = 0
        self.conflicts = 0
        self._learned: list[tuple[int, Nogood]] = []
        self._tidy_at = _FIRST_TIDYING
        self._scores: dict[Literal, float] = {}
        self._ranking: list[Literal] = []
        self._reward = 1.0

    def run(self, conflicts: int, assumptions: Sequence[Literal] = ()) -> Answer:
        """Search for at most so many conflicts. After FOUND, the store holds the solution."""
        store = self.store
        last = self.conflicts + conflicts
        restart_at = self.conflicts + _RESTART_CONFLICTS
        self._restart()
        while not store.refuted:
            if (conflict := store.propagate()) is not None:
                self.conflicts += 1
                self._recover(learn(store, conflict))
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

    def _recover(self, lesson: Lesson | None) -> None:
        store = self.store
        if lesson is None:
            store.refuted = True
            return
        store.backtrack(lesson.back_to)
        if len(lesson.nogood) > 1:
            store.watch(lesson.nogood)
            self._learned.append((lesson.levels, lesson.nogood))
        store.tighten(*negation(lesson.nogood[0]), lesson.nogood)
        if self.follow_conflicts:
            self._reward_all(lesson.involved)

    def _reward_all(self, literals: Sequence[Literal]) -> None:
        scores, reward = self._scores, self._reward
        for view, value in literals:
            key = (view ^ 1, 1 - value) if view & 1 else (view, value)
            if key in scores:
                scores[key] += reward
            else:
                scores[key] = reward
                self._ranking.append(key)
        self._reward /= _DECAY
        self._ranking.sort(key=scores.__getitem__, reverse=True)
        if self._reward > 1e6:
            self._scores = {key: score / reward for key, score in scores.items() if score > reward * 1e-6}
            del self._ranking[len(self._scores) :]
            self._reward = 1.0

    def _most_active(self) -> Literal | None:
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
        """Forget the half of the learned nogoods that span most levels, and all that the root has settled."""
        store, low = self.store, self.store.low

        def still_open(nogood: Nogood) -> bool:
            nogood[:] = [literal for literal in nogood if low[literal[0]] < literal[1]]
            return all(low[view ^ 1] + value <= 0 for view, value in nogood)

        self._learned.reverse()
        newest_first = sorted(self._learned, key=lambda entry: entry[0])
        self._learned = [entry for entry in newest_first[: len(newest_first) // 2] if still_open(entry[1])]
        self._learned.reverse()
        store.nogoods = [nogood for nogood in store.nogoods if still_open(nogood)]
        for watched in store.watches:
            watched.clear()
        for nogood in (*store.nogoods, *(nogood for _, nogood in self._learned)):
            store.watch(nogood)
        self._tidy_at += _FIRST_TIDYING // 10
