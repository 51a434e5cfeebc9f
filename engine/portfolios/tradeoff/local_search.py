"""The anytime search: large neighbourhood search (ruin and recreate) with the acceptance rule of simulated annealing.

Each step takes part of a portfolio out and puts it back greedily. Every point that is not dominated is archived.
"""

import math
from collections.abc import Callable
from random import Random

from ...search_tools.effort import Effort
from .archive import Archive, Query
from .draft import Draft, PlacementWeights
from .objectives import Axis, Objectives, Vector, as_vector

# The tuning numbers, all by judgement. From a tuple of values one is drawn, so a repeated value is likelier.

# What an episode aims at, when it is given no query.
_IMPROVE_POINT_CHANCE = 0.6  # improve an archived point in one objective; otherwise take a random direction
_AXES_TO_IMPROVE = (Axis.MAKESPAN, Axis.NPV, Axis.VARIATION, Axis.VARIATION)
_MAKESPAN_ALLOWANCES = (0, 0, 1, 3)  # periods by which that point may lengthen
_MINOR_WEIGHT = 0.05  # of the other two objectives
_LEAST_MAKESPAN_RANGE = 2  # keeps a narrow archive from inflating the weight of makespan
_LEAST_NPV_RANGE_DIVISOR = 100  # the same for NPV, as a part of `Objectives.scale`

# An episode. Scores are in units of the objectives' ranges.
_STEPS = 40  # more steps search deeper, but in fewer directions
_LIMIT_PENALTY = 3  # for passing a limit of the query; finite, so that the search can cross such points
_TIE_BREAK = 0.01  # the weight of the plain sum of the objectives
_ARCHIVE_START_CHANCE = 0.9  # start from an archived point; otherwise build a new portfolio
_START_NOISE = 0.02  # lets a point that is nearly the best be the start
_TEMPERATURES = (0.002, 0.01, 0.03)  # at the first step, from where it falls evenly to 0

# What a step takes out. One draw from 0 to 1 picks the first kind whose bound is above it, or else changes projects.
_SCATTERED_BELOW = 0.25
_WINDOW_BELOW = 0.65
_PROJECT_BELOW = 0.8
_REBUILD_BELOW = 0.83
_MOST_SCATTERED = 5  # activities; larger removals reach further, and take longer to repair
_MOST_IN_WINDOW = 10  # activities
_MOST_WINDOW_REACH = 4  # periods on each side
_MAKESPAN_CHANGES = (-1, 0, 0, 0, 1, 3)  # periods added to the makespan to give the step's deadline
_MOST_OVERDUE_REACH = 12  # periods before that deadline that are cleared in a project that ends after it
_DROP_PROJECT_CHANCE = 0.6
_ADD_PROJECT_CHANCE = 0.8
_MOST_WITH_PROJECT_CHANGE = 2  # other activities that are taken out at the same time

# The weight of lateness when activities are put back. More gives a shorter schedule, and less a more level one.
_LATENESS = 0.05
_PROJECT_LATENESSES = (0.05, 0.5)  # for a whole project
_NEW_PROJECT_LATENESSES = (0.1, 1)
_OVERDUE_LATENESS = 0.5  # added if the makespan must shrink
_REBUILD_LATENESS = 2

# The other placement weights. Each is multiplied by a log-normal draw with the given (mu, sigma).
_OPENING_WEIGHT = 0.2
_MOST_NPV_PREFERENCE = 3.0  # over variation
_LATENESS_DRAW, _OPENING_DRAW, _NPV_DRAW, _BUDGET_DRAW = (0, 1.5), (0, 1), (0.5, 1), (0, 2)
_EPSILON = 1e-9  # avoids a division by a weight of 0

