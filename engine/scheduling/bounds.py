"""Lower bounds on the makespan that need no search."""

from itertools import pairwise

from ..packing import Steps
from .problem import NEVER, Problem


def time_to_produce(steps: Steps, work: int, begin: int = 0) -> int:
    """The first time by which the production from `begin` on covers the work, or NEVER."""
    if work <= 0:
        return begin
    for (since, level), (until, _) in pairwise([*steps, (NEVER, 0)]):
        since = max(since, begin)
        if until > since and level * (until - since) >= work:
            return since - (-work // level)
        work -= level * max(0, until - since)
    return NEVER


def least_work(problem: Problem, resource: int) -> list[int]:
    return [min([option.work(resource) for option in options]) for options in problem.options]


def paper_bound(problem: Problem) -> int:
    """Eldosouky's equation 2, with cumulative production in place of a constant level."""
    by_resource = (
        time_to_produce(steps, sum(least_work(problem, resource))) for resource, steps in enumerate(problem.capacities)
    )
    return max([problem.critical_path, *by_resource])
