"""One spelling for each meaning, so that equal problems compare equal whatever format they came from."""

from collections.abc import Sequence

from .links import Link
from .parts import Activity, Demands, Mode, PerPeriod, Project, Resource


def normal_capacity(levels: int | Sequence[int]) -> PerPeriod:
    """The last level holds from then on, so repeats of it say nothing."""
    if isinstance(levels, int):
        return levels
    end = len(levels)
    while end > 1 and levels[end - 2] == levels[-1]:
        end -= 1
    return levels[0] if end == 1 else tuple(levels[:end])


def levels_from_steps(steps: Sequence[tuple[int, int]]) -> PerPeriod:
    """From each level's first period, in rising order. Before the first there is nothing."""
    levels: list[int] = []
    for period, level in steps:
        levels += [*(levels[-1:] or [0]) * (period - 1 - len(levels)), level]
    return normal_capacity(levels or [0])


def normal_resource(resource: Resource) -> Resource:
    return resource._replace(capacity=normal_capacity(resource.capacity), periods=tuple(sorted(resource.periods)))


def normal_mode(mode: Mode) -> Mode:
    demand = Demands(
        (resource, amount if isinstance(amount, int) else tuple(amount))
        for resource, amount in mode.demand.items()
        if (amount if isinstance(amount, int) else any(amount))
    )
    return Mode(mode.duration, demand, mode.rate)


def normal_activity(activity: Activity) -> Activity:
    return Activity(activity.id, tuple(map(normal_mode, activity.modes)), *activity[2:])


def normal_link(link: Link) -> Link:
    if isinstance(link.lag, int):
        return link
    if len({lag for row in link.lag for lag in row}) == 1:
        return link._replace(lag=link.lag[0][0])
    return link._replace(lag=tuple(map(tuple, link.lag)))


def normal_project(project: Project) -> Project:
    return project if project.returns is None else project._replace(returns=tuple(project.returns))
