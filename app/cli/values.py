"""Option values, with messages that say what was expected."""

import math
from argparse import ArgumentTypeError
from collections.abc import Callable, Collection
from datetime import date
from typing import TypeVar

Number = TypeVar("Number", int, float)


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(word: str) -> int:
        if not word.isascii() or not word.isdigit() or int(word) < least:
            raise ArgumentTypeError(f"expected a whole number of {least} or more, not {word!r}")
        return int(word)

    return whole_number


def between(least: float, most: float, what: str) -> Callable[[str], float]:
    def number(word: str) -> float:
        try:
            if least <= float(word) <= most:
                return float(word)
        except ValueError:
            pass
        raise ArgumentTypeError(f"expected {what}, not {word!r}")

    return number


seconds = between(0, math.inf, "seconds, 0 or more")
not_negative = between(0, 1e15, "a number of 0 or more")
share = between(0, 1, "a number from 0 to 1")


def span(word: str) -> tuple[int, int]:
    """One number, or a range such as 10-30."""
    least, _, most = word.partition("-")
    low = at_least(0)(least)
    return low, at_least(low)(most or least)


def day(word: str) -> date:
    try:
        return date.fromisoformat(word)
    except ValueError:
        raise ArgumentTypeError(f"expected a date such as 1976-07-05, not {word!r}") from None


def listed(choices: Collection[str] | None = None) -> Callable[[str], tuple[str, ...]]:
    def names(word: str) -> tuple[str, ...]:
        given = tuple(name.strip() for name in word.split(","))
        if choices is not None and (unknown := [name for name in given if name not in choices]):
            raise ArgumentTypeError(f"expected some of {', '.join(choices)}, not {unknown[0]!r}")
        return given

    return names


def amounts(word: str) -> tuple[float, ...]:
    return tuple(map(not_negative, word.split(",")))


def named_words(word: str) -> dict[str, str]:
    pairs = [entry.partition("=") for entry in word.split(",")]
    if not all(name and sign for name, sign, _ in pairs):
        raise ArgumentTypeError(f"expected entries such as id=Code, not {word!r}")
    return {name.strip(): value.strip() for name, _, value in pairs}


def named_numbers(number: Callable[[str], Number]) -> Callable[[str], dict[str, Number]]:
    def names_with_numbers(word: str) -> dict[str, Number]:
        pairs = [entry.rpartition("=") for entry in word.split(",")]
        if not all(name for name, _, _ in pairs):
            raise ArgumentTypeError(f"expected entries such as NAME=12, not {word!r}")
        return {name.strip(): number(value.strip()) for name, _, value in pairs}

    return names_with_numbers
