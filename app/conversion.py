"""Bytes to an instance, and an instance to a file that is proven to read back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import NamedTuple

from .engine.model import Calendar, Instance, LossError, OptionError, ReadError, Selection, WriteError
from .engine.model.bulk import in_bulk
from .engine.model.calendar import DAYS_IN, Unit
from .engine.model.cards import Layout
from .engine.model.instance import amend, resource_called
from .engine.model.wording import suggestion
from .parsers.context import Context
from .parsers.dates import DateOrder
from .parsers.decoding import check_encoding, decode
from .parsers.fortran.layout import standard_layout
from .parsers.registry import check_format, detect, parse
from .parsers.text import Text
from .reports.writers.draft import Draft, Output, Target
from .reports.writers.features import keep_only
from .reports.writers.registry import WRITERS
from .sources import Source


@dataclass(frozen=True, slots=True)
class Reading:
    """How to read inputs, and what to change in them.

    `start` gives a calendar to an instance that has none, and moves one that has.
    """

    format: str | None = None
    encoding: str | None = None
    layout: Layout | None = None
    unit: Unit | None = None
    start: date | None = None
    date_order: DateOrder | None = None
    capacity: Mapping[str, int] = field(default_factory=dict)
    deadline: int | None = None
    max_selected: int | None = None
    max_concurrent: int | None = None
    discount_rate: float | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            check_format(self.format)
        if self.encoding is not None:
            check_encoding(self.encoding)
        if self.unit is not None and self.unit not in DAYS_IN:
            raise OptionError(f"the unit must be week or day, not {self.unit!r}")
        if self.start is not None and type(self.start) is not date:
            raise OptionError(f"the start must be a datetime.date, not {self.start!r}")
        if self.date_order not in (None, "dmy", "mdy"):
            raise OptionError(f"the date order must be dmy or mdy, not {self.date_order!r}")


class Input(NamedTuple):
    """A decoded input of a known format."""

    text: Text
    format: str
    context: Context


def open_input(source: Source, reading: Reading) -> Input:
    def member(relative: str) -> Source:
        found = (source.beside or {}).get(relative, "there is no folder to look in")
        if isinstance(found, str):
            raise ReadError(found)
        return found

    def beside(relative: str) -> Text:
        return _decoded(member(relative), reading)

    def read_beside(relative: str) -> Instance:
        own = Reading(None, reading.encoding, reading.layout, reading.unit, None, reading.date_order)
        return parse(*open_input(member(relative), own))

    text = _decoded(source, reading)
    context = Context(
        layout=reading.layout,
        unit=reading.unit,
        resource_deck=source.resource_deck and _decoded(source.resource_deck, reading),
        beside=beside,
        read_beside=read_beside,
        start=reading.start,
        date_order=reading.date_order,
        capacities=reading.capacity,
    )
    return Input(text, reading.format or detect(text, context), context)


def _decoded(source: Source, reading: Reading) -> Text:
    return decode(source.data, source.name, reading.encoding)


def instance_from(opened: Input, reading: Reading) -> Instance:
    instance = parse(*opened)
    calendar = instance.calendar
    if calendar and reading.unit not in (None, calendar.unit):
        warning = f"--unit {reading.unit} is not used, because the file's own periods are {calendar.unit}s"
        instance = amend(instance, warnings=(*instance.warnings, warning))
    if reading.start:
        moved = calendar._replace(start=reading.start) if calendar else Calendar(reading.start, reading.unit or "week")
        instance = amend(instance, calendar=moved)
    return _overridden(instance, reading)


def _overridden(instance: Instance, reading: Reading) -> Instance:
    limits = {name: value for name in Selection._fields if (value := getattr(reading, name)) is not None}
    if not limits and not reading.capacity and reading.deadline is None:
        return instance
    warnings = list(instance.warnings)
    for name in reading.capacity:
        if not resource_called(name, instance.resources, " to give a capacity").key:
            warnings.append(f"resource {name} is secondary, so its capacity is reported against but limits nothing")
    return replace(
        instance,
        resources=[r._replace(capacity=reading.capacity.get(r.id, r.capacity)) for r in instance.resources],
        warnings=tuple(warnings),
        deadline=instance.deadline if reading.deadline is None else reading.deadline,
        selection=(instance.selection or Selection())._replace(**limits) if limits else instance.selection,
    )


class Converted(NamedTuple):
    output: Output
    warnings: tuple[str, ...]


def check_target(name: str) -> str:
    if name not in WRITERS:
        hint = suggestion(name, WRITERS) or f"; the formats are {', '.join(WRITERS)}"
        raise OptionError(f"there is no output format {name!r}{hint}")
    return name


@in_bulk
def convert(
    instance: Instance,
    to: str,
    *,
    allow_loss: bool = False,
    layout: Layout | None = None,
    apart: bool = False,
    levelled: bool = False,
) -> Converted:
    writer = WRITERS[check_target(to)]
    draft = Draft(instance)
    keep_only(draft, writer.carries)
    output = writer.write(draft, Target(lambda: layout or standard_layout(), apart, levelled))
    if draft.losses and not allow_loss:
        raise LossError(to, draft.losses, len(draft.losses) > len(instance.unread))
    _read_back(draft.instance, output, writer.read_as, layout if to == "deck" else None)
    return Converted(output, (*(f"lost: {loss}" for loss in draft.losses if loss not in instance.unread), *draft.notes))


def _read_back(expected: Instance, output: Output, format_name: str, layout: Layout | None) -> None:
    partner = None if output.resource_deck is None else Source("(resource deck)", output.resource_deck.encode())
    unit = expected.calendar.unit if expected.calendar and format_name == "deck" else None
    reading = Reading(format_name, layout=layout, unit=unit)
    try:
        found = parse(*open_input(Source("(output)", output.text.encode(), partner), reading))
    except ReadError as error:
        raise WriteError(f"not written, because the {format_name} file would not read back:\n{error}") from None
    if found != expected:
        differing = (f.name for f in fields(Instance) if getattr(found, f.name) != getattr(expected, f.name))
        raise WriteError(f"not written, because its {next(differing)} would read back differently as {format_name}")
