"""Tasks and their links."""

from collections.abc import Iterator

from ....engine.model.plan import Constraint, PlanLink, Progress, StoredDates, Task
from ....engine.model.plan.tasks import NORMAL_PRIORITY, TimeUnit
from . import codes
from .records import Record
from .user_data import baselines_of, costs_of, fields_of, money, work_of

_AS_SOON_AS_POSSIBLE = 0
_CONSTRAINTS = {_AS_SOON_AS_POSSIBLE: None, **codes.CONSTRAINTS}


def is_blank(record: Record) -> bool:
    """An empty row of the sheet, which some programs do not mark as one."""
    if record.flag("IsNull"):
        return True
    if any(name in record for name in ("Name", "Duration", "Start", "Milestone", "Summary", "PredecessorLink")):
        return False
    if record.string("UID") == codes.PROJECT_SUMMARY:
        return False
    record.file.warnings.append(f"task {record.string('UID')} has no name, duration or date, so it is a blank row")
    return True


def unit_of(duration_format: int) -> tuple[TimeUnit, bool]:
    """The unit, and whether the time is elapsed. An elapsed format's number is one above that of its working form."""
    plain = duration_format % codes.ESTIMATED
    if plain - 1 in codes.WORKING_FORMATS:
        return codes.WORKING_FORMATS[plain - 1], True
    return codes.WORKING_FORMATS.get(plain, "day"), False


def read_task(record: Record) -> tuple[Task, bool]:
    """The task, as yet outside the outline, and whether its duration is given."""
    duration_format = record.whole("DurationFormat")
    unit, elapsed = unit_of(duration_format)
    stored = StoredDates(
        record.moment("Start"),
        record.moment("Finish"),
        record.moment("LateStart"),
        record.moment("LateFinish"),
        in_minutes(record.number("TotalSlack")),
    )
    progress = _progress(record)
    duration = _duration(record, progress)
    # A task of another project is only shown here, at the dates that it has there.
    manual = record.flag("Manual") or record.flag("ExternalTask")
    task = Task(
        id=record.string("UID"),
        name=record.text("Name"),
        duration=duration or 0,
        unit=unit,
        elapsed=elapsed,
        estimated=record.flag("Estimated"),
        milestone=record.flag("Milestone"),
        active=record.flag("Active", default=True),
        manual=manual,
        manual_start=(stored.start or record.moment("ManualStart")) if manual else None,
        manual_finish=(stored.finish or record.moment("ManualFinish")) if manual else None,
        calendar=record.string("CalendarUID") or None,
        fixed=record.coded("Type", codes.TASK_TYPES, 0),
        ignores_resource_calendars=record.flag("IgnoreResourceCalendar"),
        constraints=_constraints(record),
        deadline=record.moment("Deadline"),
        priority=record.whole("Priority", NORMAL_PRIORITY),
        levelling_delay=in_minutes(record.number("LevelingDelay")) or 0,
        progress=progress,
        work=work_of(record),
        cost=costs_of(record),
        fixed_cost=money(record, "FixedCost"),
        wbs=record.text("WBS"),
        notes=record.notes(),
        details=record.details(codes.TASK_DETAILS),
        fields=fields_of(record),
        baselines=baselines_of(record),
        stored=stored,
        kept=record.kept("Task"),
    )
    return task, duration is not None


def in_minutes(tenths: float | None) -> float | None:
    """Convert tenths of a minute. A whole number of minutes is returned as an int."""
    if tenths is None:
        return None
    return tenths / codes.TENTHS_A_MINUTE if tenths % codes.TENTHS_A_MINUTE else int(tenths) // codes.TENTHS_A_MINUTE


def _duration(record: Record, progress: Progress) -> float | None:
    if (duration := record.minutes("Duration")) is not None:
        return duration
    if progress.actual_duration or progress.remaining_duration:
        return (progress.actual_duration or 0) + (progress.remaining_duration or 0)
    return None


def _progress(record: Record) -> Progress:
    return Progress(
        record.moment("ActualStart"),
        record.moment("ActualFinish"),
        record.minutes("ActualDuration"),
        record.minutes("RemainingDuration"),
        record.number("PercentComplete") or 0,
        record.moment("Stop"),
        record.moment("Resume"),
    )


def _constraints(record: Record) -> tuple[Constraint, ...]:
    kind = record.coded("ConstraintType", _CONSTRAINTS, _AS_SOON_AS_POSSIBLE)
    if kind is None:
        return ()
    if kind == "as late as possible":
        return (Constraint(kind),)
    if (moment := record.moment("ConstraintDate")) is None:
        record.file.unread.append(f"'{kind}' of task {record.string('UID')}, which has no ConstraintDate")
        return ()
    return (Constraint(kind, moment),)


def read_links(task: Record) -> Iterator[PlanLink]:
    for record in task.all("PredecessorLink"):
        ends = record.string("PredecessorUID"), task.string("UID")
        link = PlanLink(*ends, record.coded("Type", codes.LINK_TYPES, 1), kept=record.kept("Link"))
        lag, lag_format = record.number("LinkLag") or 0, record.whole("LagFormat") % codes.ESTIMATED
        if lag_format in (codes.PER_CENT_FORMAT, codes.PER_CENT_FORMAT + 1):
            yield link._replace(lag=lag, unit="per cent", elapsed=lag_format != codes.PER_CENT_FORMAT)
        else:
            unit, elapsed = unit_of(lag_format)
            yield link._replace(lag=in_minutes(lag) or 0, unit=unit, elapsed=elapsed)
