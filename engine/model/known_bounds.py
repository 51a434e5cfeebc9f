"""Published bounds on the makespans of benchmark files."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .file_names import plain_name


class KnownBound(NamedTuple):
    """The published lower and upper bound on the makespan of one file, or the fact that it is infeasible."""

    file: str
    lower: int | None = None
    upper: int | None = None
    infeasible: bool = False

    def gap(self, makespan: int | None) -> float | None:
        """Per cent above the best known makespan."""
        return None if makespan is None or not self.upper else round(100 * (makespan / self.upper - 1), 4)

    def contradicted_by(self, status: str, makespan: int | None, lower_bound: int | None) -> bool:
        """Whether a result of `solve` and this entry cannot both be right."""
        if makespan is not None and (self.infeasible or makespan < (self.lower or 0)):
            return True
        return self.upper is not None and (status == "infeasible" or (lower_bound or 0) > self.upper)


def _backwards(path: str) -> list[str]:
    """The parts of a path, from the file name back to the top folder, in lower case and as if not compressed."""
    return plain_name(path).replace("\\", "/").lower().split("/")[::-1]


class KnownBounds:
    """A table of published bounds, in which a file is looked up by its path."""

    def __init__(self, entries: Iterable[KnownBound]) -> None:
        self.entries = list(entries)
        self._by_name: dict[str, list[KnownBound]] = defaultdict(list)
        for entry in self.entries:
            self._by_name[_backwards(entry.file)[0]].append(entry)

    def find(self, path: str) -> KnownBound | None:
        """The entry whose path has the longest ending in common with this one. It may lack the file's extension.

        Benchmark sets reuse file names, so a tie finds nothing.
        """
        parts = _backwards(path)

        def agreement(entry: KnownBound) -> int:
            """How many parts are the same, counting from the file name."""
            count = 0
            for part, other in zip(parts, _backwards(entry.file)):
                if part != other:
                    break
                count += 1
            return count

        name = parts[0]
        stem = name.rpartition(".")[0]
        candidates = self._by_name.get(name, []) + self._by_name.get(stem, [])
        ranked = sorted(candidates, key=agreement, reverse=True)
        tied = len(ranked) > 1 and agreement(ranked[0]) == agreement(ranked[1])
        return ranked[0] if ranked and not tied else None
