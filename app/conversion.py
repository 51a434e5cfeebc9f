"""Bytes to an instance, and an instance to a file that is proven to read back."""

import posixpath
from dataclasses import dataclass, fields
from datetime import date
from typing import NamedTuple

from .engine.model import Calendar, Instance, LossError, OptionError, ReadError, WriteError
from .engine.model.bulk import in_bulk
from .engine.model.calendar import DAYS_IN, Unit
from .engine.model.cards import Layout
from .engine.model.instance import amend
from .engine.model.validation import suggestion
from .files import Source
from .parsers.decoding import check_encoding, decode
from .parsers.fortran.layout import standard_layout
from .parsers.registry import check_format, detect, parse
from .parsers.text import Context, Text
from .reports.writers.draft import Draft, Output, Target
from .reports.writers.features import keep_only
from .reports.writers.registry import WRITERS


@dataclass(frozen=True, slots=True)
class Reading:
    """How to read inputs. `start` gives a calendar to an instance that has none, and moves one that has."""

    format: str | None = None
    encoding: str | None = None
    layout: Layout | None = None
    unit: Unit | None = None
    start: date | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            check_format(self.format)
        if self.encoding is not None:
            check_encoding(self.encoding)
        if self.unit is not None and self.unit not in DAYS_IN:
            raise OptionError(f"the unit must be week or day, not {self.unit!r}")


class Input(NamedTuple):
    """A decoded input of a known format."""

    text: Text
    format: str
    context: Context


def open_input(source: Source, reading: Reading) -> Input:
    def beside(relative: str) -> Text:
        data = (source.beside or {}).get(relative, "there is no folder to look in")
        if isinstance(data, str):
            raise ReadError(data)
        return decode(data, posixpath.join(posixpath.dirname(source.name), relative), reading.encoding)

    text = decode(source.data, source.name, reading.encoding)
    partner = source.resource_deck and decode(source.resource_deck.data, source.resource_deck.name, reading.encoding)
    context = Context(reading.layout, reading.unit, partner, beside)
    return Input(text, reading.format or detect(text, context), context)


def instance_from(opened: Input, reading: Reading) -> Instance:
    instance = parse(*opened)
    calendar = instance.calendar
    if calendar and reading.unit not in (None, calendar.unit):
        warning = f"--unit {reading.unit} is not used, because the file's own periods are {calendar.unit}s"
        instance = amend(instance, warnings=(*instance.warnings, warning))
    if reading.start:
        return amend(instance, calendar=Calendar(reading.start, calendar.unit if calendar else reading.unit or "week"))
    return instance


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
) -> Converted:
    writer = WRITERS[check_target(to)]
    draft = Draft(instance)
    keep_only(draft, writer.carries)
    output = writer.write(draft, Target(lambda: layout or standard_layout(), apart))
    if draft.losses and not allow_loss:
        raise LossError(to, draft.losses)
    _read_back(draft.instance, output, writer.read_as, layout if to == "deck" else None)
    return Converted(output, (*(f"lost: {loss}" for loss in draft.losses), *draft.notes))


def _read_back(expected: Instance, output: Output, format_name: str, layout: Layout | None) -> None:
    partner = None if output.resource_deck is None else Source("(resource deck)", output.resource_deck.encode())
    reading = Reading(format_name, layout=layout, unit=expected.calendar.unit if expected.calendar else None)
    try:
        found = parse(*open_input(Source("(output)", output.text.encode(), partner), reading))
    except ReadError as error:
        raise WriteError(f"not written, because the {format_name} file would not read back:\n{error}") from None
    if found != expected:
        differing = (f.name for f in fields(Instance) if getattr(found, f.name) != getattr(expected, f.name))
        raise WriteError(f"not written, because its {next(differing)} would read back differently as {format_name}")
