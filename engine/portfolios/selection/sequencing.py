"""A search over sequences of whole projects: where many are selected, their order matters most."""

from collections.abc import Callable, Sequence
from operator import add, le
from random import Random
from typing import NamedTuple

from .grid import Entry, Grid, latest_starts, order_of
from .profits import Profits

_SHORTLIST = 6


class _Place(NamedTuple):
    """A project after those before it: its own starts, and the totals with it."""

    entry: Entry | None
    starts: Sequence[int]
    usage: int
    spent: tuple[int, ...]
    profit: int
    end: int


class Sequencing:
    """`alone` gives each plan's best entry on its own, with its finish."""

    def __init__(
        self, grid: Grid, profits: Profits, alone: Callable[[], Sequence[tuple[Entry, int]]], random: Random
    ) -> None:
        self.grid, self.profits, self.alone, self.random = grid, profits, alone, random
        self.limits = grid.pool.parts[0].budget_limits
        self.places = [_Place(None, (), grid.idle[0], (0,) * len(self.limits), 0, 0)]
        self._orders: dict[tuple[int, tuple[int, ...]], tuple[Entry, list[int], list[int]]] = {}

    def entries(self) -> list[Entry]:
        return [place.entry._replace(keys=place.starts) for place in self.places if place.entry]

    def _after(self, places: Sequence[_Place], entry: Entry) -> _Place | None:
        """None if it does not fit or does not pay. It looks for gaps no further back than the last but one project."""
        plan, before = entry.plan, places[-1]
        if plan[:2] not in self._orders or self._orders[plan[:2]][0] is not entry:
            self._orders[plan[:2]] = entry, order_of(entry), latest_starts(plan)
        _, order, latest = self._orders[plan[:2]]
        spent = tuple(map(add, before.spent, plan.costs))
        floor = min(places[-2].starts, default=0) if len(places) > 2 else 0
        if len(places) > self.grid.pool.max_selected or not all(map(le, spent, self.limits)):
            return None
        if added := self.grid.append(before.usage, plan, order, latest, floor):
            finish = plan.decoder.makespan(added[1])
            if earned := self.profits.at[plan.project][finish]:
                return _Place(entry, added[1], added[0], spent, before.profit + earned, max(before.end, finish))
        return None

    def _shortlist(self, places: Sequence[_Place], count: int) -> list[Entry]:
        """Those not yet taken that would earn most for their length, were they to begin where the others end."""
        taken = {place.entry.plan.project for place in places if place.entry}
        end, last = places[-1].end, self.grid.horizon + 1
        rates = [
            (self.profits.at[entry.plan.project][min(last, end + length * 9 // 10)] / (length + 1), entry)
            for entry, length in self.alone()
            if entry.plan.project not in taken
        ]
        return [entry for _, entry in sorted(rates, key=lambda pair: -pair[0])[:count]]

    def _fill(self, places: list[_Place], choices: int, stop: Callable[[], bool] = lambda: False) -> None:
        while not stop():
            last = places[-1]
            tried = [place for entry in self._shortlist(places, choices) if (place := self._after(places, entry))]
            if not tried:
                return
            places.append(max(tried, key=lambda place: (place.profit - last.profit) / (place.end - last.end + 4)))

    def build(self, stop: Callable[[], bool]) -> None:
        self._fill(self.places, _SHORTLIST, stop)

    def step(self) -> bool:
        """Change the sequence at one place, and keep the change if it earns no less. True if it earns more."""
        random, current = self.random, self.places
        position = 1 + int((len(current) - 1) * random.random() ** 1.5)
        places, rest = current[:position], [place.entry for place in current[position:] if place.entry]
        chance = random.random()
        if chance < 0.4 and rest[1:]:
            other = random.randint(1, min(len(rest) - 1, 4))
            rest.insert(*((0, rest.pop(other)) if chance < 0.25 else (other, rest.pop(0))))
        elif shortlist := self._shortlist(places, random.choice([6, 20, 60])):
            newcomer = random.choice(shortlist)
            if chance > 0.85 and rest:
                newcomer = random.choice([e for e, _ in self.alone() if e.plan.project == rest[0].plan.project])
            rest = [
                newcomer,
                *(entry for entry in rest[random.random() < 0.3 :] if entry.plan.project != newcomer.plan.project),
            ]
        for entry in rest:
            if place := self._after(places, entry):
                places.append(place)
                # Behind in profit and in time alike, well past the change, it will hardly catch up.
                rival = current[min(len(places), len(current)) - 1]
                if len(places) > position + 2 and place.profit < rival.profit and place.end >= rival.end:
                    return False
        self._fill(places, 2)
        if places[-1].profit >= current[-1].profit:
            self.places = places
        return places[-1].profit > current[-1].profit
