"""What levelling may move, and the dates that it must meet. The leveller and its checker both go by these."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model.plan import Plan, PlanResource
from ..model.plan.resources import SECONDARY_GROUP
from ..model.plan.working_time import instant_of, moment_of
from ..model.wording import some
from .conflicts import broken_links, in_words
from .forward import beats_links, constraints_in_force
from .network import Span, Spans
from .schedule import PlanSchedule

WHOLE_PLAN = -1
"""As a limit's row, it stands for the last finish of all."""


class Limit(NamedTuple):
    """A latest `instant` for a row's finish if `on_finish`, or else for its start. `what` names it in messages."""

    row: int
    on_finish: bool
    instant: int
    what: str


def limiting_resources(plan: Plan) -> list[PlanResource]:
    """The resources that levelling must not overload: those that work and are not secondary."""
    return [resource for resource in plan.resources if resource.kind == "work" and resource.group != SECONDARY_GROUP]


class LevellingTerms:
    """The rules for levelling one plan. Levelling only delays activities from their `unlevelled` dates.

    - `fixed`: the rows that keep their unlevelled dates.
    - `movable`: all other activities that take part in the passes, in topological order.
    - `now`: the earliest status date, or 0 if a project has none. No movable work starts before it.
    - `limits`: the latest dates that a schedule must meet.

    A deadline or constraint that the links alone already miss is moved to the early date, as for an instance, unless
    dates are `strict`.
    """

    def __init__(self, unlevelled: PlanSchedule, *, strict: bool) -> None:
        self.unlevelled, self.network, self.plan = unlevelled, unlevelled.network, unlevelled.plan
        status_dates = [own.status_date for own in self.plan.subprojects] or [self.plan.status_date]
        self.now = min(instant_of(moment) if moment else 0 for moment in status_dates)
        self.fixed: set[int] = set()
        for row, opens in self.network.logic.order:
            if not opens and self._is_fixed(row):
                self.fixed.add(row)
        self.movable = [
            row for row, _ in self.network.logic.order if not self.plan.tasks[row].summary and row not in self.fixed
        ]
        self.warnings = list(self._warnings())
        own = (limit if strict else self._within_reach(limit) for limit in self._own_limits())
        self.limits = [*self._finish_limits(), *own, *map(self._within_reach, self._link_limits())]

    def _is_fixed(self, row: int) -> bool:
        """Whether levelling must leave a row alone. Its predecessors must have been decided already."""
        network, task, schedule = self.network, self.plan.tasks[row], self.unlevelled
        rules = network.projects[row].rules
        if task.summary or schedule.drivers[row] == "typed dates":
            return schedule.drivers[row] == "typed dates"
        if task.expected_finish:
            return True
        if task.is_begun:
            # By retained logic a link can still move the rest of the work.
            live = (arc for arc in schedule.arcs_into(row) if not network.is_spent(arc))
            return not rules.has_data_date or all(arc.source in self.fixed for arc in live)
        overriding = [own for own in task.constraints if beats_links(own, rules)]
        return any(own.mandatory for own in overriding) or bool(overriding and self._is_ahead_of_links(row))

    def _is_ahead_of_links(self, row: int) -> bool:
        return self.unlevelled.drivers[row] == "constraint" and bool(broken_links(self.unlevelled, row))

    def _warnings(self) -> Iterator[str]:
        limiting, rows = {resource.id for resource in limiting_resources(self.plan)}, self.network.outline.row_of
        tasks = (self.plan.tasks[rows[own.task]] for own in self.plan.assignments if own.resource in limiting)
        if stretching := {task.id: None for task in tasks if task.summary or task.level_of_effort}:
            yield f"the resources of summaries and levels of effort are not levelled: {some('task', stretching)}"

    def _finish_limits(self) -> Iterator[Limit]:
        if self.plan.finish_by and not self.plan.rules.from_finish:
            yield Limit(WHOLE_PLAN, True, instant_of(self.plan.finish_by), "the plan's required finish")
        for project in self.plan.subprojects:
            row = self.network.outline.row_of[project.summary]
            if project.finish_by and self.unlevelled.linked[row]:
                yield Limit(row, True, instant_of(project.finish_by), f"the required finish of {project.summary}")

    def _own_limits(self) -> Iterator[Limit]:
        for row, task in enumerate(self.plan.tasks):
            if not (task.deadline or task.constraints) or task.is_finished or not self.unlevelled.linked[row]:
                continue
            if task.deadline:
                yield Limit(row, True, instant_of(task.deadline), f"the deadline of {task.label}")
            for own in constraints_in_force(task):
                if own.moment and own.sets_limit:
                    yield Limit(row, own.on_finish, instant_of(own.moment), f"'{own.kind}' of {task.label}")

    def _link_limits(self) -> Iterator[Limit]:
        """The limits that fixed rows set to their movable predecessors. Only the tightest for each end is kept."""
        network, schedule = self.network, self.unlevelled
        tightest: dict[tuple[int, bool], Limit] = {}
        for row in sorted(self.fixed):
            task, span = self.plan.tasks[row], schedule.linked[row]
            if span is None or task.is_begun:
                continue
            for arc in schedule.arcs_into(row):
                if arc.source not in self.fixed and schedule.linked[arc.source]:
                    what = f"the link from {self.plan.tasks[arc.source].label} to {task.label}, which cannot move"
                    limit = Limit(arc.source, arc.from_finish, network.before_lag(arc, span), what)
                    end = limit.row, limit.on_finish
                    tightest[end] = min(tightest.get(end, limit), limit)
        yield from tightest.values()

    def _within_reach(self, limit: Limit) -> Limit:
        """The limit, moved to the unlevelled date if that is later."""
        return limit._replace(instant=max(limit.instant, self.reached(limit, self.unlevelled.linked)))

    def reached(self, limit: Limit, spans: Spans) -> int:
        """The instant in `spans` of the start or finish that a limit applies to."""
        if limit.row == WHOLE_PLAN:
            return max((span.finish for span in spans if span), default=0)
        span = spans[limit.row] or Span(0, 0)
        return span.finish if limit.on_finish else span.start

    def overrun(self, limit: Limit, spans: Spans) -> int:
        """The working seconds by which a limit is missed."""
        reached = self.reached(limit, spans)
        if reached <= limit.instant:
            return 0
        time = self.network.calendars.project if limit.row == WHOLE_PLAN else self.network.work[limit.row].time
        return time.between(limit.instant, reached)

    def in_words(self, limit: Limit, spans: Spans) -> str:
        end = "finish" if limit.on_finish else "start"
        reached = in_words(moment_of(self.reached(limit, spans)))
        return f"{limit.what} asks for a {end} by {in_words(moment_of(limit.instant))}, which comes {reached}"
