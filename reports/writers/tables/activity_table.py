"""An activity table for a spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ....engine.model import Calendar, Instance, Link, Resource, WriteError
from ....parsers.tables.escapes import escape, guarded
from ....parsers.tables.headings import OWN_COLUMNS, column_of, heading_key
from ...text import Cell, csv_text
from ..draft import Draft, Output, Target

CARRIES = (
    "title",
    "names",
    "calendar",
    "days off",
    "imposed dates",
    "deadline",
    "secondary resources",
    "nonrenewable resources",
    "changing capacities",
    "maximum lags",
    "lags and link types",
)


def _text(text: str) -> str:
    return guarded(escape(text), as_typed=True)


def _id(text: str) -> str:
    return escape(text, ";,['")


def _heading(resource: Resource) -> str:
    """A resource's heading. If it would be read as one of the table's own columns, its first letter is escaped."""
    reserved = column_of(heading_key(resource.id))
    return f"_x{ord(resource.id[0]):04X}_{escape(resource.id[1:])}" if reserved else _text(resource.id)


def _time(calendar: Calendar | None, time: int | None, *, ending: bool) -> Cell:
    if time is None or (not ending and not time):
        return None
    period = time if ending else time + 1
    day = calendar and (calendar.last_day(period) if ending else calendar.first_day(period))
    return day.isoformat() if day else period


def _link(link: Link, ids: set[str]) -> str:
    """A predecessor, such as "4" or "4SS+2". A blank follows the id if it could otherwise be read as a longer id."""
    is_plain = link.type == "FS" and link.lag == 0
    rest: str = "" if is_plain else link.type
    if link.lag:
        rest += f"{link.lag:+}"
    ambiguous = any(link.source + rest[:end] in ids for end in range(1, len(rest) + 1))
    return _id(link.source) + (" " if ambiguous else "") + rest


def _capacity(resource: Resource) -> Cell:
    (_, first), *later = resource.capacity_steps()
    return "; ".join([str(first), *(f"{level} from {time + 1}" for time, level in later)]) if later else first


def _rows(instance: Instance) -> Iterator[Sequence[Cell]]:
    calendar, resources = instance.calendar, instance.resources
    ids = {activity.id for activity in instance.activities}
    before: dict[str, list[str]] = defaultdict(list)
    for link in instance.links:
        before[link.target].append(_link(link, ids))
    yield [*OWN_COLUMNS, *map(_heading, resources)]
    for activity in instance.activities:
        mode = activity.modes[0]
        dates = _time(calendar, activity.not_before, ending=False), _time(calendar, activity.finish_by, ending=True)
        demands = (units if isinstance(units := mode.demand.get(resource.id), int) else None for resource in resources)
        name, links = (guarded(cell, as_typed=True) for cell in (_id(activity.id), "; ".join(before[activity.id])))
        yield [name, _text(activity.name), mode.duration, links, *dates, *demands]
    by_resource: dict[str, list[Cell]] = {
        "resource": [_text(resource.name) for resource in resources],
        "capacity": [_capacity(resource) for resource in resources],
        "kind": ["" if resource.per_period else resource.kind for resource in resources],
        "key": ["" if resource.key else "secondary" for resource in resources],
    }
    for name, cells in by_resource.items():
        if any(cell != "" for cell in cells):
            yield [f"[{name}]", *[""] * (len(OWN_COLUMNS) - 1), *cells]
    settings: dict[str, Cell] = {
        "title": _text(instance.name),
        "deadline": _time(calendar, instance.deadline, ending=True),
    }
    if calendar:
        weekdays = "" if calendar.unit == "week" else " ".join(map(str, calendar.weekdays))
        holidays = "; ".join(day.isoformat() for day in calendar.holidays)
        settings |= {
            "start": calendar.start.isoformat(),
            "unit": calendar.unit,
            "weekdays": weekdays,
            "holidays": holidays,
        }
    for name, cell in settings.items():
        if cell not in ("", None):
            yield [f"[{name}]", cell, *[""] * (len(OWN_COLUMNS) + len(resources) - 2)]


def write(draft: Draft, target: Target) -> Output:
    if not draft.instance.activities:
        raise WriteError("an activity table needs at least one activity")
    text = csv_text(_rows(draft.instance), protect=str)
    # Without the mark, Excel would read accents in the local code page.
    return Output(text if text.isascii() else "\ufeff" + text)
