"""The cumulative constraint, by timetable propagation with explanations.

A task's compulsory part is the time from its latest start to its earliest finish, in which it runs wherever it is
placed. No task may lie where the compulsory parts of the others leave no room for it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ..search_tools.packing import Packing, Steps
from .store import Nogood, Store

_INFINITY = 1 << 80


class Task(NamedTuple):
    """It runs from view `start` + `start_offset` to view `finish` + `finish_offset`.

    `length` and each of `demands`, one a resource, are views whose lower bounds count.
    """

    start: int
    start_offset: int
    finish: int
    finish_offset: int
    length: int
    demands: tuple[int, ...]


_CompulsoryPart = tuple[int, int, Task]
"""The latest start, the earliest finish, and the task."""


class Timetable:
    """The propagator for all renewable resources at once.

    The resource profile is two lists: `loads[i]` is the packed load (see `Packing`) from `times[i]` to `times[i + 1]`.
    So its cost does not grow with the durations. `times` begins and ends at infinity, so no scan can run off an end.

    `base` holds the changes of load that come from the capacities alone. `rows` holds, for each task, its four time
    fields, its fixed demands packed, the (view, shift) of each demand that can vary, and the task itself.
    """

    def __init__(self, store: Store, tasks: Sequence[Task], capacities: Sequence[Steps]) -> None:
        heaviest = [sum(store.high(task.demands[k]) for task in tasks) for k in range(len(capacities))]
        self.packing = packing = Packing(capacities, heaviest)
        self.base = {-_INFINITY: 0, _INFINITY: 0}
        previous = 0
        for time, load in zip(*packing.empty_profile):
            self.base[time or -_INFINITY] = load - previous
            previous = load
        self.rows = []
        views = set()
        for task in tasks:
            fixed = [store.low[view] if store.low[view] == store.high(view) else 0 for view in task.demands]
            varying = [
                (view, shift)
                for view, shift in zip(task.demands, packing.shifts)
                if store.low[view] != store.high(view)
            ]
            times = task.start, task.start_offset, task.finish, task.finish_offset
            self.rows.append((*times, packing.pack(fixed), varying, task))
            views |= {task.start, task.start ^ 1, task.finish, task.finish ^ 1, task.length, *task.demands}
        store.add_propagator(self, views)

    def propagate(self, store: Store) -> Nogood | None:
        """Build the profile of the compulsory parts. Return a conflict if it is overloaded, or else push the tasks."""
        low, guards = store.low, self.packing.guards
        changes = self.base.copy()
        parts: list[_CompulsoryPart] = []
        movable = []
        for start, start_offset, finish, finish_offset, demand, varying, task in self.rows:
            for view, shift in varying:
                demand += low[view] << shift
            if not demand:
                continue
            late_start, early_finish = start_offset - low[start ^ 1], low[finish] + finish_offset
            if late_start < early_finish:
                changes[late_start] = changes.get(late_start, 0) + demand
                changes[early_finish] = changes.get(early_finish, 0) - demand
                parts.append((late_start, early_finish, task))
            early_start, late_finish = low[start] + start_offset, finish_offset - low[finish ^ 1]
            if (early_start < late_start or early_finish < late_finish) and low[task.length]:
                movable.append((early_start, early_finish, late_start, late_finish, demand, task))
        times = sorted(changes)
        loads = list(accumulate(map(changes.__getitem__, times)))
        for index, load in enumerate(loads):
            if load & guards:
                middle = (times[index] + times[index + 1] - 1) // 2
                return self._explain_overload(low, parts, load, middle, middle + 1, None)
        return self._push(store, times, loads, parts, movable)

    def _push(
        self,
        store: Store,
        times: list[int],
        loads: list[int],
        parts: list[_CompulsoryPart],
        movable: list[tuple[int, int, int, int, int, Task]],
    ) -> Nogood | None:
        """Raise each task's earliest start, and lower its latest finish, past the stretches in which it does not fit.

        Its own compulsory part is in the loads already, so each scan stops there, at `reach`. `blocked` is 0, or 1 more
        than the index of the furthest stretch in which the task does not fit.
        """
        low, guards = store.low, self.packing.guards
        for early_start, early_finish, late_start, late_finish, demand, task in movable:
            # Forwards from the earliest start.
            index = bisect_right(times, early_start) - 1
            reach = early_finish if early_finish < late_start else late_start
            blocked = 0
            while times[index] < reach:
                if (loads[index] + demand) & guards:
                    blocked = index + 1
                index += 1
            if blocked and early_start < reach:
                clear = times[blocked]
                point = min(clear, early_finish) - 1
                if low[task.start] < clear - task.start_offset:
                    reason = self._explain_overload(low, parts, loads[blocked - 1] + demand, point, clear, task)
                    reason.append((task.finish, point + 1 - task.finish_offset))
                    if conflict := store.infer(task.start, clear - task.start_offset, reason):
                        return conflict
            # Backwards from the latest finish.
            index = bisect_left(times, late_finish)
            reach = late_start if late_start > early_finish else early_finish
            blocked = 0
            while times[index] > reach:
                if (loads[index - 1] + demand) & guards:
                    blocked = index
                index -= 1
            if blocked and late_finish > reach:
                clear = times[blocked - 1]
                point = max(clear, late_start)
                if low[task.finish ^ 1] < task.finish_offset - clear:
                    reason = self._explain_overload(low, parts, loads[blocked - 1] + demand, clear, point + 1, task)
                    reason.append((task.start ^ 1, task.start_offset - point))
                    if conflict := store.infer(task.finish ^ 1, task.finish_offset - clear, reason):
                        return conflict
        return None

    def _explain_overload(
        self, low: list[int], parts: list[_CompulsoryPart], load: int, begin: int, end: int, pushed: Task | None
    ) -> Nogood:
        """The literals that explain why the first overloaded resource in `load` has no room from `begin` to `end`.

        They say that enough tasks cover that time. The smallest are left out, as long as the overload remains.
        `pushed` is the task whose demand was added to the load, if there is one.
        """
        resource, spare = self.packing.first_overload(load)
        literals = [(pushed.length, 1), (pushed.demands[resource], low[pushed.demands[resource]])] if pushed else []
        covering = [
            (low[task.demands[resource]], task) for first, last, task in parts if first <= begin and end <= last
        ]
        covering.sort()
        for units, (start, start_offset, finish, finish_offset, _, demands) in covering:
            if units <= spare:
                spare -= units
            else:
                literals += (
                    (start ^ 1, start_offset - begin),
                    (finish, end - finish_offset),
                    (demands[resource], units),
                )
        return literals
