"""Modes for a first generation, and the terms on which a decoder may change them."""

import numpy as np

from .decoding import ModeTerms
from .tables import Array, Schedules, Tables

# Modes for founders. These numbers, and those below, were set by judgement.
_LEAST_RESOURCE_WEIGHT = 0.1  # added to a random weight below 1, so that no resource is ignored
_SCORE_SCALE, _SCORE_NOISE = 5, 2.5  # a score is multiplied by the first, plus a random part of the second
_PRICE_ROUNDS = 16  # more rounds fit the budgets more closely
_STEP_GROWTH, _STEP_CUT = 1.3, 0.5  # for a price's step: while it goes one way, and when it turns back

# Changes of mode while justifying. Each schedule draws its weights from lognormal distributions with these medians.
_OFFERS = 3  # modes compared for each activity, with its current one; more choose better, and decode more slowly
_WORK_WEIGHT = 0.6  # for a period of a whole resource
_PRICE_WEIGHT = 1  # for a unit of a budget that is exactly spent
_FINISH_WEIGHT = 0.15  # for finishing a period later
_LATENESS_WEIGHT = 9  # for each period beyond the planned finish
_OVERDRAFT_WEIGHT = 10  # for each unit by which a budget is overdrawn
_RESOURCE_SPREAD = 0.3  # how much the weights of single resources differ, as the deviation of their logarithms
# A budget's price grows exponentially with its balance, which counts only within this range, in budget units.
_SCARCITY_RATE = 0.3
_LOWEST_BALANCE, _HIGHEST_BALANCE = -10, 1
_SQUEEZE_CHANCE, _STRETCH_CHANCE = 0.5, 0.3  # that a schedule's later planned finishes move a period earlier, or later


def priced_modes(tables: Tables, count: int, random: np.random.Generator) -> Array:
    """Mode assignments for founders, by schedule and activity. They may still overdraw a budget.

    Each row weighs duration against work in its own way, and looks for prices at which its best modes fit the budgets.
    """
    if tables.most_modes == 1:
        return np.zeros((count, tables.size), np.int64)
    return _best_at_prices(tables, _random_scores(tables, count, random))


def _random_scores(tables: Tables, count: int, random: np.random.Generator) -> Array:
    """By schedule, activity and mode. Lower is better, and a mode that the activity lacks scores infinity."""
    shape = count, tables.size, tables.most_modes
    resource_weights = random.random((count, tables.work.shape[1])) + _LEAST_RESOURCE_WEIGHT
    work = (resource_weights @ tables.work.T).reshape(shape)
    duration_weight = random.random((count, 1, 1)) ** 2
    scores = duration_weight * tables.durations.reshape(tables.size, tables.most_modes) / tables.typical_duration
    scores += (1 - duration_weight) * work / max(1e-9, work.mean())
    scores *= _SCORE_SCALE + _SCORE_NOISE * random.random(shape) * random.random((count, 1, 1))
    scores[:, np.arange(tables.most_modes) >= tables.mode_counts[:, None]] = np.inf
    return np.asarray(scores)


def _best_at_prices(tables: Tables, scores: Array) -> Array:
    """Raise the prices of overdrawn budgets and lower the others, in rounds. Keep each row's least overdrawn modes."""
    count = len(scores)
    prices = np.zeros((count, len(tables.limits)))
    steps, signs = np.ones_like(prices), np.ones_like(prices)
    best, least_overdrawn = np.zeros((count, tables.size), np.int64), np.full(count, np.inf)
    for _ in range(_PRICE_ROUNDS if len(tables.limits) else 1):
        spending = (prices / tables.budget_units @ tables.costs.T).reshape(scores.shape)
        modes = (scores + spending).argmin(axis=2)[:, tables.leaders]
        balances = tables.balances(modes)
        overdrawn = np.maximum(balances, 0).sum(axis=1)
        better = overdrawn <= least_overdrawn
        best[better], least_overdrawn[better] = modes[better], overdrawn[better]
        previous, signs = signs, np.where(balances > 0, 1.0, -1.0)
        steps *= np.where(signs == previous, _STEP_GROWTH, _STEP_CUT)
        prices = np.maximum(0, prices + signs * steps)
    return best


def random_mode_terms(tables: Tables, planned: Schedules, random: np.random.Generator) -> ModeTerms:
    """Terms for decoding right-justified schedules again: take the cheapest mode that still keeps the planned finish.

    From a random time on, some schedules aim a period earlier than planned, and some a period later. This moves the
    budgets from where they buy no time to where they do. Every schedule draws its own weights.
    """
    count, modes = len(planned.modes), planned.modes

    def around(median: float) -> Array:
        """A weight for each schedule."""
        return (median * random.lognormal(0, 1.0, count)).astype(np.float32)

    def around_for_each(median: float, resources: int) -> Array:
        """By schedule and resource: one weight for the schedule, varied a little for each resource."""
        common = around(median)[:, None]
        return np.asarray(common * random.lognormal(0, _RESOURCE_SPREAD, (count, resources)).astype(np.float32))

    def later_part(chance: float) -> Array:
        """1 for the activities that finish after a random time, in that share of the schedules, and 0 elsewhere."""
        beyond = planned.finishes > random.random((count, 1)) * planned.makespans[:, None]
        return np.asarray(beyond & (random.random((count, 1)) < chance), np.int16)

    offers = _random_offers(tables, modes, random)
    option_costs = around_for_each(_WORK_WEIGHT, tables.work.shape[1]) @ tables.work.T
    if len(tables.limits):
        scarcity = np.exp(_SCARCITY_RATE * np.clip(tables.balances(modes), _LOWEST_BALANCE, _HIGHEST_BALANCE))
        prices = around_for_each(_PRICE_WEIGHT, len(tables.limits)) * scarcity / tables.budget_units
        option_costs += (prices @ tables.costs.T).astype(np.float32)
    return ModeTerms(
        offers,
        option_costs,
        latest=planned.finishes - later_part(_SQUEEZE_CHANCE) + later_part(_STRETCH_CHANCE),
        finish_weight=around(_FINISH_WEIGHT),
        lateness_weight=around(_LATENESS_WEIGHT),
        overdraft_weight=around(_OVERDRAFT_WEIGHT),
    )


def _random_offers(tables: Tables, modes: Array, random: np.random.Generator) -> Array:
    """By offer, schedule and activity: the current mode, and then other modes in turn from a random one.

    An activity in a mode group is offered only its current mode, since it cannot change alone.
    """
    other_modes = np.maximum(1, tables.mode_counts - 1)
    first = random.integers(0, 1 << 20, modes.shape)
    offers = [modes]
    for offer in range(min(tables.most_modes, _OFFERS) - 1):
        step = (1 + (first + offer) % other_modes) * tables.independent
        offers.append((modes + step) % tables.mode_counts)
    return np.array(offers)
