"""From a table's entries to an instance, or to a plan where whole periods will not hold them."""

import re
from collections import Counter
from datetime import date, datetime, time
from typing import cast, get_args

from ....engine.model import Activity, Calendar, Instance, Link, Mode, Resource
from ....engine.model.plan import (
    Assignment,
    Constraint,
    CustomField,
    FieldValue,
    Plan,
    PlanLink,
    PlanResource,
    Progress,
    StoredDates,
    Task,
    WorkCalendar,
)
from ....engine.model.plan.calendars import STANDARD_DAY, minutes_in
from ....engine.model.plan.plan import ELAPSED_MINUTES
from ....engine.model.plan.resources import SECONDARY_GROUP
from ....engine.model.plan.tasks import ConstraintKind, TimeUnit
from ...context import Context
from ...text_tools.text import quoted
from ..escapes import from_cell
from ..workbook import SheetText, column_letters
from .calendar import dates_by_role, working_days_a_week
from .durations import Length, length_in, unit_in_heading
from .entries import Entries, RowLink
from .outline import parents_of
from .roles import ESTIMATES, PLAN_ROLES

_UNDATED_START = date(2001, 1, 1)  # A Monday, and plainly no real project's start.
_OPENING, _CLOSE = time(8), time(17)
_DAY = minutes_in(STANDARD_DAY)
_DAYS_A_MONTH = 20
# One entry of a list of resources: "Mason", "Mason[50%]" or "Sand[3 tons]". The groups are the name and the per cent.
_NAMED_RESOURCE = re.compile(r"([^,;\[]+)(?:\[([0-9]{1,9}(?:\.[0-9]+)?) ?%\]|\[[^\]]*\])?")


