"""MS Project's numbers for things that the plan has words for. The reader and the writer share them."""

from typing import Literal

from ....engine.model.links import LinkType
from ....engine.model.plan.tasks import ConstraintKind, TimeUnit
from ....engine.model.plan.user_data import Owner

ORIGIN = "mspdi"
NO_CALENDAR = "-1"
NO_RESOURCE = "-65535"
PROJECT_SUMMARY = "0"
TENTHS_A_MINUTE = 10
"""Lags, delays and floats are written in tenths of a minute."""
CENTS = 100
"""Costs, but not rates, are written in hundredths of the currency."""
ESTIMATED = 32
"""Added to a duration format, it shows a question mark."""
FLAT_CONTOUR, OWN_CONTOUR = 0, 8
REMAINING_WORK, ACTUAL_WORK = 1, 2
"""The types of timephased data that say when an assignment works."""

LINK_TYPES: dict[int, LinkType] = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
CONSTRAINTS: dict[int, ConstraintKind] = {
    1: "as late as possible",
    2: "must start on",
    3: "must finish on",
    4: "start no earlier than",
    5: "start no later than",
    6: "finish no earlier than",
    7: "finish no later than",
}
TASK_TYPES: dict[int, Literal["units", "duration", "work"]] = {0: "units", 1: "duration", 2: "work"}
WORKING_FORMATS: dict[int, TimeUnit] = {3: "minute", 5: "hour", 7: "day", 9: "week", 11: "month"}
PER_CENT_FORMAT = 19
"""Like each of the working formats, it is followed by its elapsed form."""
RATE_SCALES: dict[int, TimeUnit] = {1: "minute", 2: "hour", 3: "day", 4: "week", 5: "month"}

# The types of a calendar's recurring exception.
DAILY = 1
YEARLY_BY_DAY = 2
YEARLY_BY_POSITION = 3
MONTHLY_BY_DAY = 4
MONTHLY_BY_POSITION = 5
WEEKLY = 6
BY_DAYS = 7
BY_WEEKDAYS = 8
MONTH_ITEMS: dict[int, tuple[int, ...]] = {
    0: (1, 2, 3, 4, 5, 6, 7),
    1: (1, 2, 3, 4, 5),
    2: (6, 7),
    3: (7,),
    **{item: (item - 3,) for item in range(4, 10)},
}
"""The weekdays among which an exception such as "the last Friday" or "the first weekday" is counted."""
MONTH_POSITIONS = {0: 1, 1: 2, 2: 3, 3: 4, 4: -1}

_TEXT_FIELDS: dict[Owner, tuple[int, ...]] = {
    "task": (*range(188743731, 188743746, 3), *range(188743746, 188743751), *range(188743997, 188744017)),
    "resource": (
        205520904,
        205520905,
        *range(205520926, 205520929),
        *range(205520993, 205520998),
        *range(205521121, 205521141),
    ),
    "assignment": (*range(255852632, 255852642), *range(255852762, 255852782)),
}
TEXT_FIELDS = {owner: tuple(map(str, numbers)) for owner, numbers in _TEXT_FIELDS.items()}
"""The numbers of Text1 to Text30."""
ROLLED_DOWN_FIELDS = {str(number): f"{number:x}" for number in range(0xF404000, 0xF4040C9)}
"""An assignment's copies of its task's and its resource's fields. Each is an element named by its number in hex."""

LINK_DETAILS = {"Hyperlink": "link text", "HyperlinkAddress": "link address", "HyperlinkSubAddress": "link place"}
PROJECT_DETAILS = {name: name.lower() for name in ("Subject", "Category", "Company", "Manager", "Author")}
TASK_DETAILS = {"Contact": "contact", **LINK_DETAILS}
RESOURCE_DETAILS = {
    "Initials": "initials",
    "Phonetics": "phonetics",
    "NTAccount": "account",
    "MaterialLabel": "unit",
    "Code": "code",
    "EmailAddress": "email",
    "CostCenter": "cost centre",
    **LINK_DETAILS,
}


def day_type(weekday: int) -> int:
    """MS Project counts from Sunday as 1, and we from Monday."""
    return weekday % 7 + 1
