"""The forward pass: each task's early start and finish, and what set them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, Self

from ..model.plan import Constraint, Rules, Task
from ..model.plan.working_time import instant_of, seconds_in
from .logic import Arc, Step
from .network import PlanNetwork, Span, Spans, covering
from .work import Work

Reason = Literal[
    "project start", "data date", "constraint", "typed dates", "progress", "summary", "as late as possible", "levelling"
]
Driver = Arc | Reason
"""The link that set a task's dates, or the reason that no link did."""


class Bound(NamedTuple):
    """An instant before which one end of a task may not lie."""

    instant: int
    driver: Driver


class Bounds(NamedTuple):
    """The earliest start and the earliest finish that a task may have. None sets no bound."""

    start: Bound | None = None
    finish: Bound | None = None


def later(bound: Bound | None, other: Bound) -> Bound:
    """The later of two bounds. If they are equal, the first is kept with its driver."""
    return other if bound is None or other.instant > bound.instant else bound


def link_bounds(network: PlanNetwork, row: int, spans: Spans, inherited: Bounds) -> Bounds:
    """The bounds that a row's incoming links set, together with those `inherited` from its summaries.

    `spans` has the spans at which the predecessors are taken to lie.
    """
    start, finish = inherited
    for arc in network.logic.incoming[row]:
        if (source := spans[arc.source]) is None or network.is_spent(arc):
            continue
        bound = Bound(network.after_lag(arc, source), arc)
        if arc.to_finish:
            finish = later(finish, bound)
        else:
            start = later(start, bound)
    return Bounds(start, finish)


