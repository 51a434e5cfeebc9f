"""Conflict analysis: from a conflict to a nogood that keeps it from coming back."""

from typing import NamedTuple

from .store import Literal, Nogood, Store


class LearnedNogood(NamedTuple):
    """The result of analysing a conflict.

    Attributes:
        nogood: Its first literal is the only one from the deepest level. Its second is from the next deepest.
        back_to: The level to jump back to, which is that of the second literal.
        levels: How many levels the literals after the first come from (literal block distance). Fewer is better.
        involved: The literals that took part in the conflict, for the branching scores.
    """

    nogood: Nogood
    back_to: int
    levels: int
    involved: list[Literal]


def learn(store: Store, conflict: Nogood) -> LearnedNogood | None:
    """Learn a nogood at the first unique implication point (UIP).

    None means that the conflict follows without any decision, so that there is no solution.
    """
    involved: list[Literal] = []
    while store.level_starts:
        uip, earlier = _resolve(store, conflict, involved)
        if uip is not None:
            earlier.pop(uip[0], None)
            return _minimised(store, uip, earlier, involved)
        # A reason was general enough to have held at a shallower level: start again from there.
        conflict = list(earlier.items())
        store.backtrack(max((_level_of(store, literal) for literal in conflict), default=0))
    return None


def _level_of(store: Store, literal: Literal) -> int:
    """The decision level at which the literal came to hold."""
    _, _, _, _, _, level = store.trail[_position_of(store, *literal)]
    return level


def _position_of(store: Store, view: int, value: int) -> int:
    """The position on the trail at which the literal came to hold."""
    position = store.last_event[view]
    while store.trail[position][1] >= value:  # the bound before the event
        position = store.trail[position][4]  # the view's previous event
    return position


def _resolve(store: Store, conflict: Nogood, involved: list[Literal]) -> tuple[Literal | None, dict[int, int]]:
    """Replace the latest literal of the conflict by its reason, until only one is from the present level.

    Return that literal (the UIP), or None if the level has none, and the literals of earlier levels as {view: value}.
    Invariant: `needed` (this level, as {trail position: value}) and `earlier` together form a nogood.
    """
    trail, last_event, root_low = store.trail, store.last_event, store.root_low
    level_start = store.level_starts[-1]
    needed: dict[int, int] = {}
    earlier: dict[int, int] = {}
    literals, skipped_view = conflict, -1
    while True:
        for view, value in literals:
            if value <= root_low[view] or view == skipped_view:
                continue
            position = last_event[view]  # `_position_of`, inlined, and stopping at the start of this level.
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
            source, gap, further = reason
            literals = [(source, value - gap), further] if further else [(source, value - gap)]
            skipped_view = -1
        else:
            literals, skipped_view = reason, view ^ 1


def _minimised(store: Store, uip: Literal, earlier: dict[int, int], involved: list[Literal]) -> LearnedNogood:
    """Nogood minimisation: drop each literal whose reason is implied by the others, the latest first."""
    trail = store.trail
    known = store.root_low.copy()
    for view, value in earlier.items():
        known[view] = value
    known[uip[0]] = uip[1]
    involved += earlier.items()
    nogood, levels = [uip], []
    for position in sorted([_position_of(store, view, value) for view, value in earlier.items()], reverse=True):
        view, _, _, reason, _, level = trail[position]
        value = known[view]
        known[view] = store.root_low[view]
        if type(reason) is tuple:
            source, gap, further = reason
            if known[source] >= value - gap and (not further or known[further[0]] >= further[1]):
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
    return LearnedNogood(nogood, levels[0] if levels else 0, len(set(levels)), involved)
