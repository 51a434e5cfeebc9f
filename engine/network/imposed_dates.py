"""Which imposed finishes bind a solver: section 4 of Eldosouky's paper."""

from ..model import Instance, ModelError
from ..model.instance import amend, positions, release_times
from .critical_path import ForwardPass
from .paths import Network, PositiveCycleError


def settle_dates(instance: Instance, *, strict_dates: bool = False, preempt: bool = False) -> Instance:
    """Move each imposed finish that the network alone cannot meet to the early finish, with a warning.

    Solvers and the checker take the dates of the result as binding. With `preempt`, any activity may stretch.
    """
    if strict_dates or all(activity.finish_by is None for activity in instance.activities):
        return instance
    try:
        forward, soonest = ForwardPass(instance), soonest_finishes(instance, preempt)
    except (ModelError, PositiveCycleError):
        return instance  # There are no early finishes; the caller will meet the contradiction itself.
    in_reach = {n for n, a in enumerate(instance.activities) if a.finish_by is not None and soonest[n] <= a.finish_by}
    activities = tuple(forward.move_dates(kept=in_reach))
    return amend(instance, activities=activities, warnings=(*instance.warnings, *forward.warnings))


def soonest_finishes(instance: Instance, preempt: bool) -> list[int]:
    """No choice of modes or interruptions ends sooner. Node 2n is activity n's start, and 2n + 1 its finish.

    The shortest modes are no such bound: under a link to its finish, a longer activity can start earlier.
    """
    position, arcs = positions(instance), []
    for node, activity in enumerate(instance.activities):
        durations = activity.durations()
        arcs.append((2 * node, 2 * node + 1, min(durations)))
        if max(durations) < 2 or not (preempt or activity.work):
            arcs.append((2 * node + 1, 2 * node, -max(durations)))
    for link in instance.links:
        source, target = (2 * position[name] + (end == "F") for name, end in zip(link[:2], link.type))
        arcs.append((source, target, link.least_lag))
    releases = [time for release in release_times(instance) for time in (release, release)]
    return Network(len(releases), arcs).earliest(releases)[1::2]
