"""An imposed finish is moved only if it cannot be met."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given

import punchplan
from punchplan import Activity, Instance, Link, Mode, Piece

from preemption_support import work
from support import EVERYTHING, job, random_instance, seeds


def test_a_date_that_a_longer_mode_can_meet_is_kept():
    activities = [job("x", 4), Activity("a", [Mode(1), Mode(4)]), job("b", 1, finish_by=1), job("c", 1)]
    links = [Link("x", "a", "FF"), Link("a", "b", "SS"), Link("a", "c", "FS", [[0], [3]])]
    result = punchplan.solve(Instance([], activities, links))
    assert (result.status, result.makespan, result.warnings) == ("optimal", 8, ())


@pytest.mark.parametrize(("stretching", "options"), [(work("w", 2, 1), {}), (job("w", 2), {"preempt": True})])
def test_a_date_that_an_interruption_can_meet_is_kept(stretching, options):
    activities = [stretching, job("x", 5), job("y", 1, finish_by=1)]
    result = punchplan.solve(Instance([], activities, [Link("x", "w", "FF"), Link("w", "y", "SS")]), **options)
    assert (result.schedule[-1], result.warnings) == (Piece("y", 1, 0, 1), ())


@given(seeds)
def test_no_date_is_moved_if_all_can_be_met(seed):
    instance = random_instance(Random(seed), 5, EVERYTHING - {"deadline"})
    if (free := punchplan.solve(instance, strict_dates=True)).schedule:
        tight = [a._replace(finish_by=piece.finish) for a, piece in zip(instance.activities, free.schedule)]
        assert not [w for w in punchplan.solve(replace(instance, activities=tight)).warnings if "is moved" in w]


def test_impossible_imposed_finish_moves_unless_dates_are_strict():
    instance = Instance([], [job("a", 4), job("b", 2, finish_by=3)], [Link("a", "b")])
    moved = punchplan.solve(instance)
    assert moved.makespan == 6
    assert "imposed finish is moved" in moved.warnings[0]
    strict = punchplan.solve(instance, strict_dates=True)
    assert strict.status == "infeasible"
    assert "imposed finish of activity b" in strict.reason