# Randomness in the greedy steps. More gives more varied schedules, which are worse on average.
_ORDER_SPREADS = (1, 5, 30)  # periods added at most to an earliest start, to give the order of placing
_NOISE_LEVELS = (0.01, 0.1, 0.5)  # added at most to the cost of a place, in typical steps
_NOISE_VALUES = 23  # drawn once for each repair, and used in rotation
_RANK_SPREADS = (0, 3, 100)  # places by which a project may fall in the ranking by NPV
_LEAST_VALUE_FACTOR = 0.6  # a rebuild orders the projects by NPV times a draw from this to 1
_PROJECT_SPACINGS = (0.3, 1, 1)  # 1 places one project after another, and less interleaves them
_REBUILD_SPREAD = 3  # as _ORDER_SPREADS, for a rebuild
_OPENERS_FIRST_CHANCE = 0.6


class LocalSearch:
    """`typical_step` is the mean size of an activity's change in a levelled resource: the unit of placement costs."""

    def __init__(self, objectives: Objectives, archive: Archive, effort: Effort, seed: int) -> None:
        self.objectives, self.archive, self.effort = objectives, archive, effort
        self.pool, self.draft, self.random = objectives.pool, Draft(objectives), Random(seed)
        steps = [abs(step) for profiles in self.draft.profiles for profile in profiles for _, step in profile.steps]
        self.typical_step = sum(steps) / len(steps) if steps else 1
        self.by_value = sorted(range(len(self.pool.parts)), key=lambda project: -objectives.values[project][0])

    def _ranges(self) -> list[float]:
        """The spread of each objective in the archive, by which it is divided to make the three comparable."""
        columns = zip(*(point.vector for point in self.archive.points))
        least = (_LEAST_MAKESPAN_RANGE, self.objectives.scale / _LEAST_NPV_RANGE_DIVISOR, self.typical_step)
        return [max(max(column) - min(column), floor) for column, floor in zip(columns, least)] or list(least)

    def _random_query(self) -> Query:
        """Either improve a known point in one objective while the others are held, or go in a random direction."""
        random, ranges = self.random, self._ranges()
        if self.archive.points and random.random() < _IMPROVE_POINT_CHANCE:
            limits = list(random.choice(self.archive.points).vector)
            improved = random.choice(_AXES_TO_IMPROVE)
            limits[improved] = math.inf
            limits[Axis.MAKESPAN] += random.choice(_MAKESPAN_ALLOWANCES)
            weights = [(1 if axis == improved else _MINOR_WEIGHT) / size for axis, size in zip(Axis, ranges)]
            return Query(as_vector(weights), as_vector(limits))
        return Query(as_vector([random.expovariate(1) ** 2 / size for size in ranges]))

    def episode(self, query: Query | None) -> None:
        """A short annealing run towards the query, from the archive's nearest point or from nothing."""
        random, draft, ranges = self.random, self.draft, self._ranges()
        aim = query or self._random_query()
        scale = sum(weight * size for weight, size in zip(aim.weights, ranges)) or 1

        def score(vector: Vector) -> float:
            excess = sum(max(0, value - limit) / size for value, limit, size in zip(vector, aim.limits, ranges))
            total = sum(value / size for value, size in zip(vector, ranges))
            return aim.cost(vector) / scale + _LIMIT_PENALTY * excess + _TIE_BREAK * total

        if self.archive.points and random.random() < _ARCHIVE_START_CHANCE:
            start = min(self.archive.points, key=lambda point: score(point.vector) + _START_NOISE * random.random())
            draft.restore(draft.places_of(start.schedules))
        else:
            self.effort.schedules += 1
            if not self._build(aim):
                draft.restore({})
                return
        vector, placed = self._offer(), draft.placed.copy()
        current, first_temperature = score(vector), random.choice(_TEMPERATURES)
        for step in range(_STEPS):
            if self.effort.spent():
                return
            self.effort.schedules += 1
            if self._change(aim, int(vector[Axis.MAKESPAN])):
                found = self._offer()
                temperature = first_temperature * (1 - step / _STEPS)
                if score(found) <= current - temperature * math.log(1 - random.random()):
                    vector, current, placed = found, score(found), draft.placed.copy()
                    continue
            draft.restore(placed)

    def _offer(self) -> Vector:
        """Archive the draft unless it is dominated, and return its objective values."""
        vector = self.draft.vector()
        if not self.archive.covers(vector):
            self.archive.add(self.objectives.point(self.draft.schedules()))
        return vector

    def _put_back(
        self, nodes: list[int], end: float, aim: Query, lateness: float, key: Callable[[int], float] | None = None
    ) -> bool:
        """Place the activities in the order of `key`, or else in a random order. Predecessors always come first."""
        random, draft = self.random, self.draft
        early_starts, spread = draft.problem.early_starts, random.choice(_ORDER_SPREADS)
        keys: dict[int, float] = {}
        for node in sorted(nodes, key=draft.ranks.__getitem__):
            before = (keys[source] for source, _ in draft.problem.network.incoming[node] if source in keys)
            keys[node] = max([key(node) if key else early_starts[node] + spread * random.random(), *before])
        weights = self._draw_weights(aim, lateness)
        noise_level = self.typical_step * random.choice(_NOISE_LEVELS)
        noise = [noise_level * random.random() for _ in range(_NOISE_VALUES)]
        return draft.put_back(sorted(keys, key=keys.__getitem__), int(min(end, draft.horizon)), weights, noise)

    def _draw_weights(self, aim: Query, lateness: float) -> PlacementWeights:
        """Random placement weights, centred on what the query asks for."""
        draw, step = self.random.lognormvariate, self.typical_step
        _, npv_range, variation_range = self._ranges()
        _, npv_weight, variation_weight = aim.weights
        if aim.limits[Axis.NPV] < math.inf:
            npv_preference = 1.0
        else:
            ratio = (npv_weight * npv_range + _EPSILON) / (variation_weight * variation_range + _EPSILON)
            npv_preference = min(_MOST_NPV_PREFERENCE, ratio)
        return PlacementWeights(
            variation=1,
            lateness=lateness * step * draw(*_LATENESS_DRAW),
            opening=step * _OPENING_WEIGHT * draw(*_OPENING_DRAW),
            npv=npv_preference * variation_range / npv_range * draw(*_NPV_DRAW),
            budget=step * draw(*_BUDGET_DRAW),
        )

    def _build(self, aim: Query) -> bool:
        """Build a portfolio from nothing: draw projects, favouring high NPVs, and drop the last until the rest fit."""
        random, draft = self.random, self.draft
        draft.restore({})
        count = random.choice([1, self.pool.max_selected, random.randint(1, self.pool.max_selected)])
        spread = random.choice(_RANK_SPREADS)
        ranks = {project: rank + spread * random.random() for rank, project in enumerate(self.by_value)}
        projects = sorted(ranks, key=ranks.__getitem__)[:count]
        while projects and not self._rebuild(projects, aim, draft.horizon):
            projects.pop()
        return bool(projects)

    def _rebuild(self, projects: list[int], aim: Query, end: float) -> bool:
        """Schedule these projects afresh, in this order.

        NPV is discounted from a project's first work, so sometimes one opening activity of each is placed first.
        """
        random, draft, problem = self.random, self.draft, self.draft.problem
        draft.restore({})
        keys: dict[int, float] = {}
        spacing = random.choice(_PROJECT_SPACINGS)
        for turn, project in enumerate(projects):
            length = self.pool.parts[project].critical_path + 1
            for node in self.pool.members[project]:
                keys[node] = turn * spacing + (problem.early_starts[node] + _REBUILD_SPREAD * random.random()) / length
        if random.random() < _OPENERS_FIRST_CHANCE:
            for turn, project in enumerate(projects):
                for node in self._openers(project):
                    keys[node] = turn - len(projects)
        return self._put_back(list(keys), end, aim, _REBUILD_LATENESS, key=keys.__getitem__)

    def _openers(self, project: int) -> list[int]:
        """The shortest of the project's earliest activities, with those that may take no time."""
        problem, members = self.draft.problem, self.pool.members[project]
        working = [node for node in members if problem.shortest[node]]
        if not working:
            return []
        first = min(
            working, key=lambda node: (problem.early_starts[node], problem.shortest[node], self.random.random())
        )
        return [node for node in members if node == first or not problem.shortest[node]]

    def _change(self, aim: Query, makespan: int) -> bool:
        """One step of ruin and recreate. False if it leaves no valid portfolio, and the draft must be restored."""
        random, draft, members = self.random, self.draft, self.pool.members
        selected, chance = draft.selected(), random.random()
        makespan_limit = aim.limits[Axis.MAKESPAN]
        end = max(1, min(makespan_limit, makespan + random.choice(_MAKESPAN_CHANGES)))
        lateness, newcomers = _LATENESS, []
        if chance < _SCATTERED_BELOW:
            nodes = self._sample(list(draft.placed), random.randint(1, _MOST_SCATTERED))
        elif chance < _WINDOW_BELOW:
            nodes = self._sample(self._in_random_window(makespan), _MOST_IN_WINDOW)
        elif chance < _PROJECT_BELOW:
            nodes = list(members[random.choice(selected)])
            lateness = random.choice(_PROJECT_LATENESSES)
        elif chance < _REBUILD_BELOW:
            values = self.objectives.values
            selected.sort(key=lambda project: -values[project][0] * random.uniform(_LEAST_VALUE_FACTOR, 1))
            return self._rebuild(selected, aim, math.inf)
        else:
            if newcomers := self._exchange_projects(selected):
                end = random.choice([end, min(makespan_limit, draft.horizon)])
                lateness = random.choice(_NEW_PROJECT_LATENESSES)
            nodes = self._sample(list(draft.placed), random.randint(0, _MOST_WITH_PROJECT_CHANGE))
        if overdue := self._overdue_tails(end):
            lateness += _OVERDUE_LATENESS
        nodes = list(dict.fromkeys(nodes + overdue))
        for node in nodes:
            draft.take(node)
        return self._put_back(nodes + newcomers, end, aim, lateness) and bool(draft.placed)

    def _sample(self, nodes: list[int], most: int) -> list[int]:
        return self.random.sample(nodes, min(len(nodes), most))

    def _in_random_window(self, makespan: int) -> list[int]:
        """The activities that run at or near a random time."""
        draft = self.draft
        middle, reach = self.random.randint(0, makespan), self.random.randint(1, _MOST_WINDOW_REACH)
        return [
            node for node, (_, start) in draft.placed.items() if start - reach <= middle <= draft.finish(node) + reach
        ]

    def _exchange_projects(self, selected: list[int]) -> list[int]:
        """Perhaps take a project out, and perhaps pick one to add. Returns the activities of the one to add."""
        random, draft, members = self.random, self.draft, self.pool.members
        others = [project for project in self.by_value if project not in selected]
        is_full = len(selected) == self.pool.max_selected
        if is_full or (random.random() < _DROP_PROJECT_CHANCE and (others or len(selected) > 1)):
            for node in members[random.choice(selected)]:
                draft.take(node)
        if others and (not draft.placed or random.random() < _ADD_PROJECT_CHANCE):
            rank = int(len(others) * random.random() ** 2)  # Squaring favours the most valuable.
            return list(members[others[rank]])
        return []

    def _overdue_tails(self, end: float) -> list[int]:
        """The last activities of each project that finishes after `end`."""
        draft = self.draft
        overdue = {self.pool.owners[node] for node in draft.placed if draft.finish(node) > end}
        since = end - self.random.randint(0, _MOST_OVERDUE_REACH)
        return [
            node for project in sorted(overdue) for node in self.pool.members[project] if draft.finish(node) > since
        ]
