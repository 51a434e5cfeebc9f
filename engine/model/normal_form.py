"""One spelling for each meaning, so that equal problems compare equal whatever format they came from."""

from collections.abc import Sequence

from .levels import Levels
from .links import Link
from .parts import Activity, Demands, Mode, PerPeriod, Project, Resource

_LONGEST_LIST = 1000  # periods; a capacity that changes later keeps only its changes


def normal_capacity(levels: int | Sequence[int]) -> PerPeriod:
    """Drop repeats of the last level, which holds from then on anyway. A single level becomes a number."""
    if isinstance(levels, int | Levels):
        return levels
    end = len(levels)
    while end > 1 and levels[end - 2] == levels[-1]:
        end -= 1
    return levels[0] if end == 1 else tuple(levels[:end])


def levels_from_steps(steps: Sequence[tuple[int, int]]) -> PerPeriod:
    """A capacity from (first period, level) pairs in order of time. Before the first pair it is 0."""
    changes = [(0, 0)]
    for period, level in steps:
        if period == 1:
            changes = [(0, level)]
        elif level != changes[-1][1]:
            changes.append((period - 1, level))
    if len(changes) == 1:
        return changes[0][1]
    levels = Levels(changes)
    return levels if len(levels) > _LONGEST_LIST else tuple(levels)


def normal_resource(resource: Resource) -> Resource:
    return resource._replace(capacity=normal_capacity(resource.capacity), periods=tuple(sorted(resource.periods)))


def normal_mode(mode: Mode) -> Mode:
    """Drop demands of zero, and make the rest immutable."""
    demand = Demands(
        (resource, amount if isinstance(amount, int) else tuple(amount))
        for resource, amount in mode.demand.items()
        if (amount if isinstance(amount, int) else any(amount))
    )
    return Mode(mode.duration, demand, mode.rate)


def normal_activity(activity: Activity) -> Activity:
    # The same as `activity._replace(modes=...)`, without its overhead for each activity.
    return Activity(activity.id, tuple(map(normal_mode, activity.modes)), *activity[2:])


def normal_link(link: Link) -> Link:
    """A matrix of lags that are all equal becomes one number."""
    if isinstance(link.lag, int):
        return link
    if len({lag for row in link.lag for lag in row}) == 1:
        return link._replace(lag=link.lag[0][0])
    return link._replace(lag=tuple(map(tuple, link.lag)))


def normal_project(project: Project) -> Project:
    return project if project.returns is None else project._replace(returns=tuple(project.returns))
