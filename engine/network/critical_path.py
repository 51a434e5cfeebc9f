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
    """`reason` is set when a date cannot be met even with unlimited resources. A plan gives a `PlanNetworkResult`."""

    source: str
    duration: int
    activities: tuple[ActivityTimes, ...]
    reason: str | None = None
    warnings: tuple[str, ...] = ()


class ForwardPass:
    """Early times with every activity in its shortest mode."""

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
        activities = list(self.instance.activities)
        for position, facts in (missed for missed in self.missed_dates() if missed[0] not in kept):
            activities[position] = activities[position]._replace(finish_by=self.finishes[position])
            self.warnings.append(f"{facts}; the imposed finish is moved there (--strict-dates keeps it)")
        return activities


def contradiction(instance: Instance, cycle: Sequence[int]) -> str:
    loop = loop_in_words([instance.activities[node].label for node in cycle])
    return f"the links form a loop whose lags cannot all be met: {loop}"


@in_bulk
def analyse_network(instance: Instance, *, strict_dates: bool = False) -> NetworkResult:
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
