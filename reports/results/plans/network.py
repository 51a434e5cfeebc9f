"""The report of the network analysis (P1) on a plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from ....engine.model.plan import Plan, PlanLink, Shifts
from ....engine.network.critical_path import ActivityTimes
from ....engine.plans.agreement import Agreement, days_of
from ....engine.plans.analysis import DatedTimes, PlanNetworkResult
from ...document import Block, Column, Document, Facts, Table, document_for, numbered_order
from ...plan_blocks import Outlined
from ...text import Cell, iso_moment
from ..network import DATE_HEADINGS, SORT_FIELDS, steps_table
from ..presentation import Contents, Presentation, notes
from .chart import critical_causes, plan_chart
from .rows import NAME_COLUMNS, Rows, brief_number, in_unit, iso_days, span_facts

_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


def present(plan: Plan, result: PlanNetworkResult, contents: Contents) -> Presentation:
    def fields() -> dict[str, object]:
        return {
            "duration": result.duration,
            "unit": result.unit,
            "exact_duration": result.exact_duration,
            "exact_unit": result.exact_unit,
            "start_at": iso_moment(result.start_at),
            "finish_at": iso_moment(result.finish_at),
            **({"reason": result.reason} if result.reason else {}),
            "agreement": agreement_fields(result.agreement),
            "activities": [times._asdict() | with_iso_moments(vars(times)) for times in result.activities],
        }

    def rows() -> Iterator[Sequence[Cell]]:
        names = {task.id: task.name for task in plan.tasks}
        exact = list(DatedTimes.__annotations__)
        yield [*ActivityTimes._fields, "name", *DATE_HEADINGS, "source", *exact]
        for times in _sorted(result.activities, contents):
            early, late = (times.early_start_at, times.early_finish_at), (times.late_start_at, times.late_finish_at)
            more = with_iso_moments(vars(times)) | {"critical": str(times.critical).lower()}
            yield [
                *times,
                names[times.activity],
                *iso_days(*early),
                *iso_days(*late),
                plan.source,
                *map(more.get, exact),
            ]

    return Presentation(fields, rows, lambda: _document(plan, result, contents))


def with_iso_moments(members: dict[str, Cell | datetime]) -> dict[str, Cell]:
    return {name: iso_moment(value) if isinstance(value, datetime) else value for name, value in members.items()}


def agreement_fields(agreement: Agreement) -> dict[str, object]:
    differing = [with_iso_moments(difference._asdict()) for difference in agreement.differing]
    return {"compared": agreement.compared, "equal": agreement.equal, "share": agreement.share, "differing": differing}


def _sorted(activities: Sequence[DatedTimes], contents: Contents) -> Sequence[DatedTimes]:
    if contents.order == "input":
        return activities
    field = SORT_FIELDS.get(contents.order)
    return sorted(activities, key=lambda times: (getattr(times, field) if field else 0, numbered_order(times.activity)))


def _document(plan: Plan, result: PlanNetworkResult, contents: Contents) -> Document:
    schedule, prints = result.passes, contents.prints or ()
    rows = Rows(schedule, schedule.early, contents.order)
    critical = {row for row, times in zip(schedule.activities, result.activities) if times.critical}
    blocks: list[Block] = notes("INFEASIBLE", [result.reason] if result.reason else [])
    blocks += [_times(rows, result), *_differences(result.agreement), *_imposed_dates(rows)]
    if contents.bars:
        chart = plan_chart("BAR CHART AT EARLY START", rows, critical, critical_causes(schedule, critical), floats=True)
        blocks.insert(0 if contents.drawn else len(blocks), chart)
    if "successors" in prints:
        blocks.append(_successors(rows))
    if "steps" in prints:
        blocks.append(steps_table(_sorted(result.activities, contents)))
    if "calendar" in prints:
        blocks.append(_calendars(plan))
    counts = {"ACTIVITIES:": len(schedule.activities), "CRITICAL:": len(critical), "LINKS:": len(plan.links)}
    if inactive := schedule.outline.active.count(False):
        counts["INACTIVE, NOT SHOWN:"] = inactive
    facts = [
        span_facts(result.start_at, result.finish_at, result.exact_duration, result.exact_unit),
        [*((label, str(count)) for label, count in counts.items()), *_status_facts(plan)],
        _agreement_facts(result.agreement),
    ]
    return document_for(plan, "P1  NETWORK ANALYSIS", facts, blocks + notes("WARNINGS", result.warnings))


def _status_facts(plan: Plan) -> Facts:
    return [("STATUS DATE:", plan.status_date.date())] if plan.status_date else []


def _agreement_facts(agreement: Agreement) -> Facts:
    if not agreement.compared:
        return []
    return [("SAME DAYS AS STORED:", f"{agreement.equal} OF {agreement.compared} ACTIVITIES")]


def _times(rows: Rows, result: PlanNetworkResult) -> Table:
    schedule, columns = rows.schedule, rows.leading_columns()
    leading = len(columns)
    times_of = dict(zip(schedule.activities, result.activities))
    columns += [Column(end, group) for group in ("EARLY", "LATE") for end in ("START", "FINISH")]
    columns += [Column(name, "FLOAT") for name in ("TF", "FF", "")]
    cells = []
    for row in rows.shown:
        line = [*rows.leading_cells(row, leading), *rows.dates(rows.span(row)), *rows.dates(schedule.late_span(row))]
        if times := times_of.get(row):
            floats = map(brief_number, (times.exact_total_float, times.exact_free_float))
            cells.append([*line, *floats, "*" if times.critical else ""])
        else:
            cells.append([*line, "", "", ""])
    legend = f"TF TOTAL, FF FREE FLOAT, IN {result.exact_unit.upper()}S; * CRITICAL"
    return Table("ACTIVITY TIMES", columns, cells, legend=legend)


def _differences(agreement: Agreement) -> list[Block]:
    columns = [*NAME_COLUMNS, *(Column(end, group) for group in ("STORED", "OURS") for end in ("START", "FINISH"))]
    rows = [
        [
            difference.activity,
            Outlined(difference.name, depth=0 if difference.first_cause == difference.activity else 1),
            *days_of(difference.stored_start, difference.stored_finish),
            *days_of(difference.start_at, difference.finish_at),
            difference.reason,
        ]
        for difference in agreement.differing
    ]
    legend = "EACH CHAIN HAS ITS FIRST CAUSE ON TOP. A FILE THAT WAS SAVED WITHOUT RECALCULATING HAS STALE DATES."
    table = Table("DATES THAT DIFFER FROM THE STORED ONES", [*columns, Column("WHY", kind="text")], rows, legend=legend)
    return [table] if rows else []


def _imposed_dates(rows: Rows) -> list[Block]:
    cells = []
    for row in rows.shown:
        task = rows.plan.tasks[row]
        imposed: list[tuple[str, datetime | None]] = [
            (constraint.kind, constraint.moment) for constraint in task.constraints
        ]
        if task.deadline:
            imposed.append(("deadline", task.deadline))
        if task.manual:
            imposed.append(("manual", task.manual_start))
        for kind, moment in imposed:
            shown = moment if rows.show_hours or moment is None else moment.date()
            cells.append([task.id, task.name, kind.upper(), shown or ""])
    columns = [*NAME_COLUMNS, Column("KIND", kind="label"), Column("DATE")]
    return [Table("IMPOSED DATES", columns, cells)] if cells else []


def _link_in_brief(plan: Plan, link: PlanLink) -> str:
    kind = "" if link.type == "FS" else link.type
    if not link.lag:
        return f"{link.target}({kind})" if kind else link.target
    if link.unit == "per cent":
        return f"{link.target}({kind}{link.lag:+g}%)"
    lag = in_unit(plan, link.lag, link.unit, elapsed=link.elapsed).replace(" ", "")
    return f"{link.target}({kind}{'+' if link.lag > 0 else ''}{lag})"


def _successors(rows: Rows) -> Table:
    plan = rows.plan
    following: dict[str, list[str]] = defaultdict(list)
    for link in sorted(plan.links, key=lambda link: numbered_order(link.target)):
        following[link.source].append(_link_in_brief(plan, link))
    cells = [[plan.tasks[row].id, rows.name(row), " ".join(following[plan.tasks[row].id])] for row in rows.shown]
    columns = [*NAME_COLUMNS, Column("SUCCESSORS (LAG)", kind="text")]
    return Table("SUCCESSORS", columns, cells, legend="A NEGATIVE LAG IS AN OVERLAP")


def _hours(shifts: Shifts) -> str:
    clocks = (f"{since // 60:02}:{since % 60:02}-{until // 60:02}:{until % 60:02}" for since, until in shifts)
    return " ".join(clocks) or "OFF"


def _calendars(plan: Plan) -> Table:
    names = {calendar.id: calendar.name or calendar.id for calendar in plan.calendars}
    cells = []
    for calendar in plan.calendars:
        if calendar.only_inherits and calendar.id != plan.calendar:
            continue
        lines = [("BASED ON", names[calendar.base])] if calendar.base else []
        lines += [(day, _hours(shifts)) for day, shifts in zip(_WEEKDAYS, calendar.week) if shifts is not None]
        for week in calendar.work_weeks:
            days = (f"{day} {_hours(shifts)}" for day, shifts in zip(_WEEKDAYS, week.week) if shifts is not None)
            lines.append((f"{week.first} TO {week.last}", ", ".join(days)))
        for exception in calendar.exceptions:
            when = (
                str(exception.first) if exception.first == exception.last else f"{exception.first} TO {exception.last}"
            )
            recurring = f", RECURRING BY THE {exception.recurrence.unit.upper()}" if exception.recurrence else ""
            lines.append((when, f"{_hours(exception.shifts)}{recurring}  {exception.name}".rstrip()))
        cells += [["" if index else names[calendar.id], *line] for index, line in enumerate(lines)]
    columns = [Column("CALENDAR", kind="text"), Column("DAYS", kind="label"), Column("HOURS", kind="text")]
    return Table("CALENDARS", columns, cells, keys=1)
