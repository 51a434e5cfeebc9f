"""Dates as people type them. A file has one order of day and month, so each date may settle it for the others."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Literal

from ...engine.model.calendar import full_year

DateOrder = Literal["dmy", "mdy"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY_OR_TIME = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +|[ t]\d\d?:\d\d(:\d\d)?( ?[ap]m)?$")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2}) ?([-/.]) ?([0-9]{1,2}) ?\2 ?([0-9]{4}|[0-9]{2})")
_DAY_AND_NAME = re.compile(r"([0-9]{1,2})[-. ]+([a-z]{3})[a-z]*[-., ]+([0-9]{4}|[0-9]{2})")
_NAME_AND_DAY = re.compile(r"([a-z]{3})[a-z]*[-. ]+([0-9]{1,2})[-, ]+([0-9]{4}|[0-9]{2})")


class DateError(Exception):
    """Why a word is no date, or could be two."""


def _bare(word: str) -> str:
    return _WEEKDAY_OR_TIME.sub("", " ".join(word.lower().split()))


def order_shown_by(words: Iterable[str]) -> DateOrder | None:
    """A number above 12 can only be a day. If the dates disagree, they settle nothing."""
    pairs = [(int(match[1]), int(match[3])) for word in words if (match := _YEAR_LAST.fullmatch(_bare(word)))]
    day_first, month_first = any(first > 12 for first, _ in pairs), any(second > 12 for _, second in pairs)
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def parse_date(word: str, order: DateOrder | None) -> date:
    """Dots mean day first everywhere that they are used; slashes and dashes mean either."""
    bare = _bare(word)
    if match := _YEAR_FIRST.fullmatch(bare):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(bare):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if order is None and match[2] != "." and day != month:
            raise DateError("may be day first or month first; write it as YYYY-MM-DD, or give --date-order dmy or mdy")
        day, month = (month, day) if order == "mdy" else (day, month)
    elif (match := _DAY_AND_NAME.fullmatch(bare)) and match[2] in _MONTHS:
        day, month, year = int(match[1]), _MONTHS.index(match[2]) + 1, int(match[3])
    elif (match := _NAME_AND_DAY.fullmatch(bare)) and match[1] in _MONTHS:
        day, month, year = int(match[2]), _MONTHS.index(match[1]) + 1, int(match[3])
    else:
        raise DateError("is not a date in a known form, such as 1976-07-05")
    try:
        return date(full_year(year), month, day)
    except ValueError:
        raise DateError("is no day of the calendar") from None
