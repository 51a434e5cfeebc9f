"""Resources."""

from collections.abc import Iterator
from datetime import datetime

from .....engine.model.plan import Plan, PlanResource, Rate
from .....engine.model.plan.user_data import kept_rows
from .....parsers.plans.mspdi import codes
from .....parsers.plans.mspdi.schema import UNASSIGNED_RESOURCE
from .....parsers.tables.escapes import escape
from . import user_data
from .elements import Children, Verbatim, children, details, notes, record

FORBIDDEN_IN_NAMES = ",[]"


def resource_elements(plan: Plan, first: datetime, last: datetime) -> Iterator[Children]:
    """`first` and `last` stand for no beginning and no end."""
    calendars = {calendar.id for calendar in plan.calendars}
    for kept in kept_rows(plan.kept, UNASSIGNED_RESOURCE)[:1]:
        calendar = kept.get("CalendarUID")
        values = {"UID": 0, "ID": 0, "Type": 1, "IsNull": False, "MaxUnits": 1}
        yield record("Resource", kept, values | {"CalendarUID": calendar if calendar in calendars else None})
    # A name that MS Project itself wrote is one that it takes.
    forbidden = "" if plan.origin == codes.ORIGIN else FORBIDDEN_IN_NAMES
    for number, resource in enumerate(plan.resources, 1):
        yield _resource(resource, number, Verbatim(escape(resource.name, forbidden)), first, last)


def _resource(resource: PlanResource, number: int, name: str, first: datetime, last: datetime) -> Children:
    spans = [
        children(AvailableFrom=span.since or first, AvailableTo=span.until or last, AvailableUnits=span.units)
        for span in resource.availability
    ]
    rates = [
        record("Rate", rate.kept, {"RatesFrom": rate.since or first, "RatesTo": rate.until or last} | _rate(rate))
        for rate in resource.rates
    ]
    values = {
        "UID": resource.id,
        "ID": number,
        "Name": name or None,
        "Type": int(resource.kind == "work"),
        "IsNull": False,
        "Group": resource.group or None,
        "MaxUnits": resource.units if resource.kind == "work" or resource.units != 1 else None,
        "CalendarUID": resource.calendar,
        "Notes": notes(resource.notes),
        "IsCostResource": resource.kind == "cost" or None,
        "AvailabilityPeriods": [("AvailabilityPeriod", span) for span in spans] or None,
        "Rates": [("Rate", rate) for rate in rates] or None,
        **_rate(resource.rate),
        **user_data.fields_and_baselines(resource.fields, resource.baselines),
        **details(resource.details, codes.RESOURCE_DETAILS),
    }
    return record("Resource", resource.kept, values)


def _rate(rate: Rate) -> dict[str, object]:
    per_use = user_data.cents(rate.per_use)
    return {
        "RateTable": rate.table,
        "StandardRate": rate.standard,
        "OvertimeRate": rate.overtime,
        "CostPerUse": per_use,
    }
