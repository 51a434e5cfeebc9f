"""What ProGen's base files say: the ranges from which a generator draws."""

from typing import NamedTuple

Span = tuple[int, int]
"""The least and the most that may be drawn, both included."""


class ResourceParameters(NamedTuple):
    """The parameters for one kind of resource.

    Attributes:
        number: How many resources of this kind there are.
        demand: How much of a resource a mode asks for, if it uses it.
        used: How many of these resources one mode uses.
        factor: The resource factor: the mean share of these resources that a mode uses.
        strength: The resource strength of a capacity in each period, from 0 (scarce) to 1 (never limiting).
        total_strength: The resource strength of a limit over the whole schedule.
        constant_share: The probability that a job's demand for a resource is the same in all modes that use it.
    """

    number: Span
    demand: Span = (1, 10)
    used: Span = (1, 1000)
    factor: float = 0.5
    strength: float = 0.5
    total_strength: float = 0.5
    constant_share: float = 0.0


class ProgenParameters(NamedTuple):
    """The contents of a base file. The last four fields are extensions that ProGen does not have.

    Attributes:
        projects: The number of projects.
        jobs: The number of jobs in each project, without the dummy source and sink.
        latest_release: Release dates are drawn from 0 to this.
        due_date_factor: Where a due date lies between the project's earliest finish (0) and the horizon (1).
        modes, duration: The number of modes of a job, and the duration of a mode.
        starts, ends: The numbers of jobs with no predecessor, and with no successor.
        most_successors, most_predecessors: The limits on the links of one job.
        complexity: The network complexity: links for each job, dummies included.
        renewable, nonrenewable, doubly: The parameters of each kind of resource.
        network_tolerance, factor_tolerance: The share by which the complexity or a resource factor may be missed
            without a warning.
        trials: The most networks that are drawn for one project.
        partial: The parameters of partially renewable resources.
        partial_share: The share of the early-start schedule's periods that each of those limits.
        mode_groups, group_size: The number of groups of jobs that share a mode, and the jobs in each.
    """

    projects: int = 1
    jobs: Span = (30, 30)
    latest_release: int = 0
    due_date_factor: float = 0.0
    modes: Span = (1, 1)
    duration: Span = (1, 10)
    starts: Span = (3, 3)
    most_successors: int = 3
    ends: Span = (3, 3)
    most_predecessors: int = 3
    complexity: float = 1.5
    renewable: ResourceParameters = ResourceParameters((4, 4))
    nonrenewable: ResourceParameters = ResourceParameters((0, 0))
    doubly: ResourceParameters = ResourceParameters((0, 0))
    network_tolerance: float = 0.05
    factor_tolerance: float = 0.05
    trials: int = 200
    partial: ResourceParameters = ResourceParameters((0, 0))
    partial_share: float = 0.3
    mode_groups: int = 0
    group_size: int = 3
