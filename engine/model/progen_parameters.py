"""What ProGen's base files say: the ranges from which a generator draws."""

from typing import NamedTuple

Span = tuple[int, int]


class ResourceParameters(NamedTuple):
    """For one kind of resource. A doubly constrained one has `strength` per period and `total_strength`."""

    number: Span
    demand: Span = (1, 10)
    used: Span = (1, 1000)
    factor: float = 0.5
    strength: float = 0.5
    total_strength: float = 0.5
    constant_share: float = 0.0


class ProgenParameters(NamedTuple):
    """The last three, and `partial`, are our extensions."""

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
