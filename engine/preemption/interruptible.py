"""`--preempt`: ordinary activities as work contents, so that they may be interrupted."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..model import Activity, Demands, Instance, Mode, Piece, Resource
from ..model.arithmetic import ceil_div
from ..model.instance import amend
from ..model.wording import enumerate_some
from .added_ids import AddedIds


class Interruptible(NamedTuple):
    """The instance as the searches and the checker take it. `payers` has the id of each activity's payer, if any."""

    instance: Instance
    payers: Mapping[str, str]

    def without_payers(self, schedule: Iterable[Piece]) -> tuple[Piece, ...]:
        """A schedule of the original instance, from one of this instance."""
        payer_ids = set(self.payers.values())
        return tuple(piece for piece in schedule if piece.activity not in payer_ids)

    def with_payers(self, schedule: Iterable[Piece]) -> list[Piece]:
        """A schedule of this instance, from one of the original. A payer goes with its activity's first piece."""
        pieces = list(schedule)
        first_pieces = {piece.activity: piece for piece in reversed(pieces) if piece.activity in self.payers}
        payments = [Piece(self.payers[name], own.mode, own.start, own.start) for name, own in first_pieces.items()]
        return pieces + payments


def interruptible(instance: Instance, added_ids: AddedIds) -> Interruptible:
    """Turn activities into work contents that keep their durations, one mode throughout, and their use of budgets.

    A work content is charged for each period worked, but an ordinary activity is charged once. So the charges move to
    a "payer": an added activity of no duration in the same mode group. A doubly constrained resource is split into a
    renewable one and a budget.
    """
    budget_ids = {
        resource.id: added_ids.new(resource.id) if resource.kind == "doubly" else resource.id
        for resource in instance.resources
        if resource.budget is not None
    }
    resources = [r._replace(kind="renewable", total=None) if r.kind == "doubly" else r for r in instance.resources]
    resources += [
        Resource(budget_ids[r.id], r.total, "nonrenewable", r.name, r.key)
        for r in instance.resources
        if r.total is not None
    ]
    activities, groups, kept_whole, payers = [], list(instance.mode_groups), [], {}
    for activity in instance.activities:
        lengths = activity.durations()
        level = all(isinstance(units, int) for mode in activity.modes for units in mode.demand.values())
        if activity.work is not None or max(lengths) < 2 or not min(lengths) or not level:
            if activity.work is None and max(lengths) > 1:
                kept_whole.append(activity.id)
            activities.append(_with_budget_demands(activity, budget_ids))
            continue
        added = [_as_work_content(activity, budget_ids)]
        charges = _charges(activity, budget_ids)
        if any(mode.demand for mode in charges):
            payers[activity.id] = added_ids.new(activity.id)
            added.append(Activity(payers[activity.id], charges, activity.project))
        activities += added
        if len(lengths) > 1:
            groups.append(tuple(member.id for member in added))
    warnings = instance.warnings
    if kept_whole:
        why = "their demands vary by period, or one of their modes has no duration"
        warnings += (f"activities {enumerate_some(kept_whole)} stay whole: {why}",)
    restated = amend(
        instance, resources=tuple(resources), activities=tuple(activities), mode_groups=tuple(groups), warnings=warnings
    )
    return Interruptible(restated, payers)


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


def _charges(activity: Activity, budget_ids: Mapping[str, str]) -> tuple[Mode, ...]:
    """The modes of the activity's payer. They have no duration, and take over the demands on budgets."""
    return tuple(
        Mode(0, Demands((budget_ids[r], units) for r, units in mode.demand.items() if r in budget_ids))
        for mode in activity.modes
    )
