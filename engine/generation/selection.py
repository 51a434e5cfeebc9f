"""Pools of candidates, after Table 3 of Sajadi and Pourdehghan."""

import math
from random import Random

from ..model import Activity, Instance, Link, Mode, OptionError, Project, Resource
from ..portfolios.pool import MOST_PERIODS
from .networks import plain_links


def generate_selection(
    seed: int, *, projects: int = 5, activities: int = 10, modes: int = 2, resources: int = 2, decline: float = 0.2
) -> Instance:
    """`activities` is the paper's J, the most in a project, and `decline` its alpha.

    The paper gives no networks, so they are ProGen's. Returns fall as real numbers and are then rounded up.
    """
    if 7 * projects * activities > MOST_PERIODS:
        raise OptionError(f"that many activities make a horizon beyond the limit of {MOST_PERIODS:,} periods")
    random = Random(seed)
    horizon = random.randint(3 * projects * activities, 7 * projects * activities)
    shared = [Resource(f"R{k}", tuple(random.randint(10, 15) for _ in range(horizon))) for k in range(1, resources + 1)]
    candidates, jobs, groups = [], [], []
    links: list[Link] = []
    for name in (f"P{number}" for number in range(1, projects + 1)):
        profit, returns = random.uniform(0.5 * horizon, horizon), []
        for _ in range(horizon):
            returns.append(math.ceil(profit))
            profit = random.uniform((1 - decline) * profit - decline, profit)
        candidates.append(Project(name, returns=tuple(returns)))
        ids = [f"{name}:{job}" for job in range(1, math.ceil(random.uniform(0.7 * activities, activities)) + 1)]
        for job in ids:
            own = (Mode(random.randint(1, 7), {r.id: random.randint(1, 10) for r in shared}) for _ in range(modes))
            jobs.append(Activity(job, tuple(own), name))
        links += plain_links(ids, random)
        groups += [ids] * (modes > 1)
    return Instance(shared, jobs, links, f"pool {seed}", deadline=horizon, projects=candidates, mode_groups=groups)
