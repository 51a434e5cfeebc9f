"""Dates as people type them. A file has one order of day and month, so each date may settle it for the others."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Literal

from ...engine.model.calendar import full_year

DateOrder = Literal["dmy", "mdy"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# A weekday before a date, as in "mon, ", or a time after it, as in " 8:00 am".
_WEEKDAY_OR_TIME = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +|[ t]\d\d?:\d\d(:\d\d)?( ?[ap]m)?$")
# As in "1976-07-05".
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")
# As in "5.7.1976" or "7/5/76". Group 2 is the separator.
_YEAR_LAST = re.compile(r"([0-9]{1,2}) ?([-/.]) ?([0-9]{1,2}) ?\2 ?([0-9]{4}|[0-9]{2})")
# As in "5 july 1976" or "05-jul-76".
_DAY_AND_NAME = re.compile(r"([0-9]{1,2})[-. ]+([a-z]{3})[a-z]*[-., ]+([0-9]{4}|[0-9]{2})")
# As in "july 5, 1976".
_NAME_AND_DAY = re.compile(r"([a-z]{3})[a-z]*[-. ]+([0-9]{1,2})[-, ]+([0-9]{4}|[0-9]{2})")


class DateError(Exception):
    """Why a word is no date, or could be two."""


def _bare(word: str) -> str:
    return _WEEKDAY_OR_TIME.sub("", " ".join(word.lower().split()))


def order_shown_by(words: Iterable[str]) -> DateOrder | None:
    """The order of day and month that these dates show, since a number above 12 can only be a day.

    None if they show neither order, or both.
    """
    pairs = [(int(match[1]), int(match[3])) for word in words if (match := _YEAR_LAST.fullmatch(_bare(word)))]
    day_first, month_first = any(first > 12 for first, _ in pairs), any(second > 12 for _, second in pairs)
    if day_first == month_first:
        return None
    return "dmy" if day_first else "mdy"


def parse_date(word: str, order: DateOrder | None) -> date:
    """Dots mean day first everywhere that they are used; slashes and dashes mean either."""
    bare = _bare(word)
    if match := _YEAR_FIRST.fullmatch(bare):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(bare):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if order is None and match[2] != "." and day != month:
            raise DateError("may be day first or month first; write it as YYYY-MM-DD, or give --date-order dmy or mdy")
        if order == "mdy":
            day, month = month, day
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