class ForwardPass:
    """Finds early dates. Call `run`, and then read these lists, which go by row:

    - `spans`: the dates to show, with actual dates where there are any.
    - `linked`: the dates on which links act. After a data date they cover only the remaining work.
    - `drivers`: what set the dates.

    `held` gives some rows an earliest start in addition to the plan's own. Levelling overrides `place`, so that an
    activity also waits for its resources.
    """

    limits_can_pull = True
    """Whether a constraint that overrides links may pull a task earlier than its links allow."""

    def __init__(self, network: PlanNetwork, project_start: int, held: Mapping[int, Bound]) -> None:
        self.network, self.project_start, self.held = network, project_start, dict(held)
        self.spans: Spans = [None] * len(network.tasks)
        self.linked: Spans = [None] * len(network.tasks) if network.has_data_date else self.spans
        self.drivers: list[Driver] = ["project start"] * len(network.tasks)

    def run(self, order: Iterable[Step]) -> Self:
        """Place every row. `order` may be any topological order of the steps."""
        network = self.network
        summary_bounds: dict[int | None, Bounds] = {None: Bounds()}
        for row, opens in order:
            task, parent = network.tasks[row], network.outline.parents[row]
            if opens:
                bounds = link_bounds(network, row, self.linked, summary_bounds[parent])
                summary_bounds[row] = self._summary_bounds(task, bounds)
                continue
            if task.summary:
                self._close_summary(row, task)
            else:
                self.place(row, task, link_bounds(network, row, self.linked, summary_bounds[parent]))
            if parent is not None:
                self._roll_up(row, parent)
        return self

    def _roll_up(self, row: int, parent: int) -> None:
        if span := self.spans[row]:
            self.spans[parent] = covering(self.spans[parent], span)
        # Without a data date, `linked` is the same list as `spans`.
        if self.network.has_data_date and (linked := self.linked[row]):
            self.linked[parent] = covering(self.linked[parent], linked)

    def place(self, row: int, task: Task, bounds: Bounds) -> None:
        """Set an activity's spans and driver, given the bounds from its links and summaries."""
        data_date = None if task.manual else self.network.data_date(row)
        if data_date is None:
            linked, self.drivers[row] = self._place_without_data_date(row, task, bounds)
            self.spans[row] = self.linked[row] = linked
        else:
            linked, self.drivers[row] = self._place_after_data_date(row, task, bounds, data_date)
            self.spans[row], self.linked[row] = _with_actual_dates(task, linked), linked

    def _place_after_data_date(self, row: int, task: Task, bounds: Bounds, data_date: int) -> tuple[Span, Driver]:
        """The span of the remaining work, which cannot start before the data date.

        Finished work takes no time, but passes its predecessors' delays on to its successors. An actual date after the
        data date counts only under the progress rule "actual dates".
        """
        work, floor = self.network.work[row], Bound(data_date, "data date")
        follows_actuals = self.network.projects[row].rules.progress == "actual dates"
        if task.is_finished:
            reached = max(bound.instant for bound in (floor, *bounds) if bound)
            actual = _with_actual_dates(task, Span(reached, reached)) if follows_actuals else Span(reached, reached)
            return Span(max(reached, actual.start), max(reached, actual.finish)), "progress"
        if not task.is_begun:
            floor = later(floor, Bound(instant_of(self.network.projects[row].start), "project start"))
        elif resumes := task.progress.resume or (task.progress.actual_start if follows_actuals else None):
            floor = later(floor, Bound(instant_of(resumes), "progress"))
        span, driver = self._earliest_span(row, task, work, Bounds(later(bounds.start, floor), bounds.finish))
        if span.start < data_date:
            span, driver = Span(work.first_start(data_date), work.finish_from(data_date)), "data date"
        if task.expected_finish and not task.milestone:
            span = Span(span.start, max(span.start, work.time.last_finish(instant_of(task.expected_finish))))
        if task.marks == "start" or not (work.takes_time or task.milestone):
            opening = work.time.next_start(span.start)
            span = Span(opening, opening)
        return span, driver

    def _summary_bounds(self, summary: Task, bounds: Bounds) -> Bounds:
        """The bounds that a summary passes to its rows. A manual summary passes only its typed start, not its links."""
        if summary.manual and summary.manual_start:
            return Bounds(Bound(instant_of(summary.manual_start), "summary"))
        start = bounds.start
        for constraint in summary.constraints:
            if constraint.moment and constraint.holds_back and not constraint.on_finish:
                start = later(start, Bound(instant_of(constraint.moment), "summary"))
        return Bounds(start, bounds.finish)

    def _close_summary(self, row: int, summary: Task) -> None:
        """A manual summary shows its typed dates. Any other keeps the span that was rolled up from its rows."""
        if summary.manual and summary.manual_start and summary.manual_finish:
            self.spans[row] = Span(instant_of(summary.manual_start), instant_of(summary.manual_finish))
            self.linked[row], self.drivers[row] = self.spans[row], "typed dates"

    def _place_without_data_date(self, row: int, task: Task, bounds: Bounds) -> tuple[Span, Driver]:
        """Actual dates and a manual task's typed dates stand as they are. Only other tasks follow their links."""
        work, progress = self.network.work[row], task.progress
        if progress.actual_finish:
            finish = instant_of(progress.actual_finish)
            start = instant_of(progress.actual_start) if progress.actual_start else work.start_for(finish)
            return Span(start, max(start, finish)), "progress"
        if task.manual and (typed := _typed_span(task, work)):
            return typed, "typed dates"
        if progress.actual_start:
            return self._begun_span(task, work, instant_of(progress.actual_start)), "progress"
        return self._earliest_span(row, task, work, bounds)

    def _earliest_span(self, row: int, task: Task, work: Work, bounds: Bounds) -> tuple[Span, Driver]:
        """The earliest span that the bounds, the task's constraints and its levelling delay allow.

        A link or a constraint may put a task before the project's start. The project's start holds back only a task
        that has neither, or that is driven by a finish-to-finish link.
        """
        start, finish = _with_constraints(task, bounds)
        if finish:
            start = later(start, Bound(work.start_for(finish.instant), finish.driver))
        if start is None or (start.instant < self.project_start and _is_finish_to_finish(start.driver)):
            start = Bound(self.project_start, "project start")
        if task.levelling_delay:
            start = Bound(work.first_start(start.instant) + seconds_in(task.levelling_delay), start.driver)
        if row in self.held:
            start = later(start, self.held[row])
        span = Span(work.first_start(start.instant), work.finish_from(start.instant))
        # A bound in time off adds no work. If it is on Saturday, the work ends on Friday evening, but the finish is
        # dated on Saturday. Under Primavera's rules, one whose duration is not fixed ends when its resources stop.
        ends_with_resources = self.network.has_data_date and task.fixed != "duration"
        if finish and finish.instant > span.finish and not ends_with_resources:
            span = Span(span.start, finish.instant)
        rules = self.network.projects[row].rules
        if self.limits_can_pull:
            for constraint in constraints_in_force(task):
                if beats_links(constraint, rules) and (pulled := _pulled_ahead(constraint, work, span)):
                    return pulled, "constraint"
        return span, start.driver

    def _begun_span(self, task: Task, work: Work, start: int) -> Span:
        """The span of work in progress. It ends at the latest finish that its work, progress or constraints give."""
        finishes = [work.finish_from(start)]
        progress = task.progress
        if progress.resume and progress.remaining_duration:
            finishes.append(work.time.add(instant_of(progress.resume), seconds_in(progress.remaining_duration)))
        if constrained := _with_constraints(task, Bounds()).finish:
            finishes.append(constrained.instant)
        assignments = self.network.assignments.get(task.id, ())
        finishes += [instant_of(own.actual_finish) for own in assignments if own.actual_finish]
        return Span(start, max(finishes))


