"""Resources, their rates, and assignments."""

from datetime import datetime

from .....engine.model.plan import Assignment, Plan, PlanResource
from .....engine.model.plan.user_data import NOTHING_KEPT, kept_rows
from .....parsers.plans.xer import codes
from .....parsers.plans.xer.tables import moment_in
from . import defaults
from .tables import Cells, Tables, cell, hours
from .user_data import as_html


def add_resource(tables: Tables, plan: Plan, resource: PlanResource, place: int) -> None:
    details = {
        theirs: cell(resource.details[ours])
        for theirs, ours in codes.RESOURCE_DETAILS.items()
        if ours in resource.details
    }
    values = {
        "rsrc_id": resource.id,
        "clndr_id": resource.calendar or plan.calendar,
        "rsrc_name": cell(resource.name),
        "rsrc_title_name": cell(resource.group),
        **details,
    }
    usual = {
        "rsrc_seq_num": place,
        "rsrc_short_name": f"R{resource.id}",
        "rsrc_type": resource_type(resource),
        "rsrc_notes": as_html(resource.notes) if resource.notes else None,
    }
    tables.add("RSRC", values, resource.kept, defaults.RESOURCE | usual)
    _add_rates(tables, plan, resource)


def resource_type(resource: PlanResource) -> str:
    return "RT_Labor" if resource.kind == "work" else "RT_Mat"


def _add_rates(tables: Tables, plan: Plan, resource: PlanResource) -> None:
    """A row wherever the units or the price change. P6's own rows go back, with their other prices."""
    kept = {moment_in(row.get("start_date", "")) or datetime.min: row for row in kept_rows(resource.kept, "RSRCRATE")}
    if resource.kept and not kept:
        units_in_file = float(str(resource.kept.get("def_qty_per_hr", 1)).replace(",", "."))
        if resource.units == units_in_file:
            return
    changes = {span.since for span in resource.availability if span.since}
    changes |= {rate.since for rate in resource.rates if rate.since}
    first = min(kept, default=None) or min([plan.start, *changes]).replace(month=1, day=1, hour=0, minute=0)
    for since in sorted({first, *changes, *kept}):
        levels = [span.units for span in resource.availability if (span.since or since) <= since]
        prices = [rate.standard for rate in resource.rates if (rate.since or since) <= since]
        values = {
            "rsrc_id": resource.id,
            "max_qty_per_hr": levels[-1] if levels else resource.units,
            "start_date": since if since > datetime.min else None,
        }
        price = (prices[-1] if prices else resource.rate.standard) or 0
        tables.add("RSRCRATE", values, kept.get(since, NOTHING_KEPT), {"rsrc_rate_id": None, "cost_per_qty": price})


def assignment_defaults(assignment: Assignment, resource: PlanResource | None, minutes: float) -> Cells:
    """The cells of an assignment that P6 did not write, on an activity that lasts `minutes`."""
    work, cost = assignment.work, assignment.cost
    is_material = resource is not None and resource.kind != "work"
    per_hour = (work.total or 0) / minutes if is_material and minutes else assignment.units
    total, spent = cost.total or 0, cost.actual or 0
    return {
        **defaults.ASSIGNMENT,
        "rsrc_type": resource_type(resource) if resource else None,
        "target_qty": hours(work.total),
        "act_reg_qty": hours(work.actual),
        "remain_qty": hours(work.remaining),
        "target_qty_per_hr": per_hour,
        "remain_qty_per_hr": per_hour,
        "cost_per_qty": (resource.rate.standard or 0) if resource else 0,
        "target_cost": total,
        "act_reg_cost": spent,
        "remain_cost": total - spent,
    }
