"""Published bounds on the makespans of benchmark files."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple


class Known(NamedTuple):
    file: str
    lower: int | None = None
    upper: int | None = None
    infeasible: bool = False

    def gap(self, makespan: int | None) -> float | None:
        """Per cent above the best known makespan."""
        return None if makespan is None or not self.upper else round(100 * (makespan / self.upper - 1), 4)

    def contradicted_by(self, status: str, makespan: int | None, lower_bound: int | None) -> bool:
        if makespan is not None and (self.infeasible or makespan < (self.lower or 0)):
            return True
        return self.upper is not None and (status == "infeasible" or (lower_bound or 0) > self.upper)


def _backwards(path: str) -> list[str]:
    return path.replace("\\", "/").lower().removesuffix(".gz").split("/")[::-1]


class KnownBounds:
    def __init__(self, entries: Iterable[Known]) -> None:
        self.entries = list(entries)
        self._by_name: dict[str, list[Known]] = defaultdict(list)
        for entry in self.entries:
            self._by_name[_backwards(entry.file)[0]].append(entry)

    def find(self, path: str) -> Known | None:
        """The one entry whose path agrees furthest from the end. Sets reuse names, so a tie finds nothing."""
        parts = _backwards(path)

        def agreement(entry: Known) -> int:
            own = _backwards(entry.file)
            return next((n for n, pair in enumerate(zip(parts, own)) if pair[0] != pair[1]), min(len(parts), len(own)))

        candidates = self._by_name.get(parts[0], []) + self._by_name.get(parts[0].rpartition(".")[0], [])
        ranked = sorted(candidates, key=agreement, reverse=True)
        return ranked[0] if ranked and (not ranked[1:] or agreement(ranked[0]) > agreement(ranked[1])) else None
