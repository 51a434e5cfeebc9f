"""Integer variables, the trail of their bounds, and propagation.

A variable x has two views: an even number for x and the next odd number for -x, so that every bound is a
lower bound. A literal (view, value) says "view >= value". A nogood is a list of literals, at most one a
view, that cannot all hold.

The hot loops of this package write three things out in place of calling a function. If x has view 6:

    view ^ 1                    The opposite view: 6 gives 7, and 7 gives 6. So the upper bound of x is -low[7].
    (view ^ 1, 1 - value)       `negation`: x >= 3 is (6, 3), and x <= 2 is -x >= -2, which is (7, -2).
    low[view ^ 1] + value > 0   The literal is false, because its value is above the upper bound.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from ..search_tools.effort import OutOfTimeError, never

Literal = tuple[int, int]
Nogood = list[Literal]
# Why a bound holds. It is one of three things:
# - A list of literals that imply it. A literal on the opposite view is skipped, so a nogood can serve unchanged.
# - A tuple (source view, gap, further literal or None), if it comes from a gap or a sum.
# - None, for a decision.
Reason = Any
# A change of a bound: (view, bound before, bound after, reason, position of the view's previous event, decision level).
# It is a plain tuple because the hot loops make very many.
Event = tuple[int, int, int, Reason, int, int]


class Propagator(Protocol):
    def propagate(self, store: "Store") -> Nogood | None:
        """Tighten bounds through `store.tighten`. Return literals that hold but cannot, if there are any."""


def negation(literal: Literal) -> Literal:
    """The literal that holds exactly when this one does not."""
    return literal[0] ^ 1, 1 - literal[1]


def at_most(view: int, value: int) -> Literal:
    """The literal "view <= value"."""
    return view ^ 1, -value


class Store:
    """The state of the solver: bounds, constraints, and the trail by which changes are explained and undone.

    The root is decision level 0, where no decision has been made. What holds there holds for good.

    Attributes:
        low, root_low: For each view, its lower bound at present, and at the root.
        trail: An `Event` for each change of a bound, in order.
        last_event: For each view, the trail position of its latest event, or -1.
        level_starts: For each decision, the length that the trail had before it.
        head: The trail position of the first event that is not yet propagated.
        refuted: Whether it is proved that there is no solution.
        nogoods: The permanent nogoods. `Search` holds the learned ones.
        watches: `watches[view][value]` lists the nogoods that watch that literal.
        gaps: For each view, the (target, gap, reason) of each rule "view + gap <= target".
        sums: For each view, the (other, gap, target) of each rule "view + other + gap <= target".
        wakes: For each view, the propagators to run when it changes. Bit i stands for `propagators[i]`.
        awake: The propagators that are waiting to run, in the same bits.
    """

    def __init__(self, out_of_time: Callable[[], bool] = never) -> None:
        self.out_of_time = out_of_time
        self.low: list[int] = []
        self.root_low: list[int] = []
        self.last_event: list[int] = []
        self.trail: list[Event] = []
        self.level_starts: list[int] = []
        self.head = 0
        self.refuted = False
        self.nogoods: list[Nogood] = []
        self.watches: list[defaultdict[int, list[Nogood]]] = []
        self.gaps: list[list[tuple[int, int, Reason]]] = []
        self.sums: list[list[tuple[int, int, int]]] = []
        self.wakes: list[int] = []
        self.propagators: list[Propagator] = []
        self.awake = 0
        self._constants: dict[int, int] = {}

    def variable(self, low: int, high: int) -> int:
        """Add a variable with these bounds, and return its even view."""
        self.refuted |= low > high
        for bound in (low, -high):
            self.low.append(bound)
            self.root_low.append(bound)
            self.last_event.append(-1)
            self.watches.append(defaultdict(list))
            self.gaps.append([])
            self.sums.append([])
            self.wakes.append(0)
        return len(self.low) - 2

    def constant(self, value: int) -> int:
        """The view of a variable that is fixed at this value."""
        if value not in self._constants:
            self._constants[value] = self.variable(value, value)
        return self._constants[value]

    def high(self, view: int) -> int:
        return -self.low[view ^ 1]

    def holds(self, literal: Literal) -> bool:
        return self.low[literal[0]] >= literal[1]

    def require(self, literal: Literal) -> None:
        """Make a literal hold for good."""
        self.backtrack(0)
        if self.holds(negation(literal)):
            self.refuted = True
        elif not self.holds(literal):
            self.tighten(*literal, [])

    def forbid(self, literals: Iterable[Literal]) -> None:
        """Add a nogood for good."""
        self.backtrack(0)
        strongest: dict[int, int] = {}
        for view, value in literals:
            if self.low[view ^ 1] + value > 0:
                return  # One literal can never hold, so there is nothing to forbid.
            if value > strongest.get(view, self.low[view]):
                strongest[view] = value
        nogood = list(strongest.items())
        if len(nogood) > 1:
            self.nogoods.append(nogood)
            self.watch(nogood)
        elif nogood:
            self.require(negation(nogood[0]))
        else:
            self.refuted = True

    def watch(self, nogood: Nogood) -> None:
        """Watch the first two literals of a nogood."""
        for view, value in nogood[:2]:
            self.watches[view][value].append(nogood)

    def add_gap(self, source: int, gap: int, target: int) -> None:
        """source + gap <= target."""
        for before, after in ((source, target), (target ^ 1, source ^ 1)):
            self.gaps[before].append((after, gap, (before, gap, None)))
            self.require((after, self.root_low[before] + gap))

    def add_sum(self, first: int, second: int, gap: int, target: int) -> None:
        """first + second + gap <= target."""
        # As first + second + (-target) + gap <= 0, any two of the terms bound the third.
        terms = (first, second, target ^ 1)
        for one, other, rest in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            self.sums[terms[one]].append((terms[other], gap, terms[rest] ^ 1))
            self.sums[terms[other]].append((terms[one], gap, terms[rest] ^ 1))
            self.require((terms[rest] ^ 1, self.root_low[terms[one]] + self.root_low[terms[other]] + gap))

    def add_propagator(self, propagator: Propagator, views: Iterable[int]) -> None:
        """Run the propagator whenever the lower bound of one of these views rises.

        Propagators run in the order added, and only when nogoods, gaps and sums have nothing more to infer.
        """
        bit = 1 << len(self.propagators)
        self.propagators.append(propagator)
        self.awake |= bit
        for view in views:
            self.wakes[view] |= bit

    def tighten(self, view: int, value: int, reason: Reason) -> None:
        """Raise a bound to a value that is new and within the domain."""
        level = len(self.level_starts)
        self.trail.append((view, self.low[view], value, reason, self.last_event[view], level))
        self.last_event[view] = len(self.trail) - 1
        self.low[view] = value
        if not level:
            self.root_low[view] = value

    def infer(self, view: int, value: int, reason: Nogood) -> Nogood | None:
        """Raise a bound to a new value, or return the conflict if that empties the domain."""
        if self.low[view ^ 1] + value > 0:
            return [*reason, (view ^ 1, 1 - value)]
        self.tighten(view, value, reason)
        return None

    def decide(self, literal: Literal) -> None:
        """Open a new decision level, on which the literal holds."""
        self.level_starts.append(len(self.trail))
        if not self.holds(literal):
            self.tighten(*literal, None)

    def backtrack(self, level: int) -> None:
        """Undo everything above this decision level."""
        if level >= len(self.level_starts):
            return
        keep = self.level_starts[level]
        low, last_event = self.low, self.last_event
        for view, before, _, _, previous, _ in reversed(self.trail[keep:]):
            low[view] = before
            last_event[view] = previous
        del self.trail[keep:], self.level_starts[level:]
        self.head = keep
        self.awake = 0

    def propagate(self) -> Nogood | None:
        """Apply every constraint until no bound changes (a fixed point). Return a conflict if one is found."""
        rounds = 0
        while (conflict := self._propagate_events()) is None and self.awake:
            bit = self.awake & -self.awake  # The lowest bit that is set: 0b10100 gives 0b00100.
            self.awake ^= bit
            if (conflict := self.propagators[bit.bit_length() - 1].propagate(self)) is not None:
                break
            rounds += 1
            if not rounds & 15 and self.out_of_time():  # Read the clock every 16 rounds.
                raise OutOfTimeError
        if not self.level_starts:
            self.refuted |= conflict is not None
            self.root_low[:] = self.low
        return conflict

    def _propagate_events(self) -> Nogood | None:
        """Apply nogoods, gaps and sums to each new event on the trail, and wake the propagators.

        Invariant: the events before `head` have been dealt with. `tighten` is inlined for speed.
        """
        low, trail, last_event, watches = self.low, self.trail, self.last_event, self.watches
        gaps, sums, wakes, level = self.gaps, self.sums, self.wakes, len(self.level_starts)
        head, awake = self.head, self.awake
        while head < len(trail):
            view, before, after, _, _, _ = trail[head]
            head += 1
            if not head & 4095 and self.out_of_time():  # Read the clock every 4,096 events.
                raise OutOfTimeError
            if watched := watches[view]:
                # Go through the values that have come to hold, or through the watched ones if they are fewer.
                values: Sequence[int] = range(before + 1, after + 1)
                if after - before > len(watched):
                    values = [value for value in watched if before < value <= after]
                for value in values:
                    if value in watched and (conflict := self._visit(view, value, watched.pop(value))):
                        return conflict
            if low[view] != after:
                continue  # A later event has raised this bound further, and will do the rest.
            awake |= wakes[view]
            for target, gap, reason in gaps[view]:
                value = after + gap
                if value > low[target]:
                    if low[target ^ 1] + value > 0:
                        return [(view, 1 - low[target ^ 1] - gap), (target ^ 1, low[target ^ 1])]
                    trail.append((target, low[target], value, reason, last_event[target], level))
                    last_event[target] = len(trail) - 1
                    low[target] = value
            for other, gap, target in sums[view]:
                value = after + low[other] + gap
                if value > low[target]:
                    further = other, low[other]
                    if low[target ^ 1] + value > 0:
                        return [(view, after), further, (target ^ 1, 1 - value)]
                    reason = view, value - after, further
                    trail.append((target, low[target], value, reason, last_event[target], level))
                    last_event[target] = len(trail) - 1
                    low[target] = value
        self.head, self.awake = head, awake
        return None

    def _visit(self, view: int, value: int, nogoods: list[Nogood]) -> Nogood | None:
        """Unit propagation with two watched literals, for the nogoods that watch a literal that has come to hold.

        Invariant: a nogood watches its first two literals, which hold only if all the rest do. Each nogood moves its
        watch to a literal that does not hold. If it has none, its other watched literal is made false, or, if that
        holds too, the nogood is returned as a conflict.
        """
        low, watches = self.low, self.watches
        staying = []
        remaining = iter(nogoods)
        conflict = None
        for nogood in remaining:
            other = nogood[0]
            if other[0] == view:
                nogood[0], nogood[1] = nogood[1], other
                other = nogood[0]
            if low[other[0] ^ 1] + other[1] > 0:
                staying.append(nogood)
                continue
            for index in range(2, len(nogood)):
                literal = nogood[index]
                if low[literal[0]] < literal[1]:
                    nogood[index] = nogood[1]
                    nogood[1] = literal
                    watches[literal[0]][literal[1]].append(nogood)
                    break
            else:
                staying.append(nogood)
                if low[other[0]] >= other[1]:
                    staying.extend(remaining)
                    conflict = nogood
                    break
                self.tighten(other[0] ^ 1, 1 - other[1], nogood)
        if staying:
            watches[view][value] = staying
        return conflict
