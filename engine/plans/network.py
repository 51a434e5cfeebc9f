"""What both passes need to know of a plan: its logic, its tasks' work, and where each link leads in time."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from ..model.plan import Assignment, Outline, Plan, Subproject, Task
from ..model.plan.rules import LagCalendar
from ..model.plan.task_calendars import TaskCalendars
from ..model.plan.working_time import ELAPSED, WorkingTime, instant_of, seconds_in
from .logic import Arc, Logic
from .work import Work, assignments_by_task, remaining_work_of, work_of


class Span(NamedTuple):
    """From one instant to another."""

    start: int
    finish: int


Spans = list[Span | None]
"""A span for each row. It is None for one that is inactive, or a summary with no activity under it."""


class PlanNetwork:
    """A plan, prepared for the passes.

    By row, `projects` has the project whose dates and rules apply, and `work` has the work to place. Where there is a
    data date, only the remaining work and the remaining part of each lag count.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.tasks = plan, plan.tasks
        self.logic = Logic(plan)
        self.outline = self.logic.outline
        self.calendars = TaskCalendars(plan)
        self.assignments = assignments_by_task(plan)
        self.whole_plan = Subproject("", plan.start, plan.calendar, plan.finish_by, plan.status_date, plan.rules)
        self.projects = [self.whole_plan] * len(plan.tasks)
        for project in plan.subprojects:
            first = self.outline.row_of[project.summary]
            self.projects[first : self.outline.ends[first]] = [project] * (self.outline.ends[first] - first)
        self.has_data_date = any(project.rules.has_data_date for project in (self.whole_plan, *plan.subprojects))
        self.work = [self._work(row, task) for row, task in enumerate(plan.tasks)]

    def _work(self, row: int, task: Task) -> Work:
        assignments = self.assignments.get(task.id, ())
        if self.projects[row].rules.has_data_date and not task.manual:
            return remaining_work_of(task, assignments, self.calendars)
        return work_of(task, assignments, self.calendars)

    def assignments_of(self, resource_id: str) -> list[Assignment]:
        return self._by_resource.get(resource_id, [])

    @cached_property
    def _by_resource(self) -> dict[str | None, list[Assignment]]:
        grouped = defaultdict(list)
        for assignment in self.plan.assignments:
            grouped[assignment.resource].append(assignment)
        return grouped

    def data_date(self, row: int) -> int | None:
        """The instant from which a row's remaining work is scheduled, or None if its rules have no data date."""
        project = self.projects[row]
        return instant_of(project.status_date or project.start) if project.rules.has_data_date else None

    def is_spent(self, arc: Arc) -> bool:
        """Whether progress on a link's target has made the link void, by the rule for out-of-sequence progress."""
        target = self.tasks[arc.target]
        if target.summary or not target.is_begun:
            return False
        progress = self.projects[arc.target].rules.progress
        return progress == "progress override" or (target.is_finished and progress != "retained logic")

    def lag_time(self, arc: Arc, rule: LagCalendar | None = None) -> WorkingTime:
        """The calendar of a link's lag, by the plan's own rule unless another is given."""
        if arc.link.elapsed:
            return ELAPSED
        project = self.projects[arc.target]
        match rule or project.rules.lag_calendar:
            case "successor":
                return self.calendars.named(self.tasks[arc.target].calendar)
            case "predecessor":
                return self.calendars.named(self.tasks[arc.source].calendar)
            case "project":
                return self.calendars.named(project.calendar)
        return ELAPSED

    def whole_lag(self, arc: Arc) -> int:
        """A link's lag in seconds, whatever the progress. A lag in per cent is a share of the source's duration."""
        link = arc.link
        return seconds_in(link.lag * self.tasks[arc.source].duration / 100 if link.unit == "per cent" else link.lag)

    def lag_seconds(self, arc: Arc) -> int:
        """The whole lag, unless there is a data date and the source's end has happened: then what is left, or 0."""
        lag, source = self.whole_lag(arc), self.tasks[arc.source]
        happened = source.progress.actual_finish if arc.from_finish else source.progress.actual_start
        if happened is None or (data_date := self.data_date(arc.source)) is None:
            return lag
        return max(0, lag - max(0, self.lag_time(arc).between(instant_of(happened), data_date)))

    def after_lag(self, arc: Arc, source: Span) -> int:
        """The earliest instant that a link allows for the target's start, or its finish if the link is to that."""
        instant = source.finish if arc.from_finish else source.start
        if self.counts_from_data_date(arc):
            instant = self.data_date(arc.source) or instant
        return self.lag_time(arc).add(instant, self.lag_seconds(arc)) if arc.link.lag else instant

    def counts_from_data_date(self, arc: Arc) -> bool:
        """Whether the link is from a start that has happened, so that no delay to its source can pass along it."""
        counts_from_early = self.projects[arc.source].rules.lag_from_early_start
        return not counts_from_early and not arc.from_finish and self.tasks[arc.source].is_begun

    def before_lag(self, arc: Arc, target: Span) -> int:
        """The latest instant that a link allows for the source's start, or its finish if the link is from that."""
        instant = target.finish if arc.to_finish else target.start
        return self.lag_time(arc).add(instant, -self.lag_seconds(arc)) if arc.link.lag else instant


def covering(span: Span | None, other: Span) -> Span:
    """The shortest span that covers both, as a summary's does."""
    return other if span is None else Span(min(span.start, other.start), max(span.finish, other.finish))


def cover(outline: Outline, spans: Spans, row: int | None, span: Span) -> None:
    """Widen a row, and all the summaries above it, to hold a span."""
    while row is not None:
        spans[row] = covering(spans[row], span)
        row = outline.parents[row]
