"""The user's own data on its way from one format to another."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from .....engine.model.frozen import FrozenDict
from .....engine.model.plan import CustomField, FieldValue
from .....engine.model.plan.user_data import NOTHING_KEPT, Owner
from .draft import PlanDraft

PARTS: dict[Owner, str] = {"task": "tasks", "resource": "resources", "assignment": "assignments"}


def leave_origin(draft: PlanDraft) -> None:
    """Drop all that was kept for writing the plan back in its original format. It means nothing to another."""

    def bare(record: Any) -> Any:
        inner = (name for name in ("fields", "baselines", "rates", "exceptions") if getattr(record, name, ()))
        return record._replace(kept=NOTHING_KEPT, **{name: tuple(map(bare, getattr(record, name))) for name in inner})

    draft.losses += draft.plan.only_in_origin
    for part in (*PARTS.values(), "links", "calendars", "custom_fields", "subprojects", "project_assignments"):
        draft.change_each(part, bare)
    summary = draft.plan.project_summary
    draft.change(kept=NOTHING_KEPT, only_in_origin=(), project_summary=summary and bare(summary))


def add_field(draft: PlanDraft, name: str, owner: Owner, value_of: Callable[[Any], str | None]) -> None:
    """Put something that the target has no place for into a custom field, in front of the others."""
    field = CustomField(f"{owner}: {name}", name, owner)

    def with_value(record: Any) -> Any:
        value = value_of(record)
        return record._replace(fields=(FieldValue(field.id, value), *record.fields)) if value else record

    if draft.change_each(PARTS[owner], with_value):
        draft.change(custom_fields=(field, *draft.plan.custom_fields))


def details_as_fields(draft: PlanDraft, owner: Owner, carried: Collection[str]) -> None:
    """Details such as a contact become custom fields, unless the target has a place for them."""
    names = {
        name: None for record in getattr(draft.plan, PARTS[owner]) for name in record.details if name not in carried
    }
    for name in names:
        add_field(draft, name.capitalize(), owner, lambda record, name=name: record.details.get(name))  # type: ignore[misc]
    if names:
        draft.change_each(PARTS[owner], lambda record: record._replace(details=only(record.details, carried)))


def only(details: Mapping[str, str], names: Collection[str]) -> Mapping[str, str]:
    return FrozenDict({name: text for name, text in details.items() if name in names})


def fields_in_use(draft: PlanDraft, owner: Owner) -> list[CustomField]:
    """The custom fields that have a value somewhere, whether or not the plan declares them."""
    declared = {field.id: field for field in draft.plan.custom_fields}
    used = {value.field: None for record in getattr(draft.plan, PARTS[owner]) for value in record.fields}
    ordered = [*(name for name in declared if name in used), *(name for name in used if name not in declared)]
    titles = {field.id: field.name for field in declared.values()}
    return [CustomField(name, titles.get(name) or name, owner) for name in ordered]


def renumber_fields(draft: PlanDraft, owner: Owner, ids: Mapping[str, str]) -> None:
    """A value whose field gets no new id becomes a line of the notes. Empty values are left out."""
    names = {field.id: field.name for field in fields_in_use(draft, owner)}

    def renumbered(record: Any) -> Any:
        values = [entry._replace(value=entry.value.strip()) for entry in record.fields if entry.value.strip()]
        lines = [f"{names[entry.field]}: {entry.value}" for entry in values if entry.field not in ids]
        fields = tuple(entry._replace(field=ids[entry.field]) for entry in values if entry.field in ids)
        return record._replace(fields=fields, notes="\n".join(filter(None, [record.notes, *lines])))

    draft.change_each(PARTS[owner], renumbered)
    draft.note(
        "field",
        [name for field_id, name in names.items() if field_id not in ids],
        "{} found no place, and went into the notes",
    )
