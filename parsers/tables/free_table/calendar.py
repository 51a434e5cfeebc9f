"""A table's dates, and the working week that they show."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from ...context import Context
from ...text_tools.dates import DateError, DateOrder, order_shown_by, parse_date
from ...text_tools.text import quoted
from .roles import DATES, Roles

# The name of a day before a date: the "Mon " of "Mon 3/2/25".
_WEEKDAY = re.compile(r"^[^\W\d]{2,9}\.?,? (?=[0-9]+[-/.][0-9])")
_NO_DATE = ("", "NA", "N/A", "NV", "NC", "NOD", "-")
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
_SATURDAY = 5


def _without_weekday(cell: str) -> str:
    return _WEEKDAY.sub("", unicodedata.normalize("NFC", cell))


def _day(cell: str, order: DateOrder) -> date | None:
    with suppress(DateError):
        return parse_date(_without_weekday(cell), order)
    return None


def looks_like_date(cell: str) -> bool:
    return any(_day(cell, order) for order in _ORDERS)


def dates_by_role(roles: Roles, days_of_work: Sequence[float], context: Context) -> dict[str, list[date | None]]:
    """For each date role, the date in each row.

    A faulty imposed date is an error. A start or finish only records a result, so if one cannot be read, its column
    loses its role and is kept as text.
    """
    cells = {role: [_without_weekday(cell) for cell in roles.cells(role)] for role in DATES}
    order = context.date_order or order_shown_by(cell for column in cells.values() for cell in column if cell)
    order = order or _order_by_durations(roles, days_of_work)
    dates: dict[str, list[date | None]] = {role: [None] * len(days_of_work) for role in DATES}
    for role in [role for role in DATES if role in roles.columns]:
        for row, cell in enumerate(cells[role]):
            try:
                dates[role][row] = None if cell.upper() in _NO_DATE else parse_date(cell, order)
            except DateError as error:
                if role not in ("start", "finish"):
                    roles.grid.fault(row, roles.columns[role], f"{quoted(cell)} {error}")
                    continue
                label = roles.grid.label(roles.columns.pop(role))
                roles.grid.text.warnings.append(f"{label} is kept as text, because {quoted(cell)} {error}")
                dates[role] = [None] * len(days_of_work)
                break
    return dates


def _order_by_durations(roles: Roles, days_of_work: Sequence[float]) -> DateOrder | None:
    """The order of day and month in which the dates agree with the durations, if only one order does.

    In the wrong order, a few days between a start and its finish become as many months.
    """

    def fits(order: DateOrder) -> bool:
        rows = zip(roles.cells("start"), roles.cells("finish"), days_of_work)
        spans = [(_day(start, order), _day(finish, order), days) for start, finish, days in rows if days]
        # Twice the working days and a week more leaves room for weekends and holidays.
        return all(0 <= (finish - start).days <= 2 * days + 7 for start, finish, days in spans if start and finish)

    fitting = [order for order in _ORDERS if fits(order)]
    return fitting[0] if len(fitting) == 1 else None


def working_days_a_week(starts: Sequence[date | None]) -> int:
    """Five, unless work starts at a weekend."""
    return 7 if any(day and day.weekday() >= _SATURDAY for day in starts) else 5
