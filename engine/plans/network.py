"""What both passes need to know of a plan: its logic, its tasks' work, and where each link leads in time."""

from typing import NamedTuple

from ..model.plan import Plan
from ..model.plan.task_calendars import TaskCalendars
from ..model.plan.working_time import ELAPSED, WorkingTime, seconds_in
from .logic import Arc, Logic
from .work import assignments_by_task, work_of


class Span(NamedTuple):
    """From one instant to another."""

    start: int
    finish: int


Spans = list[Span | None]
"""A span for each row. It is None for one that is inactive, or a summary with no activity under it."""


class PlanNetwork:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.tasks, self.rules = plan, plan.tasks, plan.rules
        self.logic = Logic(plan)
        self.outline = self.logic.outline
        self.calendars = TaskCalendars(plan)
        self.assignments = assignments_by_task(plan)
        self.work = [work_of(task, self.assignments.get(task.id, ()), self.calendars) for task in plan.tasks]

    def lag_time(self, arc: Arc) -> WorkingTime:
        if arc.link.elapsed:
            return ELAPSED
        match self.rules.lag_calendar:
            case "successor":
                return self.calendars.named(self.tasks[arc.target].calendar)
            case "predecessor":
                return self.calendars.named(self.tasks[arc.source].calendar)
            case "project":
                return self.calendars.project
        return ELAPSED

    def lag_seconds(self, arc: Arc) -> int:
        link = arc.link
        return seconds_in(link.lag * self.tasks[arc.source].duration / 100 if link.unit == "per cent" else link.lag)

    def after_lag(self, arc: Arc, source: Span) -> int:
        """The earliest instant that a link allows to its end of the target."""
        instant = source.finish if arc.from_finish else source.start
        return self.lag_time(arc).add(instant, self.lag_seconds(arc)) if arc.link.lag else instant

    def before_lag(self, arc: Arc, target: Span) -> int:
        """The latest instant that a link allows to its end of the source."""
        instant = target.finish if arc.to_finish else target.start
        return self.lag_time(arc).add(instant, -self.lag_seconds(arc)) if arc.link.lag else instant


def covering(span: Span | None, other: Span) -> Span:
    """The span of a summary that holds both."""
    return other if span is None else Span(min(span.start, other.start), max(span.finish, other.finish))
