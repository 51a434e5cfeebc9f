"""Projects with work contents, after Table 3 of Afshar-Nadjafi."""

from random import Random

from ..model import Activity, Instance, Mode, Resource
from ..model.instance import amend
from ..model.progen_parameters import ProgenParameters, ResourceParameters
from .progen import generate_progen, with_capacity


def generate_preemptive(
    seed: int,
    *,
    activities: int = 20,
    modes: int = 2,
    resources: int = 2,
    resource_factor: float = 0.5,
    resource_strength: float = 0.5,
    fixed_availabilities: bool = False,
) -> Instance:
    """`resources` of each kind. The table gives both strengths and availabilities of n and 25 n, so either serves.

    As in the paper, a faster mode never asks for less in a period.
    """
    random = Random(seed)
    own = ResourceParameters((resources, resources), factor=resource_factor)
    frame = generate_progen(ProgenParameters(jobs=(activities, activities), renewable=own, nonrenewable=own), seed)

    def with_work(job: Activity) -> Activity:
        rates = sorted((random.randint(1, 10) for _ in range(modes)), reverse=True)
        levels = {name: sorted((random.randint(1, 10) for _ in rates), reverse=True) for name in job.modes[0].demand}
        paces = (
            Mode(None, {name: row[number] for name, row in levels.items()}, rate) for number, rate in enumerate(rates)
        )
        return job._replace(modes=tuple(paces), work=random.randint(10, 20))

    jobs = [frame.activities[0], *map(with_work, frame.activities[1:-1]), frame.activities[-1]]
    projects = [project._replace(due=None, tardiness_cost=None) for project in frame.projects]
    instance = Instance(frame.resources, jobs, frame.links, projects=projects, warnings=frame.warnings)

    def sized(resource: Resource) -> Resource:
        if fixed_availabilities:
            return resource._replace(capacity=activities if resource.per_period else 25 * activities)
        return with_capacity(instance, resource, resource_strength, resource_strength)

    return amend(instance, resources=tuple(map(sized, instance.resources)))
