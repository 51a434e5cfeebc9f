"""Resources, their rates, and assignments."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from ....engine.model.frozen import FrozenDict
from ....engine.model.plan import Amounts, Assignment, Availability, Baseline, FieldValue, PlanResource, Rate
from ....engine.model.plan.resources import NO_RATE
from . import codes
from .tables import Row
from .user_data import plain_text

_RESOURCE_COLUMNS = ("rsrc_id", "rsrc_name", "rsrc_title_name", "clndr_id", *codes.RESOURCE_DETAILS)
_ASSIGNMENT_COLUMNS = frozenset("task_id proj_id rsrc_id act_start_date act_end_date target_lag_drtn_hr_cnt".split())


def read_resource(row: Row, rate_rows: Sequence[Row], fields: tuple[FieldValue, ...]) -> PlanResource:
    """The first rate holds from the beginning of time, as it does in P6."""
    rate_rows = sorted(rate_rows, key=lambda own: own.moment("start_date") or datetime.min)
    beginnings = [None, *(own.moment("start_date") for own in rate_rows[1:])]
    usual = row.number("def_qty_per_hr")
    levels = [own.number("max_qty_per_hr") for own in rate_rows] or [usual]
    steps = _steps(beginnings, [1 if level is None else level for level in levels])
    prices = _steps(beginnings, [own.number("cost_per_qty") or 0 for own in rate_rows])
    return PlanResource(
        id=row["rsrc_id"],
        name=row.text("rsrc_name"),
        kind="material" if row["rsrc_type"] == "RT_Mat" else "work",
        units=steps[0][0],
        availability=tuple(Availability(*step) for step in steps) if len(steps) > 1 else (),
        calendar=row["clndr_id"] or None,
        group=row.text("rsrc_title_name"),
        rate=Rate(prices[0][0]) if prices else NO_RATE,
        rates=tuple(Rate(price, since=since, until=until) for price, since, until in prices) if len(prices) > 1 else (),
        notes=plain_text(row["rsrc_notes"]),
        details=FrozenDict({ours: row.text(theirs) for theirs, ours in codes.RESOURCE_DETAILS.items() if row[theirs]}),
        fields=fields,
        kept=row.kept(_RESOURCE_COLUMNS, RSRCRATE=tuple(own.kept() for own in rate_rows)),
    )


def _steps(
    beginnings: Sequence[datetime | None], values: Sequence[float]
) -> list[tuple[float, datetime | None, datetime | None]]:
    """Each value with its beginning and its end. Equal values in a row are merged."""
    changes = [next(run) for _, run in groupby(zip(values, beginnings), key=lambda pair: pair[0])]
    ends = [*(since for _, since in changes[1:]), None]
    return [(value, since, until) for (value, since), until in zip(changes, ends)]


def read_assignment(row: Row, task: str, *, material: bool, fields: tuple[FieldValue, ...]) -> Assignment:
    """The totals are those at completion. A budget that differs from them becomes the baseline."""
    budget, budget_cost = row.minutes("target_qty") or 0, row.number("target_cost") or 0
    work = _amounts(
        (row.minutes("act_reg_qty") or 0) + (row.minutes("act_ot_qty") or 0), row.minutes("remain_qty"), budget
    )
    spent = (row.number("act_reg_cost") or 0) + (row.number("act_ot_cost") or 0)
    cost = _amounts(spent, row.number("remain_cost"), budget_cost)
    total_work, total_cost = work.total or 0, cost.total or 0
    # To within a minute of work and a hundredth of the currency.
    on_budget = abs(total_work - budget) < 1 and abs(total_cost - budget_cost) < 0.01
    return Assignment(
        task=task,
        resource=row["rsrc_id"] or None,
        units=abs(total_work / 60 if material else _units(row)),
        work=work,
        cost=cost,
        delay=max(0, row.minutes("target_lag_drtn_hr_cnt") or 0),
        contoured=bool(row["curv_id"] or row["remain_crv"]),
        actual_start=row.moment("act_start_date"),
        actual_finish=row.moment("act_end_date"),
        fields=fields,
        baselines=() if on_budget else (Baseline(work=budget, cost=budget_cost),),
        kept=row.kept(_ASSIGNMENT_COLUMNS, dated=True),
    )


def _units(row: Row) -> float:
    remaining, planned = row.number("remain_qty_per_hr"), row.number("target_qty_per_hr")
    if remaining is None and planned is None:
        return 1
    return remaining or planned or 0


def _amounts(actual: float, remaining: float | None, budget: float) -> Amounts:
    left = max(0, budget - actual) if remaining is None else remaining
    return Amounts(round(actual + left, 6), actual, left)
