"""Random instances, a brute-force solver and a way to run commands, shared by the tests."""

import io
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from datetime import date
from importlib.util import find_spec
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import strategies as st

from punchplan import Activity, Calendar, Instance, Link, Mode, ModelError, Project, Resource, Selection
from punchplan.cli.main import main
from punchplan.conversion import convert
from punchplan.reading import ReadOptions, instance_from, open_input
from punchplan.sources import Source

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
DAM = FIXTURES / "dam.net"
TINY = FIXTURES / "tiny.json"
HALL = FIXTURES / "hall.xml"
FORMATS = FIXTURES / "formats"
SOLVER = FIXTURES / "solver"
CASES = FIXTURES / "cases"
ANSWERS = json.loads((CASES / "answers.json").read_text())
CORPUS = Path(os.environ.get("PUNCHPLAN_CORPUS", "no corpus"))
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="PUNCHPLAN_CORPUS is not set")
needs_mpxj = pytest.mark.skipif(not (find_spec("mpxj") and shutil.which("java")), reason="needs MPXJ and Java")
seeds = st.integers(0, 10**9)


def seen_by_mpxj(paths, **job):
    """What MPXJ finds in each file. An item may also be a whole job, as mpxj_referee.py describes them."""
    jobs = [job | (path if isinstance(path, dict) else {"path": path}) for path in paths]
    command = [sys.executable, ROOT / "tests/mpxj_referee.py"]
    done = subprocess.run(command, input=json.dumps(jobs, default=str), capture_output=True, check=True, text=True)
    return json.loads(done.stdout.splitlines()[-1])


def cases(folder):
    return [name for name in ANSWERS if name.startswith(folder + "/")]


def corpus_files(*patterns):
    return sorted(path for pattern in patterns for path in CORPUS.glob(pattern) if path.is_file())


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Run(status, out.getvalue(), err.getvalue())


def parsed(content, name="input", **options):
    reading = ReadOptions(**options)
    data = content.encode() if isinstance(content, str) else content
    return instance_from(open_input(Source(name, data), reading), reading)


def through(instance, to, **options):
    return parsed(convert(instance, to, **options).output.text)


def job(name, duration, not_before=0, finish_by=None, **demand):
    return Activity(name, (Mode(duration, demand),), not_before=not_before, finish_by=finish_by)


SIMPLE = frozenset({"lags", "types", "dates", "capacity", "demands", "secondary"})
EVERYTHING = SIMPLE | {"modes", "budgets", "doubly", "partial", "groups", "cycles", "matrix", "projects", "deadline"}


def random_instance(random, size, features=EVERYTHING, longest=3):
    """Each of the features appears in about half of the instances."""
    while True:
        try:
            return _draw(random, size, {name for name in sorted(features) if random.random() < 0.5}, longest)
        except ModelError:
            continue


def _draw(random, size, has, longest):
    pick = random.randint

    def capacity():
        return [*(pick(0, 5) for _ in range(pick(1, 5))), pick(3, 5)] if "capacity" in has else pick(3, 5)

    resources = [Resource("R1", capacity()), Resource("R2", pick(3, 5), key="secondary" not in has)]
    resources += [Resource("N1", pick(size, 3 * size), "nonrenewable")] * ("budgets" in has)
    resources += [Resource("D1", capacity(), "doubly", total=pick(2 * size, 4 * size))] * ("doubly" in has)
    resources += [Resource("P1", pick(0, 5), "partial", periods=random.sample(range(1, 9), 3))] * ("partial" in has)

    def mode():
        duration = pick(0, longest) if random.random() < 0.3 else pick(1, longest)
        varying = "demands" in has and random.random() < 0.5
        return Mode(
            duration, {r.id: [pick(0, 3) for _ in range(duration)] if varying else pick(0, 3) for r in resources}
        )

    projects = [Project("A", pick(0, 2)), Project("B", pick(0, 3))] * ("projects" in has)
    counts = [pick(1, 3) if "modes" in has else 1 for _ in range(size)]
    groups = []
    if "groups" in has and size > 1:
        first, second = random.sample(range(size), 2)
        counts[second] = counts[first]
        groups.append([str(first + 1), str(second + 1)])
    activities = [
        Activity(
            str(number + 1),
            [mode() for _ in range(count)],
            random.choice(projects).id if projects else None,
            not_before=pick(0, 4) if "dates" in has and random.random() < 0.3 else 0,
            finish_by=pick(2, 2 * size + 2) if "dates" in has and random.random() < 0.3 else None,
        )
        for number, count in enumerate(counts)
    ]
    order, links = random.sample(range(size), size), []
    for later, target in enumerate(order):
        for source in order[:later]:
            if random.random() < min(0.35, 2.5 / size):
                lag = pick(-2, 2) if "lags" in has else 0
                if "matrix" in has and random.random() < 0.5:
                    lag = [[pick(-2, 3) for _ in range(counts[target])] for _ in range(counts[source])]
                kind = random.choice(["FS", "SS", "FF", "SF"]) if "types" in has else "FS"
                links.append(Link(str(source + 1), str(target + 1), kind, lag))
                if "cycles" in has and random.random() < 0.4:
                    links.append(Link(str(target + 1), str(source + 1), "SS", -pick(1, 2 * longest)))
    return Instance(
        resources,
        activities,
        links,
        calendar=Calendar(date(1976, 7, 5)) if "dates" in has else None,
        deadline=pick(size, 4 * size) if "deadline" in has else None,
        projects=projects,
        mode_groups=groups,
    )


