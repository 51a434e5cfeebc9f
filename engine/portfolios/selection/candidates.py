"""What the enumeration branches on: each project in each mode, in the order of a priority rule."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...scheduling.problem import Solution
from .grid import Entry, Grid, ModeAssignment, latest_starts, order_of
from .profits import Profits


class Candidate(NamedTuple):
    """A project in one mode, counted from 1. It has no `assignment` if it can never run in that mode.

    `order` is its activity list, `latest` its latest starts, and `alone` its schedule when no other project runs.
    """

    project: str
    mode: int
    assignment: ModeAssignment | None = None
    order: Sequence[int] = ()
    latest: Sequence[int] = ()
    alone: Solution | None = None


def candidates_by(priority: str, grid: Grid, profits: Profits) -> list[Candidate]:
    """Section 3.2: projects by their best mode, and each project's modes in the same way."""

    def rank(candidate: Candidate) -> float:
        if priority == "none":
            return 0
        if candidate.assignment is None or candidate.alone is None:
            return math.inf
        if priority == "duration":
            return candidate.alone.makespan
        work = sum(
            run.length * sum(run.demands) for option in candidate.assignment.decoder.chosen for run in option.runs
        )
        profit = profits.at[candidate.assignment.project][candidate.alone.makespan]
        return -profit / (max(1, work) if priority == "profit-per-resource" else 1)

    candidates = list(_candidates(grid))
    ranks = {(candidate.project, candidate.mode): rank(candidate) for candidate in candidates}
    projects: dict[str, tuple[float, int]] = {}
    for position, ((project, _), own) in enumerate(ranks.items()):
        projects[project] = min(projects.get(project, (own, position)), (own, position))
    return sorted(
        candidates, key=lambda candidate: (projects[candidate.project], ranks[candidate.project, candidate.mode])
    )


def _candidates(grid: Grid) -> Iterator[Candidate]:
    instance = grid.pool.instance
    numbers = {project.id: number for number, project in enumerate(grid.pool.projects)}
    counts: Counter[str | None] = Counter()
    for activity in instance.activities:
        counts[activity.project] = max(counts[activity.project], len(activity.modes))
    for project in instance.projects:
        assignments = (
            _assignments_by_mode(grid, numbers[project.id], counts[project.id]) if project.id in numbers else {}
        )
        for mode in range(counts[project.id]):
            bare = Candidate(project.id, mode + 1)
            yield _prepared(grid, bare, assignment) if (assignment := assignments.get(mode)) else bare


def _assignments_by_mode(grid: Grid, number: int, count: int) -> dict[int, ModeAssignment | None]:
    """The project in each mode of its one group that has a choice. `count` is the most modes of any activity."""
    part = grid.pool.parts[number]
    leader = next(node for node, activity in enumerate(part.instance.activities) if len(activity.modes) == count)
    leader = next((group[0] for group in part.mode_groups if len(part.options[group[0]]) > 1), leader)
    return {
        option.mode: grid.assign(number, tuple(index if leader in group else 0 for group in part.mode_groups))
        for index, option in enumerate(part.options[leader])
    }


def _prepared(grid: Grid, candidate: Candidate, assignment: ModeAssignment) -> Candidate:
    """Fix the candidate's activity list: the best, for the project alone, of four priority rules.

    The rules are latest start and latest finish, each with and without justification.
    """
    decoder = assignment.decoder
    late, latest = decoder.late_starts(), latest_starts(assignment)
    late_finishes = [start + duration for start, duration in zip(late, decoder.durations)]
    entries = [Entry(assignment, late), Entry(assignment, late_finishes)]
    for entry in entries.copy():
        if starts := grid.forward([entry])[0]:
            entries += grid.justified_keys([entry], [starts])
    tried: list[Candidate] = []
    for order in map(order_of, entries):
        alone = None
        if placed := grid.append(grid.idle, assignment, order, latest):
            _, starts = placed
            alone = assignment.solution(starts)
        tried.append(candidate._replace(assignment=assignment, order=order, latest=latest, alone=alone))
    return min(tried, key=lambda own: own.alone.makespan if own.alone else grid.horizon + 1)
