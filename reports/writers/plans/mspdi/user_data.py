"""Costs, baselines and custom fields, which tasks, resources and assignments all have."""

from collections.abc import Sequence

from .....engine.model.plan import Amounts, Baseline, CustomField, FieldValue
from .....parsers.plans.mspdi.codes import CENTS, TEXT_FIELDS
from .elements import Children, duration, record

_TEXT_NAMES = {number: f"Text{place}" for numbers in TEXT_FIELDS.values() for place, number in enumerate(numbers, 1)}


def cents(amount: float | None) -> float | None:
    return None if amount is None else round(amount * CENTS, 6)


def costs(cost: Amounts) -> dict[str, float | None]:
    return {"Cost": cents(cost.total), "ActualCost": cents(cost.actual), "RemainingCost": cents(cost.remaining)}


def work(amounts: Amounts, expected: float) -> dict[str, object]:
    """MS Project needs all three. `expected` stands in for a total that is not given."""
    total = expected if amounts.total is None else amounts.total
    actual = amounts.actual or 0
    remaining = max(0, total - actual) if amounts.remaining is None else amounts.remaining
    return {"Work": duration(total), "ActualWork": duration(actual), "RemainingWork": duration(remaining)}


def fields_and_baselines(fields: Sequence[FieldValue], baselines: Sequence[Baseline]) -> dict[str, object]:
    values = (
        record("FieldValue", entry.kept, {"FieldID": entry.field, "Value": entry.value or None}) for entry in fields
    )
    return {"ExtendedAttribute": tuple(values), "Baseline": tuple(map(_baseline, baselines))}


def _baseline(baseline: Baseline) -> Children:
    values = {
        "Number": baseline.number,
        "Start": baseline.start,
        "Finish": baseline.finish,
        "Duration": duration(baseline.duration),
        "Work": duration(baseline.work),
        "Cost": cents(baseline.cost),
    }
    return record("Baseline", baseline.kept, values)


def field_definitions(fields: Sequence[CustomField]) -> Children:
    definitions = []
    for field in fields:
        alias = None if field.name in ("", field.kept.get("FieldName")) else field.name
        values, defaults = {"FieldID": field.id, "Alias": alias}, {"FieldName": _TEXT_NAMES.get(field.id)}
        definitions.append(record("FieldDefinition", field.kept, values, defaults if alias else None))
    return [("ExtendedAttribute", definition) for definition in definitions]
