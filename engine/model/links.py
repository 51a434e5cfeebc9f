"""Links between activities."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, overload

LinkType = Literal["FS", "SS", "FF", "SF"]
LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")
Lag = int | tuple[tuple[int, ...], ...]


class Link(NamedTuple):
    """A precedence relation: a minimum time from one end of `source` to one end of `target`.

    Building one checks nothing. The `Instance` that it is put in raises ModelError for any value that is wrong.

    Attributes:
        source: The id of the predecessor.
        target: The id of the successor.
        type: "FS", "SS", "FF" or "SF". The first letter is the source's end and the second the target's, with S for
            start and F for finish.
        lag: The minimum time in periods. A negative lag allows an overlap. If it depends on the modes, it is a matrix
            with a row for each mode of the source and a column for each mode of the target.

    A maximum lag is a link the other way with a negative lag. `Link("b", "a", "SS", -5)` says that b starts at most
    5 periods after a starts.
    """

    source: str
    target: str
    type: LinkType = "FS"
    lag: Lag = 0

    def lag_between(self, source_mode: int, target_mode: int) -> int:
        """The lag for two modes, counted from 0."""
        return self.lag if isinstance(self.lag, int) else self.lag[source_mode][target_mode]

    def start_gap(self, source_mode: int, source_duration: int, target_mode: int, target_duration: int) -> int:
        """The minimum time from the source's start to the target's start, for these modes and durations."""
        gap = self.lag_between(source_mode, target_mode)
        if self.type[0] == "F":
            gap += source_duration
        return gap - target_duration if self.type[1] == "F" else gap

    @property
    def only_waits(self) -> bool:
        """Whether the target follows the source's finish by a fixed time, as in the classic problem."""
        return self.type == "FS" and isinstance(self.lag, int) and self.lag >= 0

    @property
    def least_lag(self) -> int:
        """The smallest lag over all pairs of modes."""
        return self.lag if isinstance(self.lag, int) else min(map(min, self.lag))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Links(Sequence[Link]):
    """Links kept as columns, because a dense network has too many to make an object of each on reading.

    Their order carries no meaning, so equality ignores it.
    """

    sources: tuple[str, ...] = ()
    targets: tuple[str, ...] = ()
    types: tuple[LinkType, ...] = ()
    lags: tuple[Lag, ...] = ()

    @classmethod
    def of(cls, links: Iterable[Link]) -> "Links":
        return links if isinstance(links, Links) else cls(*zip(*links))

    @classmethod
    def finish_to_start(cls, sources: Sequence[str], targets: Sequence[str]) -> "Links":
        kind: LinkType = "FS"
        return cls(tuple(sources), tuple(targets), (kind,) * len(sources), (0,) * len(sources))

    def __len__(self) -> int:
        return len(self.sources)

    def __iter__(self) -> Iterator[Link]:
        return map(Link, self.sources, self.targets, self.types, self.lags)

    @overload
    def __getitem__(self, index: int) -> Link: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Link]: ...
    def __getitem__(self, index: int | slice) -> Link | Sequence[Link]:
        if isinstance(index, slice):
            return tuple(self)[index]
        return Link(self.sources[index], self.targets[index], self.types[index], self.lags[index])

    def _columns(self) -> tuple[tuple[object, ...], ...]:
        return self.sources, self.targets, self.types, self.lags

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Links):
            return NotImplemented
        return self._columns() == other._columns() or Counter(self) == Counter(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return repr(tuple(self))
