"""The paper's sensitivity analyses: the same study with another horizon, or other capacities."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ...model import Instance, OptionError, Resource
from ...model.instance import amend
from ...model.normal_form import levels_from_steps
from ...model.wording import suggestion
from ...search_tools.effort import Effort
from .result import TradeoffResult, Variant

_USUAL_PER_CENTS = (60, 80, 100, 120, 140)
_MOST_NAMES_SHOWN = 6


def variants(instance: Instance, specifications: Sequence[str]) -> Iterator[tuple[str, int, Instance]]:
    """Each (name, value, changed instance) that the specifications ask for.

    A specification is a name, perhaps with values: horizon=30,40 in periods, or renewable=80,120 in per cent.
    """
    for specification in specifications:
        name, _, listed = specification.partition("=")
        if listed and not re.fullmatch(r"[0-9]{1,9}%?(,[0-9]{1,9}%?)*", listed):
            raise OptionError(f"expected whole numbers after {name}=, such as {name}=80,100,120")
        values = [int(value.rstrip("%")) for value in listed.split(",")] if listed else list(_USUAL_PER_CENTS)
        if name == "horizon":
            if not listed or "%" in listed:
                if instance.deadline is None:
                    raise OptionError("the instance has no deadline to vary; list some, as in horizon=30,40,50")
                values = [round(instance.deadline * value / 100) for value in values]
            yield from ((name, value, amend(instance, deadline=value)) for value in dict.fromkeys(values))
            continue
        ids = {resource.id for resource in instance.resources if name in (resource.id, resource.kind)}
        if not ids:
            words = (word for resource in instance.resources for word in (resource.kind, resource.id))
            known = ["horizon", *dict.fromkeys(words)]
            shown = ", ".join(known[:_MOST_NAMES_SHOWN])
            raise OptionError(f"there is nothing called {name!r} to vary{suggestion(name, known)}; try {shown}")
        for value in values:
            resources = tuple(_scaled(r, value) if r.id in ids else r for r in instance.resources)
            yield name, value, amend(instance, resources=resources)


def _scaled(resource: Resource, per_cent: int) -> Resource:
    steps = [(time + 1, level * per_cent // 100) for time, level in resource.capacity_steps()]
    total = resource.total and resource.total * per_cent // 100
    return resource._replace(capacity=levels_from_steps(steps), total=total)


def with_sensitivity(
    instance: Instance,
    specifications: Sequence[str],
    effort: Effort,
    study: Callable[[Instance, Effort], TradeoffResult],
) -> TradeoffResult:
    """The study of the instance, with a row for each variant. All runs share the effort equally."""
    changed = list(variants(instance, specifications))
    results: dict[Instance, TradeoffResult] = {}
    pending = list(dict.fromkeys([instance, *(variant for _, _, variant in changed)]))
    for position, variant in enumerate(pending):
        with effort.part(1 / (len(pending) - position)) as part:
            results[variant] = study(variant, part)
        if results[variant].interrupted:
            break
    rows = tuple(
        Variant(name, value, result.status, result.solutions[result.compromise[0]] if result.solutions else None)
        for name, value, variant in changed
        if (result := results.get(variant))
    )
    own = results[instance]
    unproven = own.status == "optimal" and (
        len(rows) < len(changed) or any(r.status in ("feasible", "unknown") for r in rows)
    )
    interrupted = any(result.interrupted for result in results.values())
    return replace(
        own,
        status="feasible" if unproven else own.status,
        sensitivity=rows,
        interrupted=interrupted,
        seconds=effort.elapsed,
    )
