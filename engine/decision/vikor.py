"""VIKOR (Opricovic and Tzeng): the compromise nearest to the ideal."""

from collections.abc import Sequence
from typing import NamedTuple

_MAJORITY_WEIGHT = 0.5
_ROUNDING = 1e-12


class Ranking(NamedTuple):
    """`s` is each alternative's weighted sum of regrets, `r` its largest, and `q` the blend: less is better in all.

    The best by Q is the one `compromise` if it leads by 1 / (m - 1), which is a `clear_advantage`, and is also best
    by S or R, which makes it `stable`. Otherwise all within that lead, or else the first two, are the compromise.
    """

    s: list[float]
    r: list[float]
    q: list[float]
    compromise: tuple[int, ...]
    clear_advantage: bool
    stable: bool


def _regrets(values: Sequence[float]) -> list[float]:
    """From 0 for the least to 1 for the greatest, and 0 for all if they do not differ."""
    least, spread = min(values), max(values) - min(values)
    return [(value - least) / spread if spread > _ROUNDING * max(map(abs, values)) else 0.0 for value in values]


def vikor(costs: Sequence[Sequence[float]], weights: Sequence[float]) -> Ranking:
    """A row for each alternative and a column for each criterion, in which less is better."""
    weighted = [
        [weight / sum(weights) * regret for regret in _regrets(column)] for weight, column in zip(weights, zip(*costs))
    ]
    s, r = [sum(row) for row in zip(*weighted)], [max(row) for row in zip(*weighted)]
    q = [
        _MAJORITY_WEIGHT * by_sum + (1 - _MAJORITY_WEIGHT) * by_largest
        for by_sum, by_largest in zip(_regrets(s), _regrets(r))
    ]
    order = sorted(range(len(q)), key=lambda index: (q[index], s[index]))
    best, lead = order[0], 1 / max(1, len(q) - 1)
    close = tuple(index for index in order if q[index] - q[best] < lead - _ROUNDING)
    stable = s[best] <= min(s) + _ROUNDING or r[best] <= min(r) + _ROUNDING
    return Ranking(s, r, q, close if stable or close[1:] else tuple(order[:2]), not close[1:], stable)
