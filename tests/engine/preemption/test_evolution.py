"""The genetic search with interruptions."""

from random import Random

from hypothesis import given

from punchplan.engine.checking import find_violations
from punchplan.engine.preemption.evolution import PreemptiveEvolution, suits
from punchplan.engine.preemption.problem import preemptive_problem
from punchplan.engine.scheduling.compiling import compile_problem
from punchplan.engine.scheduling.incumbent import Incumbent
from punchplan.engine.search_tools.effort import Effort

from preemption_support import OF_THE_PAPER, random_works
from support import seeds


@given(seeds)
def test_the_genetic_search_offers_only_valid_schedules(seed):
    class Checking(Incumbent):
        def offer(self, solution):
            assert find_violations(instance, solution.pieces) == []

    instance = random_works(Random(seed), 8, OF_THE_PAPER)
    works, effort = preemptive_problem(compile_problem(instance), mode_change=True), Effort(schedules=300)
    assert suits(works)
    evolution = PreemptiveEvolution(works, Checking(works.horizon), effort, seed, 1)
    while not effort.spent():
        evolution.advance()
