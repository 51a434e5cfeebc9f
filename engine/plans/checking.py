"""The checker of a plan's schedule. It goes shift by shift on the clock, and shares nothing with the search."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime

from ..checking import CheckResult, Miss
from ..model.plan import Plan, PlanResource
from ..model.plan.resources import SECONDARY_GROUP
from ..model.plan.working_time import instant_of, moment_of
from .analysis import Scale
from .conflicts import in_words
from .forward import Bounds, link_bounds
from .levelling_terms import WHOLE_PLAN, LevellingTerms, limiting_resources
from .logic import Arc
from .network import Span, Spans, covering
from .period_view.conventions import LIMIT_NOTE
from .period_view.resources import quantity_of
from .periods import Periods
from .schedule import PlanSchedule
from .usage import dated_pieces
from .workload import Level, loads, overloads, placed_work

# Files round their units, so that three thirds may come to a little more than one.
_UNITS_TOLERANCE = 0.005
# Results give their moments to the minute, so up to so many seconds may have been cut off.
_SECONDS_TOLERANCE = 59


class ScheduleCheck:
    """Checks `spans`, which has each activity's dates as they are shown. Building it runs the check.

    `faults` lists what makes the schedule invalid, such as a broken link or a wrong duration. `misses` lists the missed
    dates and the overloads, which a best-effort schedule may have.
    """

    def __init__(self, terms: LevellingTerms, spans: Spans, periods: Periods) -> None:
        self.terms, self.network, self.spans, self.periods = terms, terms.network, spans, periods
        self.linked: Spans = [None] * len(spans)
        self.faults: list[str] = []
        self._check_rows()
        self.misses = [*self._missed_dates(), *shortages(terms, spans)]

    def _check_rows(self) -> None:
        """Check each row after its predecessors, and fill in `linked` on the way."""
        terms = self.terms
        summary_bounds: dict[int | None, Bounds] = {None: Bounds()}
        for row, opens in self.network.logic.order:
            parent = self.network.outline.parents[row]
            if opens:
                bounds = link_bounds(self.network, row, self.linked, summary_bounds[parent])
                summary_bounds[row] = Bounds() if terms.plan.tasks[row].manual else bounds
                continue
            if row in terms.fixed:
                self._check_fixed(row)
            elif not terms.plan.tasks[row].summary:
                self._check_movable(row, link_bounds(self.network, row, self.linked, summary_bounds[parent]))
            if parent is not None and (span := self.linked[row]):
                self.linked[parent] = covering(self.linked[parent], span)

    def _fault(self, row: int, what: str) -> None:
        self.faults.append(f"activity {self.terms.plan.tasks[row].label} {what}")

    def _keeps_its_dates(self, row: int) -> bool:
        span = self.spans[row]
        early = self.terms.unlevelled.early_span(row)
        return span is not None and all(
            abs(gap) <= _SECONDS_TOLERANCE for gap in map(self.network.work[row].time.between, span, early)
        )

    def _check_fixed(self, row: int) -> None:
        self.linked[row] = self.terms.unlevelled.linked[row]
        if not self.terms.plan.tasks[row].summary and not self._keeps_its_dates(row):
            self._fault(row, "must keep its dates, since it has begun, is manual, or has a date that beats its links")

    def _check_movable(self, row: int, bounds: Bounds) -> None:
        task, work, span = self.terms.plan.tasks[row], self.network.work[row], self.spans[row]
        early = self.terms.unlevelled.linked[row]
        if span is None or early is None:
            self._fault(row, "is missing from the schedule")
            return
        if task.is_finished:
            # Finished work takes no time, but passes its predecessors' delays on to its successors.
            reached = max(early.start, *(bound.instant for bound in bounds if bound), 0)
            self.linked[row] = Span(reached, max(reached, early.finish))
            if not self._keeps_its_dates(row):
                self._fault(row, "is finished, and must keep its dates")
            return
        own = self.linked[row] = Span(work.start_for(span.finish), span.finish) if task.is_begun else span
        if not task.is_begun and abs(work.time.between(work.finish_from(own.start), own.finish)) > _SECONDS_TOLERANCE:
            self._fault(row, f"would finish {in_words(moment_of(work.finish_from(own.start)))} on its calendar")
        if (
            work.time.between(max(early.start, self.terms.now), own.start) < -_SECONDS_TOLERANCE
            and not task.as_late_as_possible
        ):
            self._fault(row, "starts before its early start, or before the status date")
        for bound, instant in zip(bounds, own):
            if bound and work.time.between(bound.instant, instant) < -_SECONDS_TOLERANCE:
                source = bound.driver.link.source if isinstance(bound.driver, Arc) else "its summary"
                self._fault(row, f"breaks its link from {source}, which asks for {in_words(moment_of(bound.instant))}")

    def _missed_dates(self) -> Iterator[Miss]:
        for limit in self.terms.limits:
            if seconds := self.terms.overrun(limit, self.linked):
                activity = None if limit.row == WHOLE_PLAN else self.terms.plan.tasks[limit.row].id
                amount = math.ceil(seconds / self.periods.seconds)
                yield Miss("date", activity, None, amount, self.terms.in_words(limit, self.linked))


def check_moments(plan: Plan, rows: Sequence[tuple[str, datetime, datetime]], *, strict_dates: bool) -> CheckResult:
    """Check a schedule of a plan. Each of the `rows` is an activity's id, its start and its finish."""
    terms = LevellingTerms(PlanSchedule(plan), strict=strict_dates)
    periods, row_of = Scale(terms.unlevelled).periods, terms.network.outline.row_of
    spans: Spans = [None] * len(plan.tasks)
    faults = []
    for activity, start, finish in rows:
        if activity not in row_of or plan.tasks[row_of[activity]].summary:
            faults.append(f"the schedule has activity {activity}, which the plan does not")
        elif spans[row_of[activity]]:
            faults.append(f"activity {activity} is listed twice")
        else:
            spans[row_of[activity]] = Span(instant_of(start), instant_of(finish))
    check = ScheduleCheck(terms, spans, periods)
    makespan = max((piece.finish for piece in dated_pieces(terms.unlevelled, spans, periods)), default=0)
    violations = (*faults, *check.faults, *(miss.message for miss in check.misses))
    return CheckResult(plan.source, violations, makespan, (*plan.warnings, *terms.warnings))