def feasible_by_periods(instance, placed):
    """Whether (mode, start) for the first activities breaks no rule. It walks periods, unlike the checker."""
    own = {a.id: (a, a.modes[m], m, s, s + a.modes[m].duration) for a, (m, s) in zip(instance.activities, placed)}
    releases = {project.id: project.release for project in instance.projects}
    for activity, _, _, start, finish in own.values():
        limits = [limit for limit in (activity.finish_by, instance.deadline) if limit is not None]
        if start < max(activity.not_before, releases.get(activity.project, 0)) or any(finish > t for t in limits):
            return False
    for source, target, kind, lag in instance.links:
        if source in own and target in own:
            before, after = own[source], own[target]
            least = lag if isinstance(lag, int) else lag[before[2]][after[2]]
            if after[3 + (kind[1] == "F")] < before[3 + (kind[0] == "F")] + least:
                return False
    if any(len({own[member][2] for member in group if member in own}) > 1 for group in instance.mode_groups):
        return False
    return all(_within(resource, own.values()) for resource in instance.resources if resource.key)


def _within(resource, placed):
    usage, total = {}, 0
    for _, mode, _, start, finish in placed:
        amount = mode.demand.get(resource.id, 0)
        total += amount if isinstance(amount, int) else sum(amount)
        for time in range(start, finish):
            usage[time] = usage.get(time, 0) + (amount if isinstance(amount, int) else amount[time - start])
    if resource.kind == "nonrenewable":
        return total <= resource.capacity
    if resource.kind == "partial":
        return sum(usage.get(period - 1, 0) for period in resource.periods) <= resource.capacity
    levels = [resource.capacity] if isinstance(resource.capacity, int) else resource.capacity
    within = all(units <= levels[min(time, len(levels) - 1)] for time, units in usage.items())
    return within and (resource.total is None or total <= resource.total)


def all_schedules(instance, longest, placed=()):
    """Every feasible list of (mode, start) that ends by `longest`."""
    if len(placed) == len(instance.activities):
        yield placed
        return
    modes = instance.activities[len(placed)].modes
    for mode, start in product(range(len(modes)), range(longest + 1)):
        longer = (*placed, (mode, start))
        if start + modes[mode].duration <= longest and feasible_by_periods(instance, longer):
            yield from all_schedules(instance, longest, longer)


def exists_schedule(instance, longest):
    return next(all_schedules(instance, longest), None) is not None


def random_pool(random, projects, size, features=EVERYTHING, horizon=9):
    """Independent projects on the resources of the first, each with returns that may rise and with an NPV."""
    features = set(features) - {"projects", "deadline"}
    has = {name for name in sorted(features) if random.random() < 0.4}
    while True:
        try:
            parts = [_draw(random, size, has, 2) for _ in range(projects)]
            break
        except ModelError:
            continue
    rising = random.random() < 0.5
    candidates, activities, links, groups = [], [], [], []
    for name, part in zip("ABCDEF", parts):
        returns = [
            random.randint(-2, 20) / random.choice([1, 1, 4]) for _ in range(random.randint(horizon - 3, horizon))
        ]
        npv = random.choice([-10, 0, 50, 100, 105, 200])
        candidates.append(
            Project(name, random.randint(0, 2), returns=returns if rising else sorted(returns)[::-1], npv=npv)
        )
        activities += [activity._replace(id=name + activity.id, project=name) for activity in part.activities]
        links += [link._replace(source=name + link.source, target=name + link.target) for link in part.links]
        groups += [[name + member for member in group] for group in part.mode_groups]
    resources = [r._replace(capacity=2 * r.capacity) if r.kind == "nonrenewable" else r for r in parts[0].resources]
    selection = Selection(random.choice([None, 2]), random.choice([None, 1, 2]), 0.05)
    return Instance(
        resources, activities, links, deadline=horizon, projects=candidates, selection=selection, mode_groups=groups
    )


def all_portfolios(instance):
    """Every feasible schedule of every set of projects, as the set's own instance and its (mode, start) list."""
    most_selected, most_at_once, _ = instance.selection
    for count in range(1, (most_selected or len(instance.projects)) + 1):
        for projects in combinations(instance.projects, count):
            ends = {project.id: len(project.returns) for project in projects}
            activities = [
                a._replace(finish_by=min(ends[a.project], 99 if a.finish_by is None else a.finish_by))
                for a in instance.activities
                if a.project in ends
            ]
            ids = {activity.id for activity in activities}
            links, groups = (
                [k for k in instance.links if k.source in ids],
                [g for g in instance.mode_groups if g[0] in ids],
            )
            part = replace(instance, activities=activities, links=links, projects=projects, mode_groups=groups)
            for placed in all_schedules(part, instance.deadline):
                working = {
                    (t, a.project) for a, (m, s) in zip(activities, placed) for t in range(s, s + a.modes[m].duration)
                }
                if max(Counter(time for time, _ in working).values(), default=0) <= (most_at_once or count):
                    yield part, placed
