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
from .problem import PreemptiveProblem, in_pieces, joined_pieces

# No id can clash with these, since the model refuses half of a surrogate pair.
_MARK = "\ud800"


class Units:
    """A preemptable activity becomes a chain of units, as many as its slowest mode needs.

    If it may change mode, the later units have one more mode, in which they are not worked. A lag of 1 between
    different modes is the idle period of equation 6, and a budget of its own makes the units cover the work.
    Otherwise the chain is a mode group, in which a unit that the mode does not need has no duration.
    """

    def __init__(self, works: PreemptiveProblem) -> None:
        self.works = works
        given = works.instance
        self._resources = list(given.resources)
        self._links: list[Link] = []
        self._groups = [list(group) for group in given.mode_groups]
        self._ends_matter = {link.target for link in given.links if link.type[1] == "F"}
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
        if not (paces := self.works.paces[node]):
            return [activity]
        ids = [activity.id, *(f"{activity.id}{_MARK}{n}" for n in range(1, max(pace.periods for pace in paces)))]
        if self.works.may_change[node]:
            modes = list(self._changing_modes(node, activity, ids))
        else:
            lengths = activity.durations()
            modes = [
                [Mode(1, mode.demand) if unit < length else Mode(0) for mode, length in zip(activity.modes, lengths)]
                for unit in range(len(ids))
            ]
            self._groups += [ids] * (len(activity.modes) > 1)
        chain = [activity._replace(id=name, modes=tuple(own), work=None) for name, own in zip(ids, modes)]
        for before, after in pairwise(chain):
            pairs = [[(a, b, one, other) for b, other in enumerate(after.modes)] for a, one in enumerate(before.modes)]
            idle = tuple(
                tuple(int(a != b and one.duration == other.duration == 1) for a, b, one, other in row) for row in pairs
            )
            self._links.append(Link(before.id, after.id, "FS", idle if self.works.may_change[node] else 0))
            if activity.id in self._ends_matter and not all(mode.duration for mode in after.modes):
                # A unit that is not worked stays at the true finish, or a link could be met by its drifting.
                free = -self.works.horizon
                pinned = tuple(tuple(free if mode.duration else 0 for _ in before.modes) for mode in after.modes)
                self._links.append(Link(after.id, before.id, "SF", pinned))
        return chain

    def _changing_modes(self, node: int, activity: Activity, ids: list[str]) -> Iterator[list[Mode]]:
        paces, work = self.works.paces[node], self.works.contents[node]
        fastest, fewest = max(pace.rate for pace in paces), min(pace.periods for pace in paces)
        shortfall = self._budget(ids[0], "work", len(ids) * fastest - work)
        # Each of these lets a unit be skipped or the next one worked, but not both.
        orders = {unit: self._budget(ids[unit], "order", 1) for unit in range(fewest, len(ids) - 1)}
        # Under a link to the finish, these keep a unit from being worked once those before it have done the work.
        rooms = {unit: unit * fastest - work + 1 for unit in range(fewest, len(ids)) if ids[0] in self._ends_matter}
        needs = {unit: self._budget(ids[unit], "need", unit * fastest) for unit in rooms}
        for unit in range(len(ids)):
            worked = {orders[unit - 1]: 1} if unit - 1 in orders else {}
            worked |= {needs[unit]: rooms[unit]} if unit in needs else {}
            modes = []
            for mode in activity.modes:
                rate = min(fastest, mode.rate or 0)
                done = {budget: rate for later, budget in needs.items() if later > unit}
                modes.append(Mode(1, {**mode.demand, **worked, **done, shortfall: fastest - rate}))
            skipped = {shortfall: fastest, **({orders[unit]: 1} if unit in orders else {})}
            yield modes + [Mode(0, skipped)] * (unit >= fewest)

    def _budget(self, unit: str, purpose: str, capacity: int) -> str:
        self._resources.append(Resource(f"{unit}{_MARK}{purpose}", capacity, "nonrenewable", "a work content"))
        return self._resources[-1].id

    def to_pieces(self, solution: Solution) -> Solution:
        placed = iter(self.problem.pieces(solution))
        pieces: list[Piece] = []
        for (name, chain), work in zip(self.chains.items(), self.works.contents):
            own = [next(placed) for _ in chain]
            pieces += joined_pieces(name, ((p.start, p.mode - 1) for p in own if p.finish > p.start)) if work else own
        return in_pieces(pieces)

    def from_pieces(self, solution: Solution) -> Solution:
        pieces = pieces_by_activity(self.works.unbroken.pieces(solution))
        starts, modes = [], []
        for node, (name, chain) in enumerate(self.chains.items()):
            own = pieces[name]
            if not self.works.contents[node]:
                placed = [(own[0].start, own[0].mode - 1)]
            else:
                placed = [(time, piece.mode - 1) for piece in own for time in range(piece.start, piece.finish)]
                unworked = len(chain[-1].modes) - 1 if self.works.may_change[node] else own[-1].mode - 1
                placed += [(own[-1].finish, unworked)] * len(chain)
            for start, mode in placed[: len(chain)]:
                starts.append(start)
                modes.append(mode)
        return Solution(solution.makespan, starts, modes)


def as_units(instance: Instance, *, mode_change: bool) -> Instance:
    return Units(PreemptiveProblem(without_oversized(compile_problem(instance)), mode_change)).instance
