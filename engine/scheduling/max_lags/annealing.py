"""Simulated annealing on activity lists. It first mends a list until it has a schedule, and then shortens that."""

import math
from random import Random

import numpy as np

from ...search_tools.effort import Effort
from ..decoder import Decoder
from ..evolution.tables import Array
from ..incumbent import Incumbent
from ..problem import Problem, Solution, solution_of
from .decoder import Change, DeadEnd, LagDecoder
from .distances import NO_PATH, clashes, tightened_distances
from .repair import ListRepair

# The numbers were chosen by trial on ubo100 and ubo200. Lengths are in typical durations.
_FIRST_TEMPERATURE = 1.5  # it falls with the square of the effort left
_MEAN_MOVE = 5.5  # long moves change more, but cost more to decode and succeed less often
_PAIRING_SHARE = 0.85  # of the moves; they put an activity beside one that it can share the resources with
_MOVES_PER_DIRECTION = 100  # between two justifications
_LONGEST_RUN = 600  # moves for each activity; with more effort than that, the search is heated again
_MIGRATION_FROM = 0.5  # of a run; until then each process keeps to its own schedules
_MOVES_PER_STEP = 20


class LagAnnealing:
    """Improves an incumbent, some moves at each call of `advance`.

    `starts` is the current schedule, in the current direction of time, or None until the repair has found one.
    An activity's partners are those that neither the lags nor the resources keep from running at the same time.
    """

    def __init__(self, problem: Problem, incumbent: Incumbent, effort: Effort, seed: int) -> None:
        self.problem, self.incumbent, self.effort, self.random = problem, incumbent, effort, Random(seed)
        self.starts: Array | None = None
        self._backward = False
        self._offered: Solution | None = None
        self._typical_duration = max(1.0, sum(problem.shortest) / problem.size)
        self._reversible = not any(problem.releases) and not problem.last_change
        self._begin_run()
        distances = tightened_distances(problem, effort.out_of_time)
        if distances is None:
            incumbent.raise_bound(incumbent.horizon + 1)
            return
        self._decoders = _decoders(problem, distances)
        forwards = self._decoders[0]
        early_starts = (distances + forwards.releases[:, None]).max(axis=0)
        incumbent.raise_bound(forwards.makespan(early_starts))
        durations = forwards.durations
        may_overlap = (distances < durations[:, None]) & (durations > distances.T) & ~clashes(problem)
        self._partners = [np.flatnonzero(row) for row in may_overlap & (durations > 0)]
        # Far less than a period, so that it only orders activities that start together.
        self._tie_breaks = np.argsort(problem.link_order) / (8 * problem.size)
        self._repair = ListRepair(problem, forwards, self.random)

    def _begin_run(self) -> None:
        self._moves = 0
        self._seconds, self._schedules = self.effort.seconds_left, self.effort.schedules_left

    @property
    def _progress(self) -> float:
        """From 0 at the start of a run to 1 at its end."""
        spent = self.effort.share_spent(self._seconds, self._schedules)
        return min(1.0, max(spent, self._moves / (_LONGEST_RUN * self.problem.size)))

    @property
    def _decoder(self) -> LagDecoder:
        return self._decoders[self._backward]

    def advance(self) -> None:
        """Make some moves, or while there is no schedule, some tries at repairing a list."""
        for _ in range(_MOVES_PER_STEP):
            if self.incumbent.settled or self.effort.spent():
                return
            self.effort.schedules += 1
            if self.starts is None:
                self._accept(self._repair.next_try())
                self._adopt_migrant()
                continue
            self._moves += 1
            if self._moves % _MOVES_PER_DIRECTION != 0:
                self._move(self.starts)
                continue
            if self._reversible:
                self._reverse_direction(self.starts)
            if self._progress > _MIGRATION_FROM:
                self._adopt_migrant()
            if self._moves >= _LONGEST_RUN * self.problem.size:
                self._begin_run()

    def _adopt_migrant(self) -> None:
        """Go on from a better schedule that another search has found."""
        best = self.incumbent.best
        if best is not None and best is not self._offered:
            self._offered = best
            self.starts = np.array(best.starts, np.int32)
            self._backward = False

    def _accept(self, starts: Array | None) -> None:
        """Go on from this schedule, and offer it if it is the best so far."""
        if starts is None:
            return
        self.starts = starts
        if self._decoder.makespan(starts) > self.incumbent.target:
            return
        if self._backward:
            self._reverse_direction(starts)  # Users expect work to be early, not late.
        else:
            self._offered = solution_of(starts.tolist(), self.problem.options_for([]))
            self.incumbent.offer(self._offered)

    def _activity_list(self, keys: Array) -> Array:
        return np.argsort(keys - self._tie_breaks if self._backward else keys + self._tie_breaks)

    def _reverse_direction(self, starts: Array) -> None:
        """Justify the schedule the other way. Under maximum lags that may fail, and its mirror image then serves."""
        makespan = self._decoder.makespan(starts)
        mirrored = makespan - starts - self._decoder.durations
        self._backward = not self._backward
        justified = self._decoder.decode(self._activity_list(mirrored).tolist(), makespan)
        self._accept(justified if isinstance(justified, np.ndarray) else mirrored)

    def _move(self, starts: Array) -> None:
        """Give one activity another time. It takes along all that its lags tie to it, and the list follows."""
        decoder, node = self._decoder, self.random.randrange(self.problem.size)
        time = self._new_time(starts, node)
        if time > starts[node]:
            keys = np.maximum(starts, time + decoder.distances[node])
        else:
            keys = np.minimum(starts, time - decoder.distances[:, node])
        order = self._activity_list(keys)
        changed = np.flatnonzero(order != self._activity_list(starts))
        if not len(changed):
            return
        # Metropolis's rule, with the chance drawn first, so that decoding can stop as soon as the move is lost.
        temperature = _FIRST_TEMPERATURE * self._typical_duration * (1 - self._progress) ** 2
        allowance = math.floor(temperature * self.random.expovariate(1))
        change = Change(starts, int(changed[0]), int(changed[-1]) + 1, allowance)
        found = decoder.decode(order.tolist(), decoder.makespan(starts) + allowance, change)
        if not isinstance(found, DeadEnd):
            self._accept(found)

    def _new_time(self, starts: Array, node: int) -> float:
        """A random time near the activity's start.

        Most moves then go to the nearest start of a partner that it does not overlap yet, just before or just after it.
        """
        random, durations, start = self.random, self._decoder.durations, int(starts[node])
        time = start + random.choice((-1, 1)) * random.expovariate(1) * _MEAN_MOVE * self._typical_duration
        if random.random() > _PAIRING_SHARE:
            return time
        partners = self._partners[node]
        times = starts.take(partners)
        apart = times[(times >= start + durations[node]) | (times + durations.take(partners) <= start)]
        if not len(apart):
            return time
        nearest = int(apart[np.abs(apart - time).argmin()])
        return nearest + random.choice((-0.5, 0.5))


def _decoders(problem: Problem, distances: Array) -> tuple[LagDecoder, LagDecoder]:
    """Forwards and backwards. The second is of use only without releases and changes of capacity."""
    plain = Decoder(problem, problem.options_for([]))
    durations, releases = np.array(problem.shortest, np.int32), np.array(problem.releases, np.int32)
    mirrored = np.where(distances > NO_PATH, distances + durations - durations[:, None], NO_PATH).T.copy()
    return (
        LagDecoder(plain.forwards, distances, durations, releases, plain.empty),
        LagDecoder(plain.backwards, mirrored, durations, releases, plain.empty),
    )
