"""Serial schedule generation on the real calendars: the forward pass, with each activity also waiting for resources.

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
from .supply import Need, Supply

# Searching every gap for every activity takes quadratic time. So if more than _FULL_SEARCH_SIZE activities use
# resources, one that must wait skips the gaps before the last _RECENT_WAITS waits for that resource. It may then miss
# an earlier gap in which it would fit.
_FULL_SEARCH_SIZE = 2000
_RECENT_WAITS = 15
_STEPS_BETWEEN_CLOCK_CHECKS = 512


class PackedNeed(NamedTuple):
    """A `Need` with all its amounts in one integer, `load`, in the layout of the supply's `Packing`."""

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

    def packed(need: Need) -> PackedNeed:
        load = sum(amount << shifts[number] for number, amount in need.amounts.items())
        return PackedNeed(need.time, need.offset, need.length, load)

    return {row: [packed(need) for need in needs] for row, needs in supply.needs.items()}


def in_key_order(logic: Logic, keys: Mapping[int, float], out_of_time: Callable[[], bool]) -> Iterator[Step]:
    """The steps in topological order, by Kahn's method. Among those that are ready, the least key goes first.

    A step with no key goes as soon as it is ready.
    """
    waiting = [0] * len(logic.steps)
    for successors in logic.successors:
        for step in successors:
            waiting[step] += 1
    ready = [(keys.get(step, -NEVER), step) for step, count in enumerate(waiting) if not count]
    heapify(ready)
    for count in range(len(waiting)):
        if count % _STEPS_BETWEEN_CLOCK_CHECKS == _STEPS_BETWEEN_CLOCK_CHECKS - 1 and out_of_time():
            raise OutOfTimeError
        step = heappop(ready)[1]
        if logic.takes_part[logic.steps[step].row]:
            yield logic.steps[step]
        for successor in logic.successors[step]:
            waiting[successor] -= 1
            if not waiting[successor]:
                heappush(ready, (keys.get(successor, -NEVER), successor))


class SerialPass(ForwardPass):
    """A forward pass that places each activity at the first time at which its resources are free.

    `timeline` always has the loads of the activities placed so far, by position on the axis. `waits` has the last wait
    of each row that had to wait. A row that never finds room is listed in `unplaced`; it keeps its earliest dates and
    books nothing.
    """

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
        """Add an activity's needs to the timeline, or with a `sign` of -1 take them off."""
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
        self.book(self.needs[row], span, sign=-1)
        clash = self._last_clash(row, Span(sooner, work.finish_from(sooner)))
        self.book(self.needs[row], span)
        if clash is None:
            return self.waits.get(row)
        _, wait = clash
        return wait

    def stretches(self, need: PackedNeed, span: Span) -> list[tuple[int, int]]:
        """The stretches of the axis that a need covers when its activity lies at `span`."""
        begin = need.time.worked_by(span.start) + need.offset
        return self.axis.stretches(need.time, begin, min(begin + need.length, need.time.worked_by(span.finish)))

    def _first_fit(self, row: int, span: Span) -> Span | None:
        """The first span from this one on in which all the row's needs fit, or None if there is none.

        Each round finds the last overload that a need would cause, and moves the activity past it. If the span fits as
        it is, the same object is returned.
        """
        work, needs = self.network.work[row], self.needs[row]
        while clash := self._last_clash(row, span):
            need, wait = clash
            recent = self._recent[wait.resource]
            if len(recent) == recent.maxlen:
                wait = wait._replace(until=max(wait.until, min(recent)))
            if len(needs) == 1 == len(work.parts) and (need.time, need.length) == work.parts[0]:
                wait = self._end_of_wait(need, wait)
            if wait.until >= NEVER:
                return None
            self.waits[row] = wait
            # Try the start at which this need begins just as the wait ends.
            start = need.time.start_of(need.time.worked_by(self.axis.time.start_of(wait.until)) - need.offset)
            start = work.first_start(max(start, span.start + 1))
            span = Span(start, work.finish_from(start))
        if self.is_large and row in self.waits:
            self._recent[self.waits[row].resource].append(self.waits[row].until)
        return span

    def _end_of_wait(self, need: PackedNeed, wait: Wait) -> Wait:
        """Extend a wait until the need fits, for an activity that has this one need for its whole duration.

        The search can then stay on the axis, which is much quicker than working out the activity's dates each time.
        """
        while wait.until < NEVER:
            begin = need.time.worked_by(self.axis.time.start_of(wait.until))
            stretches = self.axis.stretches(need.time, begin, begin + need.length)
            if (clash := self._last_overload(need.load, stretches)) is None:
                break
            wait = clash
        return wait

    def _last_clash(self, row: int, span: Span) -> tuple[PackedNeed, Wait] | None:
        for need in self.needs[row]:
            if wait := self._last_overload(need.load, self.stretches(need, span)):
                return need, wait
        return None

    def _last_overload(self, load: int, stretches: Sequence[tuple[int, int]]) -> Wait | None:
        """The last stretch of the timeline in which a load would not fit. The activity must start after that.

        `loads[i]` is the packed load from `times[i]` to `times[i + 1]`. Adding a load sets a resource's guard bit
        exactly if it passes the capacity, so one mask tests all resources: see `search_tools.packing`.
        """
        times, loads, guards = self.timeline.times, self.timeline.loads, self.timeline.guards
        for begin, end in reversed(stretches):
            for index in range(bisect_right(times, end - 1) - 1, bisect_right(times, begin) - 2, -1):
                if (loads[index] + load) & guards:
                    return Wait(self.supply.packing.first_overload(loads[index] + load)[0], times[index + 1])
        return None
