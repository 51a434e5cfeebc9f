"""Among equally short schedules, look for the one that moves least. Delays to a higher priority count first."""

from collections.abc import Iterator, Mapping
from random import Random

from .candidates import Candidate, Candidates
from .causes import Causes

# A sweep ends with this many random moves for each activity, up to the limit below. More moves may find smaller delays,
# but make the search slower to give up.
_RANDOM_MOVES_EACH = 25
_MOST_RANDOM_MOVES = 250


def polish(candidates: Candidates, random: Random) -> None:
    """A local search over activity lists. It never accepts a longer or a later schedule."""
    for keys in _natural_orders(candidates):
        if not candidates.effort.spent():
            candidates.make(keys)
    while candidates.best and any(candidates.best.score.delays):
        if not _sweep(candidates, candidates.best, random):
            break


def _natural_orders(candidates: Candidates) -> Iterator[dict[int, float]]:
    """Keys to try first: the best schedule's starts, the unlevelled starts, and the priorities if they differ."""
    terms = candidates.terms
    starts = {row: span.start for row in terms.movable if (span := candidates.earliest[row])}
    if candidates.best:
        yield _starts(candidates, candidates.best)
    yield dict(starts)
    if len({terms.plan.tasks[row].priority for row in starts}) > 1:
        priorities = {row: task.priority for row, task in enumerate(terms.plan.tasks)}
        for row, _ in reversed(terms.network.logic.order):
            # An activity takes the highest priority among itself and its successors.
            priorities[row] = max(
                [priorities[row], *(priorities[arc.target] for arc in terms.network.logic.outgoing[row])]
            )
        ranked = sorted(starts, key=lambda row: (-priorities[row], starts[row]))
        yield {row: place for place, row in enumerate(ranked)}


def _starts(candidates: Candidates, candidate: Candidate) -> dict[int, float]:
    """Only rows that use resources get a key. The others then go as soon as their predecessors have."""
    return {row: candidate.span(row).start for row in candidates.needs}


def _sweep(candidates: Candidates, current: Candidate, random: Random) -> bool:
    """Try each move on the best schedule so far, and return whether the score improved. An equal score is accepted."""
    began = best = current
    keys = _starts(candidates, best)
    for row, ahead_of in _moves(candidates, current, random):
        for changed in _reordered(keys, row, ahead_of):
            if candidates.effort.spent():
                return False
            if (tried := candidates.make(changed)).score <= best.score:
                best, keys = tried, _starts(candidates, tried)
                break
    return best.score < began.score


def _moves(candidates: Candidates, current: Candidate, random: Random) -> Iterator[tuple[int, int]]:
    """Pairs of a row and another to put it ahead of: each waiting row with its resource's holder, then random pairs."""
    tasks, rows = candidates.terms.plan.tasks, list(candidates.needs)
    causes = Causes(candidates.supply, current)
    for row in sorted(rows, key=lambda row: (-tasks[row].priority, current.span(row))):
        if (cause := causes.of(row)) and cause.resource and cause.row in candidates.needs:
            yield row, cause.row
    if len(rows) < 2:
        return
    for _ in range(min(_MOST_RANDOM_MOVES, _RANDOM_MOVES_EACH * len(rows))):
        row, other = random.sample(rows, 2)
        yield row, other


def _reordered(keys: Mapping[int, float], row: int, other: int) -> Iterator[dict[int, float]]:
    """Put a row ahead of another: by bringing it forward, or by sending the other back."""
    if keys[row] >= keys[other]:
        yield {**keys, row: keys[other] - 0.5}
        yield {**keys, other: keys[row] + 0.5}
