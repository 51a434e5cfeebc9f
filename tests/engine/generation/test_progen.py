"""Generating projects after ProGen."""

import pytest

import punchplan
from punchplan.engine.generation.progen import generate_progen
from punchplan.engine.model.progen_parameters import ProgenParameters, ResourceParameters

from support import FIXTURES, parsed, run


def redundant_links(instance):
    after = {activity.id: set() for activity in instance.activities}
    direct = {
        activity.id: [k.target for k in instance.links if k.source == activity.id] for activity in instance.activities
    }
    redundant = []
    for name in reversed(after):
        after[name] = set().union(*(after[target] for target in direct[name]))
        redundant += [target for target in direct[name] if target in after[name]]
        after[name].update(direct[name])
    return redundant


@pytest.mark.parametrize(
    ("complexity", "factor", "strength"), [(1.5, 0.25, 0.2), (1.8, 0.5, 0.7), (2.1, 1, 0), (3, 0.75, 1)]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_three_parameters_are_honoured(complexity, factor, strength, seed):
    renewable = ResourceParameters((4, 4), factor=factor, strength=strength)
    instance = generate_progen(ProgenParameters(complexity=complexity, renewable=renewable), seed)
    jobs = instance.activities[1:-1]
    assert len(instance.links) / 32 == pytest.approx(complexity, rel=0.05)
    assert not redundant_links(instance)
    assert sum(len(job.modes[0].demand) for job in jobs) / 120 == pytest.approx(factor, abs=0.01)
    for resource, usage in zip(instance.resources, punchplan.resources(instance).resources):
        least = max(job.modes[0].demand.get(resource.id, 0) for job in jobs)
        assert resource.capacity == least + round(strength * (usage.peak - least))
    assert instance.warnings == ()


def test_seeds_repeat_and_differ():
    first, again, other = (run("generate", "progen", "--seed", seed).out for seed in (5, 5, 6))
    assert first == again != other


def test_extensions():
    options = ["--activities", 10, "--modes", 2, "--partial", 2, "--mode-groups", 2, "--doubly", 1, "--projects", 2]
    instance = parsed(run("generate", "progen", *options).out)
    assert [resource.kind for resource in instance.resources[4:]] == ["doubly", "partial", "partial"]
    assert [len(group) for group in instance.mode_groups] == [3, 3]
    assert (len(instance.projects), len(instance.activities)) == (2, 22)


def test_base_file_sets_the_ranges(tmp_path):
    assert run("generate", "progen", FIXTURES / "formats/small.bas", "--count", 3, "-o", tmp_path).status == 0
    for seed in (1, 2, 3):
        instance = punchplan.read(tmp_path / f"progen-{seed}.mm")
        assert 10 <= len(instance.activities) <= 14
        assert [resource.id for resource in instance.resources] == ["R1", "R2", "N1"]
        assert all(2 <= mode.duration <= 6 for job in instance.activities[1:-1] for mode in job.modes)


def test_a_target_out_of_reach_is_said():
    assert "the nearest found to 9" in run("generate", "progen", "--activities", 4, "--complexity", 9).err
