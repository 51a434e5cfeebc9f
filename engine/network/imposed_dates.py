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
    in_reach = {
        node
        for node, activity in enumerate(instance.activities)
        if activity.finish_by is not None and soonest[node] <= activity.finish_by
    }
    activities = tuple(forward.move_dates(kept=in_reach))
    return amend(instance, activities=activities, warnings=(*instance.warnings, *forward.warnings))


def soonest_finishes(instance: Instance, preempt: bool) -> list[int]:
    """For each activity, a finish that no choice of modes or interruptions can beat.

    Each start and each finish is a node of its own. The early finishes in the shortest modes would not be such a bound:
    under a link to its finish, a longer activity can start earlier.
    """
    position, arcs = positions(instance), []
    for node, activity in enumerate(instance.activities):
        durations = activity.durations()
        start, finish = _event(node, "S"), _event(node, "F")
        arcs.append((start, finish, min(durations)))
        can_be_interrupted = max(durations) >= 2 and (preempt or activity.work)
        if not can_be_interrupted:
            arcs.append((finish, start, -max(durations)))
    for link in instance.links:
        source = _event(position[link.source], link.type[0])
        target = _event(position[link.target], link.type[1])
        arcs.append((source, target, link.least_lag))
    releases = [time for release in release_times(instance) for time in (release, release)]
    times = Network(len(releases), arcs).earliest(releases)
    return [times[_event(node, "F")] for node in range(len(instance.activities))]


def _event(activity: int, end: str) -> int:
    """The node for an activity's start ("S") or finish ("F"): 2n and 2n + 1 for the activity at position n."""
    return 2 * activity + 1 if end == "F" else 2 * activity