def shortages(terms: LevellingTerms, spans: Spans) -> list[Miss]:
    """Where the activities that have spans ask for more of a resource than there is."""
    return [*_overloads(terms, spans), *_short_materials(terms)]


def _overloads(terms: LevellingTerms, spans: Spans) -> Iterator[Miss]:
    """The overloads of working resources. Those before the status date, or among finished work alone, are ignored."""
    tasks, takes_part = terms.plan.tasks, terms.network.logic.takes_part
    counted_spans = [span if takes_part[row] and not tasks[row].summary else None for row, span in enumerate(spans)]
    load_of = loads(terms.network, counted_spans)
    for resource in limiting_resources(terms.plan):
        over = [
            level._replace(begin=max(level.begin, terms.now))
            for level in overloads(load_of.get(resource.id, ()), resource)
            if level.end > terms.now and level.units > _UNITS_TOLERANCE and level.end - level.begin > _SECONDS_TOLERANCE
        ]
        if over:
            yield from _misses_by_activity(terms, resource, over, counted_spans)


def _misses_by_activity(
    terms: LevellingTerms, resource: PlanResource, over: Sequence[Level], spans: Spans
) -> Iterator[Miss]:
    """A miss for each unfinished activity that works on the resource while it is overloaded."""
    ends = [level.end for level in over]
    worst: dict[int, Level] = {}
    for assignment in terms.network.assignments_of(resource.id):
        row = terms.network.outline.row_of[assignment.task]
        if (span := spans[row]) is None or terms.plan.tasks[row].is_finished or not assignment.units:
            continue
        time, parts = placed_work(terms.network, assignment, span)
        for level in over[bisect_right(ends, span.start) : bisect_right(ends, span.finish) + 1]:
            begin, end = time.worked_by(level.begin), time.worked_by(level.end)
            if any(max(begin, part.begin) < min(end, part.end) for part in parts):
                worst[row] = max(worst.get(row, level), level, key=lambda own: own.units)
    for row, level in worst.items():
        task, units = terms.plan.tasks[row], round(level.units, 2)
        day = moment_of(level.begin).date()
        message = f"resource {resource.label} is short by {units:g} on {day}, for activity {task.label}"
        yield Miss("overload", task.id, resource.id, units, message)


def _short_materials(terms: LevellingTerms) -> Iterator[Miss]:
    """A miss for each material whose note sets a limit that the active tasks together exceed."""
    plan, rows = terms.plan, terms.network.outline.row_of
    for resource in plan.resources:
        if resource.kind == "work" or resource.group == SECONDARY_GROUP:
            continue
        if (limit := LIMIT_NOTE.fullmatch(resource.notes.strip())) is None:
            continue
        assignments = terms.network.assignments_of(resource.id)
        active = [own for own in assignments if terms.network.outline.active[rows[own.task]]]
        needed = sum(quantity_of(plan, own, plan.tasks[rows[own.task]]) for own in active)
        if (short := round(needed - float(limit[1]), 2)) > 0:
            message = f"resource {resource.label} is short by {short:g}: the activities need {needed:g} in all"
            yield Miss("overload", None, resource.id, short, message)
