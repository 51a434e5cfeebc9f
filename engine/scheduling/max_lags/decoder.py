"""Serial schedule generation with unscheduling, for a list that differs only in part from that of a known schedule."""

from typing import NamedTuple

import numpy as np

from ..decoder import Pass
from ..evolution.tables import Array
from ..timeline import Timeline

# An activity that has made others move this often is taken never to fit. More tries find more schedules, slowly.
_MOST_RETRIES = 6
# So many activities in a row after the changed part show what the rest will do: stay as they were, or be too late.
_PROBES = 10


class Change(NamedTuple):
    """A list keeps the order of the schedule `starts` before position `first`, and again from `last` on.

    The new schedule is of interest only if it is no more than `allowance` periods longer.
    """

    starts: Array
    first: int
    last: int
    allowance: int


class DeadEnd(NamedTuple):
    """The activity at `position` of a list could not keep its maximum lag from the one at `blocker`.

    `starts` holds for the activities before the blocker. No try got further than `furthest`.
    """

    starts: Array
    blocker: int
    position: int
    furthest: int


class LagDecoder:
    """For one direction of time. A schedule is an array of starts."""

    def __init__(self, way: Pass, distances: Array, durations: Array, releases: Array, empty: Timeline) -> None:
        self.runs, self.arcs, self.empty = way.runs, way.arcs, empty
        self.distances, self.durations, self.releases = distances, durations, releases
        self._distances_to = list(distances.T.copy())
        self._tails: list[int] = (distances + durations).max(axis=1).tolist()
        arcs = [(source, target, gap) for source, own in enumerate(way.arcs) for target, gap in own]
        self._sources, self._targets, self._gaps = np.array(arcs).T

    def makespan(self, starts: Array) -> int:
        return int((starts + self.durations).max())

    def decode(self, order: list[int], longest: int, change: Change | None = None) -> Array | DeadEnd | None:
        """Place each activity as early as it fits. None if the schedule is, or looks like being, too long.

        If an activity comes too late for the maximum lag from a placed one, all from that one on are taken back, and
        the activity keeps its start as a lower bound. `bounds` holds the starts of the placed activities and lower
        bounds for the others, so the distances from all of them give the next earliest start. `held` keeps those lower
        bounds for when an activity is taken back. After too many retries the result is a `DeadEnd`.

        With a `change`, the activities before it keep their old starts, and decoding may stop early after it.
        `unmoved` counts the activities in a row that start as they did, and `delayed` those in a row that are later by
        more than the allowance. `moved_until` is the last finish of any activity that has moved.
        """
        size, runs, arcs, tails = len(order), self.runs, self.arcs, self._tails
        old_starts, first, last, allowance = change or Change(self.releases, 0, size, 0)
        bounds, implied_starts = self.releases.copy(), np.empty_like(self.releases)
        bounds[order[:first]] = old_starts[order[:first]]
        # Single items of an array are much faster to reach through a memoryview.
        starts, old_start_of, implied_start_of, durations = (
            bounds.data,
            old_starts.data,
            implied_starts.data,
            self.durations.data,
        )
        timeline = self.empty.with_bookings((runs[node], starts[node]) for node in order[:first])
        placed, held, retries = set(order[:first]), self.releases.tolist(), [0] * size
        position = furthest = first
        unmoved = delayed = moved_until = 0
        while position < size:
            node = order[position]
            np.add(self._distances_to[node], bounds, implied_starts)
            start = timeline.earliest(runs[node], implied_start_of[implied_starts.argmax()])
            if start + tails[node] > longest:
                return None
            starts[node] = start
            for target, gap in arcs[node]:
                if start + gap > starts[target] and target in placed:
                    break
            else:  # No placed activity has to move.
                timeline.book(runs[node], start)
                placed.add(node)
                position += 1
                delay = start - old_start_of[node]
                if delay:
                    moved_until = max(moved_until, start + durations[node])
                if last < position < size:
                    unmoved = 0 if delay else unmoved + 1
                    delayed = delayed + 1 if delay > allowance else 0
                    if delayed >= _PROBES:
                        return None
                    if unmoved >= _PROBES and old_start_of[order[position]] >= moved_until:
                        if (joined := self._joined(bounds, old_starts, order[position:])) is not None:
                            return joined
                        unmoved = 0
                continue
            # A maximum lag is broken, so unschedule.
            furthest, blocker = max(furthest, position), self._first_dragged(bounds, order, position)
            retries[node] += 1
            if retries[node] > _MOST_RETRIES:
                return DeadEnd(bounds, blocker, position, furthest)
            for undone in order[blocker:position]:
                timeline.book(runs[undone], starts[undone], -1)
                placed.remove(undone)
                starts[undone] = held[undone]
            held[node], position, unmoved, delayed = start, blocker, 0, 0
        return bounds

    def _first_dragged(self, starts: Array, order: list[int], position: int) -> int:
        """The position of the first placed activity that the start of the one at `position` would make later."""
        node = order[position]
        dragged = self.distances[node] + starts[node] > starts
        return int(dragged.take(order[:position]).argmax())

    def _joined(self, starts: Array, old_starts: Array, rest: list[int]) -> Array | None:
        """The schedule with the `rest` at their old starts, or None if that breaks a link.

        The resources need no test, since every activity that moved has finished before the rest start.
        """
        joined = starts.copy()
        joined[rest] = old_starts[rest]
        return joined if (joined[self._sources] + self._gaps <= joined[self._targets]).all() else None
