"""Program P1: logic checks, sequence steps, both passes and the floats."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..model import Activity, Instance, ModelError
from ..model.bulk import in_bulk
from ..model.calendar import period_in_words
from ..model.errors import ModelFault
from ..model.graph import topological_order
from ..model.instance import positions, release_times
from ..model.wording import enumerate_some, loop_in_words
from .paths import Network, PositiveCycleError


class ActivityTimes(NamedTuple):
    """The times of one activity with unlimited resources.

    Times are time points from 0: an activity that works in periods 1 to 3 starts at 0 and finishes at 3. Floats are in
    periods.

    - `activity`: its id.
    - `early_start`, `early_finish`: the earliest times that links and imposed starts allow.
    - `late_start`, `late_finish`: the latest times that neither delay the project nor miss an imposed finish.
    - `total_float`: how much later than its early start it can start without doing either.
    - `free_float`: how much of that it can use without delaying any successor's early start.
    - `back_float`: how much earlier than its late start it can start, with its predecessors at their late times.
    - `step`: its sequence step, which is 1 with no predecessor, and otherwise 1 more than its predecessors' highest.
    - `mode`: the mode that these times assume, counted from 1. It is the shortest.
    """

    activity: str
    early_start: int
    early_finish: int
    late_start: int
    late_finish: int
    total_float: int
    free_float: int
    back_float: int
    step: int
    mode: int


@dataclass(frozen=True, slots=True)
class NetworkResult:
    """What `analyse` returns: the critical path analysis, with unlimited resources. A plan gives a `PlanNetworkResult`.

    - `source`: where the project was read from.
    - `duration`: the last early finish, in periods.
    - `activities`: an `ActivityTimes` for each activity, in the project's order.
    - `reason`: which dates cannot be met even with unlimited resources, or None. A missed imposed finish counts only
      with `strict_dates`, and is otherwise a warning.
    - `warnings`: remarks from reading the project and from checking its logic and dates.
    """

    source: str
    duration: int
    activities: tuple[ActivityTimes, ...]
    reason: str | None = None
    warnings: tuple[str, ...] = ()


class ForwardPass:
    """Early `starts` and `finishes`, with every activity in its shortest mode. Lists go by the activity's position.

    `modes` count from 0. Building it raises ModelError if the links form a loop whose lags cannot be met.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.warnings: list[str] = []
        choices = [activity.durations() for activity in instance.activities]
        self.durations = [min(durations) for durations in choices]
        self.modes = [durations.index(shortest) for durations, shortest in zip(choices, self.durations)]
        self.releases = release_times(instance)
        try:
            self._run([[pair] for pair in zip(self.modes, self.durations)])
        except ModelError:
            self._run([list(enumerate(durations)) for durations in choices])
            self.warnings.append("the lags contradict each other in the shortest modes, so each is taken at its least")

    def _run(self, modes: Sequence[Sequence[tuple[int, int]]]) -> None:
        """`modes` has each activity's (mode, duration) pairs. Each link takes its least gap over those."""
        position = positions(self.instance)
        arcs = []
        for link in self.instance.links:
            source, target = position[link.source], position[link.target]
            if link.type == "FS" and isinstance(link.lag, int):
                gap = self.durations[source] + link.lag
            else:
                gap = min(link.start_gap(*before, *after) for before in modes[source] for after in modes[target])
            arcs.append((source, target, gap))
        self.network = Network(len(modes), arcs)
        try:
            self.starts = self.network.earliest(self.releases)
        except PositiveCycleError as error:
            raise ModelError([ModelFault(("links",), contradiction(self.instance, error.cycle))]) from None
        self.finishes = [start + duration for start, duration in zip(self.starts, self.durations)]

    def missed_dates(self) -> Iterator[tuple[int, str]]:
        """Each activity whose imposed finish comes before its early finish, with the facts in words."""
        calendar = self.instance.calendar
        for position, (activity, finish) in enumerate(zip(self.instance.activities, self.finishes)):
            if activity.finish_by is not None and activity.finish_by < finish:
                imposed = period_in_words(calendar, activity.finish_by, ending=True)
                early = period_in_words(calendar, finish, ending=True)
                facts = f"has an imposed finish in {imposed}, but its early finish is in {early}"
                yield position, f"activity {activity.label} {facts}"

    def move_dates(self, kept: Container[int] = ()) -> list[Activity]:
        """The activities, with each missed imposed finish moved to the early finish and a warning added.

        Those at the positions in `kept` are left as they are.
        """
        activities = list(self.instance.activities)
        for position, facts in self.missed_dates():
            if position in kept:
                continue
            activities[position] = activities[position]._replace(finish_by=self.finishes[position])
            self.warnings.append(f"{facts}; the imposed finish is moved there (--strict-dates keeps it)")
        return activities


