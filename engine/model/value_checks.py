"""Checks on single values: numbers, text and choices."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from . import limits
from .errors import ModelFault
from .wording import suggestion

Path = tuple[str | int, ...]
"""The keys that lead to a value in the instance's JSON."""


def _shown(value: object) -> str:
    text = "nothing" if value is None else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def all_within(values: Sequence[Any], types: set[type], least: float) -> bool:
    """A quick test that a long list is valid: it is not empty, and holds only numbers of these types and in range.

    The sum is there to catch a NaN, which `min` and `max` can miss.
    """
    if not values or not set(map(type, values)) <= types:
        return False
    return least <= min(values) and max(values) <= limits.NUMBER and math.isfinite(sum(values))


class ValueChecks(ABC):
    """Gathers faults. A check that returns a bool returns True if the value is valid.

    Values are typed Any here because nothing about them is known yet.
    """

    def __init__(self) -> None:
        self.faults: list[ModelFault] = []

    @abstractmethod
    def owner(self, path: Path) -> str: ...

    def fault(self, path: Path, message: str) -> None:
        self.faults.append(ModelFault(path, self.owner(path) + message))

    def expected(self, path: Path, what: str, value: object, hint: str = "") -> None:
        key = next(step for step in reversed(path) if isinstance(step, str))
        self.fault(path, f'"{key}" must be {what}, but is {_shown(value)}{hint}')

    def whole(self, path: Path, value: Any, least: int = 0) -> bool:
        if type(value) is int and least <= value <= limits.NUMBER:
            return True
        if type(value) is int and abs(value) > limits.NUMBER:
            self.fault(path, f"a number is beyond the limit of {limits.DIGITS} digits")
        else:
            self.expected(path, "a whole number" + (f" of {least} or more" if least >= 0 else ""), value)
        return False

    def optional_wholes(self, path: Path, record: object, *keys: str, least: int = 0) -> None:
        """Check that each of these attributes of the record is a whole number or None."""
        for key in keys:
            if (value := getattr(record, key)) is not None:
                self.whole((*path, key), value, least)

    def wholes(self, path: Path, values: Any, least: int = 0) -> bool:
        if not is_list(values):
            self.expected(path, "a list of whole numbers", values)
            return False
        if all_within(values, {int}, least):
            return True
        # A list and not a generator, so that every wrong value is reported and not only the first.
        valid = [self.whole((*path, index), value, least) for index, value in enumerate(values)]
        return all(valid)

    def real(self, path: Path, value: Any, least: float = -math.inf) -> None:
        if type(value) not in (int, float) or not abs(value) <= limits.NUMBER or value < least:
            self.expected(path, "a number" + (f" of {least:g} or more" if least > -math.inf else ""), value)

    def text(self, path: Path, value: Any) -> None:
        if not isinstance(value, str):
            self.expected(path, "text", value)
        elif not value.isascii() and any("\ud800" <= character <= "\udfff" for character in value):
            self.fault(path, "the text holds half of a surrogate pair, which is no character")

    def choice(self, path: Path, value: Any, choices: Collection[str]) -> None:
        if not isinstance(value, str) or value not in choices:
            self.expected(path, "one of " + ", ".join(choices), value, suggestion(value, choices))

    def known(self, path: Path, noun: str, value: Any, table: Mapping[str, Any]) -> bool:
        """Check that the value is the id of a record in the table."""
        if isinstance(value, str) and value in table:
            return True
        hint = suggestion(value, table) if len(self.faults) < limits.FAULTS_SHOWN else ""
        if not isinstance(value, str):
            hint = " (identifiers are text, in quotes)"
        self.fault(path, f"there is no {noun} {_shown(value)}{hint}")
        return False
