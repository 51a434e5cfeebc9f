"""Serial schedule generation on the real calendars. It is the forward pass, in which an activity also waits for room.

Every schedule that the user gets is made here, so it is exactly what rescheduling the levelled plan gives.
"""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ..model.plan import Task
from ..model.plan.working_time import WorkingTime
from ..plans.forward import Bound, Bounds, ForwardPass, later
from ..plans.logic import Logic, Step
from ..plans.network import Span
from ..scheduling.problem import NEVER
from ..scheduling.timeline import Timeline
from ..search_tools.effort import OutOfTimeError
from .supply import Supply

# In a larger plan an activity that must wait looks no further back than the last so many that waited for its resource,
# since searching every gap would take square time.
_FULL_SEARCH_SIZE = 2000
_RECENT_WAITS = 15
_STEPS_A_LOOK_AT_THE_CLOCK = 512


class PackedNeed(NamedTuple):
    time: WorkingTime
    offset: int
    length: int
    load: int


class Wait(NamedTuple):
    """An activity waited for a resource, by its number, that was short until a position on the axis."""

    resource: int
    until: int


def packed_needs(supply: Supply) -> dict[int, list[PackedNeed]]:
    shifts = supply.packing.shifts
    return {
        row: [
            PackedNeed(*need[:3], sum(amount << shifts[number] for number, amount in need.amounts.items()))
            for need in own
        ]
        for row, own in supply.needs.items()
    }


def in_key_order(logic: Logic, keys: Mapping[int, float], out_of_time: Callable[[], bool]) -> Iterator[Step]:
    """Predecessors first, and among the steps that are ready the least key. A step with no key goes at once."""
    waiting = [0] * len(logic.steps)
    for successors in logic.successors:
        for step in successors:
            waiting[step] += 1
    ready = [(keys.get(step, -NEVER), step) for step, count in enumerate(waiting) if not count]
    heapify(ready)
    for count in range(len(waiting)):
        if count % _STEPS_A_LOOK_AT_THE_CLOCK == _STEPS_A_LOOK_AT_THE_CLOCK - 1 and out_of_time():
            raise OutOfTimeError
        step = heappop(ready)[1]
        if logic.takes_part[logic.steps[step].row]:
            yield logic.steps[step]
        for successor in logic.successors[step]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, (keys.get(successor, -NEVER), successor))


class SerialPass(ForwardPass):
    """`waits` says why each row that waited did so. A row that never finds room is `unplaced`, and runs regardless."""

    limits_can_pull = False

    def __init__(self, supply: Supply, needs: Mapping[int, Sequence[PackedNeed]], held: Mapping[int, int]) -> None:
        """`held` gives some rows an instant before which they may not start."""
        bounds = {row: later(supply.floors.get(row), Bound(instant, "levelling")) for row, instant in held.items()}
        super().__init__(supply.terms.network, supply.terms.unlevelled.project_start, supply.floors | bounds)
        self.supply, self.axis, self.needs = supply, supply.axis, needs
        self.timeline = Timeline(*supply.packing.empty_profile, supply.packing.guards)
        self.waits: dict[int, Wait] = {}
        self.unplaced: list[int] = []
        self.is_large = len(needs) > _FULL_SEARCH_SIZE
        self._recent: dict[int, deque[int]] = defaultdict(lambda: deque(maxlen=_RECENT_WAITS))

    def place(self, row: int, task: Task, bounds: Bounds) -> None:
        terms = self.supply.terms
        if row in terms.fixed:
            self.spans[row], self.linked[row] = terms.unlevelled.early[row], terms.unlevelled.linked[row]
            self.drivers[row] = terms.unlevelled.drivers[row]
            return
        super().place(row, task, bounds)
        if row not in self.needs or (ready := self.linked[row]) is None:
            return
        if (span := self._first_fit(row, ready)) is None:
            self.unplaced.append(row)
            return
        if span is not ready:
            self.held[row] = Bound(span.start, "levelling")
            super().place(row, task, bounds)
        self.book(self.needs[row], span)

    def book(self, needs: Sequence[PackedNeed], span: Span, sign: int = 1) -> None:
        for need in needs:
            for begin, end in self.stretches(need, span):
                self.timeline.book(((0, end - begin, need.load),), begin, sign)

    def wait_of(self, row: int) -> Wait | None:
        """In the finished schedule, what keeps a row from starting a moment sooner."""
        span, work = self.linked[row], self.network.work[row]
        if span is None or self.drivers[row] != "levelling" or row not in self.needs:
            return None
        if self.is_large:
            return self.waits.get(row)
        sooner = work.last_finish(span.start) - 1
        self.book(self.needs[row], span, -1)
        clash = self._last_clash(row, Span(sooner, work.finish_from(sooner)))
        self.book(self.needs[row], span)
        return clash[1] if clash else self.waits.get(row)

    def stretches(self, need: PackedNeed, span: Span) -> list[tuple[int, int]]:
        begin = need.time.worked_by(span.start) + need.offset
        return self.axis.stretches(need.time, begin, min(begin + need.length, need.time.worked_by(span.finish)))

    def _first_fit(self, row: int, span: Span) -> Span | None:
        work, needs = self.network.work[row], self.needs[row]
        while clash := self._last_clash(row, span):
            need, wait = clash
            recent = self._recent[wait.resource]
            if len(recent) == recent.maxlen:
                wait = wait._replace(until=max(wait.until, min(recent)))
            if len(needs) == 1 == len(work.strands) and (need.time, need.length) == work.strands[0]:
                wait = self._end_of_wait(need, wait)
            if wait.until >= NEVER:
                return None
            self.waits[row] = wait
            start = need.time.start_of(need.time.worked_by(self.axis.time.start_of(wait.until)) - need.offset)
            start = work.first_start(max(start, span.start + 1))
            span = Span(start, work.finish_from(start))
        if self.is_large and row in self.waits:
            self._recent[self.waits[row].resource].append(self.waits[row].until)
        return span

    def _end_of_wait(self, need: PackedNeed, wait: Wait) -> Wait:
        """For an activity that is all one need, the search can stay on the axis, which is much quicker."""
        while wait.until < NEVER:
            begin = need.time.worked_by(self.axis.time.start_of(wait.until))
            if (
                clash := self._last_overload(need.load, self.axis.stretches(need.time, begin, begin + need.length))
            ) is None:
                break
            wait = clash
        return wait

    def _last_clash(self, row: int, span: Span) -> tuple[PackedNeed, Wait] | None:
        for need in self.needs[row]:
            if wait := self._last_overload(need.load, self.stretches(need, span)):
                return need, wait
        return None

    def _last_overload(self, load: int, stretches: Sequence[tuple[int, int]]) -> Wait | None:
        """The last stretch of the timeline in which a load would not fit. The activity must start after that."""
        times, loads, guards = self.timeline.times, self.timeline.loads, self.timeline.guards
        for begin, end in reversed(stretches):
            for index in range(bisect_right(times, end - 1) - 1, bisect_right(times, begin) - 2, -1):
                if (loads[index] + load) & guards:
                    return Wait(self.supply.packing.first_overload(loads[index] + load)[0], times[index + 1])
        return None
