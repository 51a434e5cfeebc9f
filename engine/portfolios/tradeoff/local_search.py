"""The anytime search: take part of a portfolio out, put it back better, and keep every point that is new."""

import math
from collections.abc import Callable
from random import Random

from ...search_tools.effort import Effort
from .archive import UNLIMITED, Archive, Query
from .draft import Draft, PlacementWeights
from .objectives import Objectives, Vector

_STEPS = 40


class LocalSearch:
    def __init__(self, objectives: Objectives, archive: Archive, effort: Effort, seed: int) -> None:
        self.objectives, self.archive, self.effort = objectives, archive, effort
        self.pool, self.draft, self.random = objectives.pool, Draft(objectives), Random(seed)
        steps = [abs(step) for shapes in self.draft.shapes for shape in shapes for _, step in shape.steps]
        self.typical_step = sum(steps) / len(steps) if steps else 1
        self.by_value = sorted(range(len(self.pool.parts)), key=lambda project: -objectives.values[project][0])

    def _ranges(self) -> list[float]:
        columns = zip(*(point.vector for point in self.archive.points))
        least = (2, self.objectives.scale / 100, self.typical_step)
        return [max(max(column) - min(column), floor) for column, floor in zip(columns, least)] or list(least)

    def _any_query(self) -> Query:
        """Either a direction, or to better a known point in one objective without giving way in the others."""
        random, ranges = self.random, self._ranges()
        if self.archive.points and random.random() < 0.6:
            vector, axis = random.choice(self.archive.points).vector, random.choice([0, 1, 2, 2])
            limits = [math.inf if own == axis else value for own, value in enumerate(vector)]
            limits[0] += random.choice([0, 0, 1, 3])
            pulls = [(1 if own == axis else 0.05) / size for own, size in enumerate(ranges)]
            return Query((pulls[0], pulls[1], pulls[2]), (limits[0], limits[1], limits[2]))
        pulls = [random.expovariate(1) ** 2 / size for size in ranges]
        return Query((pulls[0], pulls[1], pulls[2]))

    def episode(self, query: Query | None) -> None:
        """A short annealing run towards the query, from the archive's nearest point or from nothing."""
        random, draft, ranges = self.random, self.draft, self._ranges()
        aim = query or self._any_query()
        scale = sum(weight * size for weight, size in zip(aim.weights, ranges)) or 1

        def score(vector: Vector) -> float:
            over = sum(max(0, value - limit) / size for value, limit, size in zip(vector, aim.limits, ranges))
            return aim.cost(vector) / scale + 3 * over + 0.01 * sum(v / size for v, size in zip(vector, ranges))

        if self.archive.points and random.random() < 0.9:
            start = min(self.archive.points, key=lambda point: score(point.vector) + 0.02 * random.random())
            draft.restore(draft.places_of(start.plans))
        else:
            self.effort.schedules += 1
            if not self._build(aim):
                draft.restore({})
                return
        vector, placed = self._offer(), draft.placed.copy()
        current, heat = score(vector), random.choice([0.002, 0.01, 0.03])
        for step in range(_STEPS):
            if self.effort.spent():
                return
            self.effort.schedules += 1
            if self._change(aim, int(vector[0])):
                found = self._offer()
                if score(found) <= current - heat * (1 - step / _STEPS) * math.log(1 - random.random()):
                    vector, current, placed = found, score(found), draft.placed.copy()
                    continue
            draft.restore(placed)

    def _offer(self) -> Vector:
        vector = self.draft.vector()
        if not self.archive.covers(vector):
            self.archive.add(self.objectives.point(self.draft.plans()))
        return vector

    def _put_back(
        self, nodes: list[int], end: float, aim: Query, hurry: float = 0.05, key: Callable[[int], float] | None = None
    ) -> bool:
        """In a random order that keeps predecessors first, by weights drawn around what the query wants."""
        random, draft, step = self.random, self.draft, self.typical_step
        heads, spread = draft.problem.early_starts, random.choice([1, 5, 30])
        keys: dict[int, float] = {}
        for node in sorted(nodes, key=draft.ranks.__getitem__):
            before = (keys[source] for source, _ in draft.problem.network.incoming[node] if source in keys)
            keys[node] = max([key(node) if key else heads[node] + spread * random.random(), *before])
        ranges = self._ranges()
        wants_npv = (
            1.0
            if aim.limits[1] < math.inf
            else min(3.0, (aim.weights[1] * ranges[1] + 1e-9) / (aim.weights[2] * ranges[2] + 1e-9))
        )
        weights = PlacementWeights(
            1,
            hurry * step * random.lognormvariate(0, 1.5),
            step * 0.2 * random.lognormvariate(0, 1),
            wants_npv * ranges[2] / ranges[1] * random.lognormvariate(0.5, 1),
            step * random.lognormvariate(0, 2),
        )
        roughness = step * random.choice([0.01, 0.1, 0.5])
        noise = [roughness * random.random() for _ in range(23)]
        return draft.put_back(sorted(keys, key=keys.__getitem__), int(min(end, draft.horizon)), weights, noise)

    def _build(self, aim: Query) -> bool:
        """A portfolio from nothing: a few of the valuable projects, or of any, as many as will go in."""
        random, draft = self.random, self.draft
        draft.restore({})
        count = random.choice([1, self.pool.max_selected, random.randint(1, self.pool.max_selected)])
        disorder = random.choice([0, 3, 100])
        ranked = sorted(enumerate(self.by_value), key=lambda entry: entry[0] + disorder * random.random())
        projects = [project for _, project in ranked[:count]]
        while projects and not self._rebuild(projects, aim, draft.horizon):
            projects.pop()
        return bool(projects)

    def _rebuild(self, projects: list[int], aim: Query, end: float) -> bool:
        """Project by project. To earn their NPV, each may first send its shortest opening activity ahead."""
        random, draft, problem = self.random, self.draft, self.draft.problem
        draft.restore({})
        keys: dict[int, float] = {}
        overlap = random.choice([0.3, 1, 1])
        for turn, project in enumerate(projects):
            members, length = self.pool.members[project], self.pool.parts[project].critical_path + 1
            keys |= {
                node: turn * overlap + (problem.early_starts[node] + 3 * random.random()) / length for node in members
            }
        if random.random() < 0.6:
            for turn, project in enumerate(projects):
                members = self.pool.members[project]
                if working := [node for node in members if problem.shortest[node]]:
                    opener = min(
                        working, key=lambda node: (problem.early_starts[node], problem.shortest[node], random.random())
                    )
                    keys |= {
                        node: turn - len(projects) for node in members if node == opener or not problem.shortest[node]
                    }
        return self._put_back(list(keys), end, aim, hurry=2, key=keys.__getitem__)

    def _change(self, aim: Query, makespan: int) -> bool:
        random, draft, members = self.random, self.draft, self.pool.members
        selected, placed, chance = draft.selected(), draft.placed, random.random()
        end = max(1, min(aim.limits[0], makespan + random.choice([-1, 0, 0, 0, 1, 3])))
        hurry, newcomers = 0.05, []
        if chance < 0.25:
            nodes = random.sample(list(placed), min(len(placed), random.randint(1, 5)))
        elif chance < 0.65:
            middle, reach = random.randint(0, makespan), random.randint(1, 4)
            nodes = [
                node for node, (_, start) in placed.items() if start - reach <= middle <= draft.finish(node) + reach
            ]
            nodes = random.sample(nodes, min(len(nodes), 10))
        elif chance < 0.8:
            nodes, hurry = list(members[random.choice(selected)]), random.choice([0.05, 0.5])
        elif chance < 0.83:
            return self._rebuild(
                sorted(selected, key=lambda p: -self.objectives.values[p][0] * random.uniform(0.6, 1)),
                aim,
                UNLIMITED[0],
            )
        else:
            others = [project for project in self.by_value if project not in selected]
            if len(selected) == self.pool.max_selected or (random.random() < 0.6 and (others or selected[1:])):
                for node in members[random.choice(selected)]:
                    draft.take(node)
            if others and (not placed or random.random() < 0.8):
                newcomers = list(members[others[int(len(others) * random.random() ** 2)]])
                end, hurry = random.choice([end, min(aim.limits[0], draft.horizon)]), random.choice([0.1, 1])
            nodes = random.sample(list(placed), min(len(placed), random.randint(0, 2)))
        overdue = {self.pool.owners[node] for node in placed if draft.finish(node) > end}
        since = end - random.randint(0, 12)
        nodes = list(
            dict.fromkeys([*nodes, *(n for p in sorted(overdue) for n in members[p] if draft.finish(n) > since)])
        )
        for node in nodes:
            draft.take(node)
        return self._put_back(nodes + newcomers, end, aim, hurry + 0.5 * bool(overdue)) and bool(placed)
