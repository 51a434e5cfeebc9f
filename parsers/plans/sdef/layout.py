"""The cards of SDEF, as FORMAT statements. The reader and the writer share them.

A card is a tag of four letters, and then its fields with one blank before each.
"""

from ....engine.model.links import LinkType
from ....engine.model.plan.tasks import ConstraintKind
from ...decks.fortran.statements import Edit, Format

ORIGIN = "sdef"
HOLIDAYS_A_CARD = 15
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
FIRST_YEAR = 1970
"""A year of two digits is the first such year from this one on."""
WORKERS = "workers"
"""The id of the one resource."""

LINK_TYPES: dict[str, LinkType] = {"C": "FS", "S": "SS", "F": "FF"}
CONSTRAINTS: dict[str, ConstraintKind] = {"ES": "start no earlier than", "LF": "finish no later than"}

CODES = {
    "responsibility": 4,
    "work area": 4,
    "modification": 6,
    "bid item": 6,
    "phase": 2,
    "category": 1,
    "feature of work": 30,
}
QUANTITIES = {"total quantity": 13, "unit cost": 13, "quantity so far": 13, "unit of measure": 3}
CUSTOM_FIELDS = {**CODES, **QUANTITIES, "stored material": 12}
"""The fields that a plan keeps as the user's own, each with its width."""
DETAILS = {"project code": 4, "company": 36, "contract": 6}

WIDTHS: dict[str, dict[str, int]] = {
    "VOLM": {"disk": 2},
    "PROJ": {
        "data date": 7,
        "project code": 4,
        "name": 48,
        "company": 36,
        "diagram": 1,
        "contract": 6,
        "start": 7,
        "end": 7,
    },
    "CLDR": {"calendar": 1, "week": 7, "name": 30},
    "HOLI": {"calendar": 1, **{f"holiday {number}": 7 for number in range(1, HOLIDAYS_A_CARD + 1)}},
    "ACTV": {
        "activity": 10,
        "name": 30,
        "duration": 3,
        "constraint date": 7,
        "constraint": 2,
        "calendar": 1,
        "hammock": 1,
        "workers": 3,
        **CODES,
    },
    "PRED": {"activity": 10, "predecessor": 10, "type": 1, "lag": 4},
    "UNIT": {"activity": 10, **QUANTITIES},
    "PROG": {
        "activity": 10,
        "actual start": 7,
        "actual finish": 7,
        "remaining duration": 3,
        "cost": 12,
        "cost so far": 12,
        "stored material": 12,
        "early start": 7,
        "early finish": 7,
        "late start": 7,
        "late finish": 7,
        "float sign": 1,
        "total float": 3,
    },
    "END": {},
}
_WHOLE_NUMBERS = ("disk", "duration", "workers", "lag", "remaining duration", "total float")


def _format(widths: dict[str, int]) -> Format:
    edits = [Edit("A", 4)]
    for name, width in widths.items():
        edits += [Edit("X", 1), Edit("I" if name in _WHOLE_NUMBERS else "A", width)]
    return Format("", tuple(edits), len(edits))


FORMATS = {tag: _format(widths) for tag, widths in WIDTHS.items()}
