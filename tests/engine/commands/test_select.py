"""`select`: its messages, and pools at the extremes."""

from importlib.util import find_spec

import pytest

import punchplan
from punchplan import Instance, Link, Project, Resource

from portfolio_support import portfolio, two_projects
from support import job, run

METHODS = ["auto", *["cpsat"] * bool(find_spec("ortools"))]


def test_a_pool_where_nothing_pays(tmp_path):
    punchplan.write(two_projects([0, -1], [5, 5, 0]), tmp_path / "pool.json")
    result = run("select", tmp_path / "pool.json", "--to", "json")
    assert (result.status, result.json["status"], result.json["profit"], result.json["selected"]) == (
        0,
        "optimal",
        0,
        [],
    )
    assert "none pays" in result.err
    assert "NO PROJECT IS SELECTED" in run("select", tmp_path / "pool.json").out


def test_messages_name_the_project():
    with pytest.raises(punchplan.ModelError, match="project B has no returns"):
        punchplan.select(two_projects([1], None))
    with pytest.raises(punchplan.UnsupportedError, match="a link ties projects A and B"):
        punchplan.select(two_projects([1], [1], links=[Link("a", "b")]))
    result = punchplan.select(two_projects([9], [5, 5, 5], resources=[Resource("R", 3)]))
    assert result.selected == ("B",)
    assert "project A is left out: activity a needs 4 of resource R" in result.warnings[0]


@pytest.mark.parametrize("method", METHODS)
def test_selection_at_the_edges(method):
    at_once = portfolio([Project("A", returns=[5])], [job("a", 0, finish_by=0)])
    large = portfolio(
        [Project("A", returns=[123456789012.34]), Project("B", returns=[1 / 3])], [job("a", 1), job("b", 1)]
    )
    assert punchplan.select(at_once, method=method).profit == 5
    assert punchplan.select(large, method=method).profit == 123456789012.34
    assert punchplan.select(large, method=method, schedules=1).upper_bound >= 123456789012.34


def test_an_activity_outside_the_only_project_gets_a_warning():
    instance = Instance([], [job("a", 1)._replace(project="A"), job("b", 1)], projects=[Project("A", returns=[5])])
    assert "b belong to no project" in punchplan.select(instance).warnings[0]
