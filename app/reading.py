"""Bytes to an instance or a plan, with the changes that the user asks for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from .engine.model import Calendar, Instance, ModelError, OptionError, ReadError, Selection
from .engine.model.calendar import DAYS_IN, Unit
from .engine.model.instance import amend, resource_called
from .engine.model.plan import Plan
from .engine.model.plan.plan import amend_plan
from .other_tools import ANY_TOOL, tool_of, translate
from .parsers.context import Context
from .parsers.decks.fortran.statements import Layout
from .parsers.registry import check_format, detect, parse
from .parsers.tables.free_table.roles import check_columns
from .parsers.tables.sheets import WORKBOOK, open_workbook
from .parsers.tables.workbook import is_workbook
from .parsers.text_tools.dates import DateOrder
from .parsers.text_tools.decoding import check_encoding, decode
from .parsers.text_tools.text import Text
from .sources import Source


@dataclass(frozen=True, slots=True)
class ReadOptions:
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
    project: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None

    def __post_init__(self) -> None:
        check_columns(self.columns)
        if self.format not in (None, ANY_TOOL, WORKBOOK):
            check_format(str(self.format))
        if self.encoding is not None:
            check_encoding(self.encoding)
        if self.unit is not None and self.unit not in DAYS_IN:
            raise OptionError(f"the unit must be week or day, not {self.unit!r}")
        if self.start is not None and type(self.start) is not date:
            raise OptionError(f"the start must be a datetime.date, not {self.start!r}")
        if self.date_order not in (None, "dmy", "mdy"):
            raise OptionError(f"the date order must be dmy or mdy, not {self.date_order!r}")


class Input(NamedTuple):
    """A decoded input of a known format. One that MPXJ translated into that format names the `tool` that saved it."""

    text: Text
    format: str
    context: Context
    tool: str = ""

    def parsed(self) -> Instance | Plan:
        return parse(self.text, self.format, self.context)


def open_input(source: Source, reading: ReadOptions) -> Input:
    def member(relative: str) -> Source:
        found = (source.beside or {}).get(relative, "there is no folder to look in")
        if isinstance(found, str):
            raise ReadError(found)
        return found

    def beside(relative: str) -> Text:
        return _decoded(member(relative), reading)

    def read_beside(relative: str) -> Instance:
        member_reading = ReadOptions(None, reading.encoding, reading.layout, reading.unit, None, reading.date_order)
        return as_instance(open_input(member(relative), member_reading).parsed())

    if reading.format in (None, ANY_TOOL) and (tool := tool_of(source.data, source.name) or reading.format):
        text, format_name = translate(source.data, source.name, tool, reading.project)
        return Input(text, format_name, Context(start=reading.start), tool)
    context = Context(
        layout=reading.layout,
        unit=reading.unit,
        resource_deck=source.resource_deck and _decoded(source.resource_deck, reading),
        beside=beside,
        read_beside=read_beside,
        start=reading.start,
        date_order=reading.date_order,
        capacities=reading.capacity,
        project=reading.project,
        columns=reading.columns,
    )
    if is_workbook(source.data):
        return Input(*open_workbook(source.data, source.name, reading.sheet, context), context)
    if reading.format == WORKBOOK:
        raise ReadError(f"{source.name}: this is no workbook")
    text = _decoded(source, reading)
    format_name = reading.format or detect(text, context)
    if reading.project is not None and format_name != "xer":
        text.warnings.append("--project is not used, because only Primavera's files hold several to pick from")
    if reading.sheet is not None:
        text.warnings.append("--sheet is not used, because this is no workbook")
    if reading.columns and format_name != "csv":
        text.warnings.append("--columns is not used, because this is no table of activities")
    return Input(text, format_name, context)


def _decoded(source: Source, reading: ReadOptions) -> Text:
    return decode(source.data, source.name, reading.encoding)


def instance_from(opened: Input, reading: ReadOptions) -> Instance:
    return as_instance(document_from(opened, reading))


def as_instance(document: Instance | Plan) -> Instance:
    """A plan gives its period view."""
    if isinstance(document, Instance):
        return document
    from .engine.plans.period_view import period_view

    try:
        return period_view(document)
    except ModelError as error:
        raise ReadError("\n".join(f"{document.source}: {fault.message}" for fault in error.faults)) from None


def schedulable(document: Instance | Plan) -> Instance | Plan:
    """No planner's tool schedules a loop of links. In periods, a loop with a negative lag is a maximum lag."""
    if isinstance(document, Instance) or all(link.lag >= 0 and link.type == "FS" for link in document.links):
        return document
    from .engine.plans.logic import Logic

    try:
        Logic(document)
    except ModelError as loop:
        try:
            view = as_instance(document)
        except ReadError:
            raise loop from None
        return amend(view, warnings=(*view.warnings, f"{loop}; so the plan is taken in whole periods"))
    return document


def document_from(opened: Input, reading: ReadOptions) -> Instance | Plan:
    """What the file holds: a plan if it is in a planners' format, and else an instance."""
    document = opened.parsed()
    return _changed_plan(document, reading) if isinstance(document, Plan) else _changed_instance(document, reading)


def _changed_plan(plan: Plan, reading: ReadOptions) -> Instance | Plan:
    """Limits on selection mean nothing to a plan, so with those the period view is what was asked for."""
    from .engine.plans.changes import moved_to, with_capacities, with_deadline

    plan = amend_plan(plan, period_unit=reading.unit)
    if any(getattr(reading, name) is not None for name in Selection._fields):
        return _changed_instance(as_instance(plan), reading)
    if reading.start:
        plan = moved_to(plan, reading.start)
    if reading.capacity:
        plan = with_capacities(plan, reading.capacity)
    return plan if reading.deadline is None else with_deadline(plan, reading.deadline)


def _changed_instance(instance: Instance, reading: ReadOptions) -> Instance:
    calendar = instance.calendar
    if calendar and reading.unit not in (None, calendar.unit):
        warning = f"--unit {reading.unit} is not used, because the file's own periods are {calendar.unit}s"
        instance = amend(instance, warnings=(*instance.warnings, warning))
    if reading.start:
        moved = calendar._replace(start=reading.start) if calendar else Calendar(reading.start, reading.unit or "week")
        instance = amend(instance, calendar=moved)
    return _overridden(instance, reading)


def _overridden(instance: Instance, reading: ReadOptions) -> Instance:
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
