"""The kinds of value in MS Project XML. Each function gives None for text that is not of its kind.

A plan repeats a few values very often, so the results are remembered.
"""

import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache

from ....engine.model import limits

_AMOUNT = r"([0-9]{1,15}(?:\.[0-9]*)?)"
# An ISO 8601 duration with no years, months or days, such as "PT40H0M0S". The groups are sign, hours, minutes and
# seconds.
_DURATION = re.compile(rf"(-?)P(?:0+Y)?(?:0+M)?(?:0+D)?T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?")
# As in "12", "-1.5", ".5" or "2E3".
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_FLAGS = {"1": True, "true": True, "0": False, "false": False}
_CACHE_SIZE = 1 << 13
# As in "01234567-89AB-CDEF-0123-456789ABCDEF".
_GUID = re.compile(r"[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}")


def flag_in(text: str) -> bool | None:
    return _FLAGS.get(text.lower())


@lru_cache(_CACHE_SIZE)
def number_in(text: str) -> float | None:
    if not _NUMBER.fullmatch(text) or abs(value := float(text)) > limits.NUMBER:
        return None
    return int(value) if value.is_integer() else value


def whole_in(text: str) -> int | None:
    value = number_in(text)
    return value if isinstance(value, int) else None


@lru_cache(_CACHE_SIZE)
def moment_in(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError:
        return None


@lru_cache(_CACHE_SIZE)
def minutes_in(text: str) -> float | None:
    """A duration such as PT40H0M0S, to the second."""
    if (match := _DURATION.fullmatch(text)) is None:
        return None
    hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    total = round(3600 * hours + 60 * minutes + seconds) * (-1 if match[1] else 1)
    return total // 60 if total % 60 == 0 else total / 60


def minute_of_day_in(text: str) -> int | None:
    match = re.match(r"([01]?[0-9]|2[0-4]):([0-5][0-9])", text)
    return 60 * int(match[1]) + int(match[2]) if match else None


DESCRIPTIONS: dict[Callable[[str], object], str] = {
    flag_in: "0 or 1",
    number_in: "a number",
    whole_in: "a whole number",
    moment_in: "a date such as 1984-07-02T08:00:00",
    minutes_in: "working time such as PT40H0M0S",
    minute_of_day_in: "a time such as 08:00:00",
}


@lru_cache(_CACHE_SIZE)
def spelled_for_schema(kind: str, text: str) -> str | None:
    """A kept value as the schema would have it, or None if it is not of that kind."""
    match kind:
        case "flag":
            return None if (flag := flag_in(text)) is None else str(int(flag))
        case "whole":
            return None if (whole := whole_in(text)) is None else str(whole)
        case "number":
            if (number := number_in(text)) is None:
                return None
            return f"{number:f}" if "e" in text.lower() else text
        case "moment":
            return None if (moment := moment_in(text)) is None else moment.isoformat()
        case "duration":
            return None if minutes_in(text) is None else text
        case "time":
            minute = minute_of_day_in(text)
            return None if minute is None else f"{minute // 60 % 24:02}:{minute % 60:02}:00"
        case "guid":
            return text if _GUID.fullmatch(text) else None
    return text
