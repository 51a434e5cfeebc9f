"""RCPSP/t files."""

from ....engine.model import Mode, ProgenHeader, WriteError, limits
from ....engine.model.parts import PerPeriod
from ....engine.model.wording import some
from ..draft import Draft, Output, Target
from ..features import level_demands
from ..numbering import successors
from . import psplib
from .rows import as_output, columns

CARRIES = ("ProGen header", "projects and releases", "changing capacities", "changing demands")


def _by_period(amount: PerPeriod, periods: int) -> str:
    """The amount in each period. The last level is repeated to fill the `periods`."""
    levels = (amount,) if isinstance(amount, int) else amount
    return columns(4, levels + levels[-1:] * (periods - len(levels)))


def write(draft: Draft, target: Target) -> Output:
    level_demands(draft, exact_only=True)
    if changed := draft.change_modes(lambda _, mode: mode if mode.duration else Mode(0)):
        draft.notes.append(
            f"requests were left out, to the same effect, where there is no duration: {some('activity', changed)}"
        )
    psplib.fit(draft)
    resources, header = draft.instance.resources, draft.instance.progen or ProgenHeader()
    if not resources:
        raise WriteError("an RCPSP/t file needs at least one renewable resource")
    last_steps = [resource.capacity_steps()[-1] for resource in resources]
    horizon = max(2, header.horizon or 0, *(time + 1 for time, _ in last_steps))
    if horizon != header.horizon:
        draft.notes.append(f"the horizon became {horizon}, to take in every change of capacity")
        draft.change(progen=header._replace(horizon=horizon))
    instance = draft.instance
    if len(resources) * (horizon + sum(job.durations()[0] for job in instance.activities)) > limits.PERIODS:
        raise WriteError(f"RCPSP/t lists every period, and this needs more than the limit of {limits.PERIODS:,} values")
    lines = [*psplib.head(instance, successors(instance))]
    lines += ["REQUESTS/DURATIONS:", "jobnr. mode duration" + psplib.labels(resources), "-" * 72]
    for job in instance.activities:
        duration = job.durations()[0]
        rows = [_by_period(job.modes[0].demand.get(r.id, 0), duration) for r in resources] if duration else [""]
        lead = f"{job.id:>3} {1:6} {duration:5}   "
        lines += [(lead + rows[0]).rstrip(), *(" " * len(lead) + row for row in rows[1:])]
    lines += [psplib.RULE, "RESOURCEAVAILABILITIES:", psplib.labels(resources)]
    return as_output([*lines, *(_by_period(r.capacity, horizon) for r in resources), psplib.RULE])
