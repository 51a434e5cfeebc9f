"""The checker of schedules."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import punchplan
from punchplan import Activity, Instance, Mode, Piece, Project, Resource, Selection

from support import TINY, feasible_by_periods, job, random_instance


@given(st.integers(0, 10**9))
def test_verdict_agrees_with_walking_the_periods(seed):
    random = Random(seed)
    instance = random_instance(random, 3)
    for _ in range(40):
        placed = [(random.randrange(len(activity.modes)), random.randint(0, 8)) for activity in instance.activities]
        pieces = [Piece(a.id, m + 1, s, s + a.modes[m].duration) for a, (m, s) in zip(instance.activities, placed)]
        assert punchplan.check(instance, pieces, strict_dates=True).valid == feasible_by_periods(instance, placed)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: rows[:-1], "6 (HAND OVER) is missing"),
        (lambda rows: [*rows, rows[1]], "listed 2 times"),
        (lambda rows: [*rows, Piece("9", 1, 0, 1)], "activity 9, which the instance does not"),
        (lambda rows: [rows[0]._replace(mode=2), *rows[1:]], "has no mode 2"),
        (lambda rows: [rows[0]._replace(finish=1), *rows[1:]], "its duration in mode 1 is 2"),
        (lambda rows: [rows[0]._replace(start=-1, finish=1), *rows[1:]], "cannot run from -1"),
        (lambda rows: [*rows[:3], Piece("4", 1, 2, 4), *rows[4:]], "capacity of 4 in periods 3 to 4: 5 units go to"),
    ],
)
def test_violations(change, words):
    rows = list(punchplan.solve(TINY).schedule)
    assert punchplan.check(TINY, rows)
    assert words in "\n".join(punchplan.check(TINY, change(rows)).violations)


def test_it_sweeps_events():
    instance = Instance([Resource("R", 1)], [job("a", 10**12, R=1), job("b", 10**12, R=1)])
    result = punchplan.check(instance, [{"activity": "a", "start": 0}, {"activity": "b", "start": 10**12 - 1}])
    assert result.violations == ("resource R is over its capacity of 1 in period 1000000000000: 2 units go to a and b",)


@pytest.mark.parametrize(
    ("pieces", "words"),
    [
        ([(1, 0, 1), (2, 2, 4)], None),
        ([(1, 0, 1), (2, 1, 3)], "without an idle period"),
        ([(1, 0, 1), (2, 2, 3)], "gets 5 of its 7"),
        ([(1, 0, 3)], "9 units are used in all"),
        ([(2, 0, 3), (2, 2, 3)], "overlaps itself"),
    ],
)
def test_pieces_of_a_preemptable_activity(pieces, words):
    modes = [Mode(rate=3, demand={"N": 3}), Mode(rate=2, demand={"N": 1})]
    instance = Instance([Resource("N", 8, "nonrenewable")], [Activity("a", modes, work=7)])
    violations = punchplan.check(instance, [Piece("a", *piece) for piece in pieces]).violations
    assert [words in violation for violation in violations] == [True] * bool(words)


def test_candidate_projects_are_left_out_whole_or_not_at_all():
    activities = [Activity(name, [Mode(2)], name[0]) for name in ("A1", "A2", "B1")]
    projects = [Project("A", returns=[5, 4, 3]), Project("B", npv=1)]
    instance = Instance([], activities, projects=projects, selection=Selection(max_concurrent=1))

    def violations(**starts):
        return " ".join(punchplan.check(instance, [Piece(a, 1, s, s + 2) for a, s in starts.items()]).violations)

    assert violations(B1=0) == violations(A1=0, A2=1, B1=3) == ""
    assert "A2 is missing" in violations(A1=0)
    assert "last return" in violations(A1=0, A2=2)
    assert "max_concurrent" in violations(A1=0, A2=0, B1=1)


def test_a_schedule_typed_from_a_listing_gets_a_hint():
    rows = [piece._replace(start=piece.start + 1) for piece in punchplan.solve(TINY).schedule]
    assert "counts from 0" in punchplan.check(TINY, rows).warnings[-1]
