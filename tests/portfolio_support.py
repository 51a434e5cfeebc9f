"""Small pools of candidates, for the tests of `select` and `tradeoff`."""

from dataclasses import replace

from punchplan import Activity, Instance, Mode, Project, Resource, Selection

from support import CASES

POOL = CASES / "selection/pool-2.json"
PORTFOLIO = CASES / "tradeoff/portfolio-1.json"


def two_projects(first, second, **changes):
    activities = [Activity("a", [Mode(1, {"R": 4})], "A"), Activity("b", [Mode(3, {"R": 1})], "B")]
    projects = [Project("A", returns=first), Project("B", returns=second)]
    return replace(Instance([Resource("R", 4)], activities, projects=projects), **changes)


def points(result):
    return sorted([choice.makespan, round(choice.npv, 4), choice.variation] for choice in result.solutions)


def portfolio(projects, activities, rate=0.0, **parts):
    owned = [activity._replace(project=project.id) for activity, project in zip(activities, projects)]
    return Instance([Resource("R", 1)], owned, projects=projects, selection=Selection(1, None, rate), **parts)
