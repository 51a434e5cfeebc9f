"""Reading and writing instances and plans."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import cast

from ..conversion import convert, plan_from
from ..engine.model import Instance, OptionError, ReadError, WriteError
from ..engine.model.calendar import Unit
from ..engine.model.plan import Plan
from ..files import PathLike, read_text, write_output
from ..parsers.decks.fortran.layout import read_layout
from ..parsers.decks.fortran.statements import Layout
from ..parsers.text_tools.dates import DateOrder
from ..reading import ReadOptions, as_instance, document_from, instance_from, open_input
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
    project: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read a file in any format as an instance, which counts in whole periods.

    A planner's file gives its period view, whose `unread` says what that drops. `read_plan` reads such a file whole.

    Args:
        path: The file, which may be compressed.
        format: The name of its format, such as "psplib". By default that is told by its content.
        encoding: Its code page, such as "cp850" or "ebcdic". By default that is told by its content.
        layout: For a deck, the path of a file with its own FORMAT statements.
        resource_deck: For a network deck, the path of its resource deck. The default is the .res file beside it.
        unit: "day" or "week", which is what a period is where the file does not say.
        start: Gives the project a start date, or moves it. A date, or text such as "2027-07-05".
        date_order: "dmy" or "mdy", for a file in which 03/04/2027 could be either.
        capacity: New capacities, by resource id.
        deadline: The period by which all must end.
        max_selected: For `select` and `tradeoff`, the most projects to run.
        max_concurrent: For those, the most projects at work in one period.
        discount_rate: For `tradeoff`, the rate for one period, such as 0.15.
        project: The one project to read from a Primavera file, by its short name. By default all are read.
        columns: The roles of a table's columns, such as {"id": "Code", "duration": "Days"}. By default they are found.
        sheet: The sheet to read from a workbook. By default it is the first that holds a table.

    Returns:
        The instance. What the reader noticed is in its `warnings`.

    Raises:
        ReadError: The file cannot be read. The message gives the line and column of each fault.
        OptionError: A keyword has a value that makes no sense.
        ModelError: A change such as `capacity` makes the instance unsound.
    """
    changes = capacity or {}, deadline, max_selected, max_concurrent, discount_rate
    reading = ReadOptions(
        format, encoding, load_layout(layout), unit, _day(start), date_order, *changes, project, columns or {}, sheet
    )
    return instance_from(open_input(load_source(path, encoding, resource_deck), reading), reading)


def read_plan(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    unit: Unit | None = None,
    start: date | str | None = None,
    date_order: DateOrder | None = None,
    capacity: Mapping[str, int] | None = None,
    deadline: int | None = None,
    project: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Plan:
    """Read a planner's file whole: its outline, calendars, hours, progress and the user's own data.

    A file that counts in periods, such as a deck, gives the plan that it stands for, if it has a start date.

    Args:
        path: The file, which may be compressed.
        format: The name of its format. By default that is told by its content.
        encoding: Its code page, such as "cp1251". By default that is told by its content.
        unit: "day" or "week", which is what a period is in results.
        start: Moves the plan, with all its dates, to begin on this day.
        date_order: "dmy" or "mdy", for a file in which 03/04/2027 could be either.
        capacity: New capacities, by resource id.
        deadline: The period by which all must end.
        project: The one project to read from a Primavera file, by its short name. By default all are read.
        columns: The roles of a table's columns, such as {"id": "Code", "duration": "Days"}. By default they are found.
        sheet: The sheet to read from a workbook. By default it is the first that holds a table.

    Returns:
        The plan. What the reader noticed is in its `warnings`, and what it had to leave out in its `unread`.

    Raises:
        ReadError: The file cannot be read, or it has no dates.
        OptionError: A keyword has a value that makes no sense.
    """
    reading = ReadOptions(
        format,
        encoding,
        None,
        unit,
        _day(start),
        date_order,
        capacity or {},
        deadline,
        project=project,
        columns=columns or {},
        sheet=sheet,
    )
    document = document_from(open_input(load_source(path, encoding), reading), reading)
    try:
        return document if isinstance(document, Plan) else plan_from(document)
    except WriteError as error:
        raise ReadError(f"{document.source}: {error}") from None


def _day(start: date | str | None) -> date | None:
    if isinstance(start, str):
        with suppress(ValueError):  # The reading says what a start must be.
            return date.fromisoformat(start)
    return cast(date, start)


def write(
    instance: Instance | Plan | PathLike,
    path: PathLike,
    *,
    to: str | None = None,
    allow_loss: bool = False,
    force: bool = False,
    layout: PathLike | None = None,
    pin_dates: bool = False,
) -> tuple[str, ...]:
    """Write an instance or a plan. The file is first read back, and is written only if it holds what it should.

    Args:
        instance: An `Instance`, a `Plan`, or the path of a file to convert.
        path: Where to write. A deck written to a .net path puts its resource cards in a .res file beside it.
        to: The name of the format, such as "json", "mspdi" or "xer". The default is what the extension names.
        allow_loss: Write even if the format cannot hold everything.
        force: Overwrite an existing file.
        layout: For a deck, the path of a file with its own FORMAT statements.
        pin_dates: Hold at their dates the activities that the target tool's scheduling rules would move.

    Returns:
        A sentence for each thing that was translated or lost.

    Raises:
        LossError: Something would be lost, and `allow_loss` is not set. Its `losses` list what.
        WriteError: The file exists, cannot be written, or would not read back the same.
        OptionError: The format is unknown.
        ReadError: `instance` is a path, and the file cannot be read.
    """
    path = Path(path)
    to = to or BY_EXTENSION.get(path.suffix.lower())
    if to is None:
        raise OptionError(f"the extension of {path} names no format; give `to`")
    apart = path.suffix.lower() == ".net"
    converted = convert(
        document_of(instance), to, allow_loss=allow_loss, layout=load_layout(layout), apart=apart, pin_dates=pin_dates
    )
    write_output(path, *converted.output, force=force)
    return converted.warnings


def document_of(given: Instance | Plan | PathLike) -> Instance | Plan:
    """A path to a planner's file stands for its plan."""
    if isinstance(given, Instance | Plan):
        return given
    return document_from(open_input(load_source(given), ReadOptions()), ReadOptions())


def instance_of(given: Instance | Plan | PathLike) -> Instance:
    return as_instance(document_of(given))
