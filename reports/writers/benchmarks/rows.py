"""Rows of numbers, as the benchmark formats have them."""

from collections.abc import Iterable

from ....engine.model import Mode, Resource
from ..draft import Output


def as_output(lines: Iterable[str]) -> Output:
    return Output("\n".join(lines) + "\n")


def columns(width: int, values: Iterable[object]) -> str:
    """Right-aligned, but never touching, however large the numbers."""
    return "".join([f" {value!s:>{width - 1}}" for value in values])


def demands(mode: Mode, resources: Iterable[Resource]) -> list[object]:
    return [mode.demand.get(resource.id, 0) for resource in resources]


def amounts(resources: Iterable[Resource]) -> list[object]:
    """A doubly constrained resource has two: its total, then its capacity in each period."""
    return [n for resource in resources for n in (resource.total, resource.capacity) if n is not None]


def tabbed(values: Iterable[object]) -> str:
    return "\t".join(map(str, values))
