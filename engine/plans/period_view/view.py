"""A plan as an instance in whole periods on one calendar. All that this drops is named."""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from fractions import Fraction

from ...model import Activity, Instance, Mode, ModelError
from ...model.bulk import in_bulk
from ...model.instance import amend
from ...model.parts import tightest
from ...model.plan import Outline, Plan, PlanLink, Task
from ...model.plan.calendars import MINUTES_A_DAY
from ...model.plan.task_calendars import TaskCalendars
from ...network.critical_path import ForwardPass
from ..periods import Periods, imposed_moments
from ..schedule import PlanSchedule
from .calendar import view_calendar
from .conventions import original_id_fields
from .links import LinkView
from .losses import Losses, left_behind, lost_with
from .resources import ResourceView, exactly


@in_bulk
def period_view(plan: Plan) -> Instance:
    """The plan as an instance. Its `unread` names what was dropped, and any activity whose dates change as a result."""
    view = _View(plan)
    instance = view.instance()
    dropped = view.losses.in_words()
    warnings = (*plan.warnings, *view.resources.warnings, *(f"not in periods: {what}" for what in dropped))
    if not dropped and (remark := left_behind(plan)):
        warnings += (remark,)
    return amend(instance, source=plan.source, warnings=warnings, unread=(*plan.unread, *dropped))


def is_lossless(plan: Plan) -> bool:
    """Whether the period view drops nothing. Most real plans fail before it has to be built."""
    try:
        view = _View(plan)
        if not view.losses:
            view.instance()  # Building it finds the losses in links and dates.
        return not view.losses
    except ModelError:
        return False


class _View:
    """Builds the instance for a plan, and notes the `losses` on the way.

    `evenings` has the activity id and time point of each imposed start that comes after some of its day's work.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.outline, self.losses = plan, Outline(plan.tasks), Losses()
        calendars = TaskCalendars(plan)
        self.periods = Periods(plan, calendars)
        self.calendar = view_calendar(plan, calendars, self.periods, self.losses)
        self._note_losses()
        self.resources = ResourceView(plan, self.outline, self.periods, self.losses)
        self.durations = {row: self._duration(plan.tasks[row]) for row in self.outline.activities()}
        self.evenings: set[tuple[str, int]] = set()

    def _note_losses(self) -> None:
        plan, losses = self.plan, self.losses
        if self.periods.follows_work(plan.start):
            losses.add(f"the hour of the project's start, {plan.start:%H:%M}; it starts with that day's work")
        if plan.rules.from_finish:
            losses.add("scheduling backwards from the project's finish date")
        id_fields = original_id_fields(plan)
        for task, active in zip(plan.tasks, self.outline.active):
            if not active or task.summary:
                losses.add_for("the outline and the summaries" if active else "all that is inactive", "task", task.id)
            for what in lost_with(task, plan.calendar, id_fields):
                losses.add_for(what, "task", task.id)
            if any(map(self.periods.splits_a_period, imposed_moments(task))):
                losses.add_for(f"parts of a {self.periods.unit} in the imposed dates", "task", task.id)

    def _whole(self, periods: Fraction, what: str, task_id: str) -> int:
        """Round up to whole periods, and note a loss if that changes the amount."""
        if periods.denominator != 1:
            self.losses.add_for(f"parts of a {self.periods.unit}, rounded up, in the {what}", "task", task_id)
        return math.ceil(periods)

    def _in_periods(self, minutes: float, what: str, task_id: str, *, elapsed: bool) -> int:
        if not minutes:
            return 0
        if not elapsed:
            return self._whole(self.periods.in_periods(minutes), what, task_id)
        self.losses.add_for(f"running through days off, in the elapsed {what}", "task", task_id)
        return self._whole(exactly(minutes) / (MINUTES_A_DAY * self.periods.days_a_period), what, task_id)

    def _duration(self, task: Task) -> int:
        return self._in_periods(task.duration, "durations", task.id, elapsed=task.elapsed)

    def instance(self) -> Instance:
        plan = self.plan
        activities = {row: self._activity(row) for row in self.durations}
        link_view = LinkView(plan, self.outline, self._lag)
        links = [own for link in plan.links for own in link_view.restated(link)]
        for loss in link_view.losses():
            self.losses.add(loss)
        evening = [own.id for own in activities.values() if (own.id, own.not_before) in self.evenings]
        has_deadline = plan.finish_by is not None and not plan.rules.from_finish
        instance = Instance(
            self.resources.resources,
            [*activities.values(), *link_view.junctions],
            links,
            plan.name,
            self.calendar,
            self.periods.not_after(plan.finish_by) if has_deadline and plan.finish_by else None,
            evening_milestones=evening,
        )
        with suppress(ModelError):  # Links that loop give the plan no dates to compare.
            self._note_moved_dates(instance)
        return instance

    def _activity(self, row: int) -> Activity:
        """A row as an activity, with its own imposed dates and those of all the summaries above it."""
        task, duration = self.plan.tasks[row], self.durations[row]
        earliest: list[tuple[datetime, int]] = []
        latest: list[int] = []
        if task.manual_start:
            earliest.append((task.manual_start, self.periods.not_before(task.manual_start)))
        holder: int | None = row
        while holder is not None:
            earliest += self._earliest_starts(self.plan.tasks[holder], duration)
            latest += self._latest_finishes(self.plan.tasks[holder], duration)
            holder = self.outline.parents[holder]
        self.evenings.update((task.id, start) for moment, start in earliest if self.periods.follows_work(moment))
        return Activity(
            task.id,
            (Mode(duration, self.resources.demands.get(task.id, {})),),
            name=task.name,
            not_before=max([0, *(start for _, start in earliest)]),
            finish_by=tightest(*latest),
        )

    def _earliest_starts(self, task: Task, duration: int) -> Iterator[tuple[datetime, int]]:
        """Each constraint that holds a task back, as its moment and the earliest start that it gives."""
        for constraint in task.constraints:
            if constraint.moment and constraint.holds_back:
                is_exact_date = constraint.on_finish and constraint.sets_limit
                to_point = self.periods.not_after if is_exact_date else self.periods.not_before
                point = to_point(constraint.moment)
                yield constraint.moment, point - duration if constraint.on_finish else point

    def _latest_finishes(self, task: Task, duration: int) -> Iterator[int]:
        if task.deadline:
            yield self.periods.not_after(task.deadline)
        for constraint in task.constraints:
            if constraint.moment and constraint.sets_limit:
                is_exact_date = not constraint.on_finish and constraint.holds_back
                to_point = self.periods.not_before if is_exact_date else self.periods.not_after
                point = to_point(constraint.moment)
                yield point if constraint.on_finish else point + duration

    def _lag(self, link: PlanLink, source_id: str) -> int:
        if link.unit == "per cent":
            duration = self.durations[self.outline.row_of[source_id]]
            return self._whole(exactly(link.lag) * duration / 100, "lags", link.target)
        return self._in_periods(link.lag, "lags", link.target, elapsed=link.elapsed)

    def _note_moved_dates(self, instance: Instance) -> None:
        schedule, in_periods = PlanSchedule(self.plan), ForwardPass(instance)
        for row, start, finish in zip(self.durations, in_periods.starts, in_periods.finishes):
            if self.periods.of_span(schedule.early_span(row), schedule.network.work[row]) != (start, finish):
                self.losses.add_for("the dates", "task", self.plan.tasks[row].id)
