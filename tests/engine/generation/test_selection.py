"""Generating pools of candidates."""

from punchplan.engine.generation.selection import generate_selection


def test_generated_pools_follow_table_3():
    pool = generate_selection(4, projects=6, activities=20, modes=3)
    assert 3 * 120 <= pool.deadline <= 7 * 120
    assert all(14 <= len(group) <= 20 for group in pool.mode_groups)
    assert {mode.duration for activity in pool.activities for mode in activity.modes} == set(range(1, 8))
    assert set(pool.resources[0].capacity) == set(range(10, 16))
    for project in pool.projects:
        assert pool.deadline / 2 <= project.returns[0] <= pool.deadline
        assert all(0.8 * a - 1.2 <= b <= a for a, b in zip(project.returns, project.returns[1:]))
