"""A search over sequences of whole projects: where many are selected, their order matters most."""

from collections.abc import Callable, Sequence
from operator import add, le
from random import Random
from typing import NamedTuple

from .grid import Entry, Grid, latest_starts, order_of
from .profits import Profits

# The tuning numbers, all by judgement. Longer shortlists choose better, and cost one placing for each project on them.
_SHORTLIST = 6  # for the first sequence
_REFILL_SHORTLIST = 2  # for the end of a changed sequence
_NEWCOMER_SHORTLISTS = (6, 20, 60)  # one length is drawn, and then one project
_ADDED_TENTHS = 9  # of its own length, by which a project is expected to lengthen the sequence
_LENGTH_OFFSET = 4  # periods; keeps profit per added period from favouring small projects that add none
_POSITION_BIAS = 1.5  # above 1, changes fall more often near the front
_MOST_POSITIONS_MOVED = 4
_GRACE_POSITIONS = 2  # after a change, before a sequence that is behind is given up

# One draw from 0 to 1 picks the change. Between the last two bounds, a project comes in from the shortlist.
_PULL_FORWARD_BELOW = 0.25
_REORDER_BELOW = 0.4
_CHANGE_MODES_ABOVE = 0.85
_REPLACE_CHANCE = 0.3  # the newcomer replaces the project at its position, and does not only go before it


class _Prefix(NamedTuple):
    """A sequence up to one project: that project's `entry` and `starts`, and the totals of the sequence so far."""

    entry: Entry | None
    starts: Sequence[int]
    usage: int
    spent: tuple[int, ...]
    profit: int
    end: int


class Sequencing:
    """Local search on a sequence. `prefixes[k]` is the state after k projects, so a change reuses all before it.

    `alone` gives each mode assignment's best entry on its own, with its finish.
    """

    def __init__(
        self, grid: Grid, profits: Profits, alone: Callable[[], Sequence[tuple[Entry, int]]], random: Random
    ) -> None:
        self.grid, self.profits, self.alone, self.random = grid, profits, alone, random
        self.limits = grid.pool.parts[0].budget_limits
        self.prefixes = [_Prefix(None, (), grid.idle, (0,) * len(self.limits), 0, 0)]
        self._orders: dict[tuple[int, tuple[int, ...]], tuple[Entry, list[int], list[int]]] = {}

    def entries(self) -> list[Entry]:
        return [prefix.entry._replace(keys=prefix.starts) for prefix in self.prefixes if prefix.entry]

    def _extend(self, prefixes: Sequence[_Prefix], entry: Entry) -> _Prefix | None:
        """Add a project at the end. None if it does not fit or does not pay.

        It starts no earlier than the last but one project does.
        """
        assignment, before = entry.assignment, prefixes[-1]
        cached_entry, order, latest = self._orders.get(assignment.key, (None, [], []))
        if cached_entry is not entry:
            order, latest = order_of(entry), latest_starts(assignment)
            self._orders[assignment.key] = entry, order, latest
        spent = tuple(map(add, before.spent, assignment.costs))
        floor = min(prefixes[-2].starts, default=0) if len(prefixes) > 2 else 0
        if len(prefixes) > self.grid.pool.max_selected or not all(map(le, spent, self.limits)):
            return None
        if added := self.grid.append(before.usage, assignment, order, latest, floor):
            usage, starts = added
            finish = assignment.decoder.makespan(starts)
            if earned := self.profits.at[assignment.project][finish]:
                return _Prefix(entry, starts, usage, spent, before.profit + earned, max(before.end, finish))
        return None

    def _shortlist(self, prefixes: Sequence[_Prefix], count: int) -> list[Entry]:
        """The projects not yet taken that would earn most for their length if they came next."""
        taken = {prefix.entry.assignment.project for prefix in prefixes if prefix.entry}
        end, last = prefixes[-1].end, self.grid.horizon + 1
        rates = [
            (
                self.profits.at[entry.assignment.project][min(last, end + length * _ADDED_TENTHS // 10)] / (length + 1),
                entry,
            )
            for entry, length in self.alone()
            if entry.assignment.project not in taken
        ]
        return [entry for _, entry in sorted(rates, key=lambda pair: -pair[0])[:count]]

    def _fill(self, prefixes: list[_Prefix], choices: int, stop: Callable[[], bool] = lambda: False) -> None:
        """Extend the sequence greedily, each time by the project with the most profit per added period."""
        while not stop():
            last = prefixes[-1]
            tried = [
                prefix for entry in self._shortlist(prefixes, choices) if (prefix := self._extend(prefixes, entry))
            ]
            if not tried:
                return
            prefixes.append(
                max(tried, key=lambda prefix: (prefix.profit - last.profit) / (prefix.end - last.end + _LENGTH_OFFSET))
            )

    def build(self, stop: Callable[[], bool]) -> None:
        self._fill(self.prefixes, _SHORTLIST, stop)

    def step(self) -> bool:
        """Change the sequence at one position, and keep the change if it earns no less. True if it earns more."""
        current = self.prefixes
        position = 1 + int((len(current) - 1) * self.random.random() ** _POSITION_BIAS)
        prefixes = current[:position]
        rest = self._changed(prefixes, [prefix.entry for prefix in current[position:] if prefix.entry])
        for entry in rest:
            if prefix := self._extend(prefixes, entry):
                prefixes.append(prefix)
                # A sequence that is behind in both profit and time, well past the change, is unlikely to catch up.
                rival = current[min(len(prefixes), len(current)) - 1]
                if (
                    len(prefixes) > position + _GRACE_POSITIONS
                    and prefix.profit < rival.profit
                    and prefix.end >= rival.end
                ):
                    return False
        self._fill(prefixes, _REFILL_SHORTLIST)
        if prefixes[-1].profit >= current[-1].profit:
            self.prefixes = prefixes
        return prefixes[-1].profit > current[-1].profit

    def _changed(self, prefixes: Sequence[_Prefix], rest: list[Entry]) -> list[Entry]:
        """The projects after `prefixes`, with a random change at their front."""
        random = self.random
        chance = random.random()
        if chance < _REORDER_BELOW and len(rest) > 1:
            other = random.randint(1, min(len(rest) - 1, _MOST_POSITIONS_MOVED))
            if chance < _PULL_FORWARD_BELOW:
                rest.insert(0, rest.pop(other))
            else:
                rest.insert(other, rest.pop(0))
            return rest
        shortlist = self._shortlist(prefixes, random.choice(_NEWCOMER_SHORTLISTS))
        if not shortlist:
            return rest
        newcomer = random.choice(shortlist)
        if chance > _CHANGE_MODES_ABOVE and rest:
            project = rest[0].assignment.project
            newcomer = random.choice([entry for entry, _ in self.alone() if entry.assignment.project == project])
        if random.random() < _REPLACE_CHANCE:
            rest = rest[1:]
        return [newcomer, *(entry for entry in rest if entry.assignment.project != newcomer.assignment.project)]