def beats_links(constraint: Constraint, rules: Rules) -> bool:
    """Whether the rules let a constraint win when it conflicts with the task's links."""
    if constraint.mandatory:
        return rules.must_dates_beat_links
    return rules.limits_beat_links and constraint.sets_limit and not constraint.holds_back


def constraints_in_force(task: Task) -> Sequence[Constraint]:
    """Once work has begun, only the constraints on its finish still count."""
    if task.constraints and task.is_begun:
        return [constraint for constraint in task.constraints if constraint.on_finish]
    return task.constraints


def _with_actual_dates(task: Task, remaining: Span) -> Span:
    """The span to show: that of the remaining work, with the actual start and finish put in where they exist."""
    began, ended = task.progress.actual_start, task.progress.actual_finish
    if ended:
        return Span(instant_of(min(began or ended, ended)), instant_of(ended))
    return Span(instant_of(began), max(instant_of(began), remaining.finish)) if began else remaining


def _with_constraints(task: Task, bounds: Bounds) -> Bounds:
    """Raise the bounds by the task's own constraints."""
    start, finish = bounds
    for constraint in constraints_in_force(task):
        if constraint.moment and constraint.holds_back:
            bound = Bound(instant_of(constraint.moment), "constraint")
            if constraint.on_finish:
                finish = later(finish, bound)
            else:
                start = later(start, bound)
    return Bounds(start, finish)


def _is_finish_to_finish(driver: Driver) -> bool:
    return isinstance(driver, Arc) and driver.link.type == "FF"


def _pulled_ahead(constraint: Constraint, work: Work, span: Span) -> Span | None:
    """If the span is later than the constraint allows, the span that just meets it. Otherwise None."""
    if constraint.moment is None:
        return None
    limit = instant_of(constraint.moment)
    if constraint.on_finish:
        return Span(work.start_for(limit), limit) if span.finish > limit else None
    return Span(limit, work.finish_from(limit)) if span.start > limit else None


def _typed_span(task: Task, work: Work) -> Span | None:
    """The span that a manual task's typed dates give. None if it has none; it is then placed like any other task."""
    start = instant_of(task.manual_start) if task.manual_start else None
    finish = instant_of(task.manual_finish) if task.manual_finish else None
    if start is not None:
        return Span(start, work.finish_from(start) if finish is None else max(start, finish))
    return None if finish is None else Span(work.start_for(finish), finish)
