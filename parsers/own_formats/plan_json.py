"""Version 2 of punchplan's JSON, which holds a plan. Its keys are the model's fields, so one walk reads them all."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from datetime import date, datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from ...engine.model import ModelError, limits
from ...engine.model.frozen import FrozenDict
from ...engine.model.plan import Kept, Plan
from ...engine.model.plan.user_data import kept_of
from ...engine.model.wording import enumerate_some, suggestion
from ..text_tools.text import Text
from .json_text import Locator, Repeated

VERSION = 2
STORED_FIELDS = tuple(member for member in fields(Plan) if member.compare)

Decoder = Callable[[Any], Any]


class _WrongValueError(Exception):
    """A value of the wrong kind. As the error rises, each enclosing level adds its key to the front of `path`."""

    def __init__(self, message: str, *path: str | int, at_key: bool = False) -> None:
        self.message, self.path, self.at_key = message, path, at_key


def read_plan(text: Text, document: dict[str, Any]) -> Plan:
    hints = get_type_hints(Plan)
    decoders = {member.name: _decoder(hints[member.name]) for member in STORED_FIELDS}
    required = [
        member.name for member in STORED_FIELDS if member.default is MISSING and member.default_factory is MISSING
    ]
    locator = Locator(text)
    try:
        members = _members(document, decoders | {"format": str, "version": int}, required)
        del members["format"], members["version"]
        return Plan(**members)
    except _WrongValueError as error:
        locator.fault(error.path, error.message, at_key=error.at_key)
    except ModelError as error:
        for fault in error.faults:
            locator.fault(*fault)
    raise text.error()


def _within(key: str | int, decode: Decoder, value: Any) -> Any:
    try:
        return decode(value)
    except _WrongValueError as error:
        error.path = (key, *error.path)
        raise


def _object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _WrongValueError("expected an object, in braces")
    if isinstance(value, Repeated):
        raise _WrongValueError(f'the key "{value.key[:40]}" is given twice', value.key, at_key=True)
    return value


def _members(value: Any, decoders: Mapping[str, Decoder], required: list[str]) -> dict[str, Any]:
    """A null stands for an absent member."""
    members = {}
    for key, member in _object(value).items():
        if key not in decoders:
            hint = suggestion(key, decoders) or f"; expected one of {', '.join(decoders)}"
            raise _WrongValueError(f'unknown key "{key[:40]}"{hint}', key, at_key=True)
        if member is not None:
            members[key] = _within(key, decoders[key], member)
    for key in required:
        if key not in members:
            raise _WrongValueError(f'"{key}" is missing here')
    return members


@cache
def _decoder(kind: Any) -> Decoder:
    """A function that checks a JSON value against a type of the model, and builds it."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind in _PLAIN:
        return _PLAIN[kind]
    if origin in (Union, UnionType):
        return _union(arguments)
    if origin is Literal:
        return _choice(arguments)
    if origin is tuple:
        return _list(_decoder(arguments[0]), None if arguments[-1] is Ellipsis else len(arguments))
    if origin is Mapping:
        return lambda value: FrozenDict({key: _within(key, _text, own) for key, own in _object(value).items()})
    decoders = {name: _decoder(hint) for name, hint in get_type_hints(kind).items()}
    required = [name for name in kind._fields if name not in kind._field_defaults]
    return lambda value: kind(**_members(value, decoders, required))


def _union(kinds: tuple[Any, ...]) -> Decoder:
    if NoneType not in kinds:
        return _choice(tuple(word for kind in kinds for word in get_args(kind)))
    decode = _decoder(kinds[0])
    return lambda value: None if value is None else decode(value)


def _choice(words: tuple[str, ...]) -> Decoder:
    def decode(value: Any) -> Any:
        if value not in words:
            listed = enumerate_some((f'"{word}"' for word in words), len(words), "or")
            raise _WrongValueError(f"expected {listed}")
        return value

    return decode


def _list(decode_item: Decoder, length: int | None) -> Decoder:
    def decode(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list) or length not in (None, len(value)):
            raise _WrongValueError(f"expected a list{f' of {length}' if length else ''}, in square brackets")
        return tuple([_within(index, decode_item, item) for index, item in enumerate(value)])

    return decode


def _exactly(kinds: tuple[type, ...], what: str) -> Decoder:
    def decode(value: Any) -> Any:
        if type(value) not in kinds or (int in kinds and not abs(value) <= limits.NUMBER):
            raise _WrongValueError(f"expected {what}")
        return value

    return decode


_text = _exactly((str,), "text, in quotes")


def _moment(value: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(value)
    except (TypeError, ValueError):
        moment = None
    if moment is None or moment.tzinfo or moment.microsecond:
        raise _WrongValueError('expected a moment such as "2027-03-01T08:00", with no time zone')
    return moment


def _day(value: Any) -> date:
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        raise _WrongValueError('expected a date such as "2027-03-01"') from None


def _kept(value: Any, depth: int = 0) -> Kept:
    if depth > limits.NESTING:
        raise _WrongValueError(f"this is nested beyond the limit of {limits.NESTING} levels")
    members = {}
    for key, member in _object(value).items():
        if not isinstance(member, str):
            member = _within(key, _list(lambda inner: _kept(inner, depth + 1), None), member)
        members[key] = member
    return kept_of(members)


_PLAIN: dict[Any, Decoder] = {
    str: _text,
    bool: _exactly((bool,), "true or false"),
    int: _exactly((int,), f"a whole number of at most {limits.DIGITS} digits"),
    float: _exactly((int, float), f"a number of at most {limits.DIGITS} digits"),
    datetime: _moment,
    date: _day,
    Kept: _kept,
}
