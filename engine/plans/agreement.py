"""The proof that a plan was understood: our dates beside those that the planner's tool stored."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from ..model.plan.working_time import finish_day, instant_of, moment_of
from .logic import Arc
from .schedule import PlanSchedule

Moments = tuple[datetime, datetime]


class Difference(NamedTuple):
    """An activity whose start day or finish day is not the stored one.

    `first_cause` is the activity at which its chain of differences begins, which may be itself. `reason` says what
    sets our dates.
    """

    activity: str
    name: str
    stored_start: datetime
    stored_finish: datetime
    start_at: datetime
    finish_at: datetime
    first_cause: str
    reason: str


@dataclass(frozen=True, slots=True)
class Agreement:
    """Of the `compared` activities, which have stored dates, those that are `differing`.

    They come chain by chain, the longest first, and each chain has its first cause on top.
    """

    compared: int
    differing: tuple[Difference, ...]

    @property
    def equal(self) -> int:
        return self.compared - len(self.differing)

    @property
    def share(self) -> float | None:
        """None if no activity has stored dates."""
        return self.equal / self.compared if self.compared else None


def days_of(start: datetime, finish: datetime) -> tuple[date, date]:
    return start.date(), finish_day(start, finish)


def moments_by_id(schedule: PlanSchedule) -> dict[str, Moments]:
    spans = ((schedule.plan.tasks[row].id, schedule.early_span(row)) for row in schedule.activities)
    return {task_id: (moment_of(span.start), moment_of(span.finish)) for task_id, span in spans}


def agreement_with_stored(schedule: PlanSchedule) -> Agreement:
    stored = {
        task.id: (task.stored.start, task.stored.finish)
        for task in schedule.plan.tasks
        if task.stored.start and task.stored.finish and not task.level_of_effort
    }
    return agreement_with(schedule, stored)


def agreement_with(schedule: PlanSchedule, other: Mapping[str, Moments]) -> Agreement:
    tasks, ours = schedule.plan.tasks, moments_by_id(schedule)
    compared = [row for row in schedule.activities if tasks[row].id in other]
    differing = {row for row in compared if days_of(*ours[tasks[row].id]) != days_of(*other[tasks[row].id])}
    causes = _first_causes(schedule, differing) if differing else {}
    chain_lengths = Counter(causes[row] for row in differing)
    in_order = sorted(differing, key=lambda row: (-chain_lengths[causes[row]], causes[row], row != causes[row], row))
    differences = []
    for row in in_order:
        task, cause = tasks[row], tasks[causes[row]]
        reason = _reason(schedule, row, other[task.id]) if cause is task else f"it comes after {cause.id}"
        differences.append(Difference(task.id, task.name, *other[task.id], *ours[task.id], cause.id, reason))
    return Agreement(len(compared), tuple(differences))


def _first_causes(schedule: PlanSchedule, differing: set[int]) -> dict[int, int]:
    """An activity inherits the cause of a predecessor that differs too, by choice of the one that drives it."""
    causes = {row: row for row in differing if schedule.plan.tasks[row].level_of_effort}
    for row, opens in schedule.network.logic.order:
        if opens or row not in differing:
            continue
        driver = schedule.drivers[row]
        arcs = [driver, *schedule.arcs_into(row)] if isinstance(driver, Arc) else list(schedule.arcs_into(row))
        sources = (schedule.deciding_row(arc) for arc in arcs if driver not in ("progress", "typed dates"))
        causes[row] = next((causes[source] for source in sources if source in causes), row)
    return causes


def _reason(schedule: PlanSchedule, row: int, stored: Moments) -> str:
    task, driver, span = schedule.plan.tasks[row], schedule.drivers[row], schedule.early_span(row)
    if moment_of(span.start).date() == stored[0].date():
        time = schedule.network.work[row].time
        ours, theirs = time.between(*span), time.between(*map(instant_of, stored))
        if ours != theirs:
            return f"its work takes {ours / 3600:g} hours, but the other dates span {theirs / 3600:g}"
    if task.level_of_effort:
        return "it is a level of effort"
    if isinstance(driver, Arc):
        return f"its {driver.link.type} link from {driver.link.source} sets our dates"
    if driver == "constraint":
        return f"its constraint '{task.constraints[0].kind}' sets our dates"
    return {
        "project start": "nothing holds it back from the start",
        "data date": "nothing holds it back from the data date",
        "typed dates": "it is a manual task",
        "progress": "its progress sets our dates",
        "summary": "a date of its summary holds it back",
        "as late as possible": "it starts as late as possible",
    }[driver]
