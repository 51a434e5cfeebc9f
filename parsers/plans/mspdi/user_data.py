"""Costs, work, baselines and custom fields, which tasks, resources and assignments all have."""

from collections.abc import Iterator

from ....engine.model.plan import Amounts, Baseline, CustomField, FieldValue
from ....engine.model.plan.user_data import Owner
from .codes import CENTS, ROLLED_DOWN_FIELDS
from .records import Record

_OWNERS: dict[int, Owner] = {0x0B40: "task", 0x0C40: "resource", 0x0F40: "assignment"}
_ROLLED_DOWN = {name: number for number, name in ROLLED_DOWN_FIELDS.items()}


def money(record: Record, name: str) -> float | None:
    cents = record.number(name)
    return cents and cents / CENTS


def costs_of(record: Record) -> Amounts:
    return Amounts(money(record, "Cost"), money(record, "ActualCost"), money(record, "RemainingCost"))


def work_of(record: Record) -> Amounts:
    return Amounts(record.minutes("Work"), record.minutes("ActualWork"), record.minutes("RemainingWork"))


def baselines_of(record: Record) -> tuple[Baseline, ...]:
    if "Baseline" not in record:
        return ()
    return tuple(
        Baseline(
            own.whole("Number"),
            own.moment("Start"),
            own.moment("Finish"),
            own.minutes("Duration"),
            own.minutes("Work"),
            money(own, "Cost"),
            own.kept("Baseline"),
        )
        for own in record.all("Baseline")
    )


def fields_of(record: Record) -> tuple[FieldValue, ...]:
    if "ExtendedAttribute" not in record:
        return ()
    return tuple(_field_values(record, "ExtendedAttribute"))


def assignment_fields_of(record: Record) -> tuple[FieldValue, ...]:
    """A field that is rolled down to an assignment may be given twice, and also as an EnterpriseExtendedAttribute."""
    rolled_down = {own.field: own for own in _field_values(record, "EnterpriseExtendedAttribute")}
    for name in record.names() & _ROLLED_DOWN.keys():
        rolled_down[_ROLLED_DOWN[name]] = FieldValue(_ROLLED_DOWN[name], record.text(name))
    values = [*fields_of(record), *rolled_down.values()]
    return tuple(sorted(values, key=lambda value: ROLLED_DOWN_FIELDS.get(value.field, "")))


def _field_values(record: Record, name: str) -> Iterator[FieldValue]:
    for own in record.all(name):
        if own.string("FieldID"):
            yield FieldValue(own.string("FieldID"), own.text("Value"), own.kept("FieldValue"))


def _owner_of(field_id: str) -> Owner:
    """The high 16 bits of a field's number say whose field it is: 188743731 is 0x0B400033, a task's."""
    if not field_id.isdecimal() or len(field_id) >= 12:
        return "task"
    return _OWNERS.get(int(field_id) >> 16, "task")


def custom_fields_of(project: Record) -> Iterator[CustomField]:
    definitions = {own.string("FieldID"): own for own in project.all("ExtendedAttributes", "ExtendedAttribute")}
    for field_id, definition in definitions.items():
        if field_id:
            name = definition.text("Alias") or definition.text("FieldName")
            yield CustomField(field_id, name, _owner_of(field_id), definition.kept("FieldDefinition"))
