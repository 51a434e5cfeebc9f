"""A lower bound for several modes, which knows that no activity can be short, light and cheap all at once.

Whatever the modes, the makespan is at least the length of each path, and at least each resource's work over its
capacity. So it is at least any weighted mean of those, even after adding a price times (spending - limit) for each
budget, since that is never positive. The sum separates by activity, so each can take the mode with the least term.
This is a Lagrangian relaxation: any weights and prices give a true bound, and a subgradient search looks for good ones.
"""

import math
from collections.abc import Callable

import numpy as np

from .bounds import rounded_works
from .evolution.tables import Array
from .problem import Problem

# Chosen by trial on MMLIB+ and MMLIB100. Three times the rounds gave no better bounds.
_ROUNDS = 200
_ROUNDS_PER_PATH = 10  # then the path that is longest in the recent modes joins the others
_MEMORY = 0.85  # how slowly the recent modes' durations follow the latest
_NEW_PATH_WEIGHT = 0.1  # of the greatest weight
_FIRST_PRICE = 0.3  # of a whole budget, as a share of the makespan
_FIRST_STEP = 3.5  # it falls with the root of the round
_ROUNDING_ERROR = 1e-9  # far more than floats lose, as a share of the sums


def mode_bound(problem: Problem, out_of_time: Callable[[], bool]) -> int:
    """The best bound of the subgradient search, or the horizon + 1 if it shows that there is no schedule.

    `rows[path or resource, activity, mode]` is the time that the mode adds to that path or resource, and
    `costs[budget, activity, mode]` is the share of that budget that it takes.
    """
    durations = _by_mode(problem, [[option.duration for option in own] for own in problem.options])
    predecessors, recent_durations = _plain_predecessors(problem), durations.min(axis=1)
    rows = np.array([*_resource_rows(problem), _path_row(predecessors, durations, recent_durations)])
    costs = _budget_shares(problem, durations.shape)
    weights, prices = np.ones(len(rows)), np.full(len(costs), _FIRST_PRICE)
    activities, best = np.arange(problem.size), float(rows.min(axis=2).sum(axis=1).max())
    for number in range(1, _ROUNDS + 1):
        if out_of_time():
            break
        if number % _ROUNDS_PER_PATH == 0:
            rows = np.concatenate([rows, [_path_row(predecessors, durations, recent_durations)]])
            weights = np.r_[weights, _NEW_PATH_WEIGHT * weights.max()]
        weights /= weights.sum()
        scale = max(1.0, best)
        totals = np.tensordot(weights, rows, 1) + scale * np.tensordot(prices, costs, 1)
        modes = totals.argmin(axis=1)
        best = max(best, totals[activities, modes].sum() * (1 - _ROUNDING_ERROR) - scale * prices.sum())

        # What these modes make long, or overspend, counts for more in the next round.
        lengths, spent = rows[:, activities, modes].sum(axis=1), costs[:, activities, modes].sum(axis=1)
        step = _FIRST_STEP / math.sqrt(1 + number / 4)
        weights *= np.exp(step * np.clip(lengths / scale - 1, -0.5, 0.5))
        prices *= np.exp(step * np.clip(spent - 1, -0.5, 0.5))
        recent_durations = _MEMORY * recent_durations + (1 - _MEMORY) * durations[activities, modes]
        if best > problem.horizon:  # No choice of modes keeps the budgets, and the prices would rise for ever.
            return problem.horizon + 1
    return math.ceil(best * (1 - _ROUNDING_ERROR))


def _by_mode(problem: Problem, values: list[list[int]]) -> Array:
    """The values as an array by activity and mode. An activity with fewer modes than others repeats its last."""
    most = max(map(len, problem.options))
    return np.array([own + own[-1:] * (most - len(own)) for own in values], float)


def _resource_rows(problem: Problem) -> list[Array]:
    rows = []
    for resource, peak in enumerate(problem.peaks):
        plain = [[option.work(resource) for option in own] for own in problem.options]
        rows += [_by_mode(problem, works) / max(1, peak) for works in (plain, *rounded_works(problem, resource))]
    return rows


def _budget_shares(problem: Problem, shape: tuple[int, ...]) -> Array:
    """Each mode's cost as a share of the budget."""
    shares = [
        _by_mode(problem, [[option.costs[budget] for option in own] for own in problem.options]) / limit
        for budget, limit in enumerate(problem.budget_limits)
        if limit > 0
    ]
    return np.array(shares).reshape(len(shares), *shape)


def _plain_predecessors(problem: Problem) -> dict[int, list[int]]:
    """Predecessors by finish-to-start links, keyed in topological order. A cycle of milestones is cut."""
    predecessors: dict[int, list[int]] = {}
    for node in problem.link_order:
        into = problem.arcs_at[node][0]
        predecessors[node] = [arc.source for arc in into if arc.source in predecessors and arc.link.only_waits]
    return predecessors


def _path_row(predecessors: dict[int, list[int]], durations: Array, lengths: Array) -> Array:
    """The durations on the path that is longest if the activities have these lengths, and 0 elsewhere."""
    finishes, previous = lengths.tolist(), {}
    for node, before in predecessors.items():
        if before:
            previous[node] = max(before, key=finishes.__getitem__)
            finishes[node] += finishes[previous[node]]
    path = [int(np.argmax(finishes))]
    while path[-1] in previous:
        path.append(previous[path[-1]])
    row = np.zeros_like(durations)
    row[path] = durations[path]
    return row
