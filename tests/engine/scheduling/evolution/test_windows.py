"""Children made by solving one window of time again."""

from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from punchplan.engine.scheduling.evolution.population import Evolution
from punchplan.engine.scheduling.evolution.windows import WindowBreeder
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.search_tools.effort import Effort

from search_support import Checking, prepared
from support import random_instance, seeds


@settings(max_examples=30)
@given(seeds, st.integers(2, 40))
def test_every_child_of_a_window_and_its_twin_are_valid(seed, size):
    problem = prepared(random_instance(Random(seed), size, set(), longest=9))
    effort = Effort(schedules=400)
    evolution = Evolution(problem, Incumbent(problem.horizon), effort, seed, 1)
    assert isinstance(evolution.breeder, WindowBreeder)
    while not effort.spent():
        evolution.advance()
    children = evolution.breeder.children(evolution.population, 8).joined(evolution.population)
    twins = children.turned().mirrored()
    assert (twins.makespans == children.makespans).all()
    for schedules in (children, twins):
        for row in range(len(schedules.starts)):
            Checking(problem).offer(evolution.tables.solution(schedules, row))
