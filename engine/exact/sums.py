"""Propagators for a linear inequality and for a set of allowed values."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from .store import Nogood, Store


class SumAtMost:
    """The sum of weight * view over the terms is at most the limit. Weights are positive, views distinct."""

    def __init__(self, store: Store, terms: Iterable[tuple[int, int]], limit: int) -> None:
        merged: dict[int, int] = {}
        for weight, view in terms:
            merged[view] = merged.get(view, 0) + weight
        fixed = {view for view in merged if store.root_low[view] == -store.root_low[view ^ 1]}
        self.limit = limit - sum(merged[view] * store.root_low[view] for view in fixed)
        self.terms = [(weight, view) for view, weight in merged.items() if weight and view not in fixed]
        store.add_propagator(self, (view for _, view in self.terms))

    def propagate(self, store: Store) -> Nogood | None:
        """Bounds propagation: no term may rise by more than the slack that the lower bounds leave."""
        low = store.low
        slack = self.limit - sum([weight * low[view] for weight, view in self.terms])
        if slack < 0:
            return self._bounds_that_matter(store, -slack - 1)
        reason = None
        for weight, view in self.terms:
            if weight * (-low[view ^ 1] - low[view]) > slack:
                if reason is None:
                    reason = self._bounds_that_matter(store, 0)
                store.tighten(view ^ 1, -low[view] - slack // weight, reason)
        return None

    def _bounds_that_matter(self, store: Store, spare: int) -> Nogood:
        """The explanation: the lower bounds that have risen since the root.

        Some are left out, as long as their weighted rises add up to no more than `spare`.
        """
        low, root_low = store.low, store.root_low
        literals = []
        for weight, view in self.terms:
            rise = weight * (low[view] - root_low[view])
            if rise > spare:
                literals.append((view, low[view]))
            else:
                spare -= rise
        return literals


class OneOf:
    """Each variable takes one of the sorted values."""

    def __init__(self, store: Store, variables: Sequence[int], values: Sequence[int]) -> None:
        mirrored = [-value for value in reversed(values)]
        self.views = [(view, values) for view in variables] + [(view ^ 1, mirrored) for view in variables]
        store.add_propagator(self, (view for view, _ in self.views))

    def propagate(self, store: Store) -> Nogood | None:
        """Move each bound inwards to the nearest allowed value."""
        for view, values in self.views:
            index = bisect_left(values, store.low[view])
            reason = [(view, values[index - 1] + 1)] if index else []
            if index == len(values):
                return reason
            if values[index] > store.low[view] and (conflict := store.infer(view, values[index], reason)):
                return conflict
        return None


def plateaus(edges: Sequence[int], heights: Sequence[int]) -> set[tuple[int, int, int]]:
    """For each step of a step function, the widest (begin, end, height) around it that is nowhere lower.

    Step i runs from `edges[i]` to `edges[i + 1]`. Steps of height 0 are left out. Edges [0, 2, 5] with heights [1, 3]
    give (0, 5, 1) and (2, 5, 3).
    """
    found = set()
    for index, height in enumerate(heights):
        if not height:
            continue
        first = last = index
        while first > 0 and heights[first - 1] >= height:
            first -= 1
        while last + 1 < len(heights) and heights[last + 1] >= height:
            last += 1
        found.add((edges[first], edges[last + 1], height))
    return found
