"""What the enumeration branches on: each project in each mode, in the order of a priority rule."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...scheduling.problem import Solution
from .grid import Entry, Grid, Plan, latest_starts, order_of
from .profits import Profits


class Candidate(NamedTuple):
    """Without a plan it fits nowhere. `alone` is its schedule when no other project runs."""

    project: str
    mode: int
    plan: Plan | None = None
    order: Sequence[int] = ()
    latest: Sequence[int] = ()
    alone: Solution | None = None


def candidates_by(priority: str, grid: Grid, profits: Profits) -> list[Candidate]:
    """Section 3.2: projects by their best mode, and each project's modes in the same way."""

    def rank(candidate: Candidate) -> float:
        if priority == "none":
            return 0
        if candidate.plan is None or candidate.alone is None:
            return math.inf
        if priority == "duration":
            return candidate.alone.makespan
        work = sum(run.length * sum(run.demands) for option in candidate.plan.decoder.chosen for run in option.runs)
        profit = profits.at[candidate.plan.project][candidate.alone.makespan]
        return -profit / (max(1, work) if priority == "profit-per-resource" else 1)

    candidates = list(_candidates(grid))
    ranks = {candidate[:2]: rank(candidate) for candidate in candidates}
    projects: dict[str, tuple[float, int]] = {}
    for position, ((project, _), own) in enumerate(ranks.items()):
        projects[project] = min(projects.get(project, (own, position)), (own, position))
    return sorted(candidates, key=lambda candidate: (projects[candidate.project], ranks[candidate[:2]]))


def _candidates(grid: Grid) -> Iterator[Candidate]:
    instance = grid.pool.instance
    numbers = {project.id: number for number, project in enumerate(grid.pool.projects)}
    counts: Counter[str | None] = Counter()
    for activity in instance.activities:
        counts[activity.project] = max(counts[activity.project], len(activity.modes))
    for project in instance.projects:
        plans = _plans(grid, numbers[project.id], counts[project.id]) if project.id in numbers else {}
        for mode in range(counts[project.id]):
            bare = Candidate(project.id, mode + 1)
            yield _prepared(grid, bare, plan) if (plan := plans.get(mode)) else bare


def _plans(grid: Grid, number: int, count: int) -> dict[int, Plan | None]:
    part = grid.pool.parts[number]
    leader = next(node for node, activity in enumerate(part.instance.activities) if len(activity.modes) == count)
    leader = next((team[0] for team in part.teams if len(part.options[team[0]]) > 1), leader)
    return {
        option.mode: grid.plan(number, tuple(index * (leader in team) for team in part.teams))
        for index, option in enumerate(part.options[leader])
    }


def _prepared(grid: Grid, candidate: Candidate, plan: Plan) -> Candidate:
    """Its activities always go in one order: the best that a few rules find for it on its own."""
    decoder = plan.decoder
    late, latest = decoder.late_starts(), latest_starts(plan)
    entries = [Entry(plan, late), Entry(plan, [start + d for start, d in zip(late, decoder.durations)])]
    entries += [grid.justified_keys([e], [starts])[0] for e in entries if (starts := grid.forward([e])[0])]
    tried = [(order, grid.append(grid.idle[0], plan, order, latest)) for order in map(order_of, entries)]
    order, placed = min(tried, key=lambda pair: decoder.makespan(pair[1][1]) if pair[1] else grid.horizon + 1)
    return candidate._replace(plan=plan, order=order, latest=latest, alone=placed and plan.solution(placed[1]))
