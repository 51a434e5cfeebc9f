"""The least time from each activity's start to each other's, by the links and by what the resources add to them."""

from collections.abc import Callable

import numpy as np

from ...search_tools.effort import OutOfTimeError
from ..evolution.tables import Array
from ..problem import Problem

NO_PATH = -(1 << 29)
"""The distance where no links lead. Two of these still add up within 32 bits."""


def clashes(problem: Problem) -> Array:
    """For each pair of activities, whether some resource is always too small for both at once."""
    options = [option for (option,) in problem.options]
    clashing = np.zeros((problem.size, problem.size), bool)
    for resource, peak in enumerate(problem.peaks):
        demands = np.array([option.peak(resource) if option.is_level else 0 for option in options])
        clashing |= demands[:, None] + demands > peak
    np.fill_diagonal(clashing, False)
    return clashing


def tightened_distances(problem: Problem, out_of_time: Callable[[], bool]) -> Array | None:
    """`distances[i, j]`, such that j starts at least so long after i in every schedule. None if there is no schedule.

    Of two activities that clash, one must end before the other starts. Where the distances rule out one order, the
    other becomes a link, which may settle further pairs (two-element forbidden sets, in Neumann's terms).
    """
    durations = np.array(problem.shortest, np.int32)
    distances = np.full((problem.size, problem.size), NO_PATH, np.int32)
    np.fill_diagonal(distances, 0)
    for source, target, gap in problem.network.arcs:
        distances[source, target] = max(int(distances[source, target]), gap)
    clashing, pivots = clashes(problem), np.arange(problem.size)
    while len(pivots):
        if not _close_transitively(distances, pivots, out_of_time):
            return None
        # j cannot finish before i starts, so i must finish before j starts, and the distance does not say so yet.
        forced = clashing & (distances > -durations) & (distances < durations[:, None])
        distances = np.where(forced, durations[:, None], distances)
        pivots = np.flatnonzero(forced.any(axis=0) | forced.any(axis=1))
    return distances


def _close_transitively(distances: Array, pivots: Array, out_of_time: Callable[[], bool]) -> bool:
    """Floyd and Warshall's longest paths, in place, through the ends of the new links. False on a positive cycle."""
    for pivot in pivots.tolist():
        if out_of_time():
            raise OutOfTimeError
        before = np.flatnonzero(distances[:, pivot] > NO_PATH // 2)
        distances[before] = np.maximum(distances[before], distances[before, pivot, None] + distances[pivot])
        if distances.diagonal().max() > 0:
            return False
    distances[distances < NO_PATH // 2] = NO_PATH
    return True
