"""The backward pass: each task's late start and finish."""

from typing import NamedTuple

from ..model.parts import tightest
from ..model.plan import Task
from ..model.plan.working_time import instant_of, seconds_in
from .logic import Arc
from .network import PlanNetwork, Span, Spans, covering
from .work import Work


class Limits(NamedTuple):
    """The instants after which a task's start and finish may not lie. None sets no limit."""

    start: int | None = None
    finish: int | None = None


def link_limits(network: PlanNetwork, row: int, asked: Spans, inherited: Limits) -> Limits:
    """What a row's successors allow it when they ask for the spans `asked`, within what its summaries allow."""
    start, finish = inherited
    for arc in network.logic.outgoing[row]:
        target = asked[arc.target]
        if target is None or _is_spent(network, arc):
            continue
        if arc.from_finish:
            finish = tightest(finish, network.before_lag(arc, target))
        else:
            start = tightest(start, network.before_lag(arc, target))
    return Limits(start, finish)


def _is_spent(network: PlanNetwork, arc: Arc) -> bool:
    """A link to finished work holds nothing back any more."""
    target = network.tasks[arc.target]
    return not target.summary and target.progress.actual_finish is not None


def inherited_limits(limits: Limits, summary: Span | None, own: Span | None) -> Limits:
    """A summary's start is that of its first rows, so a limit on it binds those alone."""
    starts_it = summary is not None and own is not None and own.start <= summary.start
    return limits if starts_it or limits.start is None else Limits(None, limits.finish)


def earliest_of(span: Span | None, other: Span) -> Span:
    """What a link to a summary must meet: it leads to all the rows under it."""
    return other if span is None else Span(min(span.start, other.start), min(span.finish, other.finish))


class BackwardPass:
    def __init__(self, network: PlanNetwork, early: Spans, project_finish: int) -> None:
        self.network, self.rules = network, network.rules
        self.early, self.project_finish = early, project_finish
        self.spans: Spans = [None] * len(network.tasks)
        self._asked: Spans = [None] * len(network.tasks)
        """What each row asks of its predecessors. For begun work its start is that of the remaining work."""
        allowed_by_summary: dict[int, Limits] = {}
        for row, opens in reversed(network.logic.order):
            task, parent = network.tasks[row], network.outline.parents[row]
            if not opens:
                inherited = Limits()
                if parent is not None:
                    inherited = inherited_limits(allowed_by_summary[parent], early[parent], early[row])
                limits = link_limits(network, row, self._asked, inherited)
                if task.summary:
                    allowed_by_summary[row] = _with_own_limits(task, limits)
                    continue
                self._place(row, task, limits)
            elif task.has_typed_dates:
                # A manual summary does not move with its rows, so its predecessors must meet its typed dates.
                self._asked[row] = early[row]
            if parent is not None:
                self._roll_up(row, parent)

    def _roll_up(self, row: int, parent: int) -> None:
        if span := self.spans[row]:
            self.spans[parent] = covering(self.spans[parent], span)
        if asked := self._asked[row]:
            self._asked[parent] = earliest_of(self._asked[parent], asked)

    def _place(self, row: int, task: Task, limits: Limits) -> None:
        early, work = self.early[row], self.network.work[row]
        assert early is not None
        if task.progress.actual_finish:
            self.spans[row] = early
            return
        if self.rules.open_ends_are_critical and limits == Limits():
            limits = Limits(None, early.finish)
        span = self._latest(task, work, _with_own_limits(task, limits), early)
        self.spans[row] = self._asked[row] = span
        if task.levelling_delay:
            self._asked[row] = Span(span.start - seconds_in(task.levelling_delay), span.finish)
        if task.progress.actual_start:
            remaining = seconds_in(task.progress.remaining_duration or 0)
            self._asked[row] = Span(work.time.add(span.finish, -remaining), span.finish)
            self.spans[row] = Span(early.start, span.finish)

    def _latest(self, task: Task, work: Work, limits: Limits, early: Span) -> Span:
        for constraint in task.constraints:
            if constraint.moment and constraint.mandatory and self.rules.must_dates_beat_links:
                moment = instant_of(constraint.moment)
                if constraint.on_finish:
                    return Span(work.start_for(moment), moment)
                return Span(moment, work.finish_from(moment))
        finish = self.project_finish if limits.finish is None else min(limits.finish, self.project_finish)
        if limits.start is not None and not task.progress.actual_start:
            finish = min(finish, work.finish_from(limits.start))
        if work.takes_time:
            finish = work.last_finish(finish)
        elif finish > early.finish:
            # A milestone with float closes a shift, and one with none stays where it is.
            finish = max(work.time.last_finish(finish), early.finish)
        return Span(work.start_for(finish), finish)


def _with_own_limits(task: Task, limits: Limits) -> Limits:
    start, finish = limits
    for constraint in task.constraints:
        if constraint.moment and constraint.sets_limit:
            if constraint.on_finish:
                finish = tightest(finish, instant_of(constraint.moment))
            else:
                start = tightest(start, instant_of(constraint.moment))
    if task.deadline:
        finish = tightest(finish, instant_of(task.deadline))
    return Limits(start, finish)
