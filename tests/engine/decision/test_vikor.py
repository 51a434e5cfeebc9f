"""Ranking by VIKOR."""

import pytest

from punchplan.engine.decision.vikor import vikor

from support import CASES, run


def test_vikor_acceptance_conditions():
    assert vikor([(0, 0), (1, 1), (2, 2)], (1, 1))[3:] == ((0,), True, True)
    assert vikor([(0, 1), (1, 0), (9, 9)], (1, 1))[3:] == ((0, 1), False, True)


@pytest.mark.parametrize(
    ("weights", "q"),
    [
        ("0.2,0.3,0.3,0.2", [0, 0.9586, 1]),
        ("0.3,0.2,0.4,0.1", [0, 1, 0.8499]),
        ("0.3,0.5,0.1,0.1", [0.2336, 0.1909, 1]),
        ("0.5,0.2,0.1,0.2", [0.8896, 0.5, 0]),
    ],
)
def test_compare_gives_the_vikor_figures_of_pymcdm(weights, q):
    result = run("compare", CASES / "method-means.csv", "--weights", weights, "--to", "json").json
    assert [round(row["q"], 4) for row in result["vikor"]] == q
