"""Which rows of a plan lie under which."""

from collections.abc import Iterator, Sequence

from .tasks import Task


class Outline:
    """The tree of a plan's tasks. A row is an index in `tasks`, where each summary is followed by all rows under it."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.tasks = tasks
        self.row_of = {task.id: row for row, task in enumerate(tasks)}
        self.parents = [None if task.parent is None else self.row_of[task.parent] for task in tasks]
        self.depths: list[int] = []
        """0 for a row at the top."""
        self.active: list[bool] = []
        """False for an inactive row and all under it."""
        for task, parent in zip(tasks, self.parents):
            self.depths.append(0 if parent is None else self.depths[parent] + 1)
            self.active.append(task.active and (parent is None or self.active[parent]))
        self.ends = list(range(1, len(tasks) + 1))
        """For each row, the first later row that is not under it."""
        for row in reversed(range(len(tasks))):
            if (parent := self.parents[row]) is not None:
                self.ends[parent] = max(self.ends[parent], self.ends[row])

    def is_under(self, row: int, summary: int) -> bool:
        return summary < row < self.ends[summary]

    def activities(self, summary: int | None = None) -> Iterator[int]:
        """The active rows that are not summaries: in the whole plan, or from the row `summary` and all under it."""
        rows = range(len(self.tasks)) if summary is None else range(summary, self.ends[summary])
        return (row for row in rows if self.active[row] and not self.tasks[row].summary)


def parents_by_level(levels: Sequence[int]) -> list[int | None]:
    """From outline levels in the order of a file: each row's parent is the last row before it with a lower level."""
    parents: list[int | None] = []
    above: list[int] = []
    for row, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(row)
    return parents
