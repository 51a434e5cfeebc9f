"""Pools of candidates, after Table 3 of Sajadi and Pourdehghan."""

import math
from random import Random

from ..model import Activity, Instance, Link, Mode, OptionError, Project, Resource
from ..portfolios.pool import MOST_PERIODS
from .networks import plain_links

# The ranges that are drawn from, with both ends included.
_SHORTEST_HORIZON, _LONGEST_HORIZON = 3, 7  # periods for each activity that the pool may have
_CAPACITY = (10, 15)
_DURATION = (1, 7)
_DEMAND = (1, 10)
_LEAST_FIRST_RETURN = 0.5  # as a share of the horizon, which is the most
_LEAST_SIZE = 0.7  # as a share of `activities`, which is the most


def generate_selection(
    seed: int, *, projects: int = 5, activities: int = 10, modes: int = 2, resources: int = 2, decline: float = 0.2
) -> Instance:
    """A random pool of candidate projects. All activities of one project run in the same mode.

    `activities` is the paper's J, the most in a project. `decline` is its alpha, which sets how fast returns fall.
    The paper gives no networks, so they are ProGen's. Returns fall as real numbers and are then rounded up.
    """
    if _LONGEST_HORIZON * projects * activities > MOST_PERIODS:
        raise OptionError(f"that many activities make a horizon beyond the limit of {MOST_PERIODS:,} periods")
    random = Random(seed)
    horizon = random.randint(_SHORTEST_HORIZON * projects * activities, _LONGEST_HORIZON * projects * activities)
    shared = [
        Resource(f"R{number}", tuple(random.randint(*_CAPACITY) for _ in range(horizon)))
        for number in range(1, resources + 1)
    ]

    def draw_mode() -> Mode:
        return Mode(random.randint(*_DURATION), {resource.id: random.randint(*_DEMAND) for resource in shared})

    candidates, jobs, groups = [], [], []
    links: list[Link] = []
    for number in range(1, projects + 1):
        name = f"P{number}"
        candidates.append(Project(name, returns=_falling_returns(random, horizon, decline)))
        size = math.ceil(random.uniform(_LEAST_SIZE * activities, activities))
        ids = [f"{name}:{job}" for job in range(1, size + 1)]
        for job in ids:
            jobs.append(Activity(job, tuple(draw_mode() for _ in range(modes)), name))
        links += plain_links(ids, random)
        if modes > 1:
            groups.append(ids)
    return Instance(shared, jobs, links, f"pool {seed}", deadline=horizon, projects=candidates, mode_groups=groups)


def _falling_returns(random: Random, horizon: int, decline: float) -> tuple[int, ...]:
    """A project's profit for each time at which it may end."""
    profit = random.uniform(_LEAST_FIRST_RETURN * horizon, horizon)
    returns = []
    for _ in range(horizon):
        returns.append(math.ceil(profit))
        profit = random.uniform((1 - decline) * profit - decline, profit)
    return tuple(returns)
