"""From a conflict to the nogood that keeps it from coming back."""

from typing import NamedTuple

from .store import Literal, Nogood, Store


class Lesson(NamedTuple):
    """A nogood whose first literal is the only one from the deepest level, and whose second is next."""

    nogood: Nogood
    back_to: int
    levels: int
    involved: list[Literal]


def learn(store: Store, conflict: Nogood) -> Lesson | None:
    """Resolve to the first unique implication point. None means that the conflict needs no decision at all."""
    involved: list[Literal] = []
    while store.level_starts:
        pivot, earlier = _resolve(store, conflict, involved)
        if pivot is not None:
            earlier.pop(pivot[0], None)
            return _lesson(store, pivot, earlier, involved)
        # A reason was general enough to have held at a shallower level: start again from there.
        conflict = list(earlier.items())
        store.backtrack(max((store.trail[_event(store, *literal)][5] for literal in conflict), default=0))
    return None


def _event(store: Store, view: int, value: int) -> int:
    """The position on the trail at which the literal came to hold."""
    position = store.last_event[view]
    while store.trail[position][1] >= value:
        position = store.trail[position][4]
    return position


def _resolve(store: Store, conflict: Nogood, involved: list[Literal]) -> tuple[Literal | None, dict[int, int]]:
    """`needed` (this level, by trail position) and `earlier` (by view) together always form a nogood."""
    trail, last_event, root_low = store.trail, store.last_event, store.root_low
    level_start = store.level_starts[-1]
    needed: dict[int, int] = {}
    earlier: dict[int, int] = {}
    literals, passed_over = conflict, -1
    while True:
        for view, value in literals:
            if value <= root_low[view] or view == passed_over:
                continue
            position = last_event[view]
            while position >= level_start and trail[position][1] >= value:
                position = trail[position][4]
            if position >= level_start:
                if position not in needed or needed[position] < value:
                    needed[position] = value
            elif view not in earlier or earlier[view] < value:
                earlier[view] = value
        if not needed:
            return None, earlier
        position = max(needed)
        value = needed.pop(position)
        view, _, _, reason, _, _ = trail[position]
        involved.append((view, value))
        if not needed:
            return (view, value), earlier
        if type(reason) is tuple:
            source, gap, beside = reason
            literals = [(source, value - gap), beside] if beside else [(source, value - gap)]
            passed_over = -1
        else:
            literals, passed_over = reason, view ^ 1


def _lesson(store: Store, pivot: Literal, earlier: dict[int, int], involved: list[Literal]) -> Lesson:
    """Drop each literal that the ones still in the nogood imply, latest first."""
    trail = store.trail
    known = store.root_low.copy()
    for view, value in earlier.items():
        known[view] = value
    known[pivot[0]] = pivot[1]
    involved += earlier.items()
    nogood, levels = [pivot], []
    for position in sorted([_event(store, view, value) for view, value in earlier.items()], reverse=True):
        view, _, _, reason, _, level = trail[position]
        value = known[view]
        known[view] = store.root_low[view]
        if type(reason) is tuple:
            source, gap, beside = reason
            if known[source] >= value - gap and (not beside or known[beside[0]] >= beside[1]):
                continue
        elif reason is not None:
            for other, bound in reason:
                if known[other] < bound and other != view ^ 1:
                    break
            else:
                continue
        known[view] = value
        nogood.append((view, value))
        levels.append(level)
    return Lesson(nogood, levels[0] if levels else 0, len(set(levels)), involved)
