"""The backward pass: each task's late start and finish."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.parts import tightest
from ..model.plan import Rules, Task
from ..model.plan.working_time import instant_of, seconds_in
from .forward import constraints_in_force
from .logic import Arc
from .network import PlanNetwork, Span, Spans, covering
from .work import Work, WorkPart


class Limits(NamedTuple):
    """The instants after which a task's start and finish may not lie. None sets no limit."""

    start: int | None = None
    finish: int | None = None


def link_limits(network: PlanNetwork, row: int, targets: Spans, inherited: Limits) -> Limits:
    """The limits that a row's outgoing links set, together with those `inherited` from its summaries.

    `targets` has the spans at which the successors are taken to lie.
    """
    start, finish = inherited
    for arc in network.logic.outgoing[row]:
        target = targets[arc.target]
        if target is None or _sets_no_limit(network, arc):
            continue
        if arc.from_finish:
            finish = tightest(finish, network.before_lag(arc, target))
        else:
            start = tightest(start, network.before_lag(arc, target))
    return Limits(start, finish)


def _sets_no_limit(network: PlanNetwork, arc: Arc) -> bool:
    """A link that progress has made void sets no late date, unless it leads from begun work to unfinished work."""
    from_begun_to_unfinished = network.tasks[arc.source].is_begun and not network.tasks[arc.target].is_finished
    return network.is_spent(arc) and not from_begun_to_unfinished


def inherited_limits(limits: Limits, summary: Span | None, own: Span | None) -> Limits:
    """The part of a summary's `limits` that binds a row under it, given the early spans of both.

    A limit on the finish binds every row. A limit on the start binds only the rows that start when the summary does.
    """
    starts_with_summary = summary is not None and own is not None and own.start <= summary.start
    return limits if starts_with_summary or limits.start is None else Limits(None, limits.finish)


def earliest_of(span: Span | None, other: Span) -> Span:
    """The earlier start and the earlier finish. A link to a summary must meet these, as it leads to all its rows."""
    return other if span is None else Span(min(span.start, other.start), min(span.finish, other.finish))


class BackwardPass:
    """Building it runs the pass, and leaves each row's late dates in `spans`.

    `early` has the forward pass's linked spans. `finishes` gives each row the instant by which its project must end.
    The steps come in reverse order, so a summary's closing comes before its rows, and its opening after them.
    """

    def __init__(self, network: PlanNetwork, early: Spans, finishes: Sequence[int]) -> None:
        self.network, self.early, self.finishes = network, early, finishes
        self.spans: Spans = [None] * len(network.tasks)
        self._as_target: Spans = [None] * len(network.tasks)
        """The span that the links into each row must meet. For begun work, it starts with the remaining work."""
        allowed_by_summary: dict[int, Limits] = {}
        for row, opens in reversed(network.logic.order):
            task, parent = network.tasks[row], network.outline.parents[row]
            if not opens:
                inherited = Limits()
                if parent is not None:
                    inherited = inherited_limits(allowed_by_summary[parent], early[parent], early[row])
                limits = link_limits(network, row, self._as_target, inherited)
                if task.summary:
                    allowed_by_summary[row] = _with_own_limits(task, limits)
                    continue
                self._place(row, task, limits)
            elif task.has_typed_dates:
                # A manual summary does not move with its rows, so its predecessors must meet its typed dates.
                self._as_target[row] = early[row]
            if parent is not None:
                self._roll_up(row, parent)

    def _roll_up(self, row: int, parent: int) -> None:
        if span := self.spans[row]:
            self.spans[parent] = covering(self.spans[parent], span)
        if target := self._as_target[row]:
            self._as_target[parent] = earliest_of(self._as_target[parent], target)

    def _place(self, row: int, task: Task, limits: Limits) -> None:
        """Give an activity its late span, and the span that its predecessors must meet."""
        early, work, rules = self.early[row], self.network.work[row], self.network.projects[row].rules
        assert early is not None
        if task.is_finished:
            reached = min(instant for instant in (*limits, self.finishes[row]) if instant is not None)
            self.spans[row] = self._as_target[row] = Span(reached, reached) if rules.has_data_date else early
            return
        if rules.open_ends_are_critical and limits == Limits():
            limits = Limits(None, early.finish)
        if task.expected_finish and rules.has_data_date:
            work = Work(work.time, (WorkPart(work.time, work.time.between(*early)),))
        keeps_actual_start = task.is_begun and not rules.has_data_date
        if keeps_actual_start:
            limits = Limits(None, limits.finish)
        limits = _with_own_limits(task, limits)
        span = _mandatory_span(task, work, rules) or latest_span(work, limits, self.finishes[row], early)
        if task.marks == "start":
            opening = work.time.next_start(span.start)
            span = Span(opening, opening)
        self.spans[row] = self._as_target[row] = span
        if task.levelling_delay:
            self._as_target[row] = Span(span.start - seconds_in(task.levelling_delay), span.finish)
        if keeps_actual_start:
            remaining = seconds_in(task.progress.remaining_duration or 0)
            self._as_target[row] = Span(work.time.add(span.finish, -remaining), span.finish)
            self.spans[row] = Span(early.start, span.finish)


def _mandatory_span(task: Task, work: Work, rules: Rules) -> Span | None:
    """The span that a mandatory constraint fixes, if the task has one and the rules let it override links."""
    for constraint in constraints_in_force(task):
        if constraint.moment and constraint.mandatory and rules.must_dates_beat_links:
            moment = instant_of(constraint.moment)
            if constraint.on_finish:
                return Span(work.start_for(moment), moment)
            return Span(moment, work.finish_from(moment))
    return None


def latest_span(work: Work, limits: Limits, project_finish: int, early: Span) -> Span:
    """The latest span for some work that meets the limits and the project's finish."""
    finish = project_finish if limits.finish is None else min(limits.finish, project_finish)
    if limits.start is not None:
        finish = min(finish, work.finish_from(limits.start))
    if work.takes_time:
        finish = work.last_finish(finish)
    elif finish > early.finish:
        # A milestone with float moves to the end of a shift. One with no float stays where it is.
        finish = max(work.time.last_finish(finish), early.finish)
    return Span(work.start_for(finish), finish)


def within_free_float(network: PlanNetwork, early: Spans, finishes: Sequence[int], rows: set[int]) -> dict[int, Span]:
    """The latest spans to which `rows` can move without moving any other row. A chain of such rows moves together.

    Rows that cannot move are left out of the result.
    """
    targets, moved = list(early), {}
    for row, _ in reversed(network.logic.order):
        if row in rows and (span := early[row]):
            limits = link_limits(network, row, targets, Limits())
            latest = latest_span(network.work[row], limits, finishes[row], span)
            if latest.start > span.start:
                targets[row] = moved[row] = latest
    return moved


def _with_own_limits(task: Task, limits: Limits) -> Limits:
    """Tighten the limits by the task's own constraints and deadline."""
    start, finish = limits
    for constraint in constraints_in_force(task):
        if constraint.moment and constraint.sets_limit:
            if constraint.on_finish:
                finish = tightest(finish, instant_of(constraint.moment))
            else:
                start = tightest(start, instant_of(constraint.moment))
    if task.deadline:
        finish = tightest(finish, instant_of(task.deadline))
    return Limits(start, finish)
