"""Comparing methods over many instances."""

import pytest

import punchplan

from support import CASES, run


def test_compare_gives_the_anova_and_tukey_figures_of_scipy():
    pytest.importorskip("scipy")
    result = punchplan.compare(CASES / "method-results.csv")
    assert [round(measure.p, 4) for measure in result.measures] == [0.5688, 0.1160, 0, 0.9907]
    assert [round(own.p, 4) for own in result.measures[1].tukey if own[:2] == ("goal", "epsilon")] == [0.1012]
    assert "line 89" in result.warnings[0]


@pytest.mark.parametrize("extension", ["csv", "json"])
def test_compare_reads_our_manifests(tmp_path, extension):
    for method in ("auto", "enumeration"):
        run(
            "solve",
            CASES / "decks/site-2.net",
            CASES / "decks/site-4.net",
            "-j",
            1,
            "--method",
            method,
            "--manifest",
            tmp_path / f"{method}.{extension}",
        )
    result = punchplan.compare(sorted(tmp_path.iterdir()))
    assert (result.groups, [measure.name for measure in result.measures]) == (
        ("auto", "enumeration"),
        ["makespan", "seconds"],
    )
    assert result.measures[0].groups[0].mean == 32.5


def test_a_group_typed_two_ways_is_one_group(tmp_path):
    (tmp_path / "runs.csv").write_text("method,makespan\ngoal,3\nGoal.,5\ngoal,4\nepsilon,7\n")
    result = punchplan.compare(tmp_path / "runs.csv")
    assert [(group.group, group.size) for group in result.measures[0].groups] == [("goal", 3), ("epsilon", 1)]
    assert "'Goal.' is taken for 'goal'" in result.warnings
