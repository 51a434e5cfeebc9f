"""A capacity with a level for each of very many periods, of which only the changes are stored."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, repeat
from operator import eq, itemgetter
from typing import Any


class Levels(tuple[int, ...]):
    """Behaves as a tuple with a level for each period, so that callers need not tell the two apart.

    The underlying tuple is empty. `steps` holds each time point at which a new level begins, from 0 on, with that
    level. The last step is the last item: `Levels([(0, 6), (3, 2)]) == (6, 6, 6, 2)`.
    """

    steps: tuple[tuple[int, int], ...]

    def __new__(cls, steps: Sequence[tuple[int, int]]) -> "Levels":
        levels = super().__new__(cls)
        levels.steps = tuple(steps)
        return levels

    def __reduce__(self) -> tuple[Any, ...]:
        return Levels, (self.steps,)

    def __len__(self) -> int:
        return self.steps[-1][0] + 1

    def __iter__(self) -> Iterator[int]:
        stretches = pairwise([*self.steps, (len(self), 0)])
        return chain.from_iterable(repeat(level, until - since) for (since, level), (until, _) in stretches)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(map(self.__getitem__, range(len(self))[index]))
        time = range(len(self))[index]  # This resolves a negative index, and raises IndexError as a tuple would.
        _, level = self.steps[bisect_right(self.steps, time, key=itemgetter(0)) - 1]
        return level

    def __contains__(self, value: object) -> bool:
        return any(level == value for _, level in self.steps)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Levels):
            return self.steps == other.steps
        return isinstance(other, tuple) and len(self) == len(other) and all(map(eq, self, other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return f"Levels({self.steps})"

    def __radd__(self, other: tuple[int, ...]) -> tuple[int, ...]:
        return other + tuple(self)


def _on_the_whole_tuple(name: str) -> Any:
    return lambda levels, *arguments: getattr(tuple(levels), name)(*arguments)


# As inherited, these methods would see the empty underlying tuple, so they are replaced by ones that write all the
# levels out first. That is slow, but the engine calls none of them.
for _name in "__hash__ __add__ __mul__ __rmul__ __lt__ __le__ __gt__ __ge__ count index".split():
    setattr(Levels, _name, _on_the_whole_tuple(_name))