def contradiction(instance: Instance, cycle: Sequence[int]) -> str:
    """The message for a cycle of positive length, given the positions of its activities."""
    loop = loop_in_words([instance.activities[node].label for node in cycle])
    return f"the links form a loop whose lags cannot all be met: {loop}"


@in_bulk
def analyse_network(instance: Instance, *, strict_dates: bool = False) -> NetworkResult:
    """Run both passes. An imposed finish before the early finish is moved there, unless `strict_dates` is set."""
    forward = ForwardPass(instance)
    network, early, durations = forward.network, forward.starts, forward.durations
    duration = max(forward.finishes, default=0)
    activities = instance.activities if strict_dates else forward.move_dates()
    reasons = [facts for _, facts in forward.missed_dates()] if strict_dates else []
    if instance.deadline is not None and instance.deadline < duration:
        reasons.append(f"the deadline is {instance.deadline}, but the critical path takes {duration}")
    own_limits = [
        (duration if activity.finish_by is None else min(duration, activity.finish_by)) - length
        for activity, length in zip(activities, durations)
    ]
    late = network.latest(own_limits)
    steps = _sequence_steps(network.forward_successors(early))
    times = []
    for node, activity in enumerate(activities):
        free_until = min([own_limits[node], *(early[after] - gap for after, gap in network.outgoing[node])])
        back_to = max([forward.releases[node], *(late[before] + gap for before, gap in network.incoming[node])])
        times.append(
            ActivityTimes(
                activity.id,
                early[node],
                early[node] + durations[node],
                late[node],
                late[node] + durations[node],
                late[node] - early[node],
                free_until - early[node],
                late[node] - back_to,
                steps[node],
                forward.modes[node] + 1,
            )
        )
    warnings = (*instance.warnings, *forward.warnings, *_logic_warnings(forward))
    return NetworkResult(instance.source, duration, tuple(times), "; ".join(reasons) or None, warnings)


def _sequence_steps(successors: Sequence[Sequence[int]]) -> list[int]:
    steps = [1] * len(successors)
    for node in topological_order(successors):
        for target in successors[node]:
            steps[target] = max(steps[target], steps[node] + 1)
    return steps


def _logic_warnings(forward: ForwardPass) -> Iterator[str]:
    instance, network = forward.instance, forward.network
    activities = instance.activities
    if len(instance.projects) <= 1:
        starts = [activity.id for activity, arcs in zip(activities, network.incoming) if not arcs]
        ends = [activity.id for activity, arcs in zip(activities, network.outgoing) if not arcs]
        for noun, several in (("start", starts), ("end", ends)):
            if len(several) > 1:
                yield f"the network has {len(several)} {noun} activities: {enumerate_some(several)}"
    for link, (source, target, gap) in zip(instance.links, network.arcs):
        if gap < 0 and link.type == "FS" and network.component_of[source] != network.component_of[target]:
            yield (
                f"activity {activities[target].label} overlaps {activities[source].label} by "
                f"{forward.durations[source] - gap}, which is longer than that predecessor"
            )
