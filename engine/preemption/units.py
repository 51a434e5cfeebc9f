"""A preemptive problem as an ordinary one, with an activity for each period of work. The exact searches use it."""

from collections.abc import Iterator
from itertools import pairwise

from ..model import Activity, Instance, Link, Links, Mode, Piece, Resource
from ..model.instance import amend
from ..model.normal_form import normal_link
from ..model.parts import pieces_by_activity
from ..scheduling.compiling import compile_problem
from ..scheduling.problem import Solution
from ..scheduling.reduction import usable_modes, without_oversized
from .added_ids import AddedIds
from .problem import PreemptiveProblem, in_pieces, joined_pieces


class Units:
    """A preemptable activity becomes a chain of units, as many as its slowest mode needs.

    If it may change mode, the later units have one more mode, in which they are not worked. A lag of 1 between
    different modes is the idle period of equation 6, and a budget of its own makes the units cover the work.
    Otherwise the chain is a mode group, in which a unit that the mode does not need has no duration.
    """

    def __init__(self, preemptive: PreemptiveProblem) -> None:
        self.preemptive = preemptive
        given = preemptive.instance
        self._resources = list(given.resources)
        self._links: list[Link] = []
        self._groups = [list(group) for group in given.mode_groups]
        self._finish_is_linked = {link.target for link in given.links if link.type[1] == "F"}
        self.chains = {activity.id: self._chain(node, activity) for node, activity in enumerate(given.activities)}

        def end(name: str, letter: str) -> str:
            return self.chains[name][0 if letter == "S" else -1].id

        links = [k._replace(source=end(k.source, k.type[0]), target=end(k.target, k.type[1])) for k in given.links]
        self.instance = amend(
            given,
            resources=tuple(self._resources),
            activities=tuple(unit for chain in self.chains.values() for unit in chain),
            links=Links.of([*links, *map(normal_link, self._links)]),
            mode_groups=self._groups,
        )
        self.problem = usable_modes(compile_problem(self.instance))

    def _chain(self, node: int, activity: Activity) -> list[Activity]:
        """The activity's units. The links, groups and budgets that they need are collected as a side effect."""
        if not (rate_modes := self.preemptive.rate_modes[node]):
            return [activity]
        count = max(rate_mode.periods for rate_mode in rate_modes)
        ids = [activity.id, *(self.preemptive.added_ids.new(activity.id) for _ in range(1, count))]
        if self.preemptive.may_change[node]:
            modes = list(self._changing_modes(node, activity, ids))
        else:
            lengths = activity.durations()
            modes = [
                [Mode(1, mode.demand) if unit < length else Mode(0) for mode, length in zip(activity.modes, lengths)]
                for unit in range(len(ids))
            ]
            if len(activity.modes) > 1:
                self._groups.append(ids)
        chain = [activity._replace(id=name, modes=tuple(own), work=None) for name, own in zip(ids, modes)]
        for before, after in pairwise(chain):
            lag = _mode_change_lags(before, after) if self.preemptive.may_change[node] else 0
            self._links.append(Link(before.id, after.id, "FS", lag))
            if activity.id in self._finish_is_linked and not all(mode.duration for mode in after.modes):
                # A unit that is not worked stays at the true finish, or a link could be met by its drifting.
                free = -self.preemptive.horizon
                pinned = tuple(tuple(free if mode.duration else 0 for _ in before.modes) for mode in after.modes)
                self._links.append(Link(after.id, before.id, "SF", pinned))
        return chain

    def _changing_modes(self, node: int, activity: Activity, ids: list[str]) -> Iterator[list[Mode]]:
        """The modes of each unit of an activity that may change mode. Added budgets express the rules.

        Each unit spends from `shortfall` the work by which it falls short of the fastest rate. That budget is what all
        units at the fastest rate would do beyond the work content, so keeping it means that the work gets done.
        """
        rate_modes, work = self.preemptive.rate_modes[node], self.preemptive.contents[node]
        fastest, fewest = (
            max(rate_mode.rate for rate_mode in rate_modes),
            min(rate_mode.periods for rate_mode in rate_modes),
        )
        shortfall = self._budget(activity, len(ids) * fastest - work)
        # Each of these lets a unit be skipped or the next one worked, but not both.
        order_budgets = {unit: self._budget(activity, 1) for unit in range(fewest, len(ids) - 1)}
        # Under a link to the finish, these keep a unit from being worked once those before it have done the work.
        rooms = {
            unit: unit * fastest - work + 1 for unit in range(fewest, len(ids)) if ids[0] in self._finish_is_linked
        }
        need_budgets = {unit: self._budget(activity, unit * fastest) for unit in rooms}
        for unit in range(len(ids)):
            worked = {order_budgets[unit - 1]: 1} if unit - 1 in order_budgets else {}
            if unit in need_budgets:
                worked[need_budgets[unit]] = rooms[unit]
            modes = []
            for mode in activity.modes:
                rate = min(fastest, mode.rate or 0)
                done = {budget: rate for later, budget in need_budgets.items() if later > unit}
                modes.append(Mode(1, {**mode.demand, **worked, **done, shortfall: fastest - rate}))
            if unit >= fewest:
                skipped = {shortfall: fastest}
                if unit in order_budgets:
                    skipped[order_budgets[unit]] = 1
                modes.append(Mode(0, skipped))
            yield modes

    def _budget(self, activity: Activity, capacity: int) -> str:
        """Add a nonrenewable resource, and return its id."""
        budget_id = self.preemptive.added_ids.new(activity.id)
        self._resources.append(Resource(budget_id, capacity, "nonrenewable", "a work content"))
        return budget_id

    def to_pieces(self, solution: Solution) -> Solution:
        """A solution of the preemptive problem, from one of the units."""
        placed = iter(self.problem.pieces(solution))
        pieces: list[Piece] = []
        for (name, chain), work in zip(self.chains.items(), self.preemptive.contents):
            own = [next(placed) for _ in chain]
            pieces += joined_pieces(name, ((p.start, p.mode - 1) for p in own if p.finish > p.start)) if work else own
        return in_pieces(pieces)

    def from_pieces(self, solution: Solution) -> Solution:
        """A solution of the units, from one of the preemptive problem. Spare units sit unworked at the finish."""
        pieces = pieces_by_activity(self.preemptive.unbroken.pieces(solution))
        starts, modes = [], []
        for node, (name, chain) in enumerate(self.chains.items()):
            own = pieces[name]
            if not self.preemptive.contents[node]:
                placed = [(own[0].start, own[0].mode - 1)]
            else:
                placed = [(time, piece.mode - 1) for piece in own for time in range(piece.start, piece.finish)]
                unworked = len(chain[-1].modes) - 1 if self.preemptive.may_change[node] else own[-1].mode - 1
                placed += [(own[-1].finish, unworked)] * len(chain)
            for start, mode in placed[: len(chain)]:
                starts.append(start)
                modes.append(mode)
        return Solution(solution.makespan, starts, modes)


def _mode_change_lags(before: Activity, after: Activity) -> tuple[tuple[int, ...], ...]:
    """The lag for each pair of modes of two successive units: 1 if both are worked and the modes differ, else 0."""
    return tuple(
        tuple(int(row != column and one.duration == other.duration == 1) for column, other in enumerate(after.modes))
        for row, one in enumerate(before.modes)
    )


def as_units(instance: Instance, *, mode_change: bool) -> Instance:
    unbroken = without_oversized(compile_problem(instance))
    return Units(PreemptiveProblem(unbroken, mode_change, AddedIds(instance))).instance
