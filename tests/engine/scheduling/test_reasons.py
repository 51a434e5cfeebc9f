"""Saying why no schedule exists."""

from dataclasses import replace

import pytest

import punchplan
from punchplan import Activity, Instance, Link, Project, Resource

from support import DAM, SOLVER, job

METHODS = ["auto", "enumeration"]


@pytest.mark.parametrize("method", METHODS)
def test_dam_with_too_little_grouting_plant_says_why(method):
    dam = punchplan.read(DAM)
    assert punchplan.solve(dam, method=method).status == "optimal"
    short = replace(dam, resources=[r._replace(capacity=9) if r.id == "4" else r for r in dam.resources])
    result = punchplan.solve(short, method=method)
    assert (result.status, result.schedule) == ("infeasible", ())
    for words in ("DRILLING & GROUTING PLANT", "918 (GROUT CUT-OFF CENTRE)", "imposed finish of activity 350"):
        assert words in result.reason


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (Instance([Resource("R", 2, name="Crane")], [job("a", 1, R=3)]), "a needs 3 of resource R (Crane)"),
        (Instance([Resource("N", 4, "nonrenewable")], [job("a", 1, N=3), job("b", 1, N=3)]), "N is short by 2"),
        (Instance([], [job("a", 5)], deadline=4), "the deadline"),
        (Instance([], [job("a", 5), job("b", 1)], [Link("a", "b"), Link("b", "a", "SS", -4)]), "a -> b"),
    ],
)
def test_reasons(instance, words):
    result = punchplan.solve(instance)
    assert result.status == "infeasible"
    assert words in result.reason


def test_a_far_off_date_does_not_hide_that_lags_cannot_be_kept():
    assert punchplan.solve(SOLVER / "creep.json", schedules=100).status == "infeasible"


def test_time_is_not_blamed_for_modes_that_a_resource_rules_out():
    instance = punchplan.read(SOLVER / "reason-whatever-the-resources.json")
    modes = instance.activities[0].modes
    looped = replace(
        instance,
        activities=[Activity("pour", modes), job("cure", 1)],
        links=[Link("pour", "cure"), Link("cure", "pour", "SS", -3)],
    )
    for reason in (punchplan.solve(instance).reason, punchplan.solve(looped).reason):
        assert "in the modes that resource crew" in reason
        assert "whatever" not in reason
    pool = replace(
        instance, activities=[instance.activities[0]._replace(project="A")], projects=[Project("A", returns=[9] * 9)]
    )
    assert "in the modes that resource crew" in str(punchplan.select(pool))
