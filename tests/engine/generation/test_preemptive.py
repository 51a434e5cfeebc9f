"""Generating projects with work contents."""

from punchplan.engine.generation.preemptive import generate_preemptive

from support import parsed, run


def test_generated_projects_follow_table_3():
    instance = generate_preemptive(2, activities=30, modes=3, resources=2, resource_factor=1, fixed_availabilities=True)
    jobs = instance.activities[1:-1]
    assert {job.work for job in jobs} <= set(range(10, 21))
    assert {mode.rate for job in jobs for mode in job.modes} == set(range(1, 11))
    assert [resource.capacity for resource in instance.resources] == [30, 30, 750, 750]
    as_pix, as_json = (parsed(run("generate", "preemptive", "--to", to).out) for to in ("progen-pix", "json"))
    assert (as_pix.activities, as_pix.resources, as_pix.links) == (as_json.activities, as_json.resources, as_json.links)
