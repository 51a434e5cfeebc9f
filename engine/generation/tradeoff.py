"""Portfolios from a code of Davari-Ardakani and Dehghani's Table 2."""

import re
from random import Random

from ..model import Activity, Instance, Link, Mode, OptionError, Project, Resource, Selection, limits
from .networks import plain_links

_DISCOUNT_RATE = 0.15


def generate_tradeoff(code: str, seed: int, *, activities: int = 10, modes: int = 3) -> Instance:
    """A random portfolio for a code such as 4-30-30-30-500-600-3-2.

    The code gives the number of projects, the horizon, two renewable and two nonrenewable capacities, the most
    projects selected, and the most that work at once.

    The paper's instances were not published, so the projects are ours: ProGen networks with lags of 0 or 1,
    durations of 1 to 5, demands of 1 to 10 that vary by period, and NPVs of 50,000 to 400,000.
    """
    if not re.fullmatch(r"[1-9][0-9]{0,8}(-[0-9]{1,9}){7}", code):
        raise OptionError(f"expected a code of eight numbers, such as 4-30-30-30-500-600-3-2, not {code!r}")
    count, horizon, *capacities, most_selected, most_at_once = map(int, code.split("-"))
    if count * activities > limits.ACTIVITIES:
        raise OptionError(f"that is beyond the limit of {limits.ACTIVITIES:,} activities")
    random = Random(seed)
    resources = [
        Resource(name, capacity, "renewable" if name[0] == "R" else "nonrenewable")
        for name, capacity in zip(("R1", "R2", "N1", "N2"), capacities)
    ]

    def mode(duration: int) -> Mode:
        return Mode(duration, {r.id: tuple(random.randint(1, 10) for _ in range(duration)) for r in resources})

    projects = [Project(f"P{number}", npv=10_000 * random.randint(5, 40)) for number in range(1, count + 1)]
    jobs: list[Activity] = []
    links: list[Link] = []
    for project in projects:
        ids = [f"{project.id}:{job}" for job in range(1, activities + 1)]
        jobs += [
            Activity(job, tuple(map(mode, sorted(random.randint(1, 5) for _ in range(modes)))), project.id)
            for job in ids
        ]
        links += [link._replace(lag=random.randint(0, 1)) for link in plain_links(ids, random)]
    selection = Selection(most_selected, most_at_once, _DISCOUNT_RATE)
    return Instance(resources, jobs, links, code, deadline=horizon, projects=projects, selection=selection)
