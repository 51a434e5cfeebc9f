"""`solve --compare-freedoms`."""

import punchplan
from punchplan import Instance, Resource

from preemption_support import work
from support import CASES, run

EXAMPLE = CASES / "preemptive/paper-example.json"


def test_the_comparison_shows_what_each_freedom_buys():
    result = run("solve", EXAMPLE, "--compare-freedoms", "--to", "json").json
    assert [(row["makespan"], row["status"]) for row in result["freedoms"]] == [
        (7, "optimal"),
        (7, "optimal"),
        (6, "optimal"),
    ]
    assert "WHAT EACH FREEDOM BUYS" in run("solve", EXAMPLE, "--compare-freedoms").out


def test_a_proof_with_fewer_freedoms_is_not_the_answer_after_an_interruption():
    def interrupt(best, bound):
        if best == bound:
            raise KeyboardInterrupt

    instance = Instance([Resource("R", [1, 0, 1])], [work("w", 2, 1, R=1)])
    result = punchplan.solve(instance, compare_freedoms=True, progress=interrupt)
    assert (result.interrupted, result.status, result.makespan, result.lower_bound) == (True, "feasible", 4, None)
