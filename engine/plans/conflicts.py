"""Messages about the deadlines, constraints and links that a plan's early dates do not meet."""

from collections.abc import Iterator
from datetime import datetime

from ..model import limits
from ..model.plan.working_time import instant_of, moment_of
from ..model.wording import counted, some
from .forward import constraints_in_force
from .schedule import PlanSchedule


def in_words(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")


def missed_dates(schedule: PlanSchedule) -> list[str]:
    """Each deadline or constraint that is missed, or is met only by breaking a link."""
    missed = list(_missed_finishes(schedule))
    for row, span in enumerate(schedule.early):
        if span:
            missed += _missed_by(schedule, row)
    if len(missed) > limits.FAULTS_SHOWN:
        return [*missed[: limits.FAULTS_SHOWN], f"{counted(len(missed) - limits.FAULTS_SHOWN, 'more date')} missed"]
    return missed


def _missed_finishes(schedule: PlanSchedule) -> Iterator[str]:
    plan, time = schedule.plan, schedule.network.calendars.project
    projects = [("the plan", plan.finish_by, schedule.finish)]
    for project in plan.subprojects:
        if span := schedule.early[schedule.outline.row_of[project.summary]]:
            projects.append((f"project {project.summary}", project.finish_by, span.finish))
    for name, finish_by, finish in projects:
        if finish_by and time.between(instant_of(finish_by), finish) > 0:
            yield f"{name} must finish by {in_words(finish_by)}, but its early finish is {in_words(moment_of(finish))}"


def _missed_by(schedule: PlanSchedule, row: int) -> Iterator[str]:
    task, span, time = schedule.plan.tasks[row], schedule.early_span(row), schedule.network.work[row].time
    if task.progress.actual_finish or not (task.deadline or task.constraints):
        return
    own_limits = [("a deadline of", task.deadline, True)]
    own_limits += [(f"'{own.kind}'", own.moment, own.on_finish) for own in constraints_in_force(task) if own.sets_limit]
    for what, limit, on_finish in own_limits:
        instant, end = (span.finish, "finish") if on_finish else (span.start, "start")
        if limit and time.between(instant_of(limit), instant) > 0:
            early = in_words(moment_of(instant))
            yield f"activity {task.label} has {what} {in_words(limit)}, but its early {end} is {early}"
    if schedule.drivers[row] == "constraint" and (broken := broken_links(schedule, row)):
        yield f"activity {task.label} meets its constraint only by starting ahead of {some('predecessor', broken)}"


def broken_links(schedule: PlanSchedule, row: int) -> list[str]:
    """The ids of the predecessors whose links ask for later dates than the row has."""
    network, span = schedule.network, schedule.linked[row] or schedule.early_span(row)
    broken = []
    for arc in schedule.arcs_into(row):
        source = schedule.linked[arc.source]
        linked_end = span.finish if arc.to_finish else span.start
        if source and network.work[row].time.between(linked_end, network.after_lag(arc, source)) > 0:
            broken.append(arc.link.source)
    return broken


def logic_warnings(schedule: PlanSchedule) -> Iterator[str]:
    """Warnings about links that cannot be met, calendars with no working time, and manual tasks that break links."""
    yield from schedule.network.logic.warnings
    if never_working := schedule.network.calendars.never_working:
        yield f"the project calendar stands in for {some('calendar', never_working)} with no working time"
    manual = (row for row in schedule.activities if schedule.drivers[row] == "typed dates")
    if ahead := [schedule.plan.tasks[row].id for row in manual if broken_links(schedule, row)]:
        yield f"the typed dates of {some('manual task', ahead)} are earlier than the links allow, and are kept"
