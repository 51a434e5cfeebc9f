"""A schedule to be checked, from punchplan or anyone else: JSON or CSV rows of activity, mode, start, finish."""

import csv
from datetime import datetime
from typing import Any

from ...engine.model import Activity, Instance, Piece, ReadError
from ..tables.escapes import from_cell
from ..tables.table import Table, find_header
from ..text_tools.text import Text
from . import instance_json
from .json_text import Locator, load

_FIELDS = ("mode", "start", "finish")
_COLUMNS = {name: name for name in ("activity", *_FIELDS)} | {
    "id": "activity",
    "job": "activity",
    "end": "finish",
}


def read_schedule(text: Text, instance: Instance) -> tuple[Piece, ...]:
    """A row may leave out a mode or a finish that the instance settles."""
    activities = {activity.id: activity for activity in instance.activities}
    pieces = _from_json(text, activities) if instance_json.recognises(text) else _from_table(text, activities)
    text.raise_faults()
    return tuple(pieces)


def _piece(
    activities: dict[str, Activity], name: str, mode: int | None, start: int | None, finish: int | None
) -> Piece | str:
    """The piece of the schedule for one row, or a message that says what the row lacks."""
    if name not in activities and name.removesuffix(".0") in activities:
        name = name.removesuffix(".0")  # A data frame writes a column of ids as real numbers.
    durations = activities[name].durations() if name in activities else [0]
    if start is None:
        return f"activity {name} has no start"
    if mode is None and len(durations) > 1:
        return f"activity {name} has {len(durations)} modes, so its row must give the mode"
    mode = 1 if mode is None else mode
    if finish is None:
        finish = start + (durations[mode - 1] if 1 <= mode <= len(durations) else 0)
    return Piece(name, mode, start, finish)


def _from_json(text: Text, activities: dict[str, Activity]) -> list[Piece]:
    document: Any = load(text)
    locator = Locator(text)
    path, rows = (("schedule",), document.get("schedule")) if isinstance(document, dict) else ((), document)
    if not isinstance(rows, list):
        locator.fault(path, 'expected a list of rows, or an object with one under "schedule"')
        return []
    pieces = []
    for number, row in enumerate(rows):
        if not isinstance(row, dict) or type(row.get("activity")) not in (str, int):
            locator.fault((*path, number), 'expected a row with an "activity" and a "start"')
        elif wrong := [key for key in _FIELDS if row.get(key) is not None and type(row[key]) is not int]:
            locator.fault((*path, number, wrong[0]), f'"{wrong[0]}" must be a whole number')
        elif isinstance(piece := _piece(activities, str(row["activity"]), *map(row.get, _FIELDS)), str):
            locator.fault((*path, number), piece)
        else:
            pieces.append(piece)
    return pieces


def _from_table(text: Text, activities: dict[str, Activity]) -> list[Piece]:
    header = find_header(text, lambda keys: {"activity", "start"} <= {_COLUMNS.get(key) for key in keys})
    if header is None:
        text.fail(0, "expected a schedule: JSON, or CSV with the columns activity and start")
    table = Table(text, header, _COLUMNS)
    pieces = []
    for row in table.rows:
        faults_before = len(text.faults)
        piece = _piece(activities, row["activity"].text, *(table.whole(row.get(key), f"the {key}") for key in _FIELDS))
        if not isinstance(piece, str):
            pieces.append(piece)
        elif len(text.faults) == faults_before:
            table.fault(row["activity"], piece)
    return pieces


def read_moments(text: Text) -> list[tuple[str, datetime, datetime]]:
    """Each row's activity, start_at and finish_at. There are none if the schedule does not give those."""
    rows: Any
    if instance_json.recognises(text):
        document: Any = load(text)
        rows = document.get("schedule") if isinstance(document, dict) else document
        if not isinstance(rows, list) or not all(isinstance(row, dict) and "start_at" in row for row in rows):
            return []
    else:
        rows = list(csv.DictReader(text.lines)) if "start_at" in text.head else []
    moments = []
    for number, row in enumerate(rows, 1):
        try:
            start, finish = (datetime.fromisoformat(row[key]).replace(tzinfo=None) for key in ("start_at", "finish_at"))
            moments.append((from_cell(str(row["activity"])), start, finish))
        except (KeyError, TypeError, ValueError):
            raise ReadError(
                f"{text.name}: row {number} needs an activity, and a start_at and a finish_at such as 2027-03-01T08:00"
            ) from None
    return moments
