"""`--preempt`: ordinary activities as work contents, so that they may be interrupted."""

import re
from collections.abc import Iterable

from ..model import Activity, Demands, Instance, Mode, Piece, Resource
from ..model.instance import amend
from ..model.wording import enumerate_some

# No id can clash with one that ends so, since the model refuses half of a surrogate pair.
_COSTS = "\ud801"


def interruptible(instance: Instance) -> Instance:
    """Each activity keeps its durations, one mode throughout, and its totals.

    A work content pays for each period, so a second activity of no duration, in the same mode, pays the totals.
    """
    totals = {r.id: r.id + _COSTS * (r.kind == "doubly") for r in instance.resources if r.budget is not None}
    resources = [r._replace(kind="renewable", total=None) if r.kind == "doubly" else r for r in instance.resources]
    resources += [
        Resource(totals[r.id], r.total, "nonrenewable", r.name, r.key)
        for r in instance.resources
        if r.total is not None
    ]
    activities, groups, fixed = [], list(instance.mode_groups), []
    for activity in instance.activities:
        lengths = activity.durations()
        level = all(isinstance(units, int) for mode in activity.modes for units in mode.demand.values())
        if activity.work is not None or max(lengths) < 2 or not min(lengths) or not level:
            fixed += [activity.id] * (activity.work is None and max(lengths) > 1)
            demands = (
                {**m.demand, **{totals[r]: n for r, n in m.demand.items() if r in totals}} for m in activity.modes
            )
            activities.append(
                activity._replace(modes=tuple(m._replace(demand=Demands(d)) for m, d in zip(activity.modes, demands)))
            )
            continue
        # With this much work, some whole rate takes exactly each of the durations.
        work = max(lengths) ** 2 if lengths[1:] else lengths[0]
        modes = (
            Mode(None, Demands((r, n) for r, n in mode.demand.items() if totals.get(r) != r), -(-work // length))
            for mode, length in zip(activity.modes, lengths)
        )
        activities.append(activity._replace(modes=tuple(modes), work=work))
        costs = tuple(
            Mode(0, Demands((totals[r], n) for r, n in m.demand.items() if r in totals)) for m in activity.modes
        )
        payer = [Activity(activity.id + _COSTS, costs, activity.project)] * any(mode.demand for mode in costs)
        activities += payer
        groups += [(activity.id, *(other.id for other in payer))] * (len(lengths) > 1)
    why = "their demands vary by period, or one of their modes has no duration"
    warnings = (f"activities {enumerate_some(fixed)} stay whole: {why}",) * bool(fixed)
    return amend(
        instance,
        resources=tuple(resources),
        activities=tuple(activities),
        mode_groups=tuple(groups),
        warnings=instance.warnings + warnings,
    )


def without_payers(schedule: Iterable[Piece]) -> tuple[Piece, ...]:
    return tuple(piece for piece in schedule if not piece.activity.endswith(_COSTS))


def with_payers(instance: Instance, schedule: Iterable[Piece]) -> list[Piece]:
    """For the interruptible instance, from a schedule of the original."""
    pieces, ids = list(schedule), {activity.id for activity in instance.activities}
    firsts = {piece.activity + _COSTS: piece for piece in reversed(pieces)}
    return pieces + [Piece(payer, p.mode, p.start, p.start) for payer, p in firsts.items() if payer in ids]


def in_users_words(message: str) -> str:
    """Without the marks on the ids of payers and of units."""
    return re.sub("[\ud800\ud801][0-9a-z]*", "", message)
