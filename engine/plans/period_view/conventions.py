"""How a plan records what only an instance has a field for. The conversions in both directions use these."""

import re

from ...model.plan import Plan

LIMIT_NOTE = re.compile(r"Limit: ([0-9]{1,15}(\.[0-9]{1,2})?)")
"""The note of a material that has a limit."""
PER_CENT = 100
"""A resource with parts of a unit anywhere is counted in per cent, and its name says so."""
IN_PER_CENT = " (in per cent)"
"""Ends the name of a resource that is counted in hundredths of a unit."""
ORIGINAL_ID_FIELD_NAME = "ID before renumbering"
"""The name of the custom field in which we keep the tasks' own ids, for a format that numbers its tasks."""


def limit_note(limit: float) -> str:
    return f"Limit: {limit}"


def original_id_fields(plan: Plan) -> set[str]:
    """The ids of the custom fields that hold the original ids. Like renumbering, leaving them out is no loss."""
    return {field.id for field in plan.custom_fields if field.name == ORIGINAL_ID_FIELD_NAME}