class Builder:
    """Builds an instance or a plan from the entries of a table.

    `demands` lists the columns of whole numbers that have no other meaning: they are resources. `fields` lists the
    other columns without a role, and the three estimates: they are kept as custom fields.
    """

    def __init__(self, entries: Entries, context: Context) -> None:
        self.entries, self.context = entries, context
        self.roles, self.grid, self.text = entries.roles, entries.grid, entries.text
        self.parents = parents_of(entries)
        self.summaries = set(self.parents.values())
        entries.settle_empty_durations(self.summaries)
        self.stated_unit = self._stated_unit()
        self.unit: TimeUnit = self.stated_unit or context.unit or ("day" if "start" in self.roles.columns else "week")
        self.days_a_week = 5
        days = [self._minutes(length) / _DAY for length in entries.lengths]
        self.dates = dates_by_role(self.roles, days, context)
        self.days_a_week = self._days_a_week()
        others = self.roles.free_columns()
        self.demands = [at for at in others if self._is_demand(at)]
        estimates = [self.roles.columns[role] for role in ESTIMATES if role in self.roles.columns]
        self.fields = sorted({*others, *estimates}.difference(self.demands))

    def document(self) -> Instance | Plan:
        for column in self.demands:
            if self._heading(column) not in self.context.capacities:
                limit = "it has no capacity, so it limits nothing; give --capacity"
                self.text.warnings.append(f"the column {self.grid.label(column)} is read as a resource; {limit}")
        self.text.raise_faults()
        return self._instance() if self._fits_periods() else self._plan()

    def _stated_unit(self) -> TimeUnit | None:
        """The unit given with the heading of the durations, or else in the cells. None if the table gives none."""
        column = self.entries.duration_columns[0]
        in_cells = Counter(length.unit for length in self.entries.lengths if length and length.unit)
        stated = self.grid.units.get(column) or unit_in_heading(self.grid.headings[column])
        if not in_cells and self.context.unit is None:
            lags = (link.reference.lag for link in self.entries.links)
            in_cells = Counter(lag.unit for lag in lags if lag.unit in ("day", "week") and not lag.elapsed)
        if stated or not in_cells:
            return stated
        unit = "day" if "day" in in_cells else in_cells.most_common(1)[0][0]
        if any(length and length.amount and not length.unit for length in self.entries.lengths):
            self.text.warnings.append(f"durations with no unit count as {unit}s, like the times with one")
        return unit

    def _days_a_week(self) -> int:
        """The working days in a week. A table in plain days with no dates has seven, as an activity table does."""
        if "start" in self.roles.columns:
            return working_days_a_week(self.dates["start"])
        lengths = [*filter(None, self.entries.lengths), *(link.reference.lag for link in self.entries.links)]
        is_plain = all(length.unit in (None, "day") and not length.elapsed for length in lengths)
        return 7 if self.unit == "day" and is_plain else 5

    def _heading(self, column: int) -> str:
        """The name of a column. An empty or repeated heading gets the letter of its column, as in "Cost (F)"."""
        heading = from_cell(self.grid.headings[column])
        is_own = heading and self.grid.headings.index(self.grid.headings[column]) == column
        return heading if is_own else f"{heading} ({column_letters(column)})".strip()

    def _is_demand(self, column: int) -> bool:
        cells = [cell for row in self.entries.rows if (cell := self.grid.columns[column][row])]
        is_whole = bool(cells) and all(re.fullmatch(r"[0-9]{1,9}(\.0*)?", cell) for cell in cells)
        is_nothing_else = bool(self.grid.headings[column]) and self.grid.clues[column] in ("", "resources")
        return is_whole and (is_nothing_else or self._heading(column) in self.context.capacities)

    def _demand(self, row: int, column: int) -> int:
        return int(float(self.grid.columns[column][row] or 0))

    def _capacity(self, column: int) -> int | None:
        """The sum of all demands, which limits nothing, or None if the user gives the capacity."""
        is_given = self._heading(column) in self.context.capacities
        return None if is_given else sum(self._demand(row, column) for row in self.entries.rows)

    def _fits_periods(self) -> bool:
        """Whether an instance, in whole days or weeks, can hold everything in the table."""
        references = [link.reference for link in self.entries.links]
        lengths = [*filter(None, self.entries.lengths), *(reference.lag for reference in references)]
        units = (None, self.stated_unit)
        is_whole = all(own.amount % 1 == 0 and own.unit in units and not own.elapsed for own in lengths)
        is_plain = not (self.fields or self.summaries or self.roles.columns.keys() & PLAN_ROLES)
        return is_whole and is_plain and self.unit in ("day", "week") and not any(own.in_per_cent for own in references)

    def _instance(self) -> Instance:
        entries, ids = self.entries, self.entries.ids
        resources = []
        for column in self.demands:
            capacity = self._capacity(column)
            resources.append(Resource(self._heading(column), capacity or 0, key=capacity is None))
        activities = []
        for row in entries.rows:
            demand = {resource.id: self._demand(row, at) for resource, at in zip(resources, self.demands)}
            mode = Mode(int((entries.lengths[row] or Length(0)).amount), demand)
            activities.append(Activity(ids[row], (mode,), name=entries.names[row]))
        links = [Link(ids[source], ids[target], own.type, int(own.lag.amount)) for source, target, own in entries.links]
        is_daily = (self.stated_unit or self.context.unit) == "day"
        calendar = Calendar(self.context.start, "day" if is_daily else "week") if self.context.start else None
        return Instance(resources, activities, links, next(iter(self.grid.titles), ""), calendar)

    def _minutes(self, length: Length | None) -> float:
        if length is None:
            return 0
        sizes = {"minute": 1, "hour": 60, "day": _DAY, "week": _DAY * self.days_a_week, "month": _DAY * _DAYS_A_MONTH}
        minutes = length.amount * (ELAPSED_MINUTES if length.elapsed else sizes)[length.unit or self.unit]
        return round(minutes * 60) / 60  # To the nearest second.

    def _plan(self) -> Plan:
        start = min(filter(None, self.dates["start"]), default=self.context.start)
        if start is None:
            self.text.warnings.append(f"the table has no start date, so it starts on {_UNDATED_START}; give --start")
        week = "all seven days" if self.days_a_week == 7 else "Monday to Friday"
        counted_in = "" if self.stated_unit or self.context.unit else f"durations are taken as {self.unit}s, and "
        self.text.warnings.append(f"{counted_in}the working days are taken to be {week}")
        shifts = tuple(STANDARD_DAY if day < self.days_a_week else () for day in range(7))
        resources, assignments = self._resources()
        tasks = self._tasks()
        self.text.raise_faults()
        return Plan(
            name=next(iter(self.grid.titles), ""),
            start=datetime.combine(start or _UNDATED_START, _OPENING),
            unit=self.unit,
            minutes_per_week=_DAY * self.days_a_week,
            calendar="1",
            calendars=(WorkCalendar("1", "Standard", week=shifts),),
            tasks=tasks,
            links=tuple(map(self._link, self.entries.links)),
            resources=resources,
            assignments=assignments,
            custom_fields=tuple(CustomField(column_letters(at), self._heading(at)) for at in self.fields),
        )

    def _tasks(self) -> tuple[Task, ...]:
        entries, codes, per_cents = self.entries, self.roles.cells("wbs"), self._per_cents()
        kinds = self.roles.cells("constraint_type")
        fields = [(column_letters(at), self.grid.columns[at]) for at in self.fields]
        tasks = []
        for row in entries.rows:
            length, is_summary = entries.lengths[row] or Length(0), row in self.summaries
            task = Task(
                entries.ids[row],
                entries.names[row],
                parent=entries.ids[self.parents[row]] if row in self.parents else None,
                summary=is_summary,
                duration=self._minutes(length),
                unit=length.unit or self.unit,
                elapsed=length.elapsed,
                milestone=not length.amount and not is_summary,
                constraints=self._constraints(row, kinds[row]),
                deadline=self._moment("finish_by", row, _CLOSE),
                progress=Progress(per_cent=per_cents[row]),
                wbs=from_cell(codes[row]),
                fields=tuple(FieldValue(key, from_cell(cells[row])) for key, cells in fields if cells[row]),
                stored=StoredDates(self._moment("start", row, _OPENING), self._moment("finish", row, _CLOSE)),
            )
            tasks.append(task)
        return tuple(tasks)

    def _moment(self, role: str, row: int, clock: time) -> datetime | None:
        day = self.dates[role][row]
        return datetime.combine(day, clock) if day else None

    def _constraints(self, row: int, cell: str) -> tuple[Constraint, ...]:
        not_before = self._moment("not_before", row, _OPENING)
        constraints = [Constraint("start no earlier than", not_before)] if not_before else []
        kind = cell.lower()
        moment = self._moment("constraint_date", row, _CLOSE if "finish" in kind else _OPENING)
        if kind == "as late as possible":
            constraints.append(Constraint("as late as possible"))
        elif kind in get_args(ConstraintKind) and moment:
            constraints.append(Constraint(cast(ConstraintKind, kind), moment))
        elif kind not in ("", "as soon as possible"):
            message = f"expected a constraint such as Start No Earlier Than, with its date, but found {quoted(cell)}"
            self.grid.fault(row, self.roles.columns["constraint_type"], f"{message}; or give constraint_type=none")
        return tuple(constraints)

    def _per_cents(self) -> list[float]:
        """The per cent complete of each row. A workbook holds 50% as 0.5, so such fractions are scaled."""
        cells = self.roles.cells("complete")
        numbers = [(length_in(cell.rstrip("% ")) or Length(0)).amount for cell in cells]
        is_bare = not any("%" in cell for cell in cells)
        has_fractions = isinstance(self.text, SheetText) or any(number % 1 for number in numbers)
        scale = 100 if is_bare and has_fractions and max(numbers) <= 1 else 1
        return [min(100, round(number * scale, 6)) for number in numbers]

    def _link(self, link: RowLink) -> PlanLink:
        ends = self.entries.ids[link.source], self.entries.ids[link.target]
        _, kind, lag, in_per_cent = link.reference
        if in_per_cent:
            return PlanLink(*ends, kind, lag.amount, "per cent")
        return PlanLink(*ends, kind, self._minutes(lag), lag.unit or self.unit, lag.elapsed)

    def _resources(self) -> tuple[tuple[PlanResource, ...], tuple[Assignment, ...]]:
        """The resources and their assignments. A named resource is one person or machine; Mason[50%] is half of one."""
        resources: dict[str, PlanResource] = {}
        units: dict[tuple[int, str], float] = {}
        for column in self.demands:
            name, capacity = self._heading(column), self._capacity(column)
            group = "" if capacity is None else SECONDARY_GROUP
            resources[name] = PlanResource(name, name, units=capacity or 0, group=group)
            units |= {(row, name): own for row in self.entries.rows if (own := self._demand(row, column))}
        cells = self.roles.cells("resources")
        for row in self.entries.rows:
            for name, per_cent in _NAMED_RESOURCE.findall(cells[row]):
                if name := from_cell(name.strip()):
                    resources.setdefault(name, PlanResource(name, name))
                    units[row, name] = float(per_cent or 100) / 100
        assignments = (Assignment(self.entries.ids[row], name, own) for (row, name), own in units.items())
        return tuple(resources.values()), tuple(assignments)
