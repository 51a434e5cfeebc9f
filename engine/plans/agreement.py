"""Compare our dates with those that the planner's tool stored, to show whether a plan was understood."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from ..model.plan.working_time import HOUR, finish_day, instant_of, moment_of
from .logic import Arc
from .schedule import PlanSchedule

Moments = tuple[datetime, datetime]
"""A start and a finish."""


class Difference(NamedTuple):
    """An activity whose start day or finish day is not the stored one.

    - `activity`, `name`: its id and its name.
    - `stored_start`, `stored_finish`: the dates that ours were compared with.
    - `start_at`, `finish_at`: our early dates.
    - `first_cause`: the id of the activity at which its chain of differences begins. It may be this activity.
    - `reason`: what sets our dates, in words.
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
    """How far our early dates agree, to the day, with the stored ones.

    - `compared`: the number of activities that have stored dates.
    - `differing`: those among them whose days differ. They come chain by chain, the longest first, and each chain
      begins with its first cause.
    """

    compared: int
    differing: tuple[Difference, ...]

    @property
    def equal(self) -> int:
        """The number of compared activities that start and finish on the stored days."""
        return self.compared - len(self.differing)

    @property
    def share(self) -> float | None:
        """`equal` as a fraction of `compared`, or None if no activity has stored dates."""
        return self.equal / self.compared if self.compared else None


def days_of(start: datetime, finish: datetime) -> tuple[date, date]:
    return start.date(), finish_day(start, finish)


def moments_by_id(schedule: PlanSchedule) -> dict[str, Moments]:
    """Each activity's early start and finish."""
    spans = ((schedule.plan.tasks[row].id, schedule.early_span(row)) for row in schedule.activities)
    return {task_id: (moment_of(span.start), moment_of(span.finish)) for task_id, span in spans}


def agreement_with_stored(schedule: PlanSchedule) -> Agreement:
    """Compare the early dates with those in the plan's file. Levels of effort are left out."""
    stored = {
        task.id: (task.stored.start, task.stored.finish)
        for task in schedule.plan.tasks
        if task.stored.start and task.stored.finish and not task.level_of_effort
    }
    return agreement_with(schedule, stored)


def agreement_with(schedule: PlanSchedule, other: Mapping[str, Moments]) -> Agreement:
    """Compare the early dates with `other`, which has a start and a finish by activity id."""
    tasks, ours = schedule.plan.tasks, moments_by_id(schedule)
    compared = [row for row in schedule.activities if tasks[row].id in other]
    differing = {row for row in compared if days_of(*ours[tasks[row].id]) != days_of(*other[tasks[row].id])}
    causes = _first_causes(schedule, differing) if differing else {}
    chain_lengths = Counter(causes[row] for row in differing)

    def listing_order(row: int) -> tuple[int, int, bool, int]:
        """The longest chain comes first, and each chain begins with its first cause."""
        first_cause = causes[row]
        return -chain_lengths[first_cause], first_cause, row != first_cause, row

    differences = []
    for row in sorted(differing, key=listing_order):
        task, cause = tasks[row], tasks[causes[row]]
        reason = _reason(schedule, row, other[task.id]) if cause is task else f"it comes after {cause.id}"
        differences.append(Difference(task.id, task.name, *other[task.id], *ours[task.id], cause.id, reason))
    return Agreement(len(compared), tuple(differences))


def _first_causes(schedule: PlanSchedule, differing: set[int]) -> dict[int, int]:
    """For each differing row, the row at which its chain of differences begins.

    An activity takes the cause of a predecessor that differs too. The driving predecessor is tried first.
    """
    causes = {row: row for row in differing if schedule.plan.tasks[row].level_of_effort}
    for row, opens in schedule.network.logic.order:
        if opens or row not in differing:
            continue
        driver = schedule.drivers[row]
        if driver in ("progress", "typed dates"):
            causes[row] = row  # No link sets these dates.
            continue
        arcs = list(schedule.arcs_into(row))
        if isinstance(driver, Arc):
            arcs.insert(0, driver)
        sources = map(schedule.deciding_row, arcs)
        causes[row] = next((causes[source] for source in sources if source in causes), row)
    return causes


def _reason(schedule: PlanSchedule, row: int, stored: Moments) -> str:
    task, driver, span = schedule.plan.tasks[row], schedule.drivers[row], schedule.early_span(row)
    if moment_of(span.start).date() == stored[0].date():
        time = schedule.network.work[row].time
        ours, theirs = time.between(*span), time.between(*map(instant_of, stored))
        if ours != theirs:
            return f"its work takes {ours / HOUR:g} hours, but the other dates span {theirs / HOUR:g}"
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
