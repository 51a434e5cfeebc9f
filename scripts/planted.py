"""Large instances around a schedule that is known, so that each is feasible however tight its dates are."""

import math
from random import Random

from punchplan import Activity, Instance, Link, Mode, Resource

RESOURCES = 6
PHASE = 20
"""Each phase of so many activities ends in a milestone, which gets the date."""


def planted_instance(size, seed, slack, maximum_lags, holidays):
    """Dates are a share `slack` after the known schedule's, or absent if that is None. Holidays have no capacity."""
    draw = Random(seed)
    capacities = [draw.randint(6, 10) * min(12, max(2, size // 700)) for _ in range(RESOURCES)]
    days_off = {day + own for day in range(30, 3 * size, 45) for own in range(2)} if holidays else set()
    usage = [[0] * (4 * size) for _ in capacities]
    activities, links, starts, finishes = [], [], [], []
    for number in range(size):
        first, is_milestone = number - number % PHASE, number % PHASE == PHASE - 1
        duration = 0 if is_milestone else draw.randint(1, 10)
        demand = {own: draw.randint(1, 4) for own in draw.sample(range(RESOURCES), draw.randint(1, 2)) if duration}
        sources = _predecessors(draw, number, first, is_milestone)
        links += [Link(str(source), str(number)) for source in sources]
        start = max([starts[max(0, first - 30 * PHASE)] if first else 0, *(finishes[source] for source in sources)])
        while duration and any(
            day in days_off or usage[own][day] + units > capacities[own]
            for own, units in demand.items()
            for day in range(start, start + duration)
        ):
            start += 1
        for own, units in demand.items():
            for day in range(start, start + duration):
                usage[own][day] += units
        starts.append(start)
        finishes.append(start + duration)
        if maximum_lags and sources and duration and draw.random() < 0.08:
            source = draw.choice(sources)
            links.append(Link(str(number), str(source), "SF", finishes[source] - start - draw.randint(0, 5)))
        due = math.ceil(start * (1 + slack)) if is_milestone and slack is not None else None
        activities.append(
            Activity(str(number), [Mode(duration, {str(own): n for own, n in demand.items()})], finish_by=due)
        )
    days = range(2 * max(finishes))
    levels = [
        [0 if day in days_off else level for day in days] + [level] if holidays else level for level in capacities
    ]
    return Instance([Resource(str(own), level) for own, level in enumerate(levels)], activities, links)


def _predecessors(draw, number, first, is_milestone):
    if is_milestone:
        return list(range(first, number))
    if number == first:
        return [draw.randrange(first // PHASE) * PHASE + PHASE - 1] if first and draw.random() < 0.8 else []
    return draw.sample(range(first, number), min(number - first, draw.randint(1, 2)))
