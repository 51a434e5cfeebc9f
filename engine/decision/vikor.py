"""VIKOR (Opricovic and Tzeng): the compromise nearest to the ideal."""

from collections.abc import Sequence
from typing import NamedTuple

_MAJORITY_WEIGHT = 0.5  # the method's v: the weight of the sum of regrets against the largest regret
_ROUNDING = 1e-12


class Ranking(NamedTuple):
    """VIKOR's verdict on m alternatives. A regret is a distance from the best value, as a part of the range.

    Attributes:
        s: Each alternative's weighted sum of regrets. Less is better, as in `r` and `q`.
        r: Each alternative's largest weighted regret.
        q: The blend of `s` and `r` by which the alternatives are ranked, from 0 to 1.
        compromise: The positions of the recommended alternatives, the best first. It is the best by Q alone if both
            conditions below hold. Without a clear advantage it is all within 1 / (m - 1) of the best. If only
            stability fails, it is the first two.
        clear_advantage: Whether the best by Q leads the next by 1 / (m - 1) or more.
        stable: Whether the best by Q is also the best by S or by R.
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
    """Rank alternatives. `costs` has a row for each of them and a column for each criterion; less is better."""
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
    clear_advantage = len(close) <= 1
    compromise = tuple(order[:2]) if clear_advantage and not stable else close
    return Ranking(s, r, q, compromise, clear_advantage, stable)
