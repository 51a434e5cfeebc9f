"""Projects with work contents, after Table 3 of Afshar-Nadjafi."""

from random import Random

from ..model import Activity, Instance, Mode, Resource
from ..model.instance import amend
from ..model.progen_parameters import ProgenParameters, ResourceParameters
from .progen import generate_progen, with_capacity

# The ranges that are drawn from, with both ends included.
_RATE = (1, 10)
_DEMAND = (1, 10)
_WORK = (10, 20)
_BUDGET_AN_ACTIVITY = 25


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
    """A random project of interruptible activities, with `resources` renewable and as many nonrenewable resources.

    The table gives both resource strengths and fixed availabilities (n in a period and 25 n in all, for n activities).
    `fixed_availabilities` chooses the second. As in the paper, a faster mode never asks for less in a period.
    """
    random = Random(seed)
    own = ResourceParameters((resources, resources), factor=resource_factor)
    network = generate_progen(ProgenParameters(jobs=(activities, activities), renewable=own, nonrenewable=own), seed)

    def with_work(job: Activity) -> Activity:
        rates = sorted((random.randint(*_RATE) for _ in range(modes)), reverse=True)
        levels = {name: sorted((random.randint(*_DEMAND) for _ in rates), reverse=True) for name in job.modes[0].demand}
        rate_modes = (
            Mode(None, {name: row[number] for name, row in levels.items()}, rate) for number, rate in enumerate(rates)
        )
        return job._replace(modes=tuple(rate_modes), work=random.randint(*_WORK))

    jobs = [network.activities[0], *map(with_work, network.activities[1:-1]), network.activities[-1]]
    projects = [project._replace(due=None, tardiness_cost=None) for project in network.projects]
    instance = Instance(network.resources, jobs, network.links, projects=projects, warnings=network.warnings)

    def sized(resource: Resource) -> Resource:
        if fixed_availabilities:
            return resource._replace(capacity=activities if resource.per_period else _BUDGET_AN_ACTIVITY * activities)
        return with_capacity(instance, resource, resource_strength, resource_strength)

    return amend(instance, resources=tuple(map(sized, instance.resources)))
