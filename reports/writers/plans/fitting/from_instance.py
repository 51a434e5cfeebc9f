"""An instance made fit to be a plan."""

from .....engine.model import Link, Links
from .....engine.model.wording import counted, some
from ...draft import Draft
from ...link_forms import retyped

PLAN_CARRIES = (
    "title",
    "evening milestones",
    "names",
    "calendar",
    "days off",
    "imposed dates",
    "secondary resources",
    "nonrenewable resources",
    "changing capacities",
    "lags and link types",
)
"""Those features of an instance that a plan can hold."""


def fit_for_planners(draft: Draft) -> None:
    """Planners' tools show names and not ids, and MS Project takes one link between two tasks."""
    for part, noun in (("activities", "activity"), ("resources", "resource")):
        if named := draft.change_each(part, lambda item: item if item.name else item._replace(name=item.id)):
            draft.notes.append(f"the id stands for the missing name of {some(noun, named)}")
    instance = draft.instance
    gaps = (link.least_lag for link in retyped(instance, "SS"))
    strictest: dict[tuple[str, str], Link] = {}
    for _, link in sorted(zip(gaps, instance.links), key=lambda pair: pair[0]):
        strictest[link.source, link.target] = link
    if dropped := len(instance.links) - len(strictest):
        draft.notes.append(
            f"{counted(dropped, 'link')} left out, to the same effect: of two between tasks, the stricter stays"
        )
        draft.change(links=Links.of(strictest.values()))
