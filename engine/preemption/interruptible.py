"""`--preempt`: ordinary activities as work contents, so that they may be interrupted."""

import re
from collections.abc import Iterable, Mapping

from ..model import Activity, Demands, Instance, Mode, Piece, Resource
from ..model.arithmetic import ceil_div
from ..model.instance import amend
from ..model.wording import enumerate_some

# The suffix of the ids that are made here. No user's id can end so, since the model refuses half of a surrogate pair.
_COSTS = "\ud801"


def interruptible(instance: Instance) -> Instance:
    """Turn activities into work contents that keep their durations, one mode throughout, and their use of budgets.

    A work content is charged for each period worked, but an ordinary activity is charged once. So the charges move to
    a "payer": an added activity of no duration in the same mode group. A doubly constrained resource is split into a
    renewable one and a budget.
    """
    budget_ids = {
        resource.id: resource.id + _COSTS if resource.kind == "doubly" else resource.id
        for resource in instance.resources
        if resource.budget is not None
    }
    resources = [r._replace(kind="renewable", total=None) if r.kind == "doubly" else r for r in instance.resources]
    resources += [
        Resource(budget_ids[r.id], r.total, "nonrenewable", r.name, r.key)
        for r in instance.resources
        if r.total is not None
    ]
    activities, groups, kept_whole = [], list(instance.mode_groups), []
    for activity in instance.activities:
        lengths = activity.durations()
        level = all(isinstance(units, int) for mode in activity.modes for units in mode.demand.values())
        if activity.work is not None or max(lengths) < 2 or not min(lengths) or not level:
            if activity.work is None and max(lengths) > 1:
                kept_whole.append(activity.id)
            activities.append(_with_budget_demands(activity, budget_ids))
            continue
        added = [_as_work_content(activity, budget_ids)]
        if payer := _payer(activity, budget_ids):
            added.append(payer)
        activities += added
        if len(lengths) > 1:
            groups.append(tuple(member.id for member in added))
    warnings = instance.warnings
    if kept_whole:
        why = "their demands vary by period, or one of their modes has no duration"
        warnings += (f"activities {enumerate_some(kept_whole)} stay whole: {why}",)
    return amend(
        instance, resources=tuple(resources), activities=tuple(activities), mode_groups=tuple(groups), warnings=warnings
    )


def _with_budget_demands(activity: Activity, budget_ids: Mapping[str, str]) -> Activity:
    """The activity as it is, but with a demand on both halves of each resource that was split."""
    modes = []
    for mode in activity.modes:
        charges = {budget_ids[resource]: units for resource, units in mode.demand.items() if resource in budget_ids}
        modes.append(mode._replace(demand=Demands({**mode.demand, **charges})))
    return activity._replace(modes=tuple(modes))


def _as_work_content(activity: Activity, budget_ids: Mapping[str, str]) -> Activity:
    """The activity with a rate in place of each duration, and with no demand on any budget."""
    lengths = activity.durations()
    # With this much work, some whole rate takes exactly each of the durations.
    work = max(lengths) ** 2 if len(lengths) > 1 else lengths[0]
    modes = []
    for mode, length in zip(activity.modes, lengths):
        renewable = Demands((r, units) for r, units in mode.demand.items() if budget_ids.get(r) != r)
        modes.append(Mode(None, renewable, ceil_div(work, length)))
    return activity._replace(modes=tuple(modes), work=work)


def _payer(activity: Activity, budget_ids: Mapping[str, str]) -> Activity | None:
    """The activity of no duration that takes over the demands on budgets, or None if there are none."""
    modes = tuple(
        Mode(0, Demands((budget_ids[r], units) for r, units in mode.demand.items() if r in budget_ids))
        for mode in activity.modes
    )
    return Activity(activity.id + _COSTS, modes, activity.project) if any(mode.demand for mode in modes) else None


def without_payers(schedule: Iterable[Piece]) -> tuple[Piece, ...]:
    """A schedule of the original instance, from one of the interruptible instance."""
    return tuple(piece for piece in schedule if not piece.activity.endswith(_COSTS))


def with_payers(instance: Instance, schedule: Iterable[Piece]) -> list[Piece]:
    """A schedule of the interruptible instance, from one of the original instance."""
    pieces, ids = list(schedule), {activity.id for activity in instance.activities}
    firsts = {piece.activity + _COSTS: piece for piece in reversed(pieces)}
    return pieces + [Piece(payer, p.mode, p.start, p.start) for payer, p in firsts.items() if payer in ids]


def in_users_words(message: str) -> str:
    """The message without the marks on the ids of payers and of units."""
    return re.sub("[\ud800\ud801][0-9a-z]*", "", message)
