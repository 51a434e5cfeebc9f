"""Resources and assignments."""

from datetime import datetime
from typing import Literal

from ....engine.model.plan import Assignment, Availability, PlanResource, Rate
from . import codes
from .records import Record
from .tasks import in_minutes
from .user_data import assignment_fields_of, baselines_of, costs_of, fields_of, money, work_of

_KINDS: dict[int, Literal["work", "material", "cost"]] = {0: "material", 1: "work", 2: "cost"}
_NO_RESOURCE = ("", "0", "-1", codes.NO_RESOURCE)
# For "no beginning" and "no end", MS Project writes the first and the last day that it knows.
_FIRST_MOMENT = datetime(1984, 1, 1)
_LAST_DAYS = ((2049, 12, 31), (2149, 12, 31))


def read_resource(record: Record) -> PlanResource:
    units = record.number("MaxUnits")
    return PlanResource(
        id=record.string("UID"),
        name=record.text("Name"),
        kind="cost" if record.flag("IsCostResource") else record.coded("Type", _KINDS, 1),
        units=1 if units is None else units,
        availability=tuple(map(_availability, record.all("AvailabilityPeriods", "AvailabilityPeriod"))),
        calendar=record.string("CalendarUID") or None,
        group=record.text("Group"),
        rate=Rate(record.number("StandardRate"), record.number("OvertimeRate"), money(record, "CostPerUse")),
        rates=tuple(map(_rate, record.all("Rates", "Rate"))),
        notes=record.notes(),
        details=record.details(codes.RESOURCE_DETAILS),
        fields=fields_of(record),
        baselines=baselines_of(record),
        kept=record.kept("Resource"),
    )


def _since(record: Record, name: str) -> datetime | None:
    moment = record.moment(name)
    return None if moment == _FIRST_MOMENT else moment


def _until(record: Record, name: str) -> datetime | None:
    moment = record.moment(name)
    return None if moment and (moment.year, moment.month, moment.day) in _LAST_DAYS else moment


def _availability(record: Record) -> Availability:
    units = record.number("AvailableUnits")
    return Availability(1 if units is None else units, _since(record, "AvailableFrom"), _until(record, "AvailableTo"))


def _rate(record: Record) -> Rate:
    return Rate(
        record.number("StandardRate"),
        record.number("OvertimeRate"),
        money(record, "CostPerUse"),
        _since(record, "RatesFrom"),
        _until(record, "RatesTo"),
        record.whole("RateTable"),
        record.kept("Rate"),
    )


def read_assignment(record: Record) -> Assignment:
    resource, units = record.string("ResourceUID"), record.number("Units")
    at_a_rate = not record.flag("HasFixedRateUnits", default=True)
    return Assignment(
        task=record.string("TaskUID"),
        resource=None if resource in _NO_RESOURCE else resource,
        units=1 if units is None else units,
        per=codes.RATE_SCALES.get(record.whole("RateScale"), "hour" if at_a_rate else None),
        work=work_of(record),
        cost=costs_of(record),
        delay=in_minutes(record.number("Delay")) or 0,
        levelling_delay=in_minutes(record.number("LevelingDelay")) or 0,
        contoured=record.whole("WorkContour") != codes.FLAT_CONTOUR,
        actual_start=record.moment("ActualStart"),
        actual_finish=record.moment("ActualFinish"),
        notes=record.notes(),
        details=record.details(codes.LINK_DETAILS),
        fields=assignment_fields_of(record),
        baselines=baselines_of(record),
        kept=record.kept("Assignment"),
    )
