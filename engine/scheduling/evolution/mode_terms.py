"""Modes for a first generation, and the terms on which a decoder may change them."""

import numpy as np

from .decoding import ModeTerms
from .tables import Array, Schedules, Tables

_OFFERS = 3
_PRICE_ROUNDS = 16


def priced_modes(tables: Tables, count: int, random: np.random.Generator) -> Array:
    """Each row weighs duration against work in its own way, and finds prices at which that fits the budgets."""
    shape = count, tables.size, tables.most_modes
    if tables.most_modes == 1:
        return np.zeros(shape[:2], np.int64)
    work = ((random.random((count, tables.work.shape[1])) + 0.1) @ tables.work.T).reshape(shape)
    duration_weight = random.random((count, 1, 1)) ** 2
    scores = duration_weight * tables.durations.reshape(shape[1:]) / tables.typical_duration
    scores += (1 - duration_weight) * work / max(1e-9, work.mean())
    scores *= 5 + 2.5 * random.random(shape) * random.random((count, 1, 1))
    scores[:, np.arange(tables.most_modes) >= tables.mode_counts[:, None]] = np.inf
    prices = np.zeros((count, len(tables.limits)))
    steps, signs = np.ones_like(prices), np.ones_like(prices)
    best, least = np.zeros(shape[:2], np.int64), np.full(count, np.inf)
    for _ in range(_PRICE_ROUNDS if len(tables.limits) else 1):
        modes = (scores + (prices / tables.budget_units @ tables.costs.T).reshape(shape)).argmin(axis=2)[
            :, tables.leaders
        ]
        balances = tables.balances(modes)
        overdrawn = np.maximum(balances, 0).sum(axis=1)
        better = overdrawn <= least
        best[better], least[better] = modes[better], overdrawn[better]
        previous, signs = signs, np.where(balances > 0, 1.0, -1.0)
        steps *= np.where(signs == previous, 1.3, 0.5)
        prices = np.maximum(0, prices + signs * steps)
    return best


def random_mode_terms(tables: Tables, planned: Schedules, random: np.random.Generator) -> ModeTerms:
    """Terms for decoding right-justified planned again: take the cheapest mode that still keeps the planned finish.

    Some planned are squeezed by a period from a random time on, and some are stretched, which moves money from where
    it buys no time to where it does. Every schedule draws its own weights.
    """
    count, modes = len(planned.modes), planned.modes

    def around(typical: float, spread: float = 1.0, columns: int = 0) -> Array:
        return (typical * random.lognormal(0, spread, (count, columns) if columns else count)).astype(np.float32)

    def shifted(chance: float) -> Array:
        beyond = planned.finishes > random.random((count, 1)) * planned.makespans[:, None]
        return np.asarray(beyond & (random.random((count, 1)) < chance), np.int16)

    others = np.maximum(1, tables.mode_counts - 1)
    first = random.integers(0, 1 << 20, modes.shape)
    steps = [
        (1 + (first + offer) % others) * tables.independent for offer in range(min(tables.most_modes, _OFFERS) - 1)
    ]
    offers = np.array([modes, *((modes + step) % tables.mode_counts for step in steps)])
    option_costs = around(0.6)[:, None] * around(1, 0.3, tables.work.shape[1]) @ tables.work.T
    if len(tables.limits):
        scarcity = np.exp(0.3 * np.clip(tables.balances(modes), -10, 1))
        prices = around(1)[:, None] * around(1, 0.3, len(tables.limits)) * scarcity / tables.budget_units
        option_costs += (prices @ tables.costs.T).astype(np.float32)
    latest = planned.finishes - shifted(0.5) + shifted(0.3)
    return ModeTerms(offers, option_costs, latest, around(0.15), around(9), around(10))
