"""The numbers of MPX's columns, and their English headings."""


def _numbered(name: str, first: int, count: int) -> dict[int, str]:
    return {first + index: f"{name}{index + 1}" for index in range(count)}


CUSTOM_TASK_COLUMNS = {
    **_numbered("Text", 4, 10),
    **_numbered("Cost", 36, 3),
    **_numbered("Duration", 46, 3),
    **{number: f"Start{index}" for index, number in enumerate((60, 62, 64, 126, 128), 1)},
    **{number: f"Finish{index}" for index, number in enumerate((61, 63, 65, 127, 129), 1)},
    83: "Marked",
    96: "Subproject File",
    **_numbered("Flag", 110, 10),
    **_numbered("Number", 140, 5),
}
CUSTOM_RESOURCE_COLUMNS = _numbered("Text", 5, 5)
TASK_COLUMNS = {
    1: "Name",
    2: "WBS",
    3: "Outline Level",
    14: "Notes",
    15: "Contact",
    20: "Work",
    21: "Baseline Work",
    22: "Actual Work",
    23: "Remaining Work",
    30: "Cost",
    31: "Baseline Cost",
    32: "Actual Cost",
    33: "Remaining Cost",
    35: "Fixed Cost",
    40: "Duration",
    41: "Baseline Duration",
    42: "Actual Duration",
    43: "Remaining Duration",
    44: "% Complete",
    50: "Start",
    51: "Finish",
    52: "Early Start",
    53: "Early Finish",
    54: "Late Start",
    55: "Late Finish",
    56: "Baseline Start",
    57: "Baseline Finish",
    58: "Actual Start",
    59: "Actual Finish",
    68: "Constraint Date",
    70: "Predecessors",
    71: "Successors",
    72: "Resource Names",
    74: "Unique ID Predecessors",
    75: "Unique ID Successors",
    80: "Fixed",
    81: "Milestone",
    90: "ID",
    91: "Constraint Type",
    92: "Delay",
    94: "Total Slack",
    95: "Priority",
    98: "Unique ID",
    150: "Stop",
    151: "Resume No Earlier Than",
    152: "Resume",
    **CUSTOM_TASK_COLUMNS,
}
RESOURCE_COLUMNS = {
    1: "Name",
    2: "Initials",
    3: "Group",
    4: "Code",
    10: "Notes",
    11: "Email Address",
    40: "ID",
    41: "Max Units",
    42: "Standard Rate",
    43: "Overtime Rate",
    44: "Cost Per Use",
    48: "Base Calendar",
    49: "Unique ID",
    **CUSTOM_RESOURCE_COLUMNS,
}

FIXED_COLUMNS = {
    "10": "Symbol, Position, Digits, Thousands Mark, Decimal Mark",
    "11": "Duration Unit, Fixed, Work Unit, Hours a Day, Hours a Week",
    "12": "Date Order, Clock, Default Time, Date Mark, Time Mark, AM, PM",
    "30": "Title, Company, Manager, Calendar, Project Start, Project Finish, From Finish, Current Date, Comments"
    + ", " * 17  # Sixteen columns that are not read.
    + "Subject, Author, Keywords",
    "75": "ID, Units, Work, Baseline Work, Actual Work, Overtime Work, Cost, Baseline Cost, Actual Cost, Start, "
    "Finish, Delay, Unique ID",
}
"""The records whose columns are always the same."""
