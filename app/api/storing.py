"""Reading and writing instances."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import cast

from ..conversion import Reading, convert, instance_from, open_input
from ..engine.model import Instance, OptionError
from ..engine.model.calendar import Unit
from ..engine.model.cards import Layout
from ..files import PathLike, read_text, write_output
from ..parsers.dates import DateOrder
from ..parsers.fortran.layout import read_layout
from ..reports.writers.registry import BY_EXTENSION
from ..sources import load_source


def load_layout(path: PathLike | None) -> Layout | None:
    return None if path is None else read_layout(read_text(path))


def read(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    layout: PathLike | None = None,
    resource_deck: PathLike | None = None,
    unit: Unit | None = None,
    start: date | str | None = None,
    date_order: DateOrder | None = None,
    capacity: Mapping[str, int] | None = None,
    deadline: int | None = None,
    max_selected: int | None = None,
    max_concurrent: int | None = None,
    discount_rate: float | None = None,
) -> Instance:
    """Read a file in any format, told by its content. What the reader noticed is in the instance's `warnings`."""
    if isinstance(start, str):
        with suppress(ValueError):  # The reading says what a start must be.
            start = date.fromisoformat(start)
    changes = capacity or {}, deadline, max_selected, max_concurrent, discount_rate
    reading = Reading(format, encoding, load_layout(layout), unit, cast(date, start), date_order, *changes)
    return instance_from(open_input(load_source(path, encoding, resource_deck), reading), reading)


def write(
    instance: Instance | PathLike,
    path: PathLike,
    *,
    to: str | None = None,
    allow_loss: bool = False,
    force: bool = False,
    layout: PathLike | None = None,
) -> tuple[str, ...]:
    """Write in the format `to`, or the one that the extension names. Return what was translated or lost.

    A deck written to a .net path puts its resource cards in a .res file beside it.
    """
    path = Path(path)
    to = to or BY_EXTENSION.get(path.suffix.lower())
    if to is None:
        raise OptionError(f"the extension of {path} names no format; give `to`")
    apart = path.suffix.lower() == ".net"
    output, warnings = convert(
        instance_of(instance), to, allow_loss=allow_loss, layout=load_layout(layout), apart=apart
    )
    write_output(path, *output, force=force)
    return warnings


def instance_of(given: Instance | PathLike) -> Instance:
    return given if isinstance(given, Instance) else read(given)
